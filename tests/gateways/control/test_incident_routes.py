from tests.support.incidents import MARKUP, handle_fat_finger


async def test_the_incident_and_the_handover_are_json(api, script):
    await handle_fat_finger(script)

    status, incident = await api("incident?symbol=KRU&from=2026-03-02T09:06:00&to=09:20:00")

    assert (status, incident["to"]) == (200, "2026-03-02T09:20:00.000")
    cancelled = incident["revised_trades"][1]
    assert (cancelled["original_price"], cancelled["reason"]) == ("10200", MARKUP)
    assert "halted KRU" in incident["summary"]["done"][0]
    assert incident["alerts"][0]["status"] == "closed"
    assert (await api("incident?symbol=NOPE"))[0] == 404
    assert (await api("incident?from=noon"))[0] == 400
    assert (await api("incident?from=23:00"))[0] == 400
    assert (await api("incident?since=09:00"))[0] == 400

    _, left = await api("handover", {"note": "Call BRAVO", "author": "Thandi"})
    assert left["note"]["text"] == "Call BRAVO"
    assert (await api("handover", {"note": "x" * 501}))[0] == 400
    assert await api("handover") == (200, left)
    assert (await api("handover", {"note": ""}))[1]["note"] is None
