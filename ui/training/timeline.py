"""A debrief's chart of an attempt's prices and sessions, with the learner's actions numbered."""

from functools import partial

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from engine.model.prices import Price, readable
from engine.model.times import MINUTE, Instant, clock_text
from gateways.api.training import Attempt
from ui.kit.theme import set_scaled_size, theme

_CENTRE = Qt.AlignmentFlag.AlignCenter
_BADGE_SIZE, _PRICE_AXIS_WIDTH, _TIME_AXIS_HEIGHT = 17, 56, 16


class Timeline(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.attempt: Attempt | None = None
        self.setAccessibleName("The price, and when you acted")
        set_scaled_size(self, height=140)

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.attempt:
            with QPainter(self) as painter:
                TimelinePainter(painter, QRectF(self.rect()), self.attempt).paint()


class TimelinePainter:
    """Paints the timeline with any painter, so that the screen and the PDF share it."""

    def __init__(
        self, painter: QPainter, area: QRectF, attempt: Attempt, theme_name: str = ""
    ) -> None:
        self._painter, self._attempt = painter, attempt
        self._colour = partial(theme.colour, name=theme_name)
        self._plot = area.adjusted(
            2, 2, -theme.scaled(_PRICE_AXIS_WIDTH), -theme.scaled(_TIME_AXIS_HEIGHT)
        )
        self._end = attempt.end + max(attempt.end - attempt.start, MINUTE) // 12

    def paint(self) -> None:
        self._painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        self._painter.setFont(theme.font(small=True))
        self._paint_sessions()
        self._paint_prices()
        self._paint_actions()

    def _x(self, at: Instant) -> float:
        start = self._attempt.start
        return self._plot.left() + self._plot.width() * max(at - start, 0) / (self._end - start)

    def _paint_sessions(self) -> None:
        painter, plot, attempt = self._painter, self._plot, self._attempt
        ends = [at for at, _ in attempt.sessions[1:]] + [self._end]
        for (at, session), end in zip(attempt.sessions, ends, strict=False):
            span = QRectF(self._x(at), plot.top(), self._x(end) - self._x(at), plot.height())
            painter.fillRect(span, self._colour(session, 14 if session == "continuous" else 40))
        painter.setPen(self._colour("muted"))
        below = QRectF(
            plot.bottomLeft(), plot.bottomRight() + QPointF(0, theme.scaled(_TIME_AXIS_HEIGHT))
        )
        painter.drawText(below, Qt.AlignmentFlag.AlignLeft, clock_text(attempt.start, "minutes"))
        painter.drawText(below, _CENTRE, attempt.symbol)
        painter.drawText(below, Qt.AlignmentFlag.AlignRight, clock_text(self._end, "minutes"))

    def _paint_prices(self) -> None:
        painter, plot, prices = self._painter, self._plot, self._attempt.prices
        if not prices:
            return
        low, high = min(price for _, price in prices), max(price for _, price in prices)

        def y(price: Price) -> float:
            share = (price - low) / (high - low) if high > low else 0.5
            return plot.bottom() - 10 - share * (plot.height() - 20 - theme.scaled(_BADGE_SIZE))

        ends = [at for at, _ in prices[1:]] + [self._attempt.end]
        steps = [
            QPointF(self._x(at), y(price))
            for (start, price), end in zip(prices, ends, strict=True)
            for at in (start, end)
        ]
        painter.setPen(QPen(self._colour("text"), 1.5))
        painter.drawPolyline(steps)
        painter.drawEllipse(steps[-1], 1.5, 1.5)
        painter.setPen(self._colour("muted"))
        for price in {low, high}:
            painter.drawText(QPointF(plot.right() + 6, y(price) + 4), readable(price))

    def _paint_actions(self) -> None:
        """Paints a numbered badge for each action, with a line to the moment of the action.

        Badges that would overlap are spread to the left.
        """
        painter, plot = self._painter, self._plot
        size = theme.scaled(_BADGE_SIZE)
        actions = self._attempt.actions
        step = min(size + 2, plot.width() / max(len(actions), 1))
        left = plot.right()
        lefts = []
        for at, _ in reversed(actions):
            left = min(self._x(at) - size / 2, left - step)
            lefts.append(left)
        for number, ((at, _), left) in enumerate(zip(actions, reversed(lefts), strict=True), 1):
            badge = QRectF(max(left, plot.left() + (number - 1) * step), plot.top() + 2, size, size)
            knee = QPointF(self._x(at), badge.bottom() + 8)
            painter.setPen(self._colour("accent", 150))
            painter.drawPolyline([badge.center(), knee, QPointF(knee.x(), plot.bottom())])
            painter.setBrush(self._colour("accent"))
            painter.drawEllipse(badge)
            painter.setPen(self._colour("on_colour"))
            painter.drawText(badge, _CENTRE, str(number))
