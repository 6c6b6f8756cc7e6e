"""Nudging, cancelling, flattening and amending, and orders that belong to a client's."""

import asyncio

import pytest
from PySide6.QtCore import QCoreApplication, QPoint, Qt
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QDialog

from engine.model.orders import Capacity, Side
from engine.model.parents import Algo, Tactic
from engine.model.requests import NewParent
from tests.support.engine import cents
from tests.support.screen import (
    cells,
    click,
    click_cell,
    confirm,
    dialog_of,
    fill_ticket,
    net_position,
    pick_from,
    send_ticket,
    settle,
    type_into,
)
from ui.trader.blotter import Tab

CLIENT = "77000001"


async def new_parent(window, script, **terms):
    await script.ask(NewParent, "ALPHA", side=Side.BUY, size=5_000, account=CLIENT, **terms)
    await settle(window)
    return max(window.desks.trader.view.parents)


def menu_of(table):
    at = QPoint(5, 5)
    event = QContextMenuEvent(QContextMenuEvent.Reason.Keyboard, at, table.mapToGlobal(at))
    QCoreApplication.sendEvent(table, event)
    return QApplication.activePopupWidget()


def house(desk):
    return desk.view.accounts.house("KRU", desk.view.member.account).size


async def test_quick_nudges_all_count_on_a_slow_network_and_stop_at_a_fill(
    window, desk, actions, script, book
):
    await send_ticket(window, 50, 9_900)
    await send_ticket(window, 100, 9_990)
    sent, send, network = [], desk.view.desk.send, asyncio.Event()

    async def slowly(request):
        sent.append(request.price)
        await network.wait()
        return await send(request)

    desk.view.desk.send = slowly
    for ticks in 1, 1, 1, -1, 1, 1:
        actions.nudge("KRU", ticks)
        await asyncio.sleep(0)
    network.set()
    await settle(window)
    assert sent == [cents(9_991), cents(9_994)]

    await script.sell(100, at=9_994)
    actions.nudge("KRU", 1)
    await settle(window)
    assert book() == [("buy", 50, 9_900)]
    assert desk.ticket.result.text() == "Select the order to move."

    await send_ticket(window, 10, 9_780, side="sell", style="stop_limit", stop=9_800)
    actions.nudge("KRU", -1)
    await settle(window)
    assert cells(desk.blotter.orders, "Type", "Price")[0] == ["Stop 9,799", "9,779"]


async def test_cancel_all_pauses_the_algorithm_that_would_send_more(
    window, desk, actions, script, book
):
    await script.buy(100, at=9_990)
    await script.sell(100, at=10_010)
    await script.buy(10, at=2_490, symbol="ETO", firm="ALPHA")
    parent = await new_parent(
        window, script, tactic=Tactic(Algo.ICEBERG, clip=500), limit=cents(9_995)
    )
    await script.to("09:06")
    await send_ticket(window, 100, 9_980)
    assert len(book()) == 3

    actions.cancel_all("KRU")
    await settle(window)
    assert desk.ticket.result.text() == "Cancelled 2 orders in KRU and held 1 algorithm."
    await script.to("09:10")

    assert (book(), desk.view.parents[parent].status) == ([("buy", 10, 2_490)], "paused")
    actions.cancel_all("KRU")
    await settle(window)
    assert desk.ticket.result.text() == "Nothing to cancel in KRU."


async def test_flatten_closes_only_the_house_s_position_and_only_once(
    window, desk, actions, script
):
    await script.sell(1_000, at=10_000)
    await script.buy(700, firm="ALPHA", account=CLIENT, capacity=Capacity.AGENCY)
    await send_ticket(window, 300)
    await script.buy(5_000, at=9_990)

    for _ in range(3):
        actions.flatten("KRU")
        await asyncio.sleep(0)
    await settle(window)
    assert (house(desk), net_position(window, "KRU")) == (0, 700)

    actions.flatten("KRU")
    await settle(window)
    assert desk.ticket.result.text() == (
        "The house has no position in KRU. A client's position is never flattened."
    )


async def test_flatten_says_what_it_does_in_a_call_and_in_a_halt(
    window, desk, actions, script, book
):
    await script.sell(300, at=10_000)
    await send_ticket(window, 300)
    await send_ticket(window, 300, 10_200, side="sell")
    await script.to("16:51")

    actions.flatten("KRU")
    assert await confirm(window) == (
        "Sell 300 KRU at market, for the house. Joins the call. If it trades, it is at the "
        "auction's price. The position stays open until then. "
        "It first cancels 1 order of the house."
    )
    assert desk.ticket.result.text() == "The house is still long 300 KRU, until the call uncrosses."
    actions.flatten("KRU")
    await settle(window)
    assert book() == [("sell", 300, None)]
    assert "already being flattened" in desk.ticket.result.text()

    await script.halt()
    actions.flatten("KRU")
    await settle(window)
    assert book() == []
    assert desk.ticket.result.text().startswith("KRU is not flattened. The instrument is halted")


async def test_flatten_asks_about_a_large_position(window, desk, actions, script):
    await script.sell(200_000, at=10_000)
    await send_ticket(window, "200k")
    await script.buy(200_000, at=9_990)

    actions.flatten("KRU")
    await settle(window)

    assert (house(desk), dialog_of(window).confirm_box.text()) == (200_000, "Yes, I mean 200,000")
    dialog_of(window).confirm_box.click()
    await confirm(window)
    assert desk.ticket.result.text() == "The house is flat in KRU."


async def test_an_order_s_menu_amends_in_the_ticket_s_place_cancels_and_asks_why(
    window, desk, script, book
):
    blotter, ticket = desk.blotter, desk.ticket
    await send_ticket(window, 100, 9_990)
    await script.sell(40, at=9_990)
    desk.view.select_symbol("ETO")
    await click_cell(window, blotter.orders, 0, "Symbol")

    await pick_from(window, menu_of(blotter.orders), "Amend")
    assert not any(dialog.isVisible() for dialog in window.findChildren(QDialog))
    assert (desk.view.symbol, ticket.send.isVisible()) == ("KRU", False)
    type_into(ticket.amendment.fields.quantity, "2k")
    ticket.fill_in(cents(9_985))
    for _ in range(2):
        QTest.keyClick(window.focusWidget(), Qt.Key.Key_Return)
        await settle(window)
    assert book() == [("buy", 1_960, 9_985)]

    await pick_from(window, menu_of(blotter.orders), "Amend")
    type_into(ticket.amendment.fields.quantity, "9k")
    QTest.keyClick(ticket.amendment.fields.quantity, Qt.Key.Key_Escape)
    assert (ticket.send.isVisible(), book()) == (True, [("buy", 1_960, 9_985)])

    await pick_from(window, menu_of(blotter.orders), "Cancel")
    assert book() == []
    await pick_from(window, menu_of(blotter.orders), "Why?")
    about_the_order = dialog_of(window).answer
    await click(window, blotter.tabs.buttons[Tab.FILLS])
    await click_cell(window, blotter.fills, 0, "Symbol")
    await pick_from(window, menu_of(blotter.fills), "Why?")
    assert "cancelled" in " ".join([about_the_order.title, *about_the_order.reasons])
    assert "9,990" in dialog_of(window).answer.title


async def test_the_ticket_says_whether_its_order_is_the_client_s(window, desk, actions, script):
    ticket, form = desk.ticket, desk.ticket.form
    parent = await new_parent(window, script)
    await fill_ticket(window, "2k", 9_990, side="sell")

    desk.view.work(parent)
    await click(window, ticket.send)
    actions.place("KRU", Side.BUY, 500, cents(9_980))
    await script.sell(1_000, at=9_990)
    await settle(window)
    orders = desk.view.open_orders["KRU"].values()
    assert [(x.parent, x.account, x.capacity) for x in orders] == [(parent, CLIENT, "A")] * 2
    assert ticket.client_line.text() == "For the client: 4,000 left, 2,500 unsent."
    assert (form.client.text(), form.own.isVisible()) == (f"{CLIENT}, as agent", False)

    await fill_ticket(window, 100, 10_050, side="sell")
    assert ticket.client_line.text() == "Not for the client, whose order is to buy KRU."
    assert ticket.confirm_box.text() == "Yes, it is not for that client"
    assert (form.account.text(), form.own.isVisible()) == (desk.view.member.account, True)

    desk.view.work(None)
    await settle(window)
    assert (ticket.client_line.isVisible(), ticket.send.isEnabled()) == (False, True)


@pytest.mark.full_size
async def test_flatten_asks_before_it_could_meet_a_client_s_order(window, desk, actions, script):
    await script.sell(300, at=10_000)
    await script.buy(300, firm="ALPHA")
    await script.buy(700, at=9_990, firm="ALPHA", account=CLIENT, capacity=Capacity.AGENCY)
    await settle(window)

    actions.flatten("KRU")
    await settle(window)

    assert house(desk) == 300
    assert (await confirm(window)).endswith("It may trade with your firm's own order.")
