"""A pinned chart or ladder keeps its own instrument, and every order from it is in that one."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from tests.support.ladder import click_price
from tests.support.screen import click, lay_out, pick_from, press, right_click_row, type_into

CTRL = Qt.KeyboardModifier.ControlModifier
CTRL_SHIFT = CTRL | Qt.KeyboardModifier.ShiftModifier


def open_orders(host):
    return [(order.symbol, order.size) for order in host.venue.state.orders.values() if order.live]


async def test_orders_and_keys_from_a_pinned_ladder_are_in_its_instrument(window, host, script):
    desk = window.desks.trader
    await script.buy(7, at=9_990, firm="ALPHA")
    assert desk.pinned_ladder.content is None
    menu = await right_click_row(window, desk.market_watch.table, 2)
    await pick_from(window, menu, "Pin a ladder of ETO")
    await lay_out(window)
    ladder = desk.pinned_ladder.content

    await click(window, ladder.arm)
    type_into(ladder.quantity, "20")
    desk.view.select_symbol("BVW")
    await click_price(window, ladder, 2_499, "bid")
    assert open_orders(host) == [("KRU", 7), ("ETO", 20)]

    desk.view.select_symbol("KRU")
    ladder.setFocus()
    await press(window, Qt.Key.Key_Delete, CTRL_SHIFT)
    assert (open_orders(host), desk.view.symbol) == ([("KRU", 7)], "KRU")

    desk.pinned_ladder.symbol_box.setFocus()
    QTest.keyClick(desk.pinned_ladder.symbol_box, Qt.Key.Key_Down, Qt.KeyboardModifier.AltModifier)
    assert desk.pinned_ladder.symbol_box.view().isVisible()
    desk.pinned_ladder.symbol_box.hidePopup()

    QTest.keyClicks(desk.pinned_ladder.symbol_box, "B")
    assert (ladder.selection.symbol, ladder.arm.isChecked()) == ("BVW", False)
    await lay_out(window)
    await click_price(window, ladder, 99, "bid")
    assert desk.ticket.send.text().endswith("BVW at 99")


@pytest.mark.full_size
async def test_pinned_panels_and_the_ladder_come_back_as_they_were_left(window, host):
    window.desks.trader.view.select_symbol("ETO")
    await press(window, Qt.Key.Key_G, CTRL_SHIFT)
    window.desks.trader.view.select_symbol("BVW")
    await press(window, Qt.Key.Key_K, CTRL)
    await click(window, window.desks.trader.ladder.arm)

    await host.bookmark("Here")
    await host.rewind("Here")
    await lay_out(window)

    desk = window.desks.trader
    assert (desk.pinned_chart.symbol_box.value, desk.view.symbol) == ("ETO", "BVW")
    assert (desk.pinned_chart.content.isVisible(), desk.pinned_ladder.content) == (True, None)
    assert (desk.ladder.isVisible(), desk.ladder.arm.isChecked()) == (True, False)
    desk.places.news.raise_()
    await lay_out(window)
    assert not desk.pinned_chart.content.isVisible()
