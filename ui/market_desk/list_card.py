"""A card with a title, and as many rows of a ranking as fit under it."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from PySide6.QtCore import QRect, QSize, QTimer
from PySide6.QtGui import QMouseEvent

from ui.market_desk.card import MARGIN, Drawn, Text
from ui.market_desk.link_card import CardLink, LinkCard

_TITLE_HEIGHT, _ROW_HEIGHT, _FOOT, _GAP = 28, 22, 4, 10
_LEAST_NAME_WIDTH = 130
_HOLD_MS = 2_000
"""How long the rows keep their order after the pointer has moved over them."""


class Cell(NamedTuple):
    text: str
    tone: str = "text"


class RankedRow(NamedTuple):
    symbol: str
    """The instrument that the row leads to, or "" for none."""
    heading: str
    figures: Sequence[Cell]
    description: str
    name: str = ""
    states: Sequence[str] = ()
    """The words for a call or a halt, the fullest first. They take the name's place, in `tone`."""
    tone: str = "text"

    @property
    def key(self) -> str:
        return self.symbol or self.description


class RankedList(NamedTuple):
    title: str
    rows: Sequence[RankedRow]
    note: str = ""
    """A few words for the right of the title."""
    empty: str = ""
    """What to say while there are no rows."""


class ListCard(LinkCard):
    def __init__(self, name: str, rank: Callable[[int], RankedList]) -> None:
        """`rank` is given the number of rows that fit."""
        super().__init__(name)
        self._rank = rank
        self.ranking = RankedList(name, ())
        self._hold = QTimer(self, interval=_HOLD_MS, singleShot=True)
        self._hold.timeout.connect(self.redraw)

    def sizeHint(self) -> QSize:
        return QSize(0, self.px(_TITLE_HEIGHT + 3 * _ROW_HEIGHT + _FOOT))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._hold.start()
        super().mouseMoveEvent(event)

    def compose(self) -> Iterator[Drawn]:
        px, top = self.px, self.px(_TITLE_HEIGHT)
        room = self.height() - top - px(_FOOT)
        count = max(room // px(_ROW_HEIGHT), 1)
        self._rank_again(count)
        title, rows, note, empty = self.ranking
        left, width, height = px(MARGIN), self.width() - 2 * px(MARGIN), room // count
        self.links = [
            CardLink(
                QRect(px(4), top + n * height, self.width() - px(8), height),
                x.symbol,
                x.description,
            )
            for n, x in enumerate(rows)
        ]
        yield from self.highlights()
        yield from self.caption(QRect(left, px(4), width, top - px(6)), title, note)
        if rows:
            yield from self._cells(QRect(left, top, width, height))
        else:
            yield Text(QRect(left, top, width, height), empty, "muted")

    def _rank_again(self, count: int) -> None:
        """Take the new ranking. No row moves under the pointer, and the current row stays so."""
        before, ranking = self.ranking, self._rank(count)
        fresh = {row.key: row for row in ranking.rows}
        current = before.rows[self.current].key if self.current < len(before.rows) else None
        if self._hold.isActive() and before.rows and ranking.title == before.title:
            ranking = ranking._replace(rows=[fresh.get(x.key, x) for x in before.rows[:count]])
        elif self.hasFocus() and current in fresh:
            self.current = list(fresh).index(current)
        self.ranking = ranking

    def _cells(self, first: QRect) -> Iterator[Text]:
        """Yield the rows' texts. Each column of figures is as wide as its widest."""
        rows, gap = self.ranking.rows, self.px(_GAP)
        indent = max(self.width_of(row.heading, bold=True) for row in rows) + gap
        widths = [
            max(self.width_of(row.figures[-n].text) for row in rows if len(row.figures) >= n)
            for n in range(1, max(len(row.figures) for row in rows) + 1)
        ]
        for number, row in enumerate(rows):
            line = first.translated(0, number * first.height())
            for cell, width in zip(reversed(row.figures), widths, strict=False):
                if width + indent <= line.width():
                    place = line.adjusted(line.width() - width, 0, 0, 0)
                    yield Text(place, cell.text, cell.tone, right=True)
                    line.setWidth(line.width() - width - gap)
            yield Text(QRect(line.topLeft(), QSize(indent, line.height())), row.heading, bold=True)
            yield from self._middle(row, line.adjusted(indent, 0, 0, 0))

    def _middle(self, row: RankedRow, place: QRect) -> Iterator[Text]:
        """Yield the fullest of a row's states that fits, or else its name if there is room."""
        for text in row.states:
            if self.width_of(text) <= place.width():
                yield Text(place, text, row.tone)
                return
        if not row.states and place.width() >= self.px(_LEAST_NAME_WIDTH):
            yield Text(place, row.name, "muted")
