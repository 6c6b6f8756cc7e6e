from datetime import date


async def test_an_alert_is_acknowledged_annotated_and_closed_in_the_audit_trail(api, script):
    await script.buy(10, at=12_000)
    [row] = (await api("alerts"))[1]
    assert list(row)[:4] == ["time", "kind", "symbol", "text"]
    assert (row["id"], row["firm"], row["severity"], row["status"]) == (1, "CEDAR", "high", "open")

    await api("alerts/1", {"status": "acknowledged"})
    await api("alerts/1", {"note": "<b>Phoned</b>", "author": "Thandi"})
    status, alert = await api("alerts/1", {"status": "closed", "finding": "error"})

    assert (status, alert["status"], alert["finding"]) == (200, "closed", "error")
    assert [(note["author"], note["note"]) for note in alert["notes"]] == [
        ("Control API", None),
        ("Thandi", "<b>Phoned</b>"),
        ("Control API", None),
    ]
    assert (alert["evidence"][1]["value"], alert["orders"]) == ("12000", ["O00000000001"])
    assert "1, Unusual order KRU CEDAR, an error" in str((await api("audit"))[1])


async def test_a_mistake_gets_one_line_and_changes_nothing(api, script):
    await script.buy(10, at=12_000)

    for path, body, expected, words in [
        ("alerts/2", {"status": "closed"}, 404, "There is no alert '2'"),
        ("alerts/x", {"status": "closed"}, 404, "There is no alert 'x'"),
        ("alerts/1", {}, 400, "a status or a note"),
        ("alerts/1", {"status": "shut"}, 400, "status"),
        ("alerts/1", {"note": "x" * 501}, 400, "500"),
        ("alerts/1", {"status": "open", "finding": "abuse"}, 400, "when it is closed"),
        ("alerts?status=shut", None, 400, "open, acknowledged or closed"),
        ("alerts?day=Monday", None, 400, "a date such as"),
        ("alerts?day=2020-01-01", None, 400, "no finished day"),
    ]:
        status, reply = await api(path, body)
        assert (status, words in reply["error"]) == (expected, True), reply

    assert (await api("alerts/1"))[1]["notes"] == []


async def test_an_open_alert_is_found_and_closed_the_next_morning(api, script):
    await script.trade(1, at=10_000)
    await script.to("08:00", date(2026, 3, 3))

    assert (await api("alerts"))[1] == []
    [row] = (await api("alerts?status=open"))[1]
    await api(f"alerts/{row['id']}", {"status": "closed"})

    assert (await api("alerts?status=open"))[1] == []
    assert (await api("alerts?day=2026-03-02"))[1] == [row | {"status": "closed"}]
