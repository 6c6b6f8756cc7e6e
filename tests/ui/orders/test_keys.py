"""The keys that nudge, cancel all and flatten, pressed on a class's seat."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from app.window.workstation import Workstation
from tests.support.classroom import until
from tests.support.screen import cells, close, press, send_ticket, settle

ALT = Qt.KeyboardModifier.AltModifier
CTRL_SHIFT = Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.ShiftModifier


@pytest.mark.full_size
async def test_a_seat_nudges_cancels_and_flattens_by_key(
    qapp, qtbot, hosted, script, stack, tmp_path
):
    qapp.setQuitOnLastWindowClosed(False)
    (data := tmp_path / "seat").mkdir()
    workstation = Workstation(data, None, "trader")
    await workstation.take_seat(hosted.address, "Thandi", hosted.classroom.roster.code)
    window = workstation.window
    stack.push_async_callback(close, window)
    stack.callback(workstation.lesson_service.close)
    stack.push_async_callback(workstation.seat.end)
    desk = window.desks.trader
    await script.sell(300, at=10_000)
    await script.buy(900, at=9_900)
    await until(lambda: desk.view.listing.quote.bid)
    await send_ticket(window, 300)
    await send_ticket(window, 100, 9_950)

    await press(window, Qt.Key.Key_Down, ALT)
    for _ in range(12):
        QTest.keyClick(window, Qt.Key.Key_Up, ALT)
    await settle(window)
    await press(window, Qt.Key.Key_Delete, CTRL_SHIFT)
    QTest.keyClick(window, Qt.Key.Key_H, CTRL_SHIFT)
    await press(window, Qt.Key.Key_H, CTRL_SHIFT)

    assert cells(desk.blotter.orders, "Side", "Size", "Price", "Status") == [
        ["Sell", "300", "market", "Filled"],
        ["Buy", "100", "9,961", "Cancelled"],
        ["Buy", "300", "market", "Filled"],
    ]
