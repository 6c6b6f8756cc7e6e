"""The market's turnover and breadth, and the levels of any market-wide breaker."""

from collections.abc import Iterator

from PySide6.QtCore import QPoint, QRect, QSize

from engine.model.indices import breaker_threshold, points_text
from ui.market.indices import activity_text, level_text
from ui.market_desk.card import MARGIN, SMALL, Box, Card, Drawn, Text
from ui.market_desk.figures import MarketFigures, short_money

_HEIGHT, _BREAKER_HEIGHT = 62, 52


class ActivityCard(Card):
    def __init__(self, figures: MarketFigures) -> None:
        super().__init__("Turnover and breadth")
        self._figures, self._view = figures, figures.view
        self._levels = self._view.profile.breaker_levels if figures.has_index else ()

    def sizeHint(self) -> QSize:
        return QSize(0, self.px(_HEIGHT + _BREAKER_HEIGHT * bool(self._levels)))

    def tip_at(self, point: QPoint) -> str:
        totals = self._figures.totals
        if self._levels and point.y() > self.px(_HEIGHT):
            return "\n".join(level_text(level, totals) for level in self._levels)
        return activity_text(totals, self._view.units)

    def compose(self) -> Iterator[Drawn]:
        px = self.px
        left, width = px(MARGIN), self.width() - 2 * px(MARGIN)
        turnover = short_money(self._figures.totals.turnover, self._view.profile)
        used = self.width_of(f"{self._view.profile.currency} 000.00bn", 19, bold=True) + px(14)
        yield from self.caption(QRect(left, px(4), used, px(20)), "Turnover")
        yield Text(QRect(left, px(24), used, px(30)), turnover, size=19, bold=True)
        yield from self._breadth(QRect(left + used, px(4), width - used, px(20)))
        if self._levels:
            yield from self._breaker(QRect(left, px(_HEIGHT), width, px(20)))

    def _breadth(self, title: QRect) -> Iterator[Drawn]:
        """Yield a bar that is divided among the shares up, flat and down, over their numbers."""
        totals, px = self._figures.totals, self.px
        parts = (
            (totals.advancers, "up", "up"),
            (totals.unchanged, "flat", "muted"),
            (totals.decliners, "down", "down"),
        )
        yield from self.caption(title, "Breadth")
        x, gap = title.left(), px(2)
        room = title.width() - gap * (sum(bool(number) for number, _, _ in parts) - 1)
        for number, word, tone in parts:
            if number:
                width = max(room * number // len(totals.members), 1)
                yield Box(QRect(x, px(27), width, px(7)), tone, 110 if word == "flat" else 255)
                x += width + gap
        texts = [f"{number:,} {word}" for number, word, _ in parts]
        size = SMALL if self.width_of(" ".join(texts), bold=True) > title.width() else 13
        widths = [self.width_of(text, size, bold=True) for text in texts]
        x, gap = title.left(), (title.width() - sum(widths)) // 2
        for text, width, (_, _, tone) in zip(texts, widths, parts, strict=True):
            yield Text(QRect(x, px(36), width, px(20)), text, tone, size, bold=True)
            x += width + gap

    def _breaker(self, title: QRect) -> Iterator[Drawn]:
        """Yield a plate for each level, which is solid while the index is beyond that level."""
        main, gap = self._figures.totals, self.px(4)
        yield from self.caption(title, "Market-wide breaker")
        width = (title.width() + gap) // len(self._levels) - gap
        for number, level in enumerate(self._levels):
            plate = QRect(title.left() + number * (width + gap), title.bottom(), width, self.px(22))
            threshold = breaker_threshold(level, main.previous_close)
            is_passed = main.value <= threshold
            fall, value = f"−{level.fall_percent}%", points_text(threshold)
            inside = plate.adjusted(self.px(6), 0, -self.px(6), 0)
            yield Box(plate, "halt" if is_passed else "raised")
            yield Text(inside, fall, "on_colour" if is_passed else "down", SMALL, bold=True)
            if self.width_of(f"{fall} {value}", SMALL, bold=True) <= inside.width():
                yield Text(inside, value, "on_colour" if is_passed else "text", SMALL, right=True)
