"""The latest public announcements on one line, the newest first.

The line moves only when there is News, since text that crawls is hard to read from afar.
"""

from collections.abc import Iterator
from itertools import islice

from PySide6.QtCore import QRect, QSize

from engine.model.events import Announced
from ui.help.shown_text import USER_TEXT
from ui.market.news import news_columns, story_of
from ui.market.view import MarketView
from ui.market_desk.card import MARGIN, Drawn, Text
from ui.market_desk.link_card import CardLink, LinkCard

_GAP = 8


class Ticker(LinkCard):
    def __init__(self, view: MarketView) -> None:
        super().__init__("News")
        self._view = view
        self._columns = news_columns(view)
        self._skipped = 0
        """How many of the newest announcements the arrow keys have moved off the line."""
        self.setProperty(USER_TEXT, True)

    def sizeHint(self) -> QSize:
        return QSize(0, self.px(30))

    def step(self, by: int) -> None:
        """Move along the line, and at either end bring in the next announcement."""
        if 0 <= self.current + by < len(self.links):
            super().step(by)
        elif 0 <= (wanted := self._skipped + self.current + by) < len(list(self._public())):
            self._skipped, self.current = wanted, 0

    def compose(self) -> Iterator[Drawn]:
        px = self.px
        if not self.hasFocus() or not self._view.news:
            self._skipped = self.current = 0
        line = self.rect().adjusted(px(MARGIN), px(2), -px(4), -px(2))
        texts = list(self.caption(QRect(line.topLeft(), QSize(px(44), line.height())), "News"))
        line.setLeft(line.left() + px(44))
        self.links = []
        for event in islice(self._public(), self._skipped, None):
            parts = list(self._parts(event, line))
            place = QRect(line.topLeft(), parts[-1].rect.bottomRight()).adjusted(0, 0, px(_GAP), 0)
            if self.links and place.right() >= line.right():
                break
            symbol = next(iter(event.news.symbols), "")
            self.links.append(CardLink(place, symbol, story_of(event)))
            texts += parts
            line.setLeft(place.right() + px(_GAP))
        if not self.links:
            texts.append(Text(line, "Announcements will appear here.", "muted"))
        yield from self.highlights()
        yield from texts

    def _public(self) -> Iterator[Announced]:
        return (event for event in reversed(self._view.news) if event.news.public)

    def _parts(self, event: Announced, line: QRect) -> Iterator[Text]:
        """Yield an announcement's time, subject and headline, as the News panel words them."""
        x, gap = line.left(), self.px(_GAP)
        for column in self._columns:
            text, x = column.text(event), x + gap
            width = min(self.width_of(text, bold=column.bold), line.right() - gap + 1 - x)
            place = QRect(x, line.top(), width, line.height())
            yield Text(place, text, column.tone(event), bold=column.bold)
            x += width
