"""The widget that shows a scene, and lets the user explore it with the mouse and the keyboard."""

from dataclasses import dataclass
from enum import Enum, auto
from math import floor

from PySide6.QtCore import QEvent, QPointF, QRect, QRectF, Qt, Signal
from PySide6.QtGui import (
    QContextMenuEvent,
    QFocusEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPixmap,
    QResizeEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QApplication, QSizePolicy, QWidget

from engine.model.prices import Price
from gateways.api.bars import Interval
from ui.chart.canvas import Canvas
from ui.chart.crosshair import Crosshair, paint_crosshair, paint_held_order
from ui.chart.labels import Labels
from ui.chart.navigation import Navigation
from ui.chart.painting import ScenePainter
from ui.chart.scene import OrderLine, Scene
from ui.chart.timeline import Timeline
from ui.chart.viewport import tag_height
from ui.kit.theme import theme
from ui.kit.widgets import Button, is_enter

_ZOOM_STEP = 1.25
_PAN_SHARE = 1 / 8
"""The share of the pane's width by which an arrow key or a notch of the wheel pans."""
_WHEEL_NOTCH = 120
_PIXELS_TO_DOUBLE = 120
"""How far an axis is dragged to double its scale."""
_REACH = 3
"""How many pixels from an order's line the pointer may be, and still hold the order."""

_Key = Qt.Key
_SIDEWAYS: dict[int, int] = {_Key.Key_Left: -1, _Key.Key_Right: 1}
_UPWARDS: dict[int, int] = {_Key.Key_Down: -1, _Key.Key_Up: 1}
_ZOOMS: dict[int, int] = {_Key.Key_Minus: -1, _Key.Key_Plus: 1, _Key.Key_Equal: 1}
_BY_KEYBOARD = (
    Qt.FocusReason.TabFocusReason,
    Qt.FocusReason.BacktabFocusReason,
    Qt.FocusReason.ShortcutFocusReason,
)


class _Part(Enum):
    PANES = auto()
    PRICE_AXIS = auto()
    TIME_AXIS = auto()


_CURSORS = {
    _Part.PANES: Qt.CursorShape.CrossCursor,
    _Part.PRICE_AXIS: Qt.CursorShape.SizeVerCursor,
    _Part.TIME_AXIS: Qt.CursorShape.SizeHorCursor,
}


@dataclass
class _Press:
    """The left button is down. It was pressed on `part`, and perhaps on an order that can move."""

    part: _Part
    last: QPointF
    order: OrderLine | None
    dragging: bool = False


class Plot(QWidget):
    """The scene is drawn once into a pixmap, so that a move of the crosshair costs little."""

    price_picked = Signal(object)
    """A click or Enter has picked a valid price."""
    order_dragged = Signal(object, object)
    """An `Order` has been dropped at another valid price."""
    order_menu_wanted = Signal(object, object)
    """The user wants an `Order`'s menu, at a position on the screen."""
    moved = Signal()
    """The user has zoomed, panned or resized the plot."""

    def __init__(self, *, whole: bool = False) -> None:
        """With `whole`, the plot starts with all of a scene in view, and not only its end."""
        super().__init__()
        self.navigation = Navigation(whole=whole)
        self.scene = Scene(Timeline(Interval.ONE_MINUTE, 0, 0), ())
        self.crosshair: Crosshair | None = None
        self.back = Button("", self.back_to_now, tip="Shortcut: End")
        self.back.setParent(self)
        self.back.setCursor(Qt.CursorShape.ArrowCursor)
        self.back.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._back_text = "Show all" if whole else "Back to now →"
        self._whole = whole
        self._pointer: QPointF | None = None
        self._press: _Press | None = None
        self._picture: QPixmap | None = None
        self._texts: list[tuple[QRectF, str]] = []
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setMinimumSize(160, 90)
        self.setAccessibleName("Price chart")
        self.setAccessibleDescription(
            "Left and Right pan, plus and minus zoom, and End goes back to now. Up, Down and "
            "Shift with Left or Right move the crosshair, and Enter picks its price."
        )
        theme.changed.connect(self._lay_out)
        self._lay_out()

    def show_scene(self, scene: Scene) -> None:
        self.scene = scene
        if (held := self._pressed_order) and self._press:
            same = (x for x in scene.orders if x.order.id == held.order.id and x.movable)
            self._press.order = next(same, None)
            if self._press.order is None:
                self._press = None
        self._lay_out()

    def start_afresh(self) -> None:
        """Go back to now and let go of anything held, before a scene of something else."""
        self._press = self.crosshair = None
        self.navigation.back_to_now()

    def back_to_now(self) -> None:
        if self._whole:
            self.navigation.reset()
        self.navigation.back_to_now()
        self.crosshair = None
        self._navigated()

    def painted_texts(self) -> list[tuple[QRect, str]]:
        """Return the place and the text of each caption and label, for the glossary."""
        return [(rect.toRect(), text) for rect, text in self._texts]

    @property
    def _pressed_order(self) -> OrderLine | None:
        return self._press.order if self._press else None

    def _lay_out(self) -> None:
        """Work out the viewport and the labels. The scale holds still while an order is held."""
        if not self._pressed_order:
            self.viewport = self.navigation.viewport(self.scene, QRectF(self.rect()))
        self.labels = Labels(self.scene, self.viewport)
        self._picture = None
        self._place_back_button()
        self._follow_pointer()

    def _navigated(self) -> None:
        self._lay_out()
        self.moved.emit()

    def _place_back_button(self) -> None:
        follows = self.navigation.follows
        self.back.setVisible(not (follows and self.navigation.fits_price))
        if not self.back.isHidden():
            self.back.setText("Fit price" if follows else self._back_text)
            self.back.adjustSize()
            corner = self.viewport.panes.volumes.bottomRight().toPoint()
            self.back.move(corner.x() - self.back.width() - 4, corner.y() - self.back.height() - 3)

    def _follow_pointer(self) -> None:
        if (point := self._pointer) is not None:
            columns, inside = self.viewport.columns, self._part_at(point) is _Part.PANES
            column = self._nearest_column(floor(columns.position(point.x())))
            self.crosshair = Crosshair(column, self._price_at(point)) if inside else None
        self.update()

    def _nearest_column(self, column: int) -> int:
        return min(max(column, self.scene.timeline.first), self.scene.timeline.last)

    def _part_at(self, point: QPointF) -> _Part:
        panes = self.viewport.panes
        if point.x() >= panes.price_axis.left():
            return _Part.PRICE_AXIS
        return _Part.TIME_AXIS if point.y() >= panes.time_axis.top() else _Part.PANES

    def _price_at(self, point: QPointF) -> Price | None:
        """Return the valid price nearest to a point, or None if that is outside the price pane."""
        price = round(self.viewport.price(point.y()))
        beside = QRectF(self.viewport.panes.prices)
        beside.setRight(self.width())
        return self.scene.ticks.nearest(price) if price > 0 and beside.contains(point) else None

    def _order_at(self, point: QPointF) -> OrderLine | None:
        """Return the order whose label is at a point, or else the newest on the nearest line."""
        for label in self.labels.orders:
            if label.rect.contains(point):
                return label.line
        if not self.viewport.panes.prices.contains(point):
            return None

        def distance(line: OrderLine) -> float:
            return abs(self.viewport.y(line.price) - point.y())

        nearest = min(reversed(self.scene.orders), key=distance, default=None)
        return nearest if nearest and distance(nearest) <= _REACH else None

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._press = None
        self._navigated()

    def paintEvent(self, event: QPaintEvent) -> None:
        ratio = self.devicePixelRatioF()
        if self._picture is None or self._picture.devicePixelRatio() != ratio:
            self._picture = QPixmap(self.size() * ratio)
            self._picture.setDevicePixelRatio(ratio)
            self._picture.fill(theme.colour("panel"))
            with QPainter(self._picture) as painter:
                canvas = Canvas(painter)
                ScenePainter(canvas, self.scene, self.viewport, self.labels).paint()
            self._texts = canvas.texts
        with QPainter(self) as painter:
            painter.drawPixmap(0, 0, self._picture)
            self._paint_pointer(Canvas(painter))

    def _paint_pointer(self, canvas: Canvas) -> None:
        scene, viewport, point, press = self.scene, self.viewport, self._pointer, self._press
        if press and press.order and press.dragging and point is not None:
            price = self._price_at(point) or press.order.price
            paint_held_order(canvas, scene, viewport, self.labels, press.order, price)
        elif (
            point is not None and not (press and press.dragging) and (line := self._order_at(point))
        ):
            paint_held_order(canvas, scene, viewport, self.labels, line, line.price)
        elif self.crosshair:
            paint_crosshair(canvas, scene, viewport, self.crosshair)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        """Start a click or a drag. Any other button drops a drag."""
        point = self._pointer = event.position()
        self._press = None
        if event.button() == Qt.MouseButton.LeftButton:
            line = self._order_at(point)
            self._press = _Press(
                self._part_at(point), point, line if line and line.movable else None
            )
        self._follow_pointer()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        match self._part_at(event.position()):
            case _Part.PRICE_AXIS:
                self.navigation.fit_price()
            case _Part.TIME_AXIS:
                self.navigation.reset()
            case _Part.PANES:
                self.mousePressEvent(event)
        self._navigated()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        point = self._pointer = event.position()
        if press := self._press:
            moved = point - press.last
            press.dragging |= self._starts_drag(press.order, moved)
            if press.dragging and not press.order:
                press.last = point
                self._drag(press.part, moved)
        else:
            line = self._order_at(point)
            over_order = line is not None and line.movable
            self.setCursor(
                Qt.CursorShape.SplitVCursor if over_order else _CURSORS[self._part_at(point)]
            )
        self._follow_pointer()

    def _starts_drag(self, order: OrderLine | None, moved: QPointF) -> bool:
        """A pinned order must be pulled clear of its label, since a slip would move it so far."""
        if order is None:
            return moved.manhattanLength() >= QApplication.startDragDistance()
        return abs(moved.y()) > (tag_height() if self.viewport.arrow(order.price) else _REACH)

    def _drag(self, part: _Part, moved: QPointF) -> None:
        match part:
            case _Part.PANES:
                self.navigation.pan(self.viewport, moved.x())
                self.navigation.shift_prices(self.viewport, moved.y())
            case _Part.PRICE_AXIS:
                self._stretch_prices(2 ** (moved.y() / _PIXELS_TO_DOUBLE))
            case _Part.TIME_AXIS:
                self.navigation.zoom(self.viewport, 2 ** (-moved.x() / _PIXELS_TO_DOUBLE))
        self._navigated()

    def _stretch_prices(self, factor: float) -> None:
        tick = self.scene.ticks.at(max(round(self.viewport.high), 0))
        self.navigation.stretch_prices(self.viewport, factor, tick)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        """End a click or a drag. An order that is dropped outside the price pane stays put."""
        press, self._press = self._press, None
        price = self._price_at(event.position())
        if press and price:
            if not press.dragging:
                line = self._order_at(press.last)
                if press.part is _Part.PANES:
                    self.price_picked.emit(line.price if line else price)
            elif press.order and price != press.order.price:
                self.order_dragged.emit(press.order.order, price)
        self._lay_out()

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        """Ask for the menu of the order under the pointer or, from the keyboard, the crosshair."""
        point = QPointF(event.pos())
        if event.reason() == QContextMenuEvent.Reason.Keyboard:
            if not (self.crosshair and self.crosshair.price):
                return
            point.setY(self.viewport.y(self.crosshair.price))
        if line := self._order_at(point):
            self.order_menu_wanted.emit(line.order, self.mapToGlobal(point.toPoint()))

    def wheelEvent(self, event: QWheelEvent) -> None:
        """Zoom, or with Shift or a sideways wheel pan. Over the price axis, stretch the prices."""
        if self._pressed_order:
            return
        across, up = (n / _WHEEL_NOTCH for n in (event.angleDelta().x(), event.angleDelta().y()))
        if event.modifiers() & Qt.KeyboardModifier.ShiftModifier or abs(across) > abs(up):
            self._pan(across or up)
        elif self._part_at(event.position()) is _Part.PRICE_AXIS:
            self._stretch_prices(_ZOOM_STEP**-up)
        else:
            self.navigation.zoom(self.viewport, _ZOOM_STEP**up, event.position().x())
        self._navigated()

    def _pan(self, steps_back: float) -> None:
        pixels = steps_back * _PAN_SHARE * self.viewport.panes.prices.width()
        self.navigation.pan(self.viewport, pixels)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, modifiers = event.key(), event.modifiers()
        if key == _Key.Key_Escape and (self._press or self.crosshair):
            self._press = self._pointer = self.crosshair = None
        elif self._pressed_order:
            return
        elif key in _SIDEWAYS and modifiers & Qt.KeyboardModifier.ShiftModifier:
            self._step_crosshair(_SIDEWAYS[key], 0)
        elif key in _SIDEWAYS:
            self.crosshair = None
            self._pan(-_SIDEWAYS[key])
        elif key in _UPWARDS:
            self._step_crosshair(0, _UPWARDS[key])
        elif key in _ZOOMS:
            self.navigation.zoom(self.viewport, _ZOOM_STEP ** _ZOOMS[key])
        elif key == _Key.Key_End:
            self.back_to_now()
        elif is_enter(event) and self.crosshair and self.crosshair.price:
            if not event.isAutoRepeat():
                self.price_picked.emit(self.crosshair.price)
        else:
            super().keyPressEvent(event)
            return
        self._navigated()

    def _step_crosshair(self, columns: int, ticks: int) -> None:
        """Move the crosshair from the keyboard, and pan if it would leave the pane."""
        self._pointer = None
        scene, viewport = self.scene, self.viewport
        column, price = self.crosshair or self._first_crosshair()
        column = self._nearest_column(column + columns)
        if price and not viewport.arrow(stepped := scene.ticks.step(price, ticks)):
            price = stepped
        self.crosshair = Crosshair(column, price or self._first_crosshair().price)
        pane, x = viewport.panes.prices, viewport.columns.x
        if overshoot := max(pane.left() - x(column), 0) or min(pane.right() - x(column + 1), 0):
            self.navigation.pan(viewport, overshoot)

    def _first_crosshair(self) -> Crosshair:
        """Return a crosshair on the last column shown, at the present price if that is in view."""
        viewport, price = self.viewport, self.scene.price
        if not price or viewport.arrow(price):
            price = max(round((viewport.low + viewport.high) / 2), 0)
        return Crosshair(viewport.columns.shown.stop - 1, self.scene.ticks.nearest(price))

    def focusInEvent(self, event: QFocusEvent) -> None:
        """Show the crosshair to a user who has come by the keyboard."""
        if event.reason() in _BY_KEYBOARD:
            self.crosshair = self.crosshair or self._first_crosshair()
        self.update()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        self._press = None
        if self._pointer is None:
            self.crosshair = None
        self.update()

    def leaveEvent(self, event: QEvent) -> None:
        if self._pointer is not None and not self._press:
            self._pointer = self.crosshair = None
            self.update()
