"""What the desks' tables do while the pointer is over them."""

from PySide6.QtCore import QEvent, Qt
from PySide6.QtTest import QTest

from engine.model import actions
from engine.model.sessions import Scope
from tests.support.fix import new_order
from tests.support.screen import (
    cells,
    click,
    click_cell,
    confirm,
    move_pointer,
    open_tab,
    point,
    send_ticket,
    settle,
)


async def test_the_user_s_own_new_orders_appear_under_the_pointer(window):
    orders = window.desks.trader.blotter.orders
    await send_ticket(window, 100, 9_990)
    await click_cell(window, orders, 0, "Symbol")
    point(orders, QEvent.Type.Enter)
    move_pointer(orders)
    QTest.keyClick(orders, Qt.Key.Key_Delete)

    for price in 9_991, 9_992:
        await send_ticket(window, 100, price)

    assert cells(orders, "Price") == [["9,992"], ["9,991"], ["9,990"]]
    assert [event.order.id for event in orders.selected()] == [1]


async def test_the_firm_s_fix_orders_appear_under_a_resting_pointer(window, log_on):
    orders, client = window.desks.trader.blotter.orders, await log_on("ALPHA1")
    await send_ticket(window, 100, 9_990)
    point(orders, QEvent.Type.Enter)

    await client.ask(
        "D", new_order(price=10_200).replace("20001", "10001").replace("BRAVO", "ALPHA")
    )
    await settle(window)

    assert cells(orders, "Via") == [["ALPHA1"], ["desk"]]


async def test_the_user_s_own_fills_and_positions_appear_under_the_pointer(window, script):
    blotter = window.desks.trader.blotter
    for symbol, price in ("KRU", 10_000), ("ETO", 2_400):
        await script.sell(100, at=price, symbol=symbol)
        window.desks.trader.view.select_symbol(symbol)
        await send_ticket(window, 100)
        for table in blotter.fills, blotter.positions:
            point(table, QEvent.Type.Enter)
            move_pointer(table)

    assert cells(blotter.fills, "Symbol") == [["ETO"], ["KRU"]]
    assert cells(blotter.positions, "Symbol") == [["KRU"], ["ETO"]]


async def test_a_controller_s_own_order_appears_and_a_member_s_waits(
    window, operations, script, client
):
    table = operations.orders.table
    await script.sell(5, at=10_100)
    await open_tab(window, "Orders")
    point(table, QEvent.Type.Enter)

    await client.ask("D", new_order(price=10_200))
    await click(window, operations.orders.order_tools.enter)
    await confirm(window)

    assert (cells(table, "Firm"), table.rows.pending_count) == ([["ALPHA"], ["CEDAR"]], 1)


async def move_the_market(script, bid):
    await script.act(actions.RemoveAll(scope=Scope.SYMBOL, name="KRU"))
    await script.buy(7, at=bid)


async def test_the_book_holds_still_for_a_moving_pointer_and_is_live_under_a_resting_one(
    window, operations, script
):
    bids = operations.book.tables["buy"]
    await script.buy(10, at=9_990)
    await click_cell(window, bids, 0, "Firm")
    point(bids, QEvent.Type.Enter)
    bids.pointer_rest.setInterval(60_000)
    move_pointer(bids)

    await move_the_market(script, 10_190)
    await settle(window)
    assert cells(bids, "Bid") == [["9,990"]]
    assert not operations.book.order_tools.cancel.isEnabled()
    bids.pointer_rest.timeout.emit()

    assert cells(bids, "Bid") == [["10,190"]]


async def test_tiles_keep_their_places_under_the_pointer(window, operations, script):
    board = operations.board
    change = [column.title for column in board.table.rows.columns].index("Change")
    board.table.horizontalHeader().setSortIndicator(change, Qt.SortOrder.DescendingOrder)
    before = cells(board.table, "Symbol")
    point(board.tiles, QEvent.Type.Enter)

    await script.trade(10, at=10_100)
    await settle(window)

    assert cells(board.table, "Symbol") == before
    point(board.tiles, QEvent.Type.Leave)
    assert cells(board.table, "Symbol")[0] == ["KRU"] != before[0]
