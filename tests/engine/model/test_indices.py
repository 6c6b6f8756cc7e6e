"""The indices, as the engine's state keeps them. Prices are in cents and values in points."""

from datetime import date

from msgspec.structs import replace

from engine.exchange import Exchange
from engine.model.indices import points_text
from engine.model.prices import CENT
from engine.model.reference.instruments import Instrument
from tests.support.engine import Market, cents, jse


def share(symbol, close=10_000, **details):
    return Instrument(sum(symbol.encode()), symbol, symbol, "ZA03", cents(close), **details)


def trade(market, symbol, at, size=100):
    market.symbol = symbol
    return market.trade(size, at)


def values(state):
    return {name: index.value / CENT for name, index in state.indices.items()}


def figures(state):
    return [
        (x.name, x.value, x.previous_close, x.turnover, x.advancers, x.decliners, x.unchanged)
        for x in state.indices.values()
    ]


def test_shares_are_weighted_by_capitalisation():
    market = Market([share("BIG", 10_000, shares=900), share("SML", 500, shares=2_000)]).open()

    trade(market, "BIG", 11_000)
    trade(market, "SML", 400)

    assert values(market.state) == {"All Share": 1_000 * (0.9 * 1.1 + 0.1 * 0.8)}


def test_shares_with_no_counts_weigh_the_same_whatever_their_prices():
    market = Market([share("DEAR", 9_000_001), share("LOW", 3)]).open()

    trade(market, "LOW", 6)

    assert values(market.state) == {"All Share": 1_500}


def test_a_share_with_no_count_is_given_the_median_capitalisation():
    counted = [share(f"S{count}", shares=count) for count in (100, 200, 500)]
    market = Market([*counted, share("NONE", 50)]).open()

    trade(market, "NONE", 100)

    assert values(market.state) == {"All Share": 1_200}


def test_each_sector_has_an_index_with_turnover_and_breadth_of_ordinary_shares_only():
    market = Market(
        [
            share("BNK", sector="G"),
            share("INS", sector="financials"),
            share("ORE", sector="Resources"),
            share("ANY"),
            share("ETF", sector="Funds", sub_type="ETF"),
        ]
    ).open()

    trade(market, "BNK", 10_400)
    trade(market, "ORE", 9_000)
    trade(market, "ETF", 20_000)
    market.report(symbol="INS", at=15_000)

    assert figures(market.state) == [
        ("All Share", cents(985), cents(1_000), cents(1_940_000), 1, 1, 2),
        ("Financials", cents(1_020), cents(1_000), cents(1_040_000), 1, 0, 1),
        ("Resources", cents(900), cents(1_000), cents(900_000), 0, 1, 0),
    ]
    assert market.state.indices.sector(" g ").members == ("BNK", "INS")
    assert market.state.indices.containing("ETF") == ()


def test_an_index_follows_a_correction_and_a_cancellation():
    market = Market([share("ONE"), share("TWO")]).open()
    untraded = figures(market.state)
    made = trade(market, "ONE", 12_000)

    market.correct(made, at=9_000)
    corrected = figures(market.state)
    market.bust(made)

    assert corrected == [("All Share", cents(950), cents(1_000), cents(900_000), 0, 1, 1)]
    assert figures(market.state) == untraded


def test_a_day_starts_from_the_last_close_and_a_restart_changes_nothing():
    market = Market([share("ONE", sector="G"), share("TWO", 777)]).open()
    trade(market, "ONE", 10_333)
    market.to("19:00")
    closed = market.state.indices.main.value
    market.to("09:30", date(2026, 3, 3))
    morning = figures(market.state)[0]
    trade(market, "TWO", 700)
    definition = market.exchange.definition

    assert points_text(closed) == "1,016.65"
    assert morning == ("All Share", closed, closed, 0, 0, 0, 2)
    assert figures(Exchange(definition, market.exchange.snapshot()).state) == figures(market.state)
    assert figures(Exchange(definition, tail=market.steps).state) == figures(market.state)
    prices = {"ONE": cents(10_333), "TWO": cents(700)}
    assert market.state.indices.main.value_at(prices) == market.state.indices.main.value


def test_no_index_has_the_name_of_a_symbol_or_of_another_index():
    profile = replace(jse(), index=replace(jse().index, name="Top", base=50))
    shares = [share("TOP", sector="Gold"), share("GOLD", sector="top")]
    state = Market(shares, profile=profile).state

    assert values(state) == {"Top Index": 50, "Gold Index": 50, "top Index Index": 50}
    assert state.indices.sector("gold").members == ("TOP",)


def test_a_list_with_no_ordinary_shares_has_a_main_index_that_stands_still():
    market = Market([share("ETF", sub_type="ETF", sector="G")]).open()

    trade(market, "ETF", 5_000)

    assert figures(market.state) == [("All Share", cents(1_000), cents(1_000), 0, 0, 0, 0)]
