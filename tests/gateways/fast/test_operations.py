"""What the feed says when Market Operations acts, and of trades off the book."""

from datetime import date

import pytest

from engine import commands
from engine.operations.markers import Marker
from engine.sessions.session import Scope, Session
from tests.support.engine import cents
from tests.support.feed import brief, entries, statuses

KRU = {"scope": Scope.SYMBOL, "name": "KRU"}


def definitions(messages):
    return [message for message in messages if message["MsgType"] == "d"]


async def test_a_correction_changes_the_trade_and_a_cancellation_withdraws_its_statistics(
    feed, script
):
    await script.trade(10, at=10_000)
    await feed.drain(script)

    await script.act(commands.CorrectTrade(trade_id=1, price=cents(10_010), size=4))
    corrected = entries(await feed.drain(script), "29")
    await script.act(commands.CancelTrades(ids=(1,)))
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
        (commands.HaltTrading(**KRU, session=Session.PAUSE), [(111, None, None, None)], []),
        (commands.HaltTrading(**KRU, session=Session.HALT_AND_CLOSE), [(2, None, None, 5)], []),
        (commands.HaltReporting(**KRU, reason=1), [], [(2, None, None, 1)]),
        (commands.MoveSessionEnd(**KRU, seconds=60), [(17, 101, "16:51:00", None)], []),
        (commands.MoveSessionEnd(**KRU, seconds=-60), [(17, 102, "16:49:00", None)], []),
    ],
)
async def test_each_action_has_its_status(feed, script, action, on_book, off_book):
    await script.act(action)

    messages = await feed.drain(script)

    assert (statuses(messages), statuses(messages, off_book=True)) == (on_book, off_book)


async def test_a_suspension_and_a_marker_are_security_definitions(feed, script):
    marker = Marker("XD", date(2026, 3, 2), date(2026, 3, 6))

    await script.act(commands.Suspend(**KRU))
    await script.act(commands.SetMarker(symbol="KRU", marker=marker))
    await script.act(commands.Reinstate(**KRU))

    found = definitions(messages := await feed.drain(script))
    assert {status for status, *_ in statuses(messages)} == {105}
    assert [(x["SecurityStatus"], x.get("CorporateAction")) for x in found] == [
        ("9", None),
        ("9", "XD2026030220260306"),
        ("1", "XD2026030220260306"),
    ]
