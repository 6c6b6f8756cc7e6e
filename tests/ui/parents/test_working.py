"""Working a client order from its entry to its review, through the window."""

import pytest

from engine.model.prices import CENT
from engine.model.requests import MassCancel
from engine.model.sessions import Session
from tests.support.client_orders import buttons, enter_client_order, fill_form, quote, sell_for
from tests.support.ladder import click_price
from tests.support.screen import caught_up, cells, click, send_ticket, settle, type_into
from ui.review.window import ReviewWindow


async def trip_the_breaker(script):
    """Empty the book, and start a volatility auction that will uncross 4% higher, at 10,400."""
    await script.ask(MassCancel, "BRAVO")
    await script.sell(20_000, 10_400)
    await script.buy(10_000, 10_400)
    assert session(script) is Session.VOLATILITY_AUCTION


def session(script):
    return script.host.venue.state.listings["KRU"].session


def fills(host, firm="ALPHA"):
    """The type, size and price in cents of each of a firm's trades."""
    trades = host.venue.state.today.trades.values()
    return [(x.type, x.size, x.price // CENT) for x in trades if x.sides_of(firm)]


async def review_of(window, button):
    await click(window, button)
    [review] = window.findChildren(ReviewWindow)
    assert review.isVisible()
    return review


async def test_a_client_order_is_worked_on_the_ladder_through_a_volatility_auction(
    window, host, script
):
    desk = window.desks.trader
    ladder, banner = desk.ladder, desk.banner
    await quote(script, 9_995, 10_005)
    panel = await enter_client_order(window, "5k", until="09:30:00")
    assert (banner.title.text(), banner.state.text()) == (
        "Client: Buy 5,000 KRU",
        "5,000 to send by 09:30",
    )

    await click(window, ladder.arm)
    type_into(ladder.quantity, "2k")
    await click_price(window, ladder, 10_005, "bid")
    await trip_the_breaker(script)
    await settle(window)
    await click(window, ladder.centre)
    await click_price(window, ladder, 10_400, "bid")
    await click_price(window, ladder, 10_401, "bid")  # There is room for only 1,000 more.
    assert banner.state.text() == "2,000 in the market, 1,000 to send by 09:30"

    await script.to("09:11")
    await settle(window)
    assert session(script) is Session.CONTINUOUS
    assert panel.details.activity.text().endswith("even pace, 1,200 would be done by now.")
    type_into(ladder.quantity, "1k")
    await click_price(window, ladder, 10_400, "bid")
    await click_price(window, ladder, 10_400, "bid")  # One too many is not the house's.

    assert fills(host) == [("AT", 2_000, 10_005), ("UT", 2_000, 10_400), ("AT", 1_000, 10_400)]
    # The average is 10,242, and the interval's 15,000 shares traded at 10,347.33.
    assert cells(panel.table, "Done", "Left", "Average", "Part.", "Status") == [
        ["5,000", "0", "10,242", "33.3%", "Filled"]
    ]
    assert [label.text() for label in panel.details.costs.values()] == [
        "★ VWAP 10,347.3: 101.8 bp better, R 5,266.67 saved",
        "Arrival 10,000: 242.0 bp worse, R 12,100.00 lost",
    ]
    review = await review_of(window, banner.review)
    await click(window, banner.leave)
    assert (banner.isVisible(), review.isVisible()) == (False, True)


@pytest.mark.parametrize(
    ("algo", "fields", "waiting"),
    [
        ("twap", {}, "Waiting for the auction's last minute"),
        ("vwap", {}, "Waiting for the auction's last minute"),
        ("pov", {"percent": 20}, "Waiting for the auction's last minute"),
        ("iceberg", {"clip": 500}, "In the auction with one clip"),
    ],
)
@pytest.mark.full_size
async def test_an_algorithm_works_a_client_order_through_a_volatility_auction(
    window, host, script, algo, fields, waiting
):
    await quote(script, 9_995, 10_005)
    panel = await enter_client_order(window, "6k", algo, until="09:25:00", **fields)
    assert not window.desks.trader.banner.isVisible()

    await sell_for(script, 3, 9_995)
    await trip_the_breaker(script)
    await script.to("09:09")
    await settle(window)
    [[done, left]] = cells(panel.table, "Done", "Left")
    assert "0" not in (done, left)
    assert waiting in panel.details.activity.text()

    await script.to("09:14")
    assert session(script) is Session.CONTINUOUS
    await quote(script, 10_395, 10_405)
    await sell_for(script, 11, 10_395)
    await settle(window)

    own = fills(host)
    cost = sum(size * (price - 10_000) for _, size, price in own)
    assert sum(size for _, size, _ in own) == 6_000
    assert {kind for kind, _, _ in own} == {"AT", "UT"}
    assert host.venue.state.breakers_tripped["ALPHA"] == 0
    assert cells(panel.table, "Done", "Left", "Arrival bp", "Arrival cost", "Status") == [
        ["6,000", "0", f"+{cost / 6_000:.1f}", f"+{cost / 100:,.2f}", "Filled"]
    ]
    assert list(buttons(panel)) == ["Review"]
    await review_of(window, buttons(panel)["Review"])


async def test_a_seat_works_a_client_order_by_ticket_and_then_by_algorithm(
    join_class,
    host,
    script,
):
    window = await join_class("Ann")
    await quote(script, 9_995, 10_005)
    await caught_up(window)
    panel = await enter_client_order(window, "3k", side="sell", until="09:10:00")
    await send_ticket(window, 1_000, 9_995, "sell")
    await click(window, buttons(panel)["Change…"])
    await click(window, (await fill_form(window, "twap")).ok)
    await script.to("09:11")
    await caught_up(window)

    assert cells(panel.table, "Side", "Done", "Average", "Arrival bp", "Status") == [
        ["Sell", "3,000", "9,995", "+5.0", "Filled"]
    ]
    assert not window.desks.trader.banner.isVisible()
    await review_of(window, buttons(panel)["Review"])
    await click(window, panel.give)
    assert panel.details.activity.text().startswith("This market has no crowd")
