"""The main index's value and change, and the state that most of the market is in."""

from collections.abc import Iterator

from PySide6.QtCore import QPoint, QRect, QSize
from PySide6.QtGui import QResizeEvent

from engine.model.descriptions.halts import fall_sentences
from engine.model.indices import points_text
from engine.model.prices import change_bp
from engine.model.sessions import Session
from engine.model.times import clock_text
from ui.market import words
from ui.market_desk.card import MARGIN, Box, Card, Drawn, Text
from ui.market_desk.figures import MarketFigures

_VALUE_SIZES = 56, 38, 32, 26, 20
"""The sizes to try for the value. The change is a little over half as large."""
_ARROWS = {"up": "▲ ", "down": "▼ ", "muted": ""}


class Headline(Card):
    def __init__(self, figures: MarketFigures) -> None:
        super().__init__("The main index")
        self._figures = figures

    def sizeHint(self) -> QSize:
        return QSize(0, self.px(120 if self._is_wide else 102))

    @property
    def _is_wide(self) -> bool:
        return self.width() >= self.px(520) and self._figures.has_index

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.updateGeometry()
        super().resizeEvent(event)

    def tip_at(self, point: QPoint) -> str:
        falls = (halt.fall for halt in self._figures.typical.phase.halts if halt.fall)
        return next(map(fall_sentences, falls), "")

    def compose(self) -> Iterator[Drawn]:
        px, figures = self.px, self._figures
        left, width = px(MARGIN), self.width() - 2 * px(MARGIN)
        title, state = QRect(left, px(4), width, px(22)), self.height() - px(28)
        line = QRect(left, px(24), width, state - px(26))
        if figures.has_index:
            yield from self._index(title, line)
        else:
            yield from self.caption(title, "No index", "The list has no ordinary shares")
            yield Text(line, f"{len(figures.view.listings):,} listed", size=26, bold=True)
        yield from self._state(QRect(left, state, width, px(24)))

    def _index(self, title: QRect, line: QRect) -> Iterator[Drawn]:
        main, indicative = self._figures.totals, self._figures.indicative_value()
        note = f"Prev. close {points_text(main.previous_close)}"
        if indicative:
            move = words.percent(change_bp(indicative, main.previous_close))
            note = f"Indicative {points_text(indicative)}  {move}"
        yield from self.caption(title, main.name, note, "accent" if indicative else "muted")
        change = change_bp(main.value, main.previous_close)
        tone = words.direction(change)
        value, moved = points_text(main.value), _ARROWS[tone] + words.percent(change)
        for size in _VALUE_SIZES[0 if self._is_wide else 1 :]:
            small = size * 3 // 5
            used = self.width_of(value, size, bold=True)
            if used + self.width_of(f" {moved}", small, bold=True) <= line.width():
                break
        yield Text(line.adjusted(0, 0, used - line.width(), 0), value, size=size, bold=True)
        yield Text(line.adjusted(used, 0, 0, 0), moved, tone, small, bold=True, right=True)

    def _state(self, line: QRect) -> Iterator[Drawn]:
        """Yield the session with its countdown. A market-wide halt is on a solid plate."""
        listing, now = self._figures.typical, self._figures.view.clock.now
        name, short, tone = words.state(listing)
        is_fall = any(halt.fall for halt in listing.phase.halts)
        name, ink = ("Market-wide halt", "on_colour") if is_fall else (name, tone)
        countdown = words.countdown(listing, now)
        if is_fall and not words.resumes_at(listing):
            countdown = "for the rest of the day"
        elif listing.session is Session.CONTINUOUS:
            countdown = f"until {clock_text(listing.phase.ends_at, 'minutes')}"
        yield Box(line, tone if is_fall else "raised")
        inside = line.adjusted(self.px(8), 0, -self.px(8), 0)
        room = inside.width() - self.width_of(f" {countdown}")
        name = name if self.width_of(name, bold=True) <= room else short
        yield Text(inside.adjusted(0, 0, room - inside.width(), 0), name, ink, bold=True)
        yield Text(
            inside.adjusted(room, 0, 0, 0), countdown, ink if is_fall else "text", right=True
        )
