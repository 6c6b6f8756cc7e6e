"""The wall's top line: the market's name, the date and the clock."""

from collections.abc import Iterator

from PySide6.QtCore import QRect, QSize

from engine.model.times import clock_text, local
from ui.market.view import MarketView
from ui.market_desk.card import MARGIN, SMALL, Card, Drawn, Text

_CLOCK, _NAME, _DETAIL = 26, 18, 15


class WallHeader(Card):
    def __init__(self, view: MarketView, title: str) -> None:
        super().__init__("The market and its clock")
        self._view, self._title = view, title
        self._following = False
        view.changed.connect(self.redraw)

    def show_following(self, following: bool) -> None:
        self._following = following
        self.redraw()

    def sizeHint(self) -> QSize:
        return QSize(self.px(300), self.px(38))

    def compose(self) -> Iterator[Drawn]:
        clock, margin = self._view.clock, self.px(MARGIN)
        moment = local(clock.now)
        pace = "" if clock.speed == 1 else f"{clock.speed:g}×" if clock.speed else "Clock stopped"
        pace = "Frozen" if clock.fault else "Jumping ahead" if clock.jump else pace
        right = self.width() - margin
        for text, tone, size, bold in (
            (clock_text(clock.now), "text", _CLOCK, True),
            (f"{moment:%a} {moment.day} {moment:%b %Y}", "muted", _DETAIL, False),
            (pace, "accent" if clock.speed else "warning", _DETAIL, True),
        ):
            if text:
                width = self.width_of(text, size, bold=bold)
                yield Text(QRect(right - width, 0, width, self.height()), text, tone, size, bold)
                right -= width + margin
        keys = f"Esc closes  ·  F {'stops following' if self._following else 'follows'} the story"
        left = margin
        for text, tone, size, bold in (
            ("Sandown", "text", _NAME, True),
            (self._title, "muted", _DETAIL, False),
            (keys if self.window().isActiveWindow() else "", "muted", SMALL, False),
        ):
            width = self.width_of(text, size, bold=bold)
            if text and left + width <= right:
                yield Text(QRect(left, 0, width, self.height()), text, tone, size, bold)
                left += width + 2 * margin
