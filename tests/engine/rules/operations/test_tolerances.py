"""The instructor's change of a segment's tolerances and call length."""

from datetime import timedelta
from decimal import Decimal

import pytest

from engine.exchange import Exchange
from engine.model import actions, events
from engine.model.operations.tolerances import ToleranceOverride
from engine.model.reference.instruments import Instrument
from engine.model.refusals import Code
from engine.model.sessions import Session
from engine.model.times import SECOND
from gateways.api.history import TapeEvent
from tests.support.engine import MONDAY, Market, cents, code, only
from ui.chart.tape_lines import TapeLines


def market_in(segment="ZA01"):
    shares = [
        Instrument(1, "KRU", "Karoo", segment, cents(10_000)),
        Instrument(2, "DRK", "Draken", "ZA02", cents(10_000)),
    ]
    return Market(shares).open(at=10_000)


def change(segment="ZA01", reset=False, call_seconds=None, **percents):
    percents = {kind: Decimal(percent) for kind, percent in percents.items()}
    override = ToleranceOverride(**percents, call_seconds=call_seconds)
    return actions.SetTolerances(segment=segment, override=override, reset=reset, author="Thandi")


def percents(market, session=None, symbol="KRU"):
    return [band.percent for band in market.state.listings[symbol].bands(session)]


def test_a_move_of_four_percent_trades_in_a_band_of_five_and_trips_at_five():
    market = market_in()
    market.send(change(dynamic=5, call_seconds=90))

    market.trade(100, at=10_400)
    assert (market.listing.session, market.listing.statistics.last) == ("continuous", cents(10_400))

    market.trade(100, at=10_920)
    phase = market.listing.phase
    assert (phase.session, phase.breach.band.percent) == ("volatility_auction", 5)
    assert phase.ends_at - phase.started_at == 90 * SECOND


def test_a_re_opening_call_takes_the_new_length_and_one_under_way_keeps_its_end():
    market = market_in()
    market.send(change(call_seconds=45))
    market.halt()
    market.resume()

    market.send(change(call_seconds=600))

    assert market.listing.phase.ends_at == market.now + 45 * SECOND


def test_only_that_segment_and_those_values_change_until_they_are_reset():
    market = market_in()
    market.send(change(dynamic="2.5"))
    [audited] = only(events.Audited, market.send(change(static=7)))

    assert percents(market) == [Decimal("2.5"), 7]
    assert percents(market, Session.CLOSING_AUCTION) == [6, 8]
    assert percents(market, Session.CONTINUOUS, "DRK") == [5, 15]
    assert (audited.action, audited.target) == (
        "Set tolerances",
        "of ZA01 to static 7% (was static 10%, dynamic 2.5% and calls of 300 s)",
    )
    market.send(change(reset=True))
    assert percents(market) == [3, 10]


def test_the_change_outlasts_a_snapshot_and_each_days_tape_tells_of_it():
    market = market_in()
    market.send(change(dynamic=5))

    happened = market.to("10:00", MONDAY + timedelta(1))

    assert [event.override.dynamic for event in only(events.TolerancesChanged, happened)] == [5]
    restored = Exchange(market.exchange.definition, market.exchange.snapshot())
    assert [band.percent for band in restored.state.listings["KRU"].bands()] == [5, 10]


def test_the_chart_keeps_the_old_band_for_the_time_before_the_change():
    market = Market()
    happened = market.to("09:30")
    market.wait(60)
    happened += market.send(change(dynamic=5))
    close = market.listing.statistics.previous_close

    lines = TapeLines(market.listing)
    for event in happened:
        if isinstance(event, TapeEvent) and event.symbol == market.listing.symbol:
            lines.apply(event)

    high = lines.bands["dynamic_band", True]
    assert high.before(market.now) == close * 103 // 100
    assert high.latest == close * 105 // 100


def test_a_segment_with_no_breakers_gains_them_from_both_tolerances():
    market = market_in("ZA03")

    assert code(market.send(change("ZA03", dynamic=5))) == Code.BAD_TOLERANCE
    market.send(change("ZA03", dynamic=5, static=20))
    market.trade(100, at=10_500)

    assert market.listing.session is Session.VOLATILITY_AUCTION


@pytest.mark.parametrize(
    ("action", "refusal"),
    [
        (change(), Code.NO_CHANGE),
        (change("ZA99", dynamic=5), Code.UNKNOWN_SCOPE),
        *((change(static=bad), Code.BAD_TOLERANCE) for bad in (0, -1, 100, "NaN", "sNaN", "1e-99")),
        *((change(call_seconds=bad), Code.BAD_TOLERANCE) for bad in (0, 86_401)),
    ],
)
def test_a_bad_change_is_refused_and_changes_nothing(action, refusal):
    market = market_in()

    assert code(market.send(action)) == refusal
    assert percents(market) == [3, 10]
