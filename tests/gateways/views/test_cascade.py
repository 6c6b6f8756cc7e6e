"""KRU closed at 10,000. A fill 3% from the last price breaches its dynamic breaker."""

import pytest
from msgspec.structs import replace

from app.host.host import Host
from app.store import replayer
from engine.model.events import Traded
from engine.model.orders import Side
from engine.model.sessions import Session
from gateways.api.why import Question, Subject
from gateways.views.why.explain import explain
from tests.support.engine import only, order_in, pegged, stop, trade_in
from tests.support.market_breaker import crash, idx_with_breaker
from tests.support.venue import Script


async def texts(host, subject, number, symbol=""):
    return [x.text for x in await host.venue.past.cascade(Question(subject, number, symbol))]


@pytest.fixture
async def stops(script):
    """ALPHA's sale elects BRAVO's stop, whose trade elects CEDAR's, which trips the breaker."""
    await script.trade(10, 10_000)
    for price in 9_950, 9_900, 9_000:
        await script.buy(100, price)
    first = await script.sell(100, firm="BRAVO", **stop(9_950))
    second = await script.sell(100, **stop(9_900))
    await script.sell(100, 9_950, firm="ALPHA")
    return order_in(first), order_in(second)


async def test_a_breaker_leads_back_through_two_stops_to_the_order_that_began_it(host, stops):
    assert await texts(host, Subject.SESSION, host.venue.clock.now, "KRU") == [
        "A fill at 9,000 would have breached the dynamic breaker, "
        "so KRU went into a volatility auction.",
        "The last price, 9,900, elected CEDAR's stop order O00000000007 "
        "to sell 100 shares (stop 9,900).",
        "BRAVO sold 100 shares of KRU to CEDAR at 9,900, in trade T000000003.",
        "The last price, 9,950, elected BRAVO's stop order O00000000006 "
        "to sell 100 shares (stop 9,950).",
        "ALPHA sold 100 shares of KRU to CEDAR at 9,950, in trade T000000002.",
        "ALPHA entered limit order O00000000008 to sell 100 shares at 9,950.",
    ]
    assert len(await texts(host, Subject.ORDER, stops[0].id)) == 3
    assert await texts(host, Subject.ORDER, 8) == []


async def test_a_trader_s_answers_about_a_cascade_name_no_other_firm(host, stops):
    venue = host.venue
    questions = [
        Question(Subject.ORDER, stops[0].id),
        Question(Subject.TRADE, 3),
        Question(Subject.SESSION, venue.clock.now, "KRU"),
    ]

    answers = str([explain(venue.state, venue.history, x, "BRAVO") for x in questions])

    assert "it was elected" in answers
    assert not any(secret in answers for secret in ("ALPHA", "CEDAR", "O0000"))


async def test_a_stop_that_the_auction_elects_leads_back_to_the_breaker(host, script, stops):
    late = order_in(await script.sell(5, firm="BRAVO", **stop(9_850)))
    await script.buy(50, 9_800)
    await script.sell(50, 9_800)
    await script.to("09:20")

    elected, _, uncrossed, breaker, *_, began = await texts(host, Subject.ORDER, late.id)

    assert elected.startswith("The last price, 9,800, elected BRAVO's")
    assert uncrossed == "The volatility auction in KRU uncrossed."
    assert "breached the dynamic breaker" in breaker
    assert began.startswith("ALPHA entered")


@pytest.mark.full_size
async def test_a_long_cascade_keeps_both_its_ends(host, stops, monkeypatch):
    monkeypatch.setattr(replayer, "MAX_CASCADE_STEPS", 4)

    breaker, gap, _, began = await texts(host, Subject.SESSION, host.venue.clock.now, "KRU")

    assert gap == "3 more elections and trades are left out here."
    assert (breaker[:6], began[:13]) == ("A fill", "ALPHA entered")


@pytest.mark.full_size
async def test_a_stop_whose_price_was_reached_already_began_its_own_cascade(host, script):
    await script.trade(10, 10_000)
    await script.sell(10, 10_010)
    made = trade_in(await script.buy(10, firm="ALPHA", **stop(9_990)))

    *_, began = chain = await texts(host, Subject.TRADE, made.id)

    assert (len(chain), began[:24]) == (3, "ALPHA entered stop order")


@pytest.mark.full_size
async def test_the_market_wide_breaker_leads_back_to_the_trade_that_moved_the_index(tmp_path):
    async with Host(idx_with_breaker(tmp_path)).running() as host:
        await crash(Script(host))

        halted, fell, trade, began = await texts(host, Subject.SESSION, host.venue.clock.now, "TWO")

    assert (halted, fell[:19]) == ("TWO was halted.", "The main index fell")
    assert "sold 100 lots of ONE" in trade
    assert began.endswith("to buy 100 lots at 800.")


def aggressors(happened):
    return [event.trade.aggressor for event in only(Traded, happened)]


def test_an_amended_order_and_an_elected_stop_are_aggressors_though_they_are_older(market):
    market.open("KRU", at=10_000)
    bid = market.buy(10, at=9_900)
    market.sell(10, **stop(9_990))
    market.buy(10, at=9_890)
    market.sell(10, at=9_990)

    assert aggressors(market.amend(bid, at=9_990)) == [Side.BUY, Side.SELL]


def test_pegs_have_an_aggressor_only_if_one_trades_as_it_arrives(market):
    market.open("KRU", at=10_000)
    market.quote(9_990, 10_030)
    market.buy(800_000, **pegged(mes=400_000, hard=10_005))
    market.sell(400_000, **pegged(mes=400_000))

    assert aggressors(market.sell(10, at=10_010)) == [None]
    assert aggressors(market.sell(400_000, **pegged(mes=400_000))) == [Side.SELL]


def test_an_uncrossing_and_a_cross_have_no_aggressor(market):
    market.open("KRU", at=10_000)
    market.quote(9_990, 10_030)
    crossed = market.cross(100, 10_000)
    market.to("16:52")
    market.buy(10, at=10_030)

    assert aggressors(crossed) == aggressors(market.to("17:01")) == [None]


def test_an_older_release_s_trade_has_the_aggressor_that_its_fills_show(market):
    market.open("KRU", at=10_000)
    market.sell(10, at=10_000)
    bought = replace(trade_in(market.buy(10)), incoming=None)
    market.buy(10, at=10_000)
    sold = replace(trade_in(market.sell(10)), incoming=None)

    assert (bought.aggressor, sold.aggressor) == (Side.BUY, Side.SELL)
    assert replace(bought, session=Session.CLOSING_PRICE_CROSS).aggressor is None
