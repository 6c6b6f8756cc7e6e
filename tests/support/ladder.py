"""Helpers that use a price ladder with the mouse and the keyboard. Prices are in cents."""

from unittest.mock import patch

from PySide6.QtCore import QCoreApplication, QEvent, QPointF, Qt
from PySide6.QtGui import QEnterEvent, QMouseEvent
from PySide6.QtTest import QTest

from engine.model.prices import CENT
from tests.support.screen import settle
from ui.ladder import painting
from ui.ladder.geometry import Column

LEFT, RIGHT = Qt.MouseButton.LeftButton, Qt.MouseButton.RightButton
PLAIN, SHIFT = Qt.KeyboardModifier.NoModifier, Qt.KeyboardModifier.ShiftModifier


def prices(ladder):
    """The price of each row in view, from the top. The row of market orders is 0."""
    return [price // CENT for price in ladder.grid.rows.prices]


def own_orders(ladder):
    """The price, side, tag and size of each of the firm's groups of orders, from the top."""
    groups = ladder.grid.rows.contents.all_groups
    return [(group.price // CENT, group.side, group.tag, group.size) for group in groups]


def painted(ladder, column=None):
    """Paint the ladder, and return each row's texts from left to right, by the row's price.

    The texts at the edges are under "above" and "below". Given a column, this returns only the
    rows that have a text in that column.
    """
    with patch.object(painting, "draw_text", wraps=painting.draw_text) as draw_text:
        ladder.grid.grab()
    geometry = ladder.grid.layout_now
    texts = {"above": [], "below": []} | {price: [] for price in prices(ladder)}
    placed = [call.args[1:3] for call in draw_text.call_args_list if call.args[2]]

    def place(area):
        in_body = geometry.body.contains(area.center())
        return (0, geometry.column_at(area.center().x()).value) if in_body else (area.top(), 0)

    for area, text in sorted(placed, key=lambda x: place(x[0])):
        index = geometry.row_at(area.center().y())
        edge = "above" if area.top() < geometry.body.top() else "below"
        if column is None or place(area) == (0, Column[column.upper()].value):
            texts[edge if index is None else prices(ladder)[index]].append(text)
    return {key: found for key, found in texts.items() if found or column is None}


def cell(ladder, price, column):
    """The middle of a cell. `column` is "orders", "bid", "price", "offer" or "volume"."""
    geometry = ladder.grid.layout_now
    line = geometry.row(prices(ladder).index(price))
    return geometry.cell(line, Column[column.upper()]).center()


def scroll_to(ladder, price):
    """Bring a price into view, as a user would before aiming at it."""
    ladder.grid.rows.bring_into_view(price * CENT)


def hover(ladder, point, buttons=Qt.MouseButton.NoButton):
    at = QPointF(point)
    QCoreApplication.sendEvent(ladder, QEnterEvent(at, at, at))
    move = QMouseEvent(QEvent.Type.MouseMove, at, at, Qt.MouseButton.NoButton, buttons, PLAIN)
    QCoreApplication.sendEvent(ladder.grid, move)


def leave(ladder):
    for widget in ladder.grid, ladder:
        QCoreApplication.sendEvent(widget, QEvent(QEvent.Type.Leave))


async def click_price(window, ladder, price, column, button=LEFT, modifier=PLAIN):
    await settle(window)
    scroll_to(ladder, price)
    QTest.mouseClick(ladder.grid, button, modifier, cell(ladder, price, column))
    await settle(window)


async def drag(window, ladder, start, end):
    """Drag the firm's orders from one price to another."""
    await settle(window)
    scroll_to(ladder, start)
    QTest.mousePress(ladder.grid, LEFT, PLAIN, cell(ladder, start, "orders"))
    hover(ladder, cell(ladder, start, "price"), LEFT)
    scroll_to(ladder, end)
    QTest.mouseRelease(ladder.grid, LEFT, PLAIN, cell(ladder, end, "orders"))
    leave(ladder)
    await settle(window)
