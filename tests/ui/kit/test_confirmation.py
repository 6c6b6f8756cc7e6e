"""A form sends only what its preview has shown."""

import asyncio

import pytest
from PySide6.QtCore import QCoreApplication, QEvent, Qt, QTime
from PySide6.QtGui import QKeyEvent
from PySide6.QtTest import QTest

from engine.model import actions, requests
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
    send_ticket,
    settle,
    type_into,
)
from ui.trader.blotter import Tab


def enter(widget):
    QTest.keyClick(widget, Qt.Key.Key_Return)


async def confirm_again(window):
    """Checks that a second Enter does not send a held-back request, and then confirms it."""
    dialog = dialog_of(window)
    enter(dialog)
    await settle(window)
    assert dialog.notice.text().startswith("Nothing was sent")
    dialog.confirm_box.click()
    return await confirm(window)


def live_prices(host):
    return [trade.price // 1_000 for trade in host.venue.state.today.live_trades("KRU")]


def order_prices(host):
    return [order.price // 1_000 for order in host.venue.state.orders.values()]


class DelayedReplies:
    """Holds back the replies to one of a desk's calls, as a class's network might."""

    def __init__(self, desk, name):
        self.held, self._holding, call = [], True, getattr(desk, name)

        async def slowly(*arguments, **named):
            reply = await call(*arguments, **named)
            if self._holding:
                self.held.append(gate := asyncio.Event())
                await gate.wait()
            return reply

        setattr(desk, name, slowly)

    async def pass_turns(self):
        for _ in range(10):
            await asyncio.sleep(0)

    async def release_newest_first(self):
        await self.pass_turns()
        self._holding = False
        while self.held:
            self.held.pop().set()
            await self.pass_turns()


@pytest.fixture
async def range_dialog(window, operations, script):
    for price in 10_000, 10_200:
        await script.trade(10, at=price)
    await open_tab(window, "Trades")
    await click(window, operations.trades.range)
    assert len(cells(dialog_of(window).table)) == 2
    return dialog_of(window)


@pytest.mark.parametrize(("low", "listed"), [("99,000", []), ("10,100", [["10,200"]])])
async def test_enter_before_a_range_s_preview_cancels_nothing(
    window, range_dialog, host, low, listed
):
    range_dialog.low.setText(low)
    enter(range_dialog.low)
    await settle(window)

    assert live_prices(host) == [10_000, 10_200]
    assert cells(range_dialog.table, "Price") == listed


async def test_a_late_preview_does_not_replace_a_newer_one(window, operations, range_dialog, host):
    delayed = DelayedReplies(operations.view.desk, "trades")
    for low in "9,000", "10,100":
        range_dialog.low.setText(low)
        await delayed.pass_turns()

    await delayed.release_newest_first()
    await confirm(window)

    assert live_prices(host) == [10_000]


async def test_a_range_lists_nothing_while_its_fields_cannot_be_read(window, range_dialog):
    type_into(range_dialog.low, "ten")
    await settle(window)

    assert (cells(range_dialog.table), range_dialog.ok.isEnabled()) == ([], False)


async def test_a_range_does_not_cancel_a_trade_that_was_corrected_out_of_it(
    window, range_dialog, script, host
):
    type_into(range_dialog.low, "10,100")
    await settle(window)
    await script.act(actions.CorrectTrade(trade_id=2, price=10_010_000))

    await click(window, range_dialog.ok)

    assert live_prices(host) == [10_000, 10_010]


@pytest.mark.parametrize("action", ["Cancel all orders", "Suspend"])
async def test_an_order_that_came_after_the_preview_is_shown_before_it_is_deleted(
    window, operations, script, host, action
):
    await script.buy(10, at=9_990)
    await (
        click(window, operations.control.suspend) if action == "Suspend" else more(window, action)
    )
    dialog = dialog_of(window)
    dialog.timer.stop()
    await script.buy(10, at=9_980, firm="BRAVO")

    await click(window, dialog.ok)
    assert order_prices(host) == [9_990, 9_980]
    assert dialog.note.text().startswith("It deletes 2 orders of 2 firms")
    assert "Any that arrive before you confirm are included" in dialog.notice.text()

    # A book that never stands still can still be cleared.
    await script.buy(10, at=9_970)
    await confirm_again(window)
    assert order_prices(host) == []


async def test_an_order_for_a_member_is_not_entered_if_it_would_now_trade(
    window, operations, script, host
):
    await click(window, operations.book.order_tools.enter)
    dialog = dialog_of(window)
    dialog.timer.stop()
    await script.sell(100, at=10_000)

    await click(window, dialog.ok)

    assert live_prices(host) == []
    assert "It makes 1 trade of 2 firms." in await confirm_again(window)
    assert live_prices(host) == [10_000]


async def test_an_extension_does_not_land_on_the_session_that_followed(window, operations, script):
    await more(window, "Extend or shorten")
    dialog = dialog_of(window)
    await script.to("16:52")

    await click(window, dialog.ok)

    assert operations.view.listing.phase.ends_at % 86_400_000 == 17 * 3_600_000
    assert "has ended" in dialog.note.text()


async def test_a_trade_that_another_controller_corrected_is_shown_again(
    window, operations, script, host
):
    await script.trade(10, at=10_200)
    await open_tab(window, "Trades")
    await click_cell(window, operations.trades.table, 0, "Price")
    await click(window, operations.trades.cancel)
    dialog_of(window).timer.stop()
    await script.act(actions.CorrectTrade(trade_id=1, price=10_020_000))

    await click(window, dialog_of(window).ok)

    assert live_prices(host) == [10_020]
    assert "It is 10 KRU at 10,020." in dialog_of(window).note.text()


async def test_a_wild_close_shows_its_change_and_needs_a_second_confirmation(
    window, operations, script, host
):
    await script.trade(10, at=10_000)
    await script.to("17:02")
    await more(window, "Amend KRU's open")
    dialog, listing = dialog_of(window), host.venue.state.listings["KRU"]
    await click(window, dialog.statistic.buttons["close"])
    type_into(dialog.price, "100,000")
    await settle(window)

    for _ in range(2):
        enter(dialog.price)
        await settle(window)
        assert listing.statistics.close == 10_000_000
    assert "100,000 is +900.00% from the present close, 10,000." in dialog.note.text()

    QTest.keyClick(dialog.focusWidget(), Qt.Key.Key_Space)
    type_into(dialog.price, "110,000")
    await settle(window)
    assert (dialog.confirm_box.isChecked(), dialog.ok.isEnabled()) == (False, False)
    dialog.confirm_box.click()
    await confirm(window)
    assert listing.statistics.close == 110_000_000


async def correcting(window, script):
    await script.trade(10, at=10_000)
    await open_tab(window, "Trades")
    await click_cell(window, window.desks.operations.trades.table, 0, "Price")
    await click(window, window.desks.operations.trades.correct)
    return dialog_of(window).price


async def entering_for_a_member(window, script):
    await click(window, window.desks.operations.book.order_tools.enter)
    return dialog_of(window).order.price


async def amending_for_a_member(window, script):
    await script.buy(10, at=9_990)
    await settle(window)
    await click_cell(window, window.desks.operations.book.tables["buy"], 0, "Firm")
    await click(window, window.desks.operations.book.order_tools.amend)
    return dialog_of(window).fields.price


async def reporting(window, script):
    window.show_desk("trader")
    window.desks.trader.blotter.ask_for_report()
    type_into(dialog_of(window).quantity, "2,400,000")
    return dialog_of(window).price


@pytest.mark.parametrize(
    "opening", [correcting, entering_for_a_member, amending_for_a_member, reporting]
)
async def test_every_typed_price_needs_a_second_confirmation_if_it_is_wild(
    window, operations, script, opening
):
    price, dialog = await opening(window, script), dialog_of(window)

    type_into(price, "10,100")
    await settle(window)
    assert dialog.ok.isEnabled(), dialog.note.text()
    type_into(price, "101,000")
    await settle(window)

    assert not dialog.ok.isEnabled()
    assert "101,000 is +910.00% from" in dialog.note.text()
    dialog.confirm_box.click()
    assert dialog.ok.isEnabled()


async def test_the_ticket_asks_again_for_a_price_far_through_the_market(window, host):
    ticket = window.desks.trader.ticket
    await send_ticket(window, 100, 1_000)
    await fill_ticket(window, 100, 1_000, side="sell")

    enter(ticket.form.price)
    await settle(window)

    assert len(host.venue.state.orders) == len(cells(window.desks.trader.blotter.orders)) == 1
    assert "1,000 is −90.00% from the previous close, 10,000." in ticket.preview.text()
    ticket.confirm_box.click()
    await click(window, ticket.send)
    assert len(cells(window.desks.trader.blotter.orders)) == 2
    assert not ticket.confirm_box.isChecked()


async def test_an_early_enter_on_the_ticket_sends_what_was_typed_once(window, host):
    ticket = window.desks.trader.ticket
    type_into(ticket.form.price, "9,990.5")
    await settle(window)

    type_into(ticket.form.price, "9,990")
    enter(ticket.form.price)
    enter(ticket.form.price)
    await settle(window)

    assert order_prices(host) == [9_990]


async def test_an_early_enter_on_the_ticket_does_not_trip_a_breaker_unwarned(window, script, host):
    ticket = window.desks.trader.ticket
    await script.sell(100, at=10_400)
    await settle(window)

    type_into(ticket.form.price, "10400")
    enter(ticket.form.price)
    await settle(window)

    assert host.venue.state.listings["KRU"].session == "continuous"
    assert ticket.preview.text().startswith("Would trip")


async def test_a_report_on_its_way_is_not_sent_again(window, script, host):
    price = await reporting(window, script)
    await settle(window)
    delayed = DelayedReplies(window.desks.trader.view.desk, "send")

    for typed in "10,000", "10,001", "10,002":
        price.setText(typed)
        await delayed.pass_turns()
        enter(price)
    await delayed.release_newest_first()
    await settle(window)

    assert live_prices(host) == [10_000]


async def test_enter_in_every_turn_of_the_loop_sends_one_report(window, script, host):
    await reporting(window, script)
    await settle(window)
    dialog, closed = dialog_of(window), []
    dialog.finished.connect(closed.append)

    while not closed:
        enter(dialog)
        await asyncio.sleep(0)
    await settle(window)

    assert live_prices(host) == [10_000]


@pytest.fixture
async def blotter(window, script):
    """The blotter, with the dialog open that answers another firm's report."""
    blotter = window.desks.trader.blotter
    await script.report("PF", 500, to="ALPHA")
    await click(window, blotter.tabs.buttons[Tab.REPORTS])
    await click_cell(window, blotter.reports, 0, "With")
    await click(window, blotter.trades.answer)
    return blotter


async def test_a_held_enter_does_not_answer_the_dialog_that_it_opened(window, blotter):

    held = QKeyEvent(QEvent.Type.KeyPress, Qt.Key.Key_Return, Qt.KeyboardModifier(0), "\r", True)
    QCoreApplication.sendEvent(dialog_of(window), held)
    await settle(window)

    assert cells(blotter.reports, "Status") == [["Answer"]]


async def test_enter_presses_the_button_that_the_user_has_tabbed_to(window, blotter):
    dialog = dialog_of(window)

    dialog.decline.setFocus()
    enter(dialog.decline)
    await settle(window)

    assert cells(blotter.reports, "Status") == [["Declined"]]


async def test_accept_does_not_agree_to_a_cancellation_that_was_asked_for_meanwhile(
    window, blotter, script
):
    dialog = dialog_of(window)
    own = requests.Leg("10000001")
    await script.ask(requests.AnswerTrade, "ALPHA", trade_id=1, accept=True, own=own)
    await script.ask(requests.RevokeTrade, "CEDAR", trade_id=1)

    dialog.ok.click()
    dialog.decline.click()
    await settle(window)

    assert cells(blotter.reports, "Status") == [["Answer"]]
    assert "has changed since this dialog opened" in dialog.note.text()
    assert not dialog.decline.isEnabled()


@pytest.fixture
async def amendment(window):
    blotter = window.desks.trader.blotter
    await send_ticket(window, 100, 9_990)
    await click_cell(window, blotter.orders, 0, "Symbol")
    await click(window, blotter.amend)
    return window.desks.trader.ticket.amendment


async def test_an_amendment_does_not_undo_one_that_came_meanwhile(window, amendment, script, host):
    type_into(amendment.fields.quantity, "50")
    await script.ask(requests.AmendOrder, "ALPHA", order_id=1, price=9_900_000)

    await settle(window)
    assert "The order has since become 100 at 9,900" in amendment.note.text()
    await click(window, amendment.ok)

    assert [(x.size, x.price) for x in host.venue.state.orders.values()] == [(50, 9_900_000)]


async def test_an_amendment_that_would_now_trade_says_so_first(window, amendment, script, host):
    type_into(amendment.fields.price, "10,000")
    await settle(window)
    await script.sell(100, at=10_000)

    amendment.ok.click()
    await settle(window)

    assert live_prices(host) == []
    assert "it trades at once" in amendment.note.text()
    enter(amendment)
    await settle(window)
    assert (live_prices(host), amendment.notice.text()[:16]) == ([], "Nothing was sent")
    amendment.confirm_box.click()
    await click(window, amendment.ok)
    assert live_prices(host) == [10_000]


async def test_a_mass_cancel_asks_if_orders_came_after_its_menu_opened(window, script, host):
    blotter = window.desks.trader.blotter
    await send_ticket(window, 100, 9_990)
    await click(window, blotter.cancel_all)
    await script.buy(10, at=9_980, firm="ALPHA")

    await pick_from(window, blotter.mass_cancel, "Cancel 1 order in KRU")

    assert order_prices(host) == [9_990, 9_980]
    assert await confirm(window) == "It cancels 2 orders in KRU."
    assert order_prices(host) == []


async def test_a_jump_says_how_far_it_goes(window):
    await click(window, window.clock.jump)
    dialog = dialog_of(window)

    dialog.when.setDateTime(dialog.when.dateTime().addDays(31))
    dialog.when.setTime(QTime(11, 35))
    await settle(window)

    assert dialog.note.text().startswith("That is 31 days, 2 hours and 30 minutes ahead.")
