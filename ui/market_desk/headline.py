"""The main index's value and change."""

from collections.abc import Iterator

from PySide6.QtCore import QRect, QSize

from engine.model.indices import points_text
from ui.market import words
from ui.market.indices import IndexRow
from ui.market.view import MarketView
from ui.market_desk.card import MARGIN, SMALL, Card, Drawn, Text


class Headline(Card):
    def __init__(self, view: MarketView) -> None:
        super().__init__("The main index")
        self._view = view

    def sizeHint(self) -> QSize:
        return QSize(self.px(300), self.px(80))

    def compose(self) -> Iterator[Drawn]:
        main, px = IndexRow.of(self._view.indices.main), self.px
        left, width = px(MARGIN), self.width() - 2 * px(MARGIN)
        yield Text(QRect(left, px(6), width, px(20)), main.name.upper(), "muted", SMALL, bold=True)
        line = QRect(left, px(26), width, px(44))
        yield Text(line, points_text(main.value), size=34, bold=True)
        tone = words.direction(main.change)
        yield Text(line, words.percent(main.change), tone, 20, bold=True, right=True)
