"""A key or a button acts on what the screen shows, with no field left over from the last action."""

from datetime import timedelta

import pytest
from PySide6.QtCore import QEvent, QPoint, QPointF, Qt
from PySide6.QtGui import QKeyEvent, QMouseEvent, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from engine.model import actions
from engine.model.operations.instructor import PausePoint
from engine.model.operations.news import Urgency
from engine.model.sessions import Scope
from tests.support.engine import MONDAY
from tests.support.screen import (
    cells,
    click,
    click_cell,
    confirm,
    dialog_of,
    fill_ticket,
    more,
    open_tab,
    pick_from,
    press,
    settle,
    type_into,
)

CTRL = Qt.KeyboardModifier.ControlModifier


@pytest.fixture(autouse=True)
def frames_only_when_settled(window):
    """Stop the frame timers, so that a test can act on a screen that is certain to be stale."""
    for view in window.desks.views:
        view._timer.blockSignals(True)


def halted(host):
    listings = host.venue.state.listings.values()
    return {x.symbol: x.phase.halts[0].reason for x in listings if x.phase.halts}


async def type_blind(window, keys):
    QTest.keyClicks(QApplication.focusWidget(), keys)
    await settle(window)


async def click_again(window, button):
    """Sends the second click of a double click."""
    at, left = QPointF(button.rect().center()), Qt.MouseButton.LeftButton
    for kind in QEvent.Type.MouseButtonDblClick, QEvent.Type.MouseButtonRelease:
        event = QMouseEvent(kind, at, at, left, left, Qt.KeyboardModifier(0))
        QApplication.sendEvent(button, event)
    await settle(window)


def scroll_over(field):
    at, up = QPointF(field.rect().center()), QPoint(0, 120)
    unpressed = Qt.MouseButton.NoButton, Qt.KeyboardModifier(0)
    event = QWheelEvent(at, at, QPoint(), up, *unpressed, Qt.ScrollPhase.NoScrollPhase, False)
    QApplication.sendEvent(field, event)


@pytest.mark.parametrize(
    ("typed", "said"),
    [
        ("NOPE\r", "No match for “NOPE”."),
        ("ETO", "“ETO” finds ETO."),
        ("OSH\r", "No symbol or name begins with “OSH”."),
        ("ZA\r", "3 instruments match “ZA”."),
    ],
)
async def test_f9_halts_nothing_until_a_search_has_found_one_instrument(
    window, operations, host, typed, said
):
    await press(window, Qt.Key.Key_F, CTRL)
    await type_blind(window, typed)

    await press(window, Qt.Key.Key_F9)

    assert halted(host) == {}
    assert operations.result_line.label.text().startswith(said)
    assert not operations.control.halt.isEnabled()
    QTest.keyClick(operations.board.listings.filter, Qt.Key.Key_Escape)
    await press(window, Qt.Key.Key_F9)
    assert list(halted(host)) == ["KRU"]


@pytest.mark.parametrize("desk", ["trader", "operations"])
async def test_the_key_for_the_next_session_does_not_jump_during_a_search(window, host, desk):
    await click(window, window.tabs.buttons[desk])
    before = host.venue.clock.now
    await press(window, Qt.Key.Key_F, CTRL)
    await type_blind(window, "NOPE\r")

    await press(window, Qt.Key.Key_Period, CTRL)

    assert host.venue.clock.now == before
    assert window.status.problem.text().startswith("No match for “NOPE”.")
    QTest.keyClick(QApplication.focusWidget(), Qt.Key.Key_Escape)
    await press(window, Qt.Key.Key_Period, CTRL)
    assert host.venue.clock.now > before


async def test_a_row_picked_from_a_filtered_board_can_be_halted(window, operations, host):
    await click(window, operations.board.mode.buttons[1])
    type_into(operations.board.listings.filter, "ZA")

    await click_cell(window, operations.board.table, 2, "Symbol")
    await press(window, Qt.Key.Key_F9)

    assert list(halted(host)) == ["ETO"]


@pytest.mark.parametrize("watch_closed", [False, True])
async def test_no_order_goes_to_the_old_instrument_after_a_search_with_no_match(
    window, host, watch_closed
):
    window.desks.trader.docks[0].setVisible(not watch_closed)
    await press(window, Qt.Key.Key_B, CTRL)
    await press(window, Qt.Key.Key_F, CTRL)
    await type_blind(window, "404\r")

    await press(window, Qt.Key.Key_B, CTRL)
    await type_blind(window, "100\r")

    assert not host.venue.state.orders
    assert window.status.problem.text().startswith("No match for “404")


async def test_f9_shows_a_hidden_control_panel_and_halts_nothing(window, operations, host):
    await click(window, operations.control.scope.buttons["market"])
    operations.docks[0].close()

    await press(window, Qt.Key.Key_F9)

    assert (halted(host), operations.control.isVisible()) == ({}, True)


async def test_f9_in_a_dialog_halts_the_instrument_that_the_dialog_is_about(
    window, operations, script, host
):
    await script.trade(10, at=2_500, symbol="ETO")
    await open_tab(window, "Trades")
    await click_cell(window, operations.trades.table, 0, "Price")
    await click(window, operations.trades.correct)

    await press(window, Qt.Key.Key_F9, within=dialog_of(window))

    assert list(halted(host)) == ["ETO"]


@pytest.mark.parametrize("choice", ["Amend ETO", "Halt and close ETO", "Extend or shorten ETO"])
async def test_f9_in_a_dialog_halts_its_instrument_after_a_breaker_brings_another_forward(
    window, operations, script, host, choice
):
    await script.act(actions.SetInstructorSettings(pause_at=PausePoint.BREAKER))
    operations.view.select_symbol("ETO")
    await more(window, choice)
    await script.trade(10, at=10_400)
    await settle(window)
    assert operations.view.symbol == "KRU"

    await press(window, Qt.Key.Key_F9, within=dialog_of(window))

    assert list(halted(host)) == ["ETO"]


async def test_the_halt_reason_returns_to_its_default(window, operations, host):
    control, default = operations.control, operations.control.reason.value
    control.reason.set(2)
    await press(window, Qt.Key.Key_F9)
    after_halt = control.reason.value
    operations.view.select_symbol("BVW")
    await press(window, Qt.Key.Key_F9)
    assert (halted(host), after_halt) == ({"KRU": 2, "BVW": default}, default)

    control.reason.set(2)
    type_into(control.audit_note, "About BVW")
    operations.view.select_symbol("ETO")

    assert (control.reason.value, control.audit_note.text()) == (default, "")


async def test_a_menu_acts_on_the_instrument_that_it_names(window, operations, script, host):
    await click(window, operations.control.more)
    operations.view.select_symbol("BVW")

    await pick_from(window, operations.control.menu, "Halt and close KRU")
    await confirm(window)

    assert list(halted(host)) == ["KRU"]


async def test_suspend_does_not_reinstate_what_another_has_just_suspended(
    window, operations, script, host
):
    await script.act(actions.Suspend(scope=Scope.SYMBOL, name="KRU"))
    assert operations.control.suspend.text() == "Suspend…"

    operations.control.suspend.click()
    await settle(window)

    assert host.venue.state.listings["KRU"].suspensions


async def test_an_announcement_s_audience_and_urgency_do_not_carry_over(window, operations):
    form = operations.announce
    await open_tab(window, "News")
    type_into(form.headline, "For you alone")
    form.text.setPlainText("Please call.")
    form.audience.setCurrentIndex(1)
    form.urgency.set(Urgency.FLASH)

    await click(window, form.send)

    assert (form.audience.currentText(), form.urgency.value) == ("To everyone", Urgency.NORMAL)


async def test_one_instrument_s_order_does_not_carry_over_to_the_next(window):
    desk = window.desks.trader
    await fill_ticket(window, 50_000, tif="IOC")

    desk.view.select_symbol("ETO")
    assert desk.ticket.send.text().startswith("Buy 100 ETO at 2,")
    assert desk.ticket.form.tif.value == "DAY"
    desk.view.select_symbol("KRU")

    assert desk.ticket.send.text() == "Buy 50,000 KRU at 10,000"


async def test_an_order_being_typed_does_not_go_to_an_instrument_that_the_market_brings_forward(
    window, script, host
):
    await script.act(actions.SetInstructorSettings(pause_at=PausePoint.BREAKER))
    await press(window, Qt.Key.Key_B, CTRL)
    window.desks.trader.view.select_symbol("BVW")
    await type_blind(window, "500")

    await script.trade(10, at=10_400)
    await type_blind(window, "\r")

    assert window.desks.trader.view.symbol == "KRU"
    assert cells(window.desks.trader.blotter.orders) == []


async def test_a_contra_s_previous_day_does_not_carry_over_to_another_type_of_report(window):
    window.desks.trader.blotter.ask_for_report()
    dialog = dialog_of(window)

    for kind in "PC", "BT":
        dialog.type.set(kind)

    assert dialog.day.buttons[0].isChecked()


async def test_delete_shows_a_selected_order_that_is_out_of_view_and_cancels_nothing(
    window, script, host
):
    orders = window.desks.trader.blotter.orders
    await script.buy(10, at=9_000, firm="ALPHA")
    await click_cell(window, orders, 0, "Symbol")
    for step in range(15):
        await script.buy(10, at=9_900 + step, firm="ALPHA")
    await settle(window)

    for left in 16, 15:
        QTest.keyClick(orders, Qt.Key.Key_Delete)
        await settle(window)
        assert len(host.venue.state.orders) == left
    assert 1 not in host.venue.state.orders


async def test_a_double_click_on_the_ticket_sends_one_order_and_a_later_click_another(window, host):
    send = window.desks.trader.ticket.send
    await fill_ticket(window, 100, 9_990)

    await click(window, send)
    await click_again(window, send)
    assert len(host.venue.state.orders) == 1

    await click(window, send)
    assert len(host.venue.state.orders) == 2


async def test_a_double_click_on_resume_does_not_lift_the_instrument_s_own_halt_too(
    window, operations, script, host
):
    control = operations.control
    await script.halt()
    await click(window, control.scope.buttons["market"])
    await click(window, control.halt)

    await click(window, control.resume)
    assert control.resume.text() == "Resume KRU"
    await click_again(window, control.resume)

    assert list(halted(host)) == ["KRU"]
    await click(window, control.resume)
    assert halted(host) == {}


async def test_f9_in_a_dialog_about_the_instrument_in_front_does_not_halt_the_market(
    window, operations, script, host
):
    await script.trade(10, at=10_000)
    await click(window, operations.control.scope.buttons["market"])
    await open_tab(window, "Trades")
    await click_cell(window, operations.trades.table, 0, "Price")
    await click(window, operations.trades.correct)

    await press(window, Qt.Key.Key_F9, within=dialog_of(window))

    assert list(halted(host)) == ["KRU"]


async def test_control_s_note_goes_with_an_extension_and_not_with_the_next_halt(
    window, operations, host
):
    type_into(operations.control.audit_note, "A member's line is down")
    await more(window, "Extend or shorten")
    await confirm(window)

    await press(window, Qt.Key.Key_F9)

    notes = {entry.action: entry.reason for entry in host.venue.audit(10)}
    assert notes.pop("Halt") == "Exchange initiated"
    assert list(notes.values()) == ["A member's line is down"]


@pytest.mark.parametrize("style", ["cross", "book_over"])
async def test_the_key_for_a_sale_does_not_send_the_last_two_sided_order_again(window, style):
    await fill_ticket(window, 100, 10_000, style=style)

    await press(window, Qt.Key.Key_S, CTRL)
    await type_blind(window, "300")

    assert window.desks.trader.ticket.send.text() == "Sell 300 KRU at 10,000"


async def test_a_typed_minimum_size_outlasts_a_change_of_order_type(window):
    form = window.desks.trader.ticket.form
    await fill_ticket(window, 900_000, style="pegged", min_size="800,000")

    form.type.set("pegged_limit")
    assert form.min_size.text() == "800,000"
    window.desks.trader.view.select_symbol("BVW")

    assert form.min_size.text() not in ("800,000", "")


async def test_a_new_day_does_not_replace_the_prices_of_an_order_being_typed(window, script):
    ticket = window.desks.trader.ticket
    await press(window, Qt.Key.Key_B, CTRL)
    await fill_ticket(window, 100, 9_500, style="stop_limit", stop="9,490")
    typed = ticket.send.text()

    await script.to("09:05", MONDAY + timedelta(days=1))
    await settle(window)

    assert ticket.send.text() == typed


@pytest.mark.parametrize(("tif", "name"), [("GTT", "time"), ("GTD", "date")])
async def test_scrolling_past_an_order_s_expiry_does_not_change_it(window, tif, name):
    await fill_ticket(window, 100, 9_990, tif=tif)
    field = getattr(window.desks.trader.ticket.form, name)
    before = field.value

    scroll_over(field)

    assert field.value == before


async def test_scrolling_past_a_private_notice_s_audience_does_not_make_it_public(
    window, operations
):
    await open_tab(window, "News")
    operations.announce.audience.setCurrentIndex(1)

    scroll_over(operations.announce.audience)

    assert operations.announce.audience.currentText() == "To the firm ALPHA"


async def test_a_held_delete_does_not_cancel_the_order_that_it_scrolled_to(window, script, host):
    orders = window.desks.trader.blotter.orders
    await script.buy(10, at=9_000, firm="ALPHA")
    await click_cell(window, orders, 0, "Symbol")
    for step in range(15):
        await script.buy(10, at=9_900 + step, firm="ALPHA")
    await settle(window)

    QTest.keyClick(orders, Qt.Key.Key_Delete)
    held = QKeyEvent(QEvent.Type.KeyPress, Qt.Key.Key_Delete, Qt.KeyboardModifier(0), "", True)
    QApplication.sendEvent(orders, held)
    await settle(window)

    assert 1 in host.venue.state.orders
