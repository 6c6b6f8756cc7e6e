"""The scrubber: the whole day as a strip of sessions, with its alerts and the moment."""

from itertools import zip_longest

import numpy as np
from PySide6.QtCore import QEvent, QLineF, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QHelpEvent, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QToolTip, QWidget

from engine.model.times import clock_text
from gateways.api.alerts import KIND_TITLES, Alert, Severity
from ui.kit.theme import set_scaled_size, theme
from ui.kit.widgets import plain_tooltip, reached_by
from ui.replay.heat import FIRM_TONE
from ui.replay.picture import MOMENT_TONE
from ui.replay.player import Player
from ui.replay.recording import Moment
from ui.replay.scales import round_times

_INSET = 10
_FLAG_TONES = {Severity.LOW: "muted", Severity.MEDIUM: "warning", Severity.HIGH: "down"}
_FLAG_SIZES = {Severity.LOW: 3, Severity.MEDIUM: 5, Severity.HIGH: 6}


class Scrubber(QWidget):
    """Alerts stand above the strip, and the highlighted firm's events are ticked below it."""

    alert_picked = Signal(Alert)

    def __init__(self, player: Player) -> None:
        super().__init__()
        self._player = player
        self._dragging = False
        self.setAccessibleName("The day")
        reached_by("Ctrl+Left, Ctrl+Right, Ctrl+G, and Ctrl+Up or Ctrl+Down for an alert", self)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        set_scaled_size(self, height=46)

    def x_of(self, at: float) -> float:
        start, end = self._player.episode.recording.span
        share = min(max((at - start) / max(end - start, 1), 0), 1)
        return _INSET + share * (self.width() - 2 * _INSET)

    def paintEvent(self, event: QPaintEvent) -> None:
        recording, moment, period, highlight = self._player.episode
        top, height = theme.scaled(15), theme.scaled(9)
        bottom = top + height
        with QPainter(self) as painter:
            ends = (at for at, _ in recording.sessions[1:])
            for (since, session), until in zip_longest(recording.sessions, ends):
                left, right = self.x_of(since), self.x_of(until or recording.until)
                colour = theme.colour(session, 110 if session == "continuous" else 220)
                painter.fillRect(QRectF(left, top, right - left, height), colour)
            painter.setPen(theme.colour(FIRM_TONE, 190))
            start, end = recording.span
            times = recording.rests.start[recording.of_firm(highlight.firm)]
            shares = (times[times >= start] - start) / max(end - start, 1)
            for x in np.unique(
                (_INSET + shares * (self.width() - 2 * _INSET)).astype(int)
            ).tolist():
                painter.drawLine(x, bottom + 2, x, bottom + 5)
            painter.setFont(theme.font(small=True))
            painter.setPen(theme.colour("muted"))
            for at, text in round_times(recording.span, self.width()):
                width = theme.width(text, small=True)
                if 0 <= (left := self.x_of(at) - width / 2) <= self.width() - width:
                    painter.drawText(QPointF(left, self.height() - 4), text)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            left, right = map(self.x_of, period)
            painter.setPen(theme.colour("text", 120))
            painter.setBrush(theme.colour("text", 28))
            painter.drawRoundedRect(QRectF(left, top - 2, max(right - left, 2), height + 4), 2, 2)
            painter.setPen(Qt.PenStyle.NoPen)
            for alert in self._flags():
                x, size = self.x_of(alert.at), theme.scaled(_FLAG_SIZES[alert.severity])
                tip = top - 3
                painter.setBrush(theme.colour(_FLAG_TONES[alert.severity]))
                corners = (x, tip), (x - size, tip - 1.7 * size), (x + size, tip - 1.7 * size)
                painter.drawPolygon([QPointF(*corner) for corner in corners])
            x = self.x_of(moment.at)
            painter.setPen(QPen(theme.colour(MOMENT_TONE), 3, c=Qt.PenCapStyle.RoundCap))
            painter.drawLine(QLineF(x, top - 2, x, bottom + 4))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        alert = self._alert_at(event.position())
        self._dragging = alert is None and event.button() == Qt.MouseButton.LeftButton
        if alert:
            self.alert_picked.emit(alert)
        self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._dragging:
            self._player.go_to(Moment(self._time_at(event.position().x())))

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent):
            at = self._time_at(event.x())
            session = self._player.episode.recording.session(at).replace("_", " ")
            text = f"{clock_text(at)}  {session.capitalize()}"
            if alert := self._alert_at(QPointF(event.pos())):
                text = f"{clock_text(alert.at)}  {KIND_TITLES[alert.kind]}: {alert.text}"
            QToolTip.showText(event.globalPos(), plain_tooltip(text), self)
            return True
        return super().event(event)

    def _flags(self) -> list[Alert]:
        """Return the alerts with the most serious last, so that those are drawn on top."""
        return sorted(self._player.episode.recording.alerts, key=lambda x: _FLAG_SIZES[x.severity])

    def _time_at(self, x: float) -> int:
        start, end = self._player.episode.recording.span
        share = min(max((x - _INSET) / (self.width() - 2 * _INSET), 0), 1)
        return round(start + share * (end - start))

    def _alert_at(self, point: QPointF) -> Alert | None:
        near = (x for x in reversed(self._flags()) if abs(self.x_of(x.at) - point.x()) <= 6)
        return next(near, None) if point.y() < theme.scaled(13) else None
