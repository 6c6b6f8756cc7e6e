"""A parent's costs against a calculation by hand, from the tape that any member sees."""

from datetime import time
from fractions import Fraction

import pytest

from app.host.host import Host
from engine.model.actions import CancelTrades, CorrectTrade
from engine.model.events import Printed, PrintRevised, Traded
from engine.model.orders import Side
from engine.model.requests import CancelParent, NewParent
from engine.model.sessions import Session
from engine.model.times import instant
from tests.support.engine import MONDAY, cents, trade_in
from tests.support.parents import CLIENT
from tests.support.venue import Script, market_options, options


def tape_of(host):
    tape = host.venue.history.tapes["KRU"]
    return [event for event in tape if isinstance(event, (Printed, PrintRevised))]


def by_hand(host, side, arrival, first, last=None):
    """Works out the figures from the tape's lines `first` to `last`, and the client's trades."""
    tape = tape_of(host)
    ids = {line.print.id for line in tape[first:last] if type(line) is Printed}
    latest = {line.print.id: line.print for line in tape if line.print.id in ids}
    prints = [one for one in latest.values() if one.type in ("AT", "UT", "XT", "VT")]
    volume = sum(one.size for one in prints)
    vwap = Fraction(sum(one.size * one.price for one in prints), volume)
    trades = host.venue.state.today.trades.values()
    own = [trade for trade in trades if trade.live and trade.party(side).account == CLIENT]
    done = sum(trade.size for trade in own)
    average = Fraction(sum(trade.size * trade.price for trade in own), done)
    way = 1 if side is Side.BUY else -1
    figures = {"done": done, "average": int(average), "vwap": int(vwap)}
    figures["participation"] = pytest.approx(100 * done / volume)
    for name, price in ("arrival", cents(arrival)), ("vwap", vwap):
        figures[f"{name} bp"] = pytest.approx(float(way * 10_000 * (average / price - 1)))
        figures[f"{name} money"] = round(way * done * (average - price))
    return figures


def reported(host):
    [costs] = host.venue.history.costs.of_firm("ALPHA")
    review = host.venue.review(costs.parent.id)
    assert review.costs == costs
    assert sum(part.money for part in review.split.values()) == costs.shortfall.money
    assert sum(fill.size for fill in review.fills) == costs.parent.filled
    return {
        "done": costs.parent.filled,
        "average": costs.parent.average,
        "vwap": costs.interval_vwap,
        "participation": costs.participation,
        "arrival bp": costs.against_arrival.bp,
        "arrival money": costs.against_arrival.money,
        "vwap bp": costs.against_vwap.bp,
        "vwap money": costs.against_vwap.money,
    }


@pytest.mark.parametrize("side", [Side.BUY, pytest.param(Side.SELL, marks=pytest.mark.full_size)])
async def test_the_costs_equal_a_hand_calculation_whatever_happens(tmp_path, side):
    def worse(by):
        return 10_000 + side.sign * by

    def traders(host):
        script = Script(host)
        ours, theirs = (script.buy, script.sell)[:: side.sign]
        return script, ours, theirs

    async with Host(options(tmp_path)).running() as host:
        script, ours, theirs = traders(host)
        # The clock is paused, so this trade has the same time as the parent and its first fills.
        await script.trade(900, at=worse(-3))
        await ours(50, at=worse(-10))
        await theirs(200, at=worse(10))
        await theirs(300, at=worse(33))
        first = len(tape_of(host))
        [entered] = await script.ask(NewParent, "ALPHA", side=side, size=3_000, account=CLIENT)
        child = {"firm": "ALPHA", "parent": entered.parent.id}
        swept = await ours(500, **child)
        others = await script.trade(701, at=worse(21))
        await script.report(size=5_000, at=worse(200))
        await script.trade(40, at=2_500, symbol="ETO")
        assert reported(host) == by_hand(host, side, 10_000, first)

        await script.to("09:10")
        await theirs(1_500, at=worse(400))
        await ours(600, at=worse(400), **child)
        await ours(250, at=worse(400), firm="BRAVO")
        assert host.venue.state.listings["KRU"].session is Session.VOLATILITY_AUCTION
        await script.to("09:30")
        after_auction = reported(host)
        assert after_auction["done"] == 1_100
        assert after_auction == by_hand(host, side, 10_000, first)

        await script.to("09:31:30")
        own, dearer = (event.trade.id for event in swept if type(event) is Traded)
        *_, auctioned = host.venue.state.today.trades
        for revision in (
            CancelTrades(ids=(own,)),
            CorrectTrade(trade_id=dearer, price=cents(worse(30)), size=280),
            CorrectTrade(trade_id=auctioned, price=cents(worse(390))),
            CancelTrades(ids=(trade_in(others).id,)),
        ):
            before = reported(host)
            await script.act(revision)
            assert before != reported(host) == by_hand(host, side, 10_000, first)

        await script.ask(CancelParent, "ALPHA", parent_id=entered.parent.id)
        last = len(tape_of(host))
        await ours(77, at=worse(400))
        assert len(tape_of(host)) > last
        assert reported(host) == by_hand(host, side, 10_000, first, last)
        review = host.venue.review(entered.parent.id)

    async with Host(options(tmp_path, market_options(start=None))).running() as host:
        assert host.venue.review(entered.parent.id) == review

        await host.rewind(instant(MONDAY, time(9, 31)))
        assert reported(host) == after_auction

        script, ours, theirs = traders(host)
        await ours(100, at=worse(400), **child)
        assert reported(host) == by_hand(host, side, 10_000, first)
        assert reported(host)["done"] == 1_200

        await host.rewind(instant(MONDAY, time(9, 8)))
        review = host.venue.review(entered.parent.id)
        assert (len(review.children), len(review.fills)) == (1, 2)
        assert not any(one.tripped for one in review.interruptions)
