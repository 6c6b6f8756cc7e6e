"""The view boxes of the prices and the volumes. x is a timeline's position, and y a `Price`."""

import pyqtgraph as pg
from pyqtgraph.GraphicsScene.mouseEvents import MouseDragEvent
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtWidgets import QGraphicsSceneWheelEvent

from ui.kit.theme import theme

X, Y = 0, 1

_PAN_SHARE = 1 / 8
"""The share of the pane's width by which an arrow key or a notch of the wheel pans."""
_WHEEL_NOTCH = 120
_PIXELS_TO_DOUBLE = 120
"""How far an axis is dragged to double its scale."""


def tag_height() -> int:
    """The height of a tag on an axis, and of a label in a pane."""
    return theme.scaled(16)


class Pane(pg.ViewBox):  # type: ignore[misc]
    """Inside the pane, the mouse pans and zooms time. On an axis, it stretches that axis."""

    def __init__(self) -> None:
        super().__init__(enableMenu=False, defaultPadding=0)
        self.disableAutoRange()
        self.pans_vertically = False

    @property
    def box(self) -> QRectF:
        """The pane's place in the widget, in pixels."""
        return QRectF(self.mapRectToScene(self.rect()))

    def pixel_x(self, position: float) -> float:
        return float(self.mapViewToScene(QPointF(position, 0)).x())

    def pixel_y(self, price: float) -> float:
        return float(self.mapViewToScene(QPointF(0, price)).y())

    def arrow(self, price: float) -> str:
        """Return the arrow that points to a price which is out of view, or "" if it is in view."""
        low, high = self.state["viewRange"][Y]
        return "↑" if price > high else "↓" if price < low else ""

    def label_top(self, price: float) -> int:
        """Return the top of a label that is level with a price, or as near as the pane allows."""
        box, height = self.box, tag_height()
        return round(min(max(self.pixel_y(price) - height / 2, box.top()), box.bottom() - height))

    def pan(self, steps: float) -> None:
        """Show later columns or, if `steps` is negative, earlier ones."""
        self.shift(steps * _PAN_SHARE * self.viewRect().width())

    def shift(self, columns: float) -> None:
        self.translateBy(x=columns)
        self.sigRangeChangedManually.emit([True, False])

    def stretch(self, axis: int, factor: float) -> None:
        """Multiply the range of an axis around its middle."""
        if self.mouseEnabled()[axis]:
            self.scaleBy(**{"xy"[axis]: factor})
            self.sigRangeChangedManually.emit([axis == X, axis == Y])

    def wheelEvent(self, event: QGraphicsSceneWheelEvent, axis: int | None = None) -> None:
        sideways = event.orientation() == Qt.Orientation.Horizontal
        if sideways or event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            event.accept()
            self.pan(-event.delta() / _WHEEL_NOTCH)
        elif axis is None:
            super().wheelEvent(event, X)
        else:
            self.stretch(axis, 0.8 ** (event.delta() / _WHEEL_NOTCH))

    def mouseDragEvent(self, event: MouseDragEvent, axis: int | None = None) -> None:
        if axis is None:
            super().mouseDragEvent(event, None if self.pans_vertically else X)
        else:
            event.accept()
            moved = event.scenePos() - event.lastScenePos()
            self.stretch(axis, 2 ** (moved[axis] / _PIXELS_TO_DOUBLE))
