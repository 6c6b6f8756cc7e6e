"""Helpers that use the window as a person would, with the mouse and the keyboard."""

import asyncio

from PySide6.QtCore import QCoreApplication, QEvent, QObject, QPoint, QPointF, Qt
from PySide6.QtGui import QContextMenuEvent, QHelpEvent, QMouseEvent, QRegion, QTextDocumentFragment
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QDialog, QToolTip

from ui.kit import tasks


async def settle(window):
    """Let every request be answered, and draw the next frame now."""
    for _ in range(2):
        while tasks._running:
            await asyncio.wait(tasks._running)
        for view in window.desks.views:
            view.flush()
    while tasks._running:
        await asyncio.wait(tasks._running)


async def caught_up(window):
    """Let a seat's window follow all that its host has sent."""
    seat = window.classes.seat
    for _ in range(2):
        await seat.trainee_service.standings()
        await seat.wait_for_tasks()
    await settle(window)


async def close(window):
    await settle(window)
    window.close_workspace()
    window.close()
    window.deleteLater()
    QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


async def click(window, widget):
    await settle(window)
    assert widget.isVisible()
    QTest.mouseClick(widget, Qt.MouseButton.LeftButton)
    await settle(window)


async def click_cell(window, table, row, title):
    await settle(window)
    column = [heading.title for heading in table.rows.columns].index(title)
    centre = table.visualRect(table.rows.index(row, column)).center()
    QTest.mouseClick(table.viewport(), Qt.MouseButton.LeftButton, pos=centre)
    point(table, QEvent.Type.Leave)
    await settle(window)


def point(table, kind):
    QCoreApplication.sendEvent(table.viewport(), QEvent(kind))


def move_pointer(table):
    at, no_button = QPointF(5, 5), Qt.MouseButton.NoButton
    move = QMouseEvent(QEvent.Type.MouseMove, at, at, no_button, no_button, Qt.KeyboardModifier(0))
    QCoreApplication.sendEvent(table.viewport(), move)


def tooltip_at(widget, at):
    """Rest the pointer on a widget, and return the text of the tooltip that opens."""
    QToolTip.showText(QPoint(), " ")
    QCoreApplication.sendEvent(widget, QHelpEvent(QEvent.Type.ToolTip, at, widget.mapToGlobal(at)))
    text = QTextDocumentFragment.fromHtml(QToolTip.text()).toPlainText()
    QToolTip.hideText()
    return text.strip()


def type_into(field, text):
    field.selectAll()
    QTest.keyClicks(field, text)


def shown_columns(table):
    return [x.title for n, x in enumerate(table.rows.columns) if not table.isColumnHidden(n)]


def cells(table, *titles):
    """The text that the table shows in these columns, row by row."""
    rows, columns = table.rows, [column.title for column in table.rows.columns]
    return [
        [rows.index(row, columns.index(title)).data() for title in titles]
        for row in range(rows.rowCount())
    ]


def dialog_of(window):
    """The window's one visible dialog."""
    [dialog] = [child for child in window.findChildren(QDialog) if child.isVisible()]
    return dialog


async def send_ticket(window, size, price=None, side="buy", style=None, tif="DAY", **typed):
    """Fill in the order ticket and send it. `typed` has the text for other fields, by name."""
    ticket = window.desks.trader.ticket
    await fill_ticket(window, size, price, side, style, tif, **typed)
    if ticket.confirm_box.isVisible():
        ticket.confirm_box.click()
    assert ticket.send.isEnabled(), ticket.preview.text()
    await click(window, ticket.send)


async def fill_ticket(window, size, price=None, side="buy", style=None, tif="DAY", **typed):
    form = window.desks.trader.ticket.form
    form.type.set(style or ("market" if price is None else "limit"))
    form.tif.set(tif)
    await settle(window)
    if form.side.isVisible():
        await click(window, form.side.buttons[side])
    for name, text in {"quantity": size, "price": price, **typed}.items():
        if text is not None:
            type_into(getattr(form, name), str(text))
    await settle(window)


async def press(window, key, modifier=Qt.KeyboardModifier.NoModifier, within=None):
    """Press a key. The window is made active first, since shortcuts need that."""
    target = within or window
    target.activateWindow()
    async with asyncio.timeout(20):
        while not target.isActiveWindow():  # noqa: ASYNC110
            await asyncio.sleep(0)
    QTest.keyClick(target, key, modifier)
    await settle(window)


def net_position(window, symbol):
    """Return the Trader desk's position in an instrument, over all of the firm's accounts."""
    return sum(held.position.size for held in window.desks.trader.view.accounts.in_symbol(symbol))


async def open_tab(window, name):
    await click(window, window.desks.operations.tabs.buttons[name])


async def class_desk(window):
    await click(window, window.tabs.buttons["class"])
    window.desks.classroom.refresh()
    await settle(window)
    return window.desks.classroom


async def confirm(window):
    """Press OK in the open dialog, and return what the dialog said that it would do."""
    await settle(window)
    dialog = dialog_of(window)
    said = dialog.note.text()
    assert dialog.ok.isEnabled(), said
    await click(window, dialog.ok)
    return said


async def pick_from(window, menu, text):
    [action] = [item for item in menu.actions() if item.text().startswith(text)]
    QTest.mouseClick(menu, Qt.MouseButton.LeftButton, pos=menu.actionGeometry(action).center())
    await settle(window)


async def more(window, text):
    """Choose an item from the Operations desk's More menu."""
    control = window.desks.operations.control
    await click(window, control.more)
    await pick_from(window, control.menu, text)


async def lay_out(window):
    """Wait for Qt to size the panels, which it does a few turns of the loop after a change."""
    await settle(window)
    for _ in range(5):
        await asyncio.sleep(0)


def open_menu():
    """The menu that has just popped up."""
    return QApplication.activePopupWidget()


async def right_click_row(window, table, row):
    """Right-click a table's row, and return the menu that opens."""
    await settle(window)
    port, at = table.viewport(), table.visualRect(table.rows.index(row, 0)).center()
    QTest.mouseClick(port, Qt.MouseButton.RightButton, pos=at)
    if open_menu() is None:
        asked = QContextMenuEvent(QContextMenuEvent.Reason.Mouse, at, port.mapToGlobal(at))
        QCoreApplication.sendEvent(port, asked)
    return open_menu()


class Repaints(QObject):
    """Gathers the region that a widget is asked to paint."""

    def __init__(self, widget):
        super().__init__(widget)
        self.region = QRegion()
        widget.installEventFilter(self)

    def eventFilter(self, watched, event):
        if event.type() == QEvent.Type.Paint:
            self.region += event.region()
        return False
