"""The day ribbon: the chosen instrument's sessions, where now is, and its breakers and halts."""

from bisect import bisect_right
from itertools import accumulate
from math import sqrt

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QHelpEvent, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QToolTip, QWidget

from engine.events import SessionChanged
from engine.sessions.names import names_of
from engine.sessions.session import HELD, UNSCHEDULED_CALLS, Session, Slot
from engine.times import MINUTE, Instant, clock_text
from ui.kit.theme import theme
from ui.market.view import MarketView, TapeReader

_MARGIN = 5
_UNSCHEDULED = UNSCHEDULED_CALLS | set(HELD)


class Ribbon(QWidget):
    time_picked = Signal(object)

    def __init__(self, view: MarketView) -> None:
        super().__init__()
        self._view, self._reader = view, TapeReader(view)
        self._changes: list[SessionChanged] = []
        self.setAccessibleName("The trading day")
        view.changed.connect(self._refresh)
        theme.changed.connect(self._refresh)
        self._refresh()

    def interruptions(self) -> list[Slot]:
        """The unscheduled sessions so far."""
        found: list[Slot] = []
        ends = [change.at for change in self._changes[1:]] + [self._view.clock.now]
        for change, end in zip(self._changes, ends, strict=False):
            if change.phase.session in _UNSCHEDULED:
                if found and found[-1].start == change.phase.started_at:
                    found.pop()
                found.append(Slot(change.phase.session, change.phase.started_at, end))
        return found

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
            self._paint_now(painter)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self._slots() and (at := self._time_at(event.position().x())) > self._view.clock.now:
            self.time_picked.emit(at // MINUTE * MINUTE)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and self._slots():
            at = self._time_at(event.pos().x())
            slot = next(s for s in self.interruptions() + self._slots() if s.start <= at <= s.end)
            span = f"{clock_text(slot.start, 'minutes')} to {clock_text(slot.end, 'minutes')}"
            hint = ". Click to jump here." if at > self._view.clock.now else ""
            QToolTip.showText(
                event.globalPos(),
                f"{names_of(self._view.listing, slot.session)[0]}, {span}{hint}",
                self,
            )
            return True
        return super().event(event)

    def _refresh(self) -> None:
        afresh, events = self._reader.read()
        self._changes = [] if afresh else self._changes
        self._changes += [event for event in events if isinstance(event, SessionChanged)]
        self.setFixedHeight(theme.scaled(42))
        self.update()

    def _slots(self) -> list[Slot]:
        return [slot for slot in self._view.listing.slots if slot.session is not Session.CLOSED]

    def _edges(self) -> list[float]:
        """Short sessions get more than their share of the width, so that each can be named."""
        idle = (Session.START_OF_TRADING, Session.BREAK, Session.POST_CLOSE)
        minutes = [(slot, (slot.end - slot.start) / MINUTE) for slot in self._slots()]
        weights = [5 if slot.session in idle else 3 + sqrt(m) / 2 + m / 12 for slot, m in minutes]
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

    def _bar(self, start: Instant, end: Instant) -> QRectF:
        return QRectF(self._x(start), 2, self._x(end) - self._x(start), theme.scaled(21))

    def _paint_slot(self, painter: QPainter, slot: Slot) -> None:
        now, bar = self._view.clock.now, self._bar(slot.start, slot.end).adjusted(0, 0, -2, 0)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(theme.colour(slot.session, 34))
        painter.drawRoundedRect(bar, 4, 4)
        if now > slot.start:
            painter.drawRoundedRect(bar.intersected(self._bar(slot.start, now)), 4, 4)
        names = [
            x
            for x in names_of(self._view.listing, slot.session)
            if theme.width(x, bold=True, small=True) < bar.width() - 6
        ]
        painter.setFont(theme.font(bold=True, small=True))
        painter.setPen(theme.colour(slot.session))
        painter.drawText(bar, Qt.AlignmentFlag.AlignCenter, next(iter(names), ""))
        painter.setFont(theme.font(small=True))
        painter.setPen(theme.colour("muted"))
        below = bar.translated(0, bar.height() - 2)
        painter.drawText(below, Qt.AlignmentFlag.AlignVCenter, clock_text(slot.start, "minutes"))

    def _paint_interruption(self, painter: QPainter, slot: Slot) -> None:
        bar = self._bar(slot.start, slot.end)
        bar.setWidth(max(bar.width(), 3))
        painter.fillRect(bar, theme.colour(slot.session, 210))

    def _paint_now(self, painter: QPainter) -> None:
        x, bottom = self._x(self._view.clock.now), theme.scaled(21) + 4
        painter.fillRect(QRectF(x - 1, 0, 2, bottom), theme.colour("text"))
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(theme.colour("text"))
        painter.drawPolygon([QPointF(x - 5, 0), QPointF(x + 5, 0), QPointF(x, 6)])
