"""The user's orders on the chart, as lines that can be dragged by the line or by its label."""

import pyqtgraph as pg
from pyqtgraph.GraphicsScene.mouseEvents import HoverEvent, MouseDragEvent
from PySide6.QtCore import QObject, QPoint, Qt, Signal

from engine.model.prices import Price
from engine.model.ticks import Ticks
from ui.chart.label_item import LabelItem, Look, PlacedLabel
from ui.chart.panes import Pane, tag_height
from ui.chart.scene import OrderLine
from ui.kit.theme import theme

_SLIP = 3
"""A drag of no more than these pixels moves nothing."""
_LINE_Z, _LABEL_Z = 10, 2


class OrderItem(pg.InfiniteLine):  # type: ignore[misc]
    """The line of an order that is out of view is hidden, and waits behind its pinned label."""

    dropped = Signal(object, object)

    def __init__(self, pane: Pane, line: OrderLine) -> None:
        super().__init__(angle=0, movable=line.movable)
        self._pane, self.line = pane, line
        self.target: Price | None = None
        """The valid price to which the order would move if it were dropped now."""
        self.handle = _Handle(self)
        self.setZValue(_LINE_Z)
        pane.addItem(self, ignoreBounds=True)
        pane.scene().addItem(self.handle)
        style = Qt.PenStyle.SolidLine if line.movable else Qt.PenStyle.DashLine
        self.setPen(theme.colour(line.order.side, 200), style=style)
        self.setHoverPen(theme.colour(line.order.side), width=3)

    @property
    def hovered(self) -> bool:
        return bool(self.mouseHovering or self.handle.hovered)

    def place(self, line: OrderLine, label: PlacedLabel, ticks: Ticks) -> None:
        self.line, self._label, self._ticks = line, label, ticks
        self.show_label()
        if not self.moving:
            self._rest()

    def show_label(self) -> None:
        look = Look.SOLID if self.hovered and not self.moving else Look.TINTED
        self.handle.show_labels([self._label._replace(look=look)])

    def let_go(self) -> None:
        """Abandon a drag. pyqtgraph ignores the rest of it."""
        self.moving, self.target = False, None
        self._rest()

    def remove(self) -> None:
        self.moving = False
        self._pane.scene().removeItem(self.handle)
        self._pane.removeItem(self)

    def mouseDragEvent(self, event: MouseDragEvent) -> None:
        dragged = self.moving or event.isStart()
        super().mouseDragEvent(event)
        if not (dragged and event.isAccepted()):
            return
        self.target = self._target_of(event)
        if event.isFinish():
            target = self.target
            self.let_go()
            if target:
                self.dropped.emit(self.line.order, target)
        elif self.target:
            self.setValue(self.target)
            self.show()
        else:
            self._rest()

    def _target_of(self, event: MouseDragEvent) -> Price | None:
        """A pinned order must be pulled clear of its label, since a slip would move it so far."""
        pane, pointer = self._pane, event.scenePos()
        least = tag_height() if pane.arrow(self.line.price) else _SLIP
        pulled = abs(pointer.y() - event.buttonDownScenePos().y()) > least
        price = round(self.value())
        in_pane = pane.box.adjusted(0, 0, pane.scene().width(), 0).contains(pointer)
        if not (pulled and in_pane and price > 0):
            return None
        return None if (price := self._ticks.nearest(price)) == self.line.price else price

    def _rest(self) -> None:
        pinned = bool(self._pane.arrow(self.line.price))
        behind_label = self._pane.mapSceneToView(self._label.rect.center()).y()
        self.setValue(behind_label if pinned else self.line.price)
        self.setVisible(not pinned)


class _Handle(LabelItem):
    """An order's label, which passes its drags to the order's line."""

    def __init__(self, item: OrderItem) -> None:
        super().__init__()
        self.item, self.hovered = item, False
        self.setZValue(_LABEL_Z)

    def hoverEvent(self, event: HoverEvent) -> None:
        wanted = self.item.movable and not event.isExit()
        self.hovered = bool(wanted and event.acceptDrags(Qt.MouseButton.LeftButton))

    def mouseDragEvent(self, event: MouseDragEvent) -> None:
        event.currentItem = self.item
        self.item.mouseDragEvent(event)


class OrderItems(QObject):
    """Keeps one item for each labelled order, so that a drag outlasts a change of scene."""

    dropped = Signal(object, object)

    def __init__(self, pane: Pane) -> None:
        super().__init__()
        self._pane = pane
        self._items: dict[tuple[int, bool], OrderItem] = {}

    @property
    def dragged(self) -> OrderItem | None:
        return next((item for item in self._items.values() if item.moving), None)

    @property
    def hovered(self) -> OrderItem | None:
        return next((item for item in self._items.values() if item.hovered), None)

    def at(self, point: QPoint) -> OrderLine | None:
        """Return the order whose label, or else whose line, is at a point of the widget."""
        for found in self._pane.getViewWidget().items(point):
            if isinstance(found, _Handle):
                return found.item.line
            if isinstance(found, OrderItem):
                return found.line
        return None

    def show(self, orders: list[tuple[OrderLine, PlacedLabel]], ticks: Ticks) -> None:
        wanted = {(line.order.id, line.movable): (line, label) for line, label in orders}
        for key in self._items.keys() - wanted.keys():
            self._items.pop(key).remove()
        for key, (line, label) in wanted.items():
            if key not in self._items:
                self._items[key] = OrderItem(self._pane, line)
                self._items[key].dropped.connect(self.dropped)
            self._items[key].place(line, label, ticks)

    def show_hover(self) -> None:
        for item in self._items.values():
            item.show_label()

    def clear(self) -> None:
        while self._items:
            self._items.popitem()[1].remove()
