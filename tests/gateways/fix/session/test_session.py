import asyncio
from datetime import date

import pytest

from gateways.fix.session import connection, message_store
from tests.support.fix import new_order, wire
from tests.support.venue import Script


def outline(messages):
    return [(m[35], int(m[34]), m.get(36) and int(m[36])) for m in messages]


@pytest.fixture
async def history(client):
    """The venue has sent 1 to 3 (administrative), reports 4 and 5, heartbeat 6 and report 7."""
    sent = [await client.ask("D", new_order("A")), await client.ask("D", new_order("B"))]
    await client.drain()
    return [*sent, await client.ask("D", new_order("C"))]


@pytest.mark.parametrize(
    ("first", "last", "expected"),
    [
        (4, 4, [("8", 4, None)]),
        (1, 0, [("4", 1, 4), ("8", 4, None), ("8", 5, None), ("4", 6, 7), ("8", 7, None)]),
        (5, 6, [("8", 5, None), ("4", 6, 7)]),
        (2, 3, [("4", 2, 4)]),
        (7, 999_999_999, [("8", 7, None)]),
        (50, 0, []),
    ],
)
async def test_a_resend_gap_fills_administrative_messages(client, history, first, last, expected):
    client.send("2", f"7={first}|16={last}")

    resent = await client.drain()

    assert outline(resent) == expected
    assert all(message[43] == "Y" and 122 in message for message in resent)


async def test_a_resent_report_is_the_original_with_its_time(client, history):
    again = await client.ask("2", "7=4|16=4")

    assert again[122] == history[0][52]
    assert again.pairs[9:-1][-20:] == history[0].pairs[:-1][-20:]


async def test_what_has_left_the_cache_is_gap_filled(client, monkeypatch):
    monkeypatch.setattr(message_store, "RESEND_CACHE", 2)
    for name in "ABCD":
        await client.ask("D", new_order(name))

    client.send("2", "7=1|16=0")

    assert outline(await client.drain()) == [("4", 1, 6), ("8", 6, None), ("8", 7, None)]


async def test_a_gap_is_asked_for_once_and_nothing_is_done_twice(client):
    client.send("D", new_order("B"), number=5)
    client.send("D", new_order("C"), number=6)

    assert (await client.receive()).pick(35, 7, 16) == ["2", "4", "0"]
    for name in "ABC":
        client.send("D", new_order(name), header="43=Y|122=20260302-07:00:00")
    client.send("D", new_order("C"), number=6, header="43=Y|122=20260302-07:00:00")
    assert [report[11] for report in await client.drain()] == ["A", "B", "C"]


async def test_a_garbled_message_shows_as_a_gap(client):
    client.writer.write(client.frame("D", new_order())[:-4] + b"999\x01")

    assert (await client.ask("0")).pick(35, 7) == ["2", "4"]


async def test_when_both_sides_have_a_gap_at_logon_each_asks_once(client, connect):
    await client.log_out()
    again = await connect(number=9)
    again.send_logon()
    logon, request = await again.receive(), await again.receive()

    again.send("2", "7=2|16=0")
    again.send("4", "36=11|123=Y", number=5, header="43=Y")
    fill, test = await again.take(2)
    again.send("0", f"112={test[112]}")

    assert [logon[35], request.pick(35, 7), fill.pick(35, 36), test[35]] == [
        "A",
        ["2", "5"],
        ["4", "7"],
        "1",
    ]
    assert (await again.ask("D", new_order()))[150] == "0"


async def test_too_low_a_number_ends_the_session(client):
    logout = await client.ask("0", number=2)

    assert logout.pick(35, 58) == ["5", "MsgSeqNum too low, expecting 4 but received 2"]
    assert await client.is_closed()


async def test_a_sequence_reset_moves_forward_only(client):
    client.send("4", "36=50", number=1)
    client.number = 50

    assert (await client.ask("4", "36=10", number=1)).pick(35, 371, 373) == ["3", "36", "5"]
    assert await client.drain() == []


async def test_reports_that_were_missed_come_after_the_next_test_request(client, connect, script):
    await client.ask("D", new_order())
    await client.log_out()
    await script.buy(40)
    await script.buy(60)

    again = await connect(number=client.number)
    await again.log_on()

    assert [m.pick(32, 39, 97) for m in await again.drain()] == [
        ["40", "1", None],
        ["60", "2", None],
    ]


async def test_a_new_day_logs_out_and_starts_again_at_1(client, connect, script):
    await script.to("08:45", date(2026, 3, 3))

    assert "new trading day" in (await client.receive())[58]
    assert await client.is_closed()
    assert (await (await connect()).log_on())[34] == "1"


async def test_a_burst_is_answered_in_order(host, client, session_state):
    session_state.throttle.per_second = 0
    client.writer.write(b"".join(client.frame("D", new_order(str(n))) for n in range(1_500)))

    assert [report[11] for report in await client.drain()] == [str(n) for n in range(1_500)]


async def test_an_oversized_message_ends_that_connection_only(client, connect, session_state):
    other = await connect("CEDAR1")
    await other.log_on()

    client.send("D", new_order("x" * 9_000))

    assert await client.is_closed()
    assert "8,192 bytes" in session_state.tap.last_refusal
    assert await other.drain() == []


@pytest.mark.parametrize("confirms", [True, False])
async def test_a_client_that_was_away_at_the_day_roll_is_asked_to_reset(
    client, connect, script, confirms
):
    await client.log_out()
    await script.to("08:45", date(2026, 3, 3))
    stale = await connect(number=client.number)
    stale.send_logon()
    logon, test = await stale.receive(), await stale.receive()

    stale.number = 1
    if confirms:
        stale.send_logon({141: "Y"})
    stale.send("0", f"112={test[112]}")

    assert logon.pick(35, 34, 141) == ["A", "1", "Y"]
    assert (await stale.ask("D", new_order())).pick(34, 150) == ["3", "0"]


async def test_a_slow_reader_gets_all_that_came_before_the_day_roll(
    client, script, host, monkeypatch
):
    monkeypatch.setattr(connection, "STALL_SECONDS", 600)
    client.writer.transport.pause_reading()
    await asyncio.gather(*(script.announce("Filler", "x" * 1_000) for _ in range(2_000)))
    assert host.runtime.gateways["fix"].acceptor.listener.connections[0].congested
    await script.to("08:45", date(2026, 3, 3))
    client.send("0")

    client.writer.transport.resume_reading()
    data = await client.reader.read()

    assert data.count(b"148=Filler") == 2_000
    assert b"new trading day" in data[-200:]


@pytest.mark.config("keep_sequence_numbers = true")
async def test_a_setting_keeps_the_session_across_the_day_roll(client, script):
    await script.to("08:45", date(2026, 3, 3))

    assert (await client.ask("D", new_order())).pick(34, 150) == ["4", "0"]


async def test_a_logout_after_a_gap_is_answered_once_the_gap_is_filled(client):
    assert (await client.ask("5", number=5)).pick(35, 7) == ["2", "4"]

    logout = await client.ask("4", "36=6|123=Y", number=4, header="43=Y")

    assert logout.pick(35, 1409) == ["5", "4"]


async def test_a_resend_request_in_place_of_the_heartbeat_gets_another_test_request(connect):
    client = await connect()
    client.send_logon()
    _, first = await client.receive(), await client.receive()

    fill, second = await client.ask("2", "7=1|16=0"), await client.receive()
    client.send("0", f"112={second[112]}")

    assert (fill[36], second[35], second[112] != first[112]) == ("3", "1", True)
    assert (await client.ask("D", new_order()))[150] == "0"


async def test_a_possible_duplicate_needs_its_first_time_and_poss_resend_is_ignored(client):
    assert (await client.ask("D", new_order(), header="43=Y")).pick(35, 371) == ["3", "122"]
    assert (await client.ask("D", new_order(), header="97=Y|52=never"))[150] == "0"


async def test_a_duplicate_of_what_was_read_needs_its_first_time_too(client):
    client.send("D", new_order(), number=2, header="43=Y|122=20260302-07:00:00")
    client.send("4", "36=3|123=Y", number=2, header="43=Y")
    client.send("D", new_order(), number=2, header="43=Y")

    assert [x.pick(35, 45, 371, 373) for x in await client.drain()] == [["3", "2", "122", "1"]]


@pytest.mark.parametrize(
    ("header", "expected"),
    [
        ("35=0|49=BRAVO1", ["56", "1"]),
        ("35=0|56=JSEFIXGW", ["49", "1"]),
        ("35=0|49=BRAVO1|56=", ["56", "4"]),
        ("35=|49=BRAVO1|56=JSEFIXGW", ["35", "11"]),
    ],
)
async def test_a_header_that_lacks_a_value_is_rejected_and_the_session_goes_on(
    client, header, expected
):
    client.writer.write(wire(f"{header}|34=4"))
    client.number += 1

    assert [x.pick(35, 371, 373) for x in await client.drain()] == [["3", *expected]]


async def test_a_rejection_of_the_venue_s_rejection_is_not_answered(client):
    assert (await client.ask("j", "45=3|372=B|380=3")).pick(35, 372) == ["j", "j"]

    client.send("j", "45=4|372=j|380=3")

    assert await client.drain() == []


async def test_a_message_that_is_garbled_again_is_asked_for_again(client):
    def send(garbled, names, header=""):
        for name in names:
            data = client.frame("D", new_order(name), 4 + "ABCDE".index(name), header)
            client.writer.write(data[:-4] + b"999\x01" if name == garbled else data)

    again = "43=Y|122=20260302-07:00:00"
    send("A", "ABCD")
    assert (await client.receive()).pick(35, 7) == ["2", "4"]
    send("A", "ABCD", again)
    assert (await client.receive()).pick(35, 7) == ["2", "4"]
    send("A", "A", again)
    send("", "E")
    assert (await client.receive()).pick(35, 7) == ["2", "4"]
    send("B", "ABCDE", again)
    assert [x.pick(35, 11, 7) for x in await client.take(2)] == [["8", "A", None], ["2", None, "5"]]
    send("", "BCDE", again)

    assert [report[11] for report in await client.take(4)] == [*"BCDE"]


async def test_a_stream_that_is_nothing_but_garbled_ends_the_connection(client, session_state):
    client.writer.write(b"8=FIX\x019=8000\x01" * 2_000)

    assert await client.is_closed()
    assert "in a row were garbled" in session_state.tap.last_refusal


async def test_numbers_of_any_size_cost_no_time(client):
    huge = 999_999_999_990
    client.send("2", f"7=1|16={huge}")
    client.send("2", f"7={huge}|16=0")
    client.send("D", new_order().replace("453=2", f"453={huge}"))
    client.send("4", f"36={huge}|123=Y")
    client.number = huge

    assert [x.pick(35, 36, 373) for x in await client.drain()] == [
        ["4", "4", None],
        ["3", None, "16"],
    ]


async def test_another_comp_id_in_mid_session_ends_it(client):
    client.comp_id = "CEDAR1"

    assert (await client.ask("0")).pick(35, 373) == ["3", "9"]
    assert (await client.receive())[35] == "5"


async def test_a_client_that_stops_reading_is_dropped_and_can_ask_again(
    client, session_state, log_on, host, monkeypatch
):
    monkeypatch.setattr(connection, "STALL_SECONDS", 0)
    client.writer.transport.pause_reading()
    for _ in range(2_000):
        await asyncio.gather(*(Script(host).announce("Filler", "x" * 1_000) for _ in range(100)))
        if not session_state.logged_on:
            break

    assert session_state.tap.last_refusal == "It stopped reading its messages."
    monkeypatch.undo()
    again = await log_on("BRAVO1", client.number)
    assert (await again.ask("2", "7=4|16=4")).pick(43, 148) == ["Y", "Filler"]


async def test_a_burst_to_a_client_that_reads_does_not_trip_the_limit(
    client, script, session_state
):
    orders = (script.sell(1, at=10_000, firm="BRAVO", login="BRAVO1") for _ in range(2_000))
    await asyncio.gather(client.take(2_000), *orders)

    await script.buy(2_000)

    assert len(session_state.store.held) > connection.MAX_UNSENT_MESSAGES
    assert [report[150] for report in await client.drain()] == ["F"] * 2_000
