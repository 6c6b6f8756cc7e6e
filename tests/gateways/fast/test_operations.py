"""What the feed says when Market Operations acts, and of trades off the book."""

from datetime import date

import pytest

from engine.model import actions
from engine.model.operations.markers import Marker
from engine.model.sessions import Scope, Session
from tests.support.engine import cents
from tests.support.feed import brief, entries, published, statuses

KRU = {"scope": Scope.SYMBOL, "name": "KRU"}
ZA01 = {"scope": Scope.SEGMENT, "name": "ZA01"}


def definitions(messages):
    return [message for message in messages if message["MsgType"] == "d"]


async def test_a_correction_changes_the_trade_and_a_cancellation_withdraws_its_statistics(
    feed, script
):
    await script.trade(10, at=10_000)
    await feed.drain(script)

    await script.act(actions.CorrectTrade(trade_id=1, price=cents(10_010), size=4))
    corrected = entries(await feed.drain(script), "29")
    await script.act(actions.CancelTrades(ids=(1,)))
    cancelled = entries(await feed.drain(script), "2479B")

    assert brief(corrected) == [(1, "2", 10_010, 4), (0, "9", 10_010, None), (0, "9", 10_010, None)]
    assert brief(cancelled) == [
        (2, "2", None, None),
        *[(0, kind, None, None) for kind in "4799"],
        (0, "B", None, 0),
    ]
    assert corrected[0]["MDEntryID"] == cancelled[0]["MDEntryID"] == "T000000001"


async def test_a_reported_trade_is_off_book_and_only_published_types_appear(feed, script):
    await script.report("OX", 50, at=9_000)
    await script.report("PF", 100, at=10_020)

    trade, volume = entries(await feed.drain(script), "2B")

    assert brief([trade, volume]) == [(0, "2", 10_020, 100), (0, "B", None, 100)]
    assert [trade[x] for x in ("MDSubBookType", "TrdSubType", "MDEntryDate")] == [
        2,
        2009,
        "20260302",
    ]
    assert volume["MDOriginType"] == 1


@pytest.mark.parametrize(
    ("action", "on_book", "off_book"),
    [
        (actions.HaltTrading(**KRU, session=Session.PAUSE), [(111, None, None, None)], []),
        (actions.HaltTrading(**KRU, session=Session.HALT_AND_CLOSE), [(2, None, None, 5)], []),
        (actions.HaltReporting(**KRU, reason=1), [], [(2, None, None, 1)]),
        (actions.MoveSessionEnd(**KRU, seconds=60), [(17, 101, "16:51:00", None)], []),
        (actions.MoveSessionEnd(**KRU, seconds=-60), [(17, 102, "16:49:00", None)], []),
    ],
)
async def test_each_action_has_its_status(feed, script, action, on_book, off_book):
    await script.act(action)

    messages = await feed.drain(script)

    assert (statuses(messages), statuses(messages, off_book=True)) == (on_book, off_book)


def move(seconds, close=False, scope=KRU):
    return actions.MoveSessionEnd(**scope, seconds=seconds, close=close)


@pytest.mark.parametrize(
    ("clock", "action", "on_book", "off_book"),
    [
        ("08:40", move(600, close=True), [(21, 101, "17:00:00", None)], []),
        ("08:40", move(-600, close=True), [(21, 102, "16:40:00", None)], []),
        ("09:05", move(600, close=True), [(17, 101, "17:00:00", None)], []),
        ("17:30", move(600), [(26, 101, "18:25:00", None)], [(17, 101, "18:25:00", None)]),
        ("17:30", move(-600), [(26, 102, "18:05:00", None)], [(17, 102, "18:05:00", None)]),
    ],
)
def test_each_book_is_told_once_when_its_end_is_moved(market, clock, action, on_book, off_book):
    market.to(clock)

    messages = published(market, lambda: market.send(action))

    assert (statuses(messages), statuses(messages, off_book=True)) == (on_book, off_book)


@pytest.mark.parametrize("action", [move(60, close=True), move(60, scope=ZA01)])
def test_a_halted_instrument_is_told_when_its_scheduled_session_is_extended(market, action):
    market.open()
    market.send(actions.HaltTrading(**KRU, reason=2))

    assert statuses(published(market, lambda: market.send(action))) == [(2, 101, "16:51:00", 2)]


@pytest.mark.parametrize(
    ("clock", "skip_call", "told"),
    [
        ("09:05", False, ["d", (1, 105), (2, 17)]),
        ("09:05", True, ["d", (1, 17), (2, 17)]),
        ("07:30", False, ["d", (1, 100)]),
        ("19:00", False, ["d"]),
    ],
)
def test_a_reinstatement_is_a_definition_and_then_each_open_book_s_status(
    market, clock, skip_call, told
):
    market.to(clock, date(2026, 3, 3))
    suspended = published(market, lambda: market.send(actions.Suspend(**KRU)))

    messages = published(market, lambda: market.send(actions.Reinstate(**KRU, skip_call=skip_call)))

    assert [x["SecurityStatus"] for x in definitions(suspended)] == ["9"]
    assert [
        "d" if x["MsgType"] == "d" else (x["MDSubBookType"], x["SecurityTradingStatus"])
        for x in messages
        if x["MsgType"] != "X"
    ] == told


async def test_a_suspension_and_a_marker_are_security_definitions(feed, script):
    marker = Marker("XD", date(2026, 3, 2), date(2026, 3, 6))

    await script.act(actions.Suspend(**KRU))
    await script.act(actions.SetMarker(symbol="KRU", marker=marker))
    await script.act(actions.Reinstate(**KRU))

    found = definitions(messages := await feed.drain(script))
    assert {status for status, *_ in statuses(messages)} == {105}
    assert [(x["SecurityStatus"], x.get("CorporateAction")) for x in found] == [
        ("9", None),
        ("9", "XD2026030220260306"),
        ("1", "XD2026030220260306"),
    ]
