import pytest
from msgspec.structs import replace

from engine.model.events import StatisticsChanged
from gateways.views.surveillance import Surveillance


@pytest.fixture
def alerts(market):
    def alerts():
        surveillance = Surveillance(market.exchange.definition)
        for _, events in market.steps:
            for event in events:
                surveillance.apply(event)
        return [(alert.kind, alert.text) for alert in surveillance.alerts]

    return alerts


def match_orders(market, size, at):
    return market.sell(size, at) + market.buy(size, at)


def test_ordinary_trading_raises_none(market, alerts):
    market.open()
    match_orders(market, 100, 10_010)
    market.cross(10, 10_010)

    assert alerts() == []


def test_a_breaker_and_an_extension(market, alerts):
    market.open()
    match_orders(market, 10, 10_300)
    market.buy(500)
    market.wait(301)

    assert alerts() == [
        ("breaker", "Tripped the 3% dynamic breaker at 10,300"),
        ("extension", "Market order extension of the volatility auction"),
    ]


def test_a_large_move_is_told_once_for_each_step(market, alerts):
    market.open()
    for price in 10_200, 10_400, 10_600, 10_400, 10_600:
        match_orders(market, 10, price)

    assert alerts() == [("move", "Up 5% or more, at 10,600")]


def test_an_order_far_through_the_price_or_far_over_the_market_size(market, alerts):
    market.open()
    market.buy(10, 12_000)
    market.buy(10, 5_000)
    market.sell(6_000_000, 13_000)

    assert alerts() == [
        ("order", "ALPHA would buy at 12,000, 20% through the last price"),
        ("order", "BRAVO would sell 6,000,000 shares, which is 50 times the EMS"),
    ]


def test_the_crowds_like_prices_are_told_once_and_a_members_each_time(market, alerts):
    market.open()
    for firm, price in ("ELAND", 12_000), ("DUIKER", 12_100), ("DUIKER", 14_000):
        market.buy(10, price, firm=firm)
    market.buy(10, 12_000)
    market.buy(10, 12_000)
    market.to("09:45")
    market.buy(10, 12_000, firm="DUIKER")

    assert [text.partition(", ")[0] for _, text in alerts()] == [
        "ELAND would buy at 12,000",
        "DUIKER would buy at 14,000",
        "ALPHA would buy at 12,000",
        "ALPHA would buy at 12,000",
        "DUIKER would buy at 12,000",
    ]


def test_a_burst_of_rejects_is_told_once(market, alerts):
    market.open()
    for _ in range(30):
        market.buy(0, 10_000)

    [(kind, text)] = alerts()
    assert (kind, text[:9]) == ("rejects", "ALPHA had")


def test_a_member_trading_with_itself(market, alerts):
    market.open().trade(10, 10_000)

    assert alerts() == [("self_trade", "CEDAR traded 10 with itself at 10,000")]


def test_a_move_of_a_hundred_million_times_is_one_alert(market):
    surveillance = Surveillance(market.exchange.definition)
    today = replace(market.state.listings["KRU"].statistics, previous_close=100)

    for at, last in enumerate((9_999_999_000, 9_999_999_000, 5_000)):
        surveillance.apply(
            StatisticsChanged(at=at, symbol="KRU", statistics=replace(today, last=last))
        )

    assert [alert.text for alert in surveillance.alerts] == [
        "Up 9,999,998,900% or more, at 9,999,999"
    ]


def watched(market):
    surveillance = Surveillance(market.exchange.definition)
    for event in (event for _, events in market.steps for event in events):
        surveillance.apply(event)
    return list(surveillance.alerts)


def test_a_simulated_firms_order_is_routine_unless_it_is_large_or_trips_a_breaker(market):
    market.open()
    market.sell(10, 10_010)
    market.sell(10, 10_400)
    market.buy(100, 11_500, firm="ELAND")
    market.sell(1, 8_000, firm="DUIKER")
    market.sell(300_000, 8_000, firm="DUIKER")

    mistyped, breaker, small, large = watched(market)

    assert (mistyped.firm, mistyped.severity, mistyped.trades) == ("ELAND", "high", (1,))
    assert [(x.label, x.value_text, x.threshold_text) for x in mistyped.evidence] == [
        ("Size", "100 shares", ""),
        ("Price", "11,500", ""),
        ("Last price", "10,000", ""),
        ("Distance", "15%", "10%"),
    ]
    assert (breaker.firm, breaker.orders) == ("ELAND", mistyped.orders)
    assert [x.severity for x in (breaker, small, large)] == ["medium", "low", "medium"]


def test_a_move_is_not_told_again_after_a_restart(market):
    market.open()
    for price in 10_200, 10_400, 10_600, 10_400:
        match_orders(market, 10, price)
    reopened = Surveillance(market.exchange.definition)
    reopened.resume([], market.state)

    for event in match_orders(market, 10, 10_600):
        reopened.apply(event)

    assert list(reopened.alerts) == []
