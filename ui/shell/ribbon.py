"""The ribbon: a timeline of the selected instrument's day, with its breakers and halts."""

from bisect import bisect_right
from collections.abc import Iterator
from itertools import accumulate
from math import sqrt

from msgspec.structs import replace
from PySide6.QtCore import QEvent, QPoint, QPointF, QRect, QRectF, Qt, Signal
from PySide6.QtGui import QHelpEvent, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QToolTip, QWidget

from engine.model.descriptions.sessions import session_names
from engine.model.events import SessionChanged
from engine.model.sessions import HELD, UNSCHEDULED_CALLS, Session, Slot
from engine.model.times import MINUTE, Instant, clock_text
from gateways.api.why import Question, Subject
from ui.kit.theme import WASH, theme
from ui.kit.widgets import plain_tooltip, reached_by
from ui.market import words
from ui.market.view import MarketView, TapeReader
from ui.tables.cells import paint_chip
from ui.why.dialog import ask_why

_MARGIN = 5
_TOLERANCE = 4
"""How many pixels a click may miss a brief session by, or move without becoming a drag."""
_UNSCHEDULED = UNSCHEDULED_CALLS | set(HELD)


def _width_weight(slot: Slot) -> float:
    """A session's relative width. A short one gets more than its share, so that its name fits."""
    if slot.session in (Session.START_OF_TRADING, Session.BREAK, Session.POST_CLOSE):
        return 5
    minutes = (slot.end - slot.start) / MINUTE
    return 3 + sqrt(minutes) / 2 + minutes / 12


class Ribbon(QWidget):
    """Paints the day's sessions and the present moment.

    A click on a later time emits `time_picked`, a click on an earlier time asks "Why?", and a drag
    to the left emits `dragged_back`. Both signals carry an `Instant`.
    """

    time_picked = Signal(object)
    dragged_back = Signal(object)

    def __init__(self, view: MarketView) -> None:
        super().__init__()
        self._view, self._reader = view, TapeReader(view.selection)
        self._changes: list[SessionChanged] = []
        self.can_rewind = True
        self._painted_state: object = None
        """What was last painted. A repaint waits until the present has moved by half a pixel."""
        self._pressed_x: float | None = None
        self._dragged_to: Instant | None = None
        self.setAccessibleName("The trading day")
        reached_by("Clock > Jump, and Clock > Rewind", self)
        view.changed.connect(self._refresh)
        theme.changed.connect(self._refresh)
        self._refresh()

    def interruptions(self) -> list[Slot]:
        """Returns the day's unscheduled sessions so far, such as volatility auctions and halts."""
        slots: list[Slot] = []
        ends = [change.at for change in self._changes[1:]] + [self._view.clock.now]
        for change, end in zip(self._changes, ends, strict=False):
            if change.phase.session in _UNSCHEDULED:
                if slots and slots[-1].start == change.phase.started_at:
                    slots.pop()
                slots.append(Slot(change.phase.session, change.phase.started_at, end))
        return slots

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            if not self._slots():
                painter.setPen(theme.colour("muted"))
                painter.drawText(
                    self.rect(), Qt.AlignmentFlag.AlignCenter, "The market does not trade today."
                )
                return
            for slot in self._slots():
                self._paint_slot(painter, slot)
            for slot in self.interruptions():
                self._paint_interruption(painter, slot)
            if until := words.resumes_at(self._view.listing):
                to_come = self._bar(self._view.clock.now, until)
                painter.fillRect(to_come, theme.colour(self._view.listing.session, 70))
            self._paint_now(painter)
            if self._dragged_to is not None:
                self._paint_drag(painter, self._dragged_to)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        left = event.button() is Qt.MouseButton.LeftButton and self._slots()
        self._pressed_x = event.position().x() if left else None
        self._dragged_to = None
        self.update()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        x = event.position().x()
        if self._pressed_x is None or not self.can_rewind:
            return
        if self._dragged_to is not None or self._pressed_x - x > _TOLERANCE:
            self._dragged_to = self._time_at(x) // MINUTE * MINUTE
            self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        """Ends a click or a drag. A drag into the future or off the ribbon does nothing."""
        x, rewind_to = self._pressed_x, self._dragged_to
        now = self._view.clock.now
        self._pressed_x = self._dragged_to = None
        self.update()
        if x is None or not -self.height() < event.position().y() < 3 * self.height():
            return
        if rewind_to is not None:
            if rewind_to < now:
                self.dragged_back.emit(rewind_to)
        elif (at := self._clicked_time(x)) > now:
            self.time_picked.emit(at // MINUTE * MINUTE)
        else:
            ask_why(self, self._view, Question(Subject.SESSION, at, self._view.symbol))

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and self._slots():
            QToolTip.showText(event.globalPos(), self.tip_at(event.pos()), self)
            return True
        return super().event(event)

    def tip_at(self, point: QPoint) -> str:
        at = self._time_at(point.x())
        slots = self.interruptions() + self._slots()
        slot = next(slot for slot in slots if slot.start <= at <= slot.end)
        span = f"{clock_text(slot.start, 'minutes')} to {clock_text(slot.end, 'minutes')}"
        if at > self._view.clock.now:
            hint = "Click to jump here."
        elif self.can_rewind:
            hint = "Click for why, or drag back to rewind."
        else:
            hint = "Click for why."
        name = session_names(self._view.listing, slot.session)[0]
        return plain_tooltip("\n".join([f"{name}, {span}. {hint}", *self._halt_reasons(slot)]))

    def painted_texts(self) -> Iterator[tuple[QRect, str, bool]]:
        """Yields each session's area and name, as a code for the glossary to explain."""
        for slot in self.interruptions() + self._slots() if self._slots() else ():
            bar = self._bar(slot.start, slot.end).toAlignedRect()
            name = session_names(self._view.listing, slot.session)[0]
            yield QRect(bar.left(), 0, bar.width(), self.height()), name, True

    def _halt_reasons(self, slot: Slot) -> list[str]:
        """Returns the reasons for a halt or pause. Any other session has none."""
        halts = {
            replace(halt, resumes_at=None): halt
            for change in self._changes
            if (change.phase.session, change.phase.started_at) == (slot.session, slot.start)
            for halt in change.phase.halts
        }
        return list(dict.fromkeys(map(words.halt_reason, halts.values())))

    def _refresh(self) -> None:
        is_new_tape, events = self._reader.read()
        self._changes = [] if is_new_tape else self._changes
        self._changes += [event for event in events if isinstance(event, SessionChanged)]
        self.setFixedHeight(theme.scaled(42))
        half_pixels = int(self._x(self._view.clock.now) * 2) if self._slots() else None
        state = self._view.listing.slots, len(self._changes), half_pixels
        if is_new_tape or state != self._painted_state:
            self._painted_state = state
            self.update()

    def _slots(self) -> list[Slot]:
        return [slot for slot in self._view.listing.slots if slot.session is not Session.CLOSED]

    def _edges(self) -> list[float]:
        """Returns the x coordinate at which each session starts, and at which the last ends."""
        weights = [_width_weight(slot) for slot in self._slots()]
        scale = (self.width() - 2 * _MARGIN) / sum(weights)
        return [_MARGIN + total * scale for total in accumulate(weights, initial=0.0)]

    def _x(self, at: Instant) -> float:
        slots, edges = self._slots(), self._edges()
        index = max(bisect_right([slot.start for slot in slots], at) - 1, 0)
        share = (at - slots[index].start) / (slots[index].end - slots[index].start)
        return edges[index] + min(max(share, 0), 1) * (edges[index + 1] - edges[index])

    def _time_at(self, x: float) -> Instant:
        slots, edges = self._slots(), self._edges()
        index = min(max(bisect_right(edges, x) - 1, 0), len(slots) - 1)
        share = min(max((x - edges[index]) / (edges[index + 1] - edges[index]), 0), 1)
        return slots[index].start + int(share * (slots[index].end - slots[index].start))

    def _clicked_time(self, x: float) -> Instant:
        """Returns the time at `x`, or the start of an interruption that is at or near `x`."""
        for slot in self.interruptions():
            if self._x(slot.start) - _TOLERANCE <= x <= self._x(slot.end) + _TOLERANCE:
                return slot.start
        return self._time_at(x)

    def _paint_drag(self, painter: QPainter, at: Instant) -> None:
        if at >= self._view.clock.now:
            return
        painter.fillRect(self._bar(at, self._view.clock.now), theme.colour("window", 170))
        painter.fillRect(QRectF(self._x(at) - 1, 0, 2, theme.scaled(25)), theme.colour("accent"))
        text = f"Rewind to {clock_text(at, 'minutes')}"
        width = theme.width(text, bold=True, small=True) + 14
        left = min(max(int(self._x(at)) - width // 2, 2), self.width() - width)
        label = QRect(left, theme.scaled(24), width, theme.scaled(18))
        painter.fillRect(label.adjusted(-6, 0, 4, 0), theme.colour("window"))
        paint_chip(painter, label, text, "accent")

    def _bar(self, start: Instant, end: Instant) -> QRectF:
        return QRectF(self._x(start), 2, self._x(end) - self._x(start), theme.scaled(21))

    def _paint_slot(self, painter: QPainter, slot: Slot) -> None:
        now = self._view.clock.now
        bar = self._bar(slot.start, slot.end).adjusted(0, 0, -2, 0)
        painter.setPen(theme.colour(slot.session, 70))
        painter.setBrush(theme.wash(slot.session, WASH // 2))
        painter.drawRoundedRect(bar.adjusted(0.5, 0.5, -0.5, -0.5), 4, 4)
        if now > slot.start:
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(theme.wash(slot.session))
            past = bar.adjusted(1, 1, -1, -1).intersected(self._bar(slot.start, now))
            painter.drawRoundedRect(past, 3, 3)
        names = [
            name
            for name in session_names(self._view.listing, slot.session)
            if theme.width(name, bold=True, small=True) < bar.width() - 6
        ]
        painter.setFont(theme.font(bold=True, small=True))
        painter.setPen(theme.colour(slot.session))
        painter.drawText(bar, Qt.AlignmentFlag.AlignCenter, next(iter(names), ""))
        painter.setFont(theme.font(small=True))
        painter.setPen(theme.colour("muted"))
        below = bar.translated(0, bar.height() - 2)
        if theme.width(start := clock_text(slot.start, "minutes"), small=True) <= below.width():
            painter.drawText(below, Qt.AlignmentFlag.AlignVCenter, start)

    def _paint_interruption(self, painter: QPainter, slot: Slot) -> None:
        bar = self._bar(slot.start, slot.end)
        bar.setWidth(max(bar.width(), 3))
        painter.fillRect(bar, theme.colour(slot.session, 210))

    def _paint_now(self, painter: QPainter) -> None:
        x = self._x(self._view.clock.now)
        bottom = theme.scaled(21) + 4
        painter.fillRect(QRectF(x - 1, 0, 2, bottom), theme.colour("text"))
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(theme.colour("text"))
        painter.drawPolygon([QPointF(x - 5, 0), QPointF(x + 5, 0), QPointF(x, 6)])
