"""The ladder's rows as a widget. It turns the pointer's gestures into signals."""

from collections.abc import Iterator

from PySide6.QtCore import QEvent, QPoint, QRect, QSize, Qt, Signal
from PySide6.QtGui import (
    QEnterEvent,
    QFocusEvent,
    QHelpEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QResizeEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QApplication, QToolTip, QWidget

from ui.kit.status_messages import status_messages
from ui.kit.theme import theme
from ui.kit.widgets import plain_tooltip
from ui.ladder import notes
from ui.ladder.contents import Contents, OrderGroup
from ui.ladder.geometry import MIN_HEIGHT, Geometry
from ui.ladder.painting import LadderPainter
from ui.ladder.pins import Pin
from ui.ladder.pointer import Interaction, Spot, placed_groups, spot_at
from ui.ladder.rows import Rows

_WHEEL_STEP = 40
"""The turn of the wheel that scrolls one row, in eighths of a degree. A notch is 120."""


class Grid(QWidget):
    clicked = Signal(Spot, bool)
    """A cell was clicked, and whether Shift was down."""
    right_clicked = Signal(Spot, bool)
    dropped = Signal(OrderGroup, object)
    """Orders were dragged to another price."""
    changed = Signal()
    """The rows or the interaction have changed."""

    def __init__(self, contents: Contents) -> None:
        super().__init__()
        self.rows = Rows(contents)
        self.interaction = Interaction()
        self.pointer_near = False
        """Whether the pointer is over the ladder's panel, and so may be on its way to a row."""
        self._pointer: QPoint | None = None
        self._pressed: tuple[Spot, QPoint] | None = None
        self._turned = 0
        self._origin: QPoint | None = None
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.PreventContextMenu)
        self.setAccessibleName("Price ladder")
        theme.changed.connect(self._fit_rows)

    @property
    def layout_now(self) -> Geometry:
        return Geometry(self.size())

    @property
    def held(self) -> bool:
        """Whether the user is pointing at the rows, with the pointer or the cursor."""
        pointing = self.pointer_near or self._pointer is not None
        return pointing or (self.interaction.cursor is not None and self.hasFocus())

    def show_contents(self, contents: Contents) -> None:
        self.rows.show(contents, held=self.held)
        self.refresh()

    def centre(self) -> None:
        self.abandon()
        self.interaction.cursor = None
        self.rows.centre()
        self.refresh()

    def abandon(self) -> None:
        """Gives up any click or move that is under way."""
        self._pressed = self.interaction.moving = None

    def refresh(self) -> None:
        state = self.interaction
        if state.cursor is not None and state.cursor not in self.rows.prices:
            state.cursor = None
        state.hover = None if self._pointer is None else self._spot_at(self._pointer)
        self.update()
        self.changed.emit()

    def screen_point(self, spot: Spot) -> QPoint:
        """Returns the middle of a cell on the screen."""
        geometry = self.layout_now
        line = geometry.row(self.rows.prices.index(spot.price))
        return self.mapToGlobal(geometry.cell(line, spot.column).center())

    def tip_at(self, point: QPoint) -> str:
        spot = self._spot_at(point)
        if isinstance(spot, Spot):
            # A tooltip covers prices, and the ladder's note already describes a single order.
            several = spot.group if spot.group and len(spot.group.orders) > 1 else None
            return plain_tooltip(notes.orders_in_full(self.rows, several) if several else "")
        return plain_tooltip(f"{spot.meaning} Click to go there." if spot else "")

    def painted_texts(self) -> Iterator[tuple[QRect, str]]:
        """Yields the place and tag of each group of orders, for the glossary to explain."""
        geometry = self.layout_now
        for index in range(len(self.rows.prices)):
            for group, part in placed_groups(self.rows, geometry, index):
                yield part, group.tag

    def minimumSizeHint(self) -> QSize:
        return QSize(theme.scaled(220), theme.scaled(MIN_HEIGHT))

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            QToolTip.showText(event.globalPos(), self.tip_at(event.pos()), self)
            return True
        return super().event(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        origin = self.mapTo(self.window(), QPoint())
        if self._origin not in (None, origin):
            # A neighbouring panel has pushed the whole ladder along, under the pointer.
            self.rows.mark_moved()
        self._origin = origin
        with QPainter(self) as painter:
            LadderPainter(painter, self.layout_now, self.rows, self.interaction).paint()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit_rows()

    def enterEvent(self, event: QEnterEvent) -> None:
        self._pointer = event.position().toPoint()

    def leaveEvent(self, event: QEvent) -> None:
        self._pointer = None
        self.refresh()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        """Drops the cursor, unless the focus has only gone to a menu or a question for a while."""
        returns = Qt.FocusReason.PopupFocusReason, Qt.FocusReason.ActiveWindowFocusReason
        self.abandon()
        if event.reason() not in returns:
            self.interaction.cursor = None
        self.refresh()

    def wheelEvent(self, event: QWheelEvent) -> None:
        self._turned += event.angleDelta().y()
        if rows := int(self._turned / _WHEEL_STEP):
            self._turned -= rows * _WHEEL_STEP
            self.rows.scroll(rows)
            self.refresh()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        was_dragging = self._pressed is not None
        self.abandon()
        self.interaction.cursor = None
        point = event.position().toPoint()
        spot = self._spot_at(point)
        if was_dragging or spot is None:
            pass
        elif isinstance(spot, Pin):
            self.rows.bring_into_view(spot.price)
        elif self.interaction.armed and not self.rows.settled:
            status_messages.posted.emit(notes.JUST_MOVED, "warning")
        elif event.button() is Qt.MouseButton.RightButton:
            self.right_clicked.emit(spot, _with_shift(event))
        elif event.button() is Qt.MouseButton.MiddleButton:
            self.rows.centre()
        elif event.button() is Qt.MouseButton.LeftButton:
            self._pressed = spot, point
        self.refresh()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        """Takes a double click as one click, unless its second half is a drag or a right click."""
        spot = self._spot_at(event.position().toPoint())
        if event.button() is Qt.MouseButton.RightButton or (isinstance(spot, Spot) and spot.group):
            self.mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._pointer = event.position().toPoint()
        state = self.interaction
        if self._pressed and not state.moving:
            spot, start = self._pressed
            if (self._pointer - start).manhattanLength() >= QApplication.startDragDistance():
                state.moving = spot.group
        if self._pressed or self._spot_at(self._pointer) != state.hover:
            self.refresh()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        """Ends a drag on a row, or a click in the cell where it began. Anything else is dropped."""
        if event.button() is not Qt.MouseButton.LeftButton or self._pressed is None:
            return
        (pressed, _), moving = self._pressed, self.interaction.moving
        self.abandon()
        spot = self._spot_at(event.position().toPoint())
        if not isinstance(spot, Spot):
            pass
        elif moving:
            if self.rows.is_price(spot.price) and spot.price != pressed.price:
                self.dropped.emit(moving, spot.price)
        elif spot[:2] != pressed[:2]:
            pass
        elif spot.price == self.rows.axis.fold:
            self.rows.unfold()
        else:
            self.clicked.emit(pressed, _with_shift(event))
        self.refresh()

    def _spot_at(self, point: QPoint) -> Spot | Pin | None:
        return spot_at(self.rows, self.layout_now, point)

    def _fit_rows(self) -> None:
        self.rows.resize(self.layout_now.count, held=self.held)
        self.refresh()


def _with_shift(event: QMouseEvent) -> bool:
    return bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
