"""The figure that the user explores: its crosshair, its orders, its keys and its way back."""

from math import floor

import pyqtgraph as pg
from pyqtgraph.GraphicsScene.mouseEvents import MouseClickEvent
from PySide6.QtCore import QEvent, QPointF, Qt, Signal
from PySide6.QtGui import (
    QContextMenuEvent,
    QFocusEvent,
    QKeyEvent,
    QMouseEvent,
    QResizeEvent,
    QWheelEvent,
)

from engine.model.prices import Price
from ui.chart.crosshair import Crosshair, CrosshairItems
from ui.chart.figure import Figure
from ui.chart.order_items import OrderItems
from ui.chart.panes import Pane, X, Y
from ui.chart.scene import OrderLine
from ui.kit.theme import theme
from ui.kit.widgets import Button, is_enter

# pyqtgraph would drop quick moves, and so leave the crosshair behind a pointer that has stopped.
pg.setConfigOption("mouseRateLimit", 0)

_Key = Qt.Key
_SIDEWAYS: dict[int, int] = {_Key.Key_Left: -1, _Key.Key_Right: 1}
_UPWARDS: dict[int, int] = {_Key.Key_Down: -1, _Key.Key_Up: 1}
_ZOOMS: dict[int, float] = {_Key.Key_Minus: 1.25, _Key.Key_Plus: 0.8, _Key.Key_Equal: 0.8}
_BY_KEYBOARD = (
    Qt.FocusReason.TabFocusReason,
    Qt.FocusReason.BacktabFocusReason,
    Qt.FocusReason.ShortcutFocusReason,
)
_CURSORS = {
    None: Qt.CursorShape.CrossCursor,
    X: Qt.CursorShape.SizeHorCursor,
    Y: Qt.CursorShape.SizeVerCursor,
}


class Plot(Figure):
    price_picked = Signal(object)
    """A click or Enter has picked a valid price."""
    order_dragged = Signal(object, object)
    """An `Order` has been dropped at another valid price."""
    order_menu_wanted = Signal(object, object)
    """The user wants an `Order`'s menu, at a position on the screen."""
    moved = Signal()
    """The user has zoomed, panned or resized the plot."""

    _interactive = False

    def __init__(self, *, whole: bool = False) -> None:
        super().__init__(whole=whole)
        self.crosshair: Crosshair | None = None
        self._pointer: QPointF | None = None
        self._carried: OrderLine | None = None
        """The order that M has picked up, which follows the crosshair."""
        self.orders = OrderItems(self.prices)
        self._crosshair_items = CrosshairItems(self)
        self.back = Button("", self.back_to_now, tip="Shortcut: End")
        self.back.setParent(self)
        self.back.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setMinimumSize(160, 90)
        self.setAccessibleName("Price chart")
        self.setAccessibleDescription(
            "Left and Right pan, plus and minus zoom, and End goes back to now. Up, Down and "
            "Shift with Left or Right move the crosshair, and Enter picks its price. M picks "
            "up your order at the crosshair, and puts it down."
        )
        self.scene().setClickRadius(1)
        self.scene().sigMouseClicked.connect(self._on_click)
        self.prices.sigRangeChangedManually.connect(self._on_prices_moved)
        self.volumes.sigRangeChangedManually.connect(self._on_volumes_moved)
        self.orders.dropped.connect(self.order_dragged)
        theme.changed.connect(self._on_theme_changed)
        self._interactive = True
        self.redraw()

    def start_afresh(self) -> None:
        """Go back to now and let go of anything held, before a scene of something else."""
        self.crosshair = None
        self.orders.clear()
        self.navigation.back_to_now()

    def back_to_now(self) -> None:
        if self.navigation.whole:
            self.navigation.reset()
        self.navigation.back_to_now()
        self.crosshair = None
        self._navigated()

    def redraw(self) -> None:
        super().redraw()
        if self._interactive:
            self.orders.show(self.labels.orders, self.shown.ticks)
            self.prices.pans_vertically = not self.navigation.fits_price
            self._place_back_button()
            self._follow_pointer()

    def set_ranges(self) -> None:
        """The ranges hold still while an order is being dragged."""
        if not (self._interactive and self.orders.dragged):
            super().set_ranges()

    def _on_theme_changed(self) -> None:
        self.orders.clear()
        self._crosshair_items.restyle()
        self.restyle()

    def _on_prices_moved(self) -> None:
        low, high = self.prices.viewRange()[Y]
        before = self.price_range
        if abs(low - before[0]) + abs(high - before[1]) > (high - low) * 1e-6:
            self.navigation.set_prices(self.shown, low, high)
        self._take_columns(self.prices)

    def _on_volumes_moved(self) -> None:
        self._take_columns(self.volumes)

    def _take_columns(self, pane: Pane) -> None:
        self.navigation.set_columns(self.columns, *pane.viewRange()[X])
        self._navigated()

    def _navigated(self) -> None:
        self.redraw()
        self.moved.emit()

    def _place_back_button(self) -> None:
        navigation, back = self.navigation, self.back
        back.setVisible(not (navigation.follows and navigation.fits_price))
        if not back.isHidden():
            way_back = "Show all" if navigation.whole else "Back to now →"
            back.setText("Fit price" if navigation.follows else way_back)
            back.adjustSize()
            corner = self.volumes.box.bottomRight().toPoint()
            back.move(corner.x() - back.width() - 4, corner.y() - back.height() - 3)

    def _follow_pointer(self) -> None:
        point, items = self._pointer, self._crosshair_items
        if point is not None:
            column = self._nearest_column(floor(self.prices.mapSceneToView(point).x()))
            on_axis = self._axis_at(point) is not None
            self.crosshair = None if on_axis else Crosshair(column, self._price_at(point))
        self.orders.show_hover()
        carried_to = self.crosshair.price if self.crosshair and point is None else None
        self._carried = self._still_shown(self._carried) if carried_to else None
        if dragged := self.orders.dragged:
            items.show_dragged(dragged.line, dragged.target or dragged.line.price)
        elif self._carried and carried_to:
            items.show_dragged(self._carried, carried_to)
        elif point is not None and (hovered := self.orders.hovered):
            items.show_hovered(hovered.line)
        elif self.crosshair:
            items.show_crosshair(self.crosshair)
        else:
            items.hide()

    def _still_shown(self, held: OrderLine | None) -> OrderLine | None:
        """Return an order's present line, or None if the order has ended or been moved."""
        lines = self.shown.orders if held else ()
        place = held and (held.order.id, held.price)
        return next((line for line in lines if (line.order.id, line.price) == place), None)

    def _pick_up_or_put_down(self, price: Price) -> None:
        line, self._pointer = self._carried, None
        if line is None:
            there = (x for x in self.shown.orders if x.movable and x.price == price)
            self._carried = next(there, None)
            return
        self._carried = None
        if price != line.price:
            self.order_dragged.emit(line.order, price)

    def _nearest_column(self, column: int) -> int:
        return min(max(column, self.shown.timeline.first), self.shown.timeline.last)

    def _axis_at(self, point: QPointF) -> int | None:
        box = self.volumes.box
        return Y if point.x() >= box.right() else X if point.y() >= box.bottom() else None

    def _price_at(self, point: QPointF) -> Price | None:
        """Return the valid price nearest to a point, or None if that is outside the price pane."""
        price = round(self.prices.mapSceneToView(point).y())
        inside = price > 0 and self.prices.box.contains(point)
        return self.shown.ticks.nearest(price) if inside else None

    def _on_click(self, click: MouseClickEvent) -> None:
        """A click picks a price. A double click on an axis gives it back its standard scale."""
        point = QPointF(click.scenePos())
        if click.button() != Qt.MouseButton.LeftButton:
            return
        if price := self._price_at(point):
            line = self.orders.at(point.toPoint())
            self.price_picked.emit(line.price if line else price)
        elif click.double() and (axis := self._axis_at(point)) is not None:
            (self.navigation.reset if axis == X else self.navigation.fit_price)()
            self._navigated()

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        if self._interactive:
            self.moved.emit()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        """Keep the right button from pyqtgraph, which would await a release that a menu takes."""
        if event.button() == Qt.MouseButton.RightButton:
            event.ignore()
        else:
            super().mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._pointer = event.position()
        super().mouseMoveEvent(event)
        on_order = self.orders.hovered or self.orders.dragged
        cursor = Qt.CursorShape.SplitVCursor if on_order else _CURSORS[self._axis_at(self._pointer)]
        self.viewport().setCursor(cursor)
        self._follow_pointer()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        self.redraw()

    def wheelEvent(self, event: QWheelEvent) -> None:
        if not self.orders.dragged:
            super().wheelEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        """Ask for the menu of the order under the pointer or, from the keyboard, the crosshair."""
        point = event.pos()
        if dragged := self.orders.dragged:
            dragged.let_go()
            return
        if event.reason() == QContextMenuEvent.Reason.Keyboard:
            if not (self.crosshair and self.crosshair.price):
                return
            point.setY(round(self.prices.pixel_y(self.crosshair.price)))
        if line := self.orders.at(point):
            self.order_menu_wanted.emit(line.order, self.mapToGlobal(point))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, crosshair = event.key(), self.crosshair
        if dragged := self.orders.dragged:
            if key == _Key.Key_Escape:
                dragged.let_go()
        elif key == _Key.Key_Escape and crosshair:
            self._pointer = self.crosshair = None
        elif key in _SIDEWAYS and event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            self._step_crosshair(_SIDEWAYS[key], 0)
        elif key in _SIDEWAYS:
            self.crosshair = None
            self.prices.pan(_SIDEWAYS[key])
        elif key in _UPWARDS:
            self._step_crosshair(0, _UPWARDS[key])
        elif key in _ZOOMS:
            self.prices.stretch(X, _ZOOMS[key])
        elif key == _Key.Key_End:
            self.back_to_now()
        elif (is_enter(event) or key == _Key.Key_M) and crosshair and crosshair.price:
            if not event.isAutoRepeat():
                moves = self._carried or key == _Key.Key_M
                (self._pick_up_or_put_down if moves else self.price_picked.emit)(crosshair.price)
        else:
            event.ignore()
        self._follow_pointer()

    def _step_crosshair(self, columns: int, ticks: int) -> None:
        """Move the crosshair from the keyboard, and pan if it would leave the pane."""
        self._pointer = None
        column, price = self.crosshair or self._first_crosshair()
        column = self._nearest_column(column + columns)
        if price and not self.prices.arrow(stepped := self.shown.ticks.step(price, ticks)):
            price = stepped
        self.crosshair = Crosshair(column, price or self._first_crosshair().price)
        if beyond := min(column - self.columns.left, 0) or max(column + 1 - self.columns.right, 0):
            self.prices.shift(beyond)

    def _first_crosshair(self) -> Crosshair:
        """Return a crosshair on the last column shown, at the present price if that is in view."""
        price = self.shown.price
        if not price or self.prices.arrow(price):
            price = max(round(sum(self.price_range) / 2), 0)
        return Crosshair(self.columns.shown.stop - 1, self.shown.ticks.nearest(price))

    def focusInEvent(self, event: QFocusEvent) -> None:
        """Show the crosshair to a user who has come by the keyboard."""
        super().focusInEvent(event)
        if event.reason() in _BY_KEYBOARD:
            self.crosshair = self.crosshair or self._first_crosshair()
            self._follow_pointer()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        if dragged := self.orders.dragged:
            dragged.let_go()
        if self._pointer is None:
            self.crosshair = None
        self._follow_pointer()

    def leaveEvent(self, event: QEvent) -> None:
        super().leaveEvent(event)
        if self._pointer is not None:
            self._pointer = self.crosshair = None
            self._follow_pointer()
