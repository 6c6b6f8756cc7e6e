from datetime import date

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from tests.support.chart import candles, drawn
from tests.support.screen import (
    cells,
    click,
    click_cell,
    fill_ticket,
    send_ticket,
    settle,
    type_into,
)
from ui.kit.fields import PriceField


@pytest.fixture
def desk(window):
    return window.desks.trader


async def test_an_order_is_typed_and_sent_from_the_keyboard(window, desk):
    type_into(desk.ticket.form.quantity, "1,000")
    type_into(desk.ticket.form.price, "9989")
    QTest.keyClick(desk.ticket.form.price, Qt.Key.Key_Up)
    await settle(window)
    assert (desk.ticket.send.text(), desk.ticket.worth.text()) == (
        "Buy 1,000 KRU at 9,990",
        "R 99,900.00",
    )

    QTest.keyClick(desk.ticket.form.price, Qt.Key.Key_Return)
    await settle(window)

    assert cells(desk.blotter.orders, "Side", "Size", "Price", "Status") == [
        ["Buy", "1,000", "9,990", "Open"]
    ]
    assert (desk.quote.bid.figure.text(), desk.quote.bid.detail.text()) == ("9,990", "× 1,000")


@pytest.mark.parametrize(
    ("text", "cents"), [("10,250", 10_250), ("10 250.5", 10_250.5), ("100,5", None), ("ten", None)]
)
def test_a_comma_in_a_price_only_separates_thousands(qtbot, text, cents):
    qtbot.addWidget(field := PriceField("Price"))
    field.setText(text)

    assert field.value == (cents and cents * 1_000)


async def test_the_ticket_warns_of_a_breaker_and_the_blotter_explains_it(window, desk, script):
    await script.sell(100, at=10_300)
    await fill_ticket(window, 100)
    assert desk.ticket.preview.text().startswith("Would trip the 3% dynamic breaker at 10,300")

    await click(window, desk.ticket.send)

    why = "A fill at 10,300 would have breached the 3% dynamic breaker."
    assert cells(desk.blotter.orders, "Status", "Why") == [["Expired", why]]
    assert desk.ticket.result.text().endswith(why)
    assert desk.quote.countdown.text() == "Uncrosses in 05:00"
    assert [slot.session for slot in window.desks.ribbons[0].interruptions()] == [
        "volatility_auction"
    ]


async def test_the_ticket_greys_what_the_session_refuses_and_says_why(window, desk, script):
    await script.to("16:55")
    await settle(window)
    ioc = desk.ticket.form.tif.items["IOC"]

    assert (ioc.isEnabled(), desk.ticket.send.isEnabled()) == (False, True)
    assert "auction call" in ioc.toolTip()
    await script.halt()
    await settle(window)
    assert not desk.ticket.send.isEnabled()
    assert "halted" in desk.ticket.preview.text()


async def test_a_click_in_the_watch_list_chooses_the_instrument_and_fills_the_ticket(
    window, desk, script
):
    await script.buy(50, at=2_490, symbol="ETO")

    await click_cell(window, desk.market_watch.table, 2, "Bid")

    assert (desk.quote.symbol.text(), desk.ticket.send.text()) == ("ETO", "Sell 100 ETO at 2,490")


async def test_the_selected_order_is_amended_and_cancelled_though_others_arrive(
    window, desk, script
):
    await send_ticket(window, 100, 9_990)
    await click_cell(window, desk.blotter.orders, 0, "Symbol")
    await script.buy(7, at=9_000, firm="ALPHA")

    await click(window, desk.blotter.amend)
    amendment = desk.ticket.amendment
    type_into(amendment.fields.price, "9990.5")
    assert "back of the queue" in amendment.note.text()
    await click(window, amendment.ok)
    assert "multiple of the tick" in amendment.note.text()
    type_into(amendment.fields.price, "9995")
    await click(window, amendment.ok)
    await click(window, desk.blotter.cancel)

    assert cells(desk.blotter.orders, "Price", "Status") == [
        ["9,000", "Open"],
        ["9,995", "Cancelled"],
    ]


async def test_positions_show_profit_and_outlast_the_day_that_the_blotter_does_not(
    window, desk, script
):
    await script.sell(100, at=10_000)
    await send_ticket(window, 100)
    await script.buy(40, at=10_100)
    await send_ticket(window, 40, side="sell")

    held = [["Long 60", "10,000", "+40.00", "+60.00", "+100.00"]]
    assert (
        cells(desk.blotter.positions, "Position", "Average", "Realised", "Unrealised", "Profit")
        == held
    )
    assert desk.blotter.profit.text() == "P&L +R 100.00"
    await script.to("08:40", date(2026, 3, 3))
    await settle(window)
    assert cells(desk.blotter.positions, "Position") == [["Long 60"]]
    assert cells(desk.blotter.orders) == cells(desk.blotter.fills) == cells(desk.sales.table) == []


async def test_the_chart_has_the_day_so_far_of_an_instrument_chosen_late(window, desk, script):
    for price in 100, 104, 98:
        await script.trade(10, at=price, symbol="BVW")
    desk.view.select_symbol("BVW")
    await script.trade(5, at=101, symbol="BVW")

    assert candles(await drawn(window, desk.chart)) == [(100, 104, 98, 101, 35)]
    assert cells(desk.sales.table, "Price") == [["↑ 101"], ["↓ 98"], ["↑ 104"], ["100"]]


async def test_each_search_starts_afresh(window, desk):
    for symbol in "BVW", "ETO":
        desk.market_watch.find_instrument()
        QTest.keyClicks(desk.market_watch.filter, symbol.lower())
        QTest.keyClick(desk.market_watch.filter, Qt.Key.Key_Return)

        assert (desk.view.symbol, len(cells(desk.market_watch.table))) == (symbol, 3)


async def test_an_arrow_key_changes_the_order_and_not_just_the_focus(window, desk):
    QTest.keyClick(desk.ticket.form.side.buttons["buy"], Qt.Key.Key_Right)

    assert desk.ticket.send.text() == "Sell 100 KRU at 10,000"


async def test_the_ticket_s_price_follows_the_market_until_it_is_touched(window, desk, script):
    desk.market_watch.table.setFocus()
    await script.trade(10, at=10_050)
    await settle(window)
    assert desk.ticket.form.price.text() == "10,050"

    type_into(desk.ticket.form.price, "9,000")
    await script.trade(10, at=10_060)
    await settle(window)
    assert desk.ticket.form.price.text() == "9,000"


async def test_the_ticket_warns_of_a_trade_with_one_s_own_firm(window, desk, script):
    await script.sell(100, at=10_000, firm="ALPHA")
    await settle(window)

    assert desk.ticket.preview.text().endswith("your firm's own order.")
