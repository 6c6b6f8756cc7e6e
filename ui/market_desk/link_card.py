"""A card whose rows or items each lead to an instrument, by a click or by Enter."""

from collections.abc import Iterator
from typing import NamedTuple

from PySide6.QtCore import QEvent, QPoint, QRect, Qt, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent, QMouseEvent

from ui.kit.widgets import is_enter
from ui.market_desk.card import Box, Card, Drawn

_STEPS: dict[int, int] = {
    Qt.Key.Key_Up: -1,
    Qt.Key.Key_Left: -1,
    Qt.Key.Key_Down: 1,
    Qt.Key.Key_Right: 1,
}


class CardLink(NamedTuple):
    rect: QRect
    symbol: str
    """The instrument to go to, or "" if the row is about no one instrument."""
    description: str
    """The tooltip, which a screen reader also announces."""


class LinkCard(Card):
    chosen = Signal(str)

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.links: list[CardLink] = []
        """A subclass sets these as it composes."""
        self.current = 0
        """The number of the link that Enter follows."""
        self._pointer: QPoint | None = None
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setMouseTracking(True)

    def step(self, by: int) -> None:
        """Make a later link the current one or, if `by` is negative, an earlier one."""
        self.current = max(min(self.current + by, len(self.links) - 1), 0)

    def link_at(self, point: QPoint | None) -> CardLink | None:
        return next((x for x in self.links if point is not None and x.rect.contains(point)), None)

    def tip_at(self, point: QPoint) -> str:
        link = self.link_at(point)
        return link.description if link else ""

    def highlights(self) -> Iterator[Drawn]:
        """Yield the backgrounds of the link under the pointer and of the current link."""
        self.current = max(min(self.current, len(self.links) - 1), 0)
        if (link := self.link_at(self._pointer)) and link.symbol:
            yield Box(link.rect, "hover")
        if self.hasFocus() and self.links:
            rect = self.links[self.current].rect
            yield Box(rect, "accent")
            yield Box(rect.adjusted(2, 2, -2, -2), "panel")

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._point_at(event.position().toPoint())

    def leaveEvent(self, event: QEvent) -> None:
        self._point_at(None)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self._follow(self.link_at(event.position().toPoint()))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in _STEPS:
            self.step(_STEPS[event.key()])
            self._show_current()
        elif is_enter(event) and self.links and not event.isAutoRepeat():
            self._follow(self.links[self.current])
        else:
            super().keyPressEvent(event)

    def focusInEvent(self, event: QFocusEvent) -> None:
        self._show_current()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        self.redraw()

    def _show_current(self) -> None:
        self.redraw()
        self.setAccessibleDescription(self.links[self.current].description if self.links else "")

    def _follow(self, link: CardLink | None) -> None:
        if link and link.symbol:
            self.chosen.emit(link.symbol)

    def _point_at(self, point: QPoint | None) -> None:
        before, self._pointer = self.link_at(self._pointer), point
        if (link := self.link_at(point)) != before:
            shapes = Qt.CursorShape
            self.setCursor(
                shapes.PointingHandCursor if link and link.symbol else shapes.ArrowCursor
            )
            self.redraw()
