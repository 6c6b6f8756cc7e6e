"""Draws a ladder: its rows, the firm's orders, the bands and what is pinned to its edges."""

from collections.abc import Iterable, Iterator
from itertools import pairwise

from PySide6.QtCore import QRect, QRectF, Qt
from PySide6.QtGui import QPainter, QPen

from engine.model.orders import Side
from engine.model.prices import Price, readable
from ui.kit.static_text import draw_text
from ui.kit.theme import theme
from ui.ladder.axis import ticks_between
from ui.ladder.contents import MARKET, OrderGroup
from ui.ladder.geometry import COLUMN_OF, SIDE_OF, Column, Geometry
from ui.ladder.pins import band_pins, market_pins
from ui.ladder.pointer import Interaction, Spot, placed_groups
from ui.ladder.rows import Rows
from ui.market import words

_TITLES = dict(zip(Column, ("Yours", "Bid", "Price", "Offer", "Vol"), strict=True))
_PADDING = 3


class LadderPainter:
    """Paints one frame."""

    def __init__(
        self, painter: QPainter, geometry: Geometry, rows: Rows, interaction: Interaction
    ) -> None:
        self._painter, self._geometry, self._rows = painter, geometry, rows
        self._interaction, self._contents = interaction, rows.contents
        self._lines = {price: geometry.row(index) for index, price in enumerate(rows.prices)}
        prices = [price for price in self._lines if rows.is_price(price)]
        levels = self._contents.levels.values()
        sizes = (side[price].size for side in levels for price in prices if price in side)
        self._largest_size = max(sizes, default=1)
        self._largest_volume = max([1, *(self._contents.volumes[price] for price in prices)])

    def paint(self) -> None:
        self._paint_columns()
        for index, (price, line) in enumerate(self._lines.items()):
            self._paint_row(price, line)
            self._paint_groups(placed_groups(self._rows, self._geometry, index))
        self._paint_gaps()
        self._paint_boundaries()
        self._paint_intent()
        for sign in 1, -1:
            self._paint_edge(sign)
        self._paint_bands()
        if self._interaction.armed:
            self._outline(self._geometry.body, "warning", width=2)

    def _paint_columns(self) -> None:
        geometry = self._geometry
        self._fill(geometry.cell(geometry.body, Column.PRICE), "raised")
        for column, side in SIDE_OF.items():
            self._fill(
                geometry.cell(geometry.body, column), side, 34 if self._interaction.armed else 16
            )
        for line in self._lines.values():
            self._fill(QRect(0, line.bottom(), line.width(), 1), "line", 120)

    def _paint_row(self, price: Price, line: QRect) -> None:
        if price == self._interaction.target:
            self._fill(line, "text", 18)
        if price == self._rows.axis.fold and (folded := self._rows.axis.folded):
            self._paint_fold(line, *folded)
        else:
            self._paint_price(price, self._geometry.cell(line, Column.PRICE))
            for side in Side:
                self._paint_level(side, price, self._geometry.cell(line, COLUMN_OF[side]))
            self._paint_volume(price, self._geometry.cell(line, Column.VOLUME))

    def _paint_groups(self, placed: list[tuple[OrderGroup, QRect]]) -> None:
        chosen = self._interaction.group_at_cursor(self._rows)
        for group, part in placed:
            self._paint_group(group, part.adjusted(1, 1, -1, -2))
            if group == chosen and len(placed) > 1:
                self._outline(part, "text", width=2)

    def _paint_fold(self, line: QRect, low: Price, high: Price) -> None:
        """Paints the row that stands for the middle of a wide spread, and any best price in it."""
        self._fill(line, "window")
        number = ticks_between(self._contents.ticks, low, high) + 1
        texts = f"{number:,} ticks", f"{number:,}"
        self._text(self._geometry.cell(line, Column.PRICE), texts, "muted", small=True)
        for side, best in self._contents.best.items():
            if best and low <= best <= high:
                cell = self._geometry.cell(line, COLUMN_OF[side])
                self._text(cell, [f"@{readable(best)}", "best"], side, small=True)

    def _paint_price(self, price: Price, cell: QRect) -> None:
        contents, statistics = self._contents, self._contents.listing.statistics
        if price == MARKET:
            self._text(cell, ["Market"], "muted", small=True)
            return
        in_range = (statistics.low or price) <= price <= (statistics.high or price)
        tone, marked = "text" if in_range else "muted", ""
        if contents.indicative and price == contents.indicative.price:
            marked = contents.listing.session
        elif price == contents.last_row:
            marked = "muted" if contents.in_call else "text"
        if marked:
            self._fill(cell.adjusted(0, 0, 0, -1), marked)
        elif barring := [edge for edge in contents.boundaries if edge.bars(price)]:
            self._fill(cell, barring[-1].tone, 36)
        bold = bool(marked) or price in contents.best.values()
        self._text(cell, [readable(price)], "on_colour" if marked else tone, bold=bold)

    def _paint_level(self, side: Side, price: Price, cell: QRect) -> None:
        contents = self._contents
        if (level := contents.levels[side].get(price)) is None:
            if contents.beyond_depth(side, price):
                self._text(cell, ["?"], "faint")
            return
        is_best = price == contents.best[side]
        bar = cell.adjusted(0, 0, 0, -1)
        self._fill(bar, side, 50 if is_best else 22)
        length = max(cell.width() * min(level.size, self._largest_size) // self._largest_size, 1)
        if contents.has_depth:
            left = bar.right() + 1 - length if side is Side.BUY else bar.left()
            self._fill(QRect(left, bar.top(), length, bar.height()), side, 56)
        self._text(cell, self._sizes(level.size), "text", bold=is_best)
        self._paint_queue(side, price, level.size, cell)

    def _paint_queue(self, side: Side, price: Price, total: int, cell: QRect) -> None:
        """Underlines a level, with the firm's parts picked out. The front is next to the price."""
        places = [
            (place.size_ahead, order.leaves)
            for group in self._contents.groups.get(price, ())
            for order in group.orders
            if order.side is side and (place := self._contents.places.get(order.id))
        ]
        track = QRect(cell.left(), cell.bottom() - 2, cell.width(), 2)
        if places:
            self._fill(track, side)
        for ahead, size in places:
            length = min(max(track.width() * size // total, 3), track.width())
            start = min(track.width() * ahead // total, track.width() - length)
            left = track.right() + 1 - start - length if side is Side.BUY else track.left() + start
            self._fill(QRect(left, track.top(), length, 2), "text")

    def _paint_volume(self, price: Price, cell: QRect) -> None:
        contents = self._contents
        if contents.indicative and price == contents.indicative.price:
            texts = self._sizes(contents.indicative.size)
            self._text(cell, texts, contents.listing.session, bold=True, small=True)
        elif volume := contents.volumes[price]:
            length = max(cell.width() * volume // self._largest_volume, 1)
            self._fill(QRect(cell.left(), cell.top() + 1, length, cell.height() - 3), "faint", 70)
            tone = "text" if price == contents.last_row else "muted"
            self._text(cell, self._sizes(volume), tone, small=True)

    def _paint_group(self, group: OrderGroup, area: QRect) -> None:
        """Paints orders in the book as a solid block, and those that wait unseen as an outline."""
        moving = self._interaction.moving
        solid = group.in_book and (moving is None or moving[:3] != group[:3])
        self._fill(area, group.side, 255 if solid else 30)
        if not solid:
            self._outline(area, group.side, dashed=True)
        tone = "on_colour" if solid else group.side
        labels = self._labels(group)
        room = area.width() - _PADDING
        fitting = (
            (text, note)
            for text, note in labels
            if theme.width(text, bold=True, small=True)
            + theme.width(note and f"  {note}", small=True)
            <= room
        )
        text, note = next(fitting, (words.SIDES[group.side][0], ""))
        self._text(area, [text], tone, bold=True, small=True, right=False)
        self._text(area, [note], tone, small=True)

    def _labels(self, group: OrderGroup) -> list[tuple[str, str]]:
        """Returns a group's side and size with its tag and queue places, in ever shorter forms."""
        places = self._contents.places
        queued = (x for x in group.orders if x.id in places and x.price == group.price)
        ranks = [str(places[order.id].orders_ahead + 1) for order in queued]
        in_full = f"{group.tag} #{','.join(ranks)}".strip() if ranks else group.tag
        brief = f"{group.tag[:1]}#{ranks[0]}" if ranks else group.tag[:4]
        letter, sizes = words.SIDES[group.side][0], list(self._sizes(group.size))
        labels = [(f"{letter} {size}", note) for note in (in_full, brief) for size in sizes[:2]]
        labels += [(start + size, brief) for start in (letter, "") for size in sizes]
        return labels + [(start + size, "") for start in (letter, "") for size in sizes]

    def _paint_gaps(self) -> None:
        """Marks where compact rows skip prices, in colour if something has come there since."""
        if not self._rows.compact:
            return
        contents, left_out = self._contents, self._rows.left_out
        for above, below in pairwise(filter(None, self._lines)):
            if contents.ticks.step(below, 1) == above:
                continue
            gap = QRect(0, self._lines[above].bottom(), self._geometry.width, 1)
            self._fill(self._geometry.cell(gap, Column.PRICE), "faint")
            between = {price for price in left_out if below < price < above}
            for column, tone, prices in (
                (Column.ORDERS, "accent", contents.groups.keys()),
                (Column.BID, "buy", contents.levels[Side.BUY].keys()),
                (Column.OFFER, "sell", contents.levels[Side.SELL].keys()),
            ):
                if between & prices:
                    self._fill(self._geometry.cell(gap, column).adjusted(0, -1, 0, 1), tone)

    def _paint_boundaries(self) -> None:
        """Draws a line between the last price that a band allows and the first that it bars."""
        for edge in self._contents.boundaries:
            for above, below in pairwise(filter(None, self._lines)):
                if edge.bars(above) != edge.bars(below):
                    dashed = edge.tone == "static_band"
                    self._painter.setPen(_pen(edge.tone, 2, dashed))
                    y = self._lines[below].top()
                    self._painter.drawLine(0, y, self._geometry.width, y)

    def _paint_intent(self) -> None:
        """Shows the cursor, where a move would end, and the order that a click would place."""
        state = self._interaction
        if state.target is None or (line := self._lines.get(state.target)) is None:
            return
        if state.cursor is not None:
            self._outline(line, "accent")
        if not self._rows.is_price(state.target):
            return
        if state.moving and state.target != state.moving.price:
            area = self._geometry.cell(line, Column.ORDERS).adjusted(1, 1, -1, -2)
            self._fill(area, "panel")
            self._paint_group(state.moving._replace(price=state.target), area)
            self._outline(line, state.moving.side)
        elif state.armed and state.cursor is None and isinstance(state.hover, Spot):
            self._paint_next_order(state.hover, line)

    def _paint_next_order(self, spot: Spot, line: QRect) -> None:
        if side := SIDE_OF.get(spot.column):
            cell, size = self._geometry.cell(line, spot.column), self._interaction.size
            self._outline(cell, side, width=2)
            if size and spot.price not in self._contents.levels[side]:
                self._text(cell, (f"+{text}" for text in self._sizes(size)), side)

    def _paint_edge(self, sign: int) -> None:
        geometry = self._geometry
        pins = market_pins(self._rows, sign)
        for column in Column:
            cell = geometry.cell(geometry.pins(sign), column)
            right = column is not Column.ORDERS
            if pin := pins.get(column):
                cell = geometry.pin(sign, column)
                self._fill(cell.adjusted(0, 1, -1, -1), pin.tone, 40)
                self._text(cell, pin.texts, pin.tone, small=True, right=right)
            elif sign > 0:
                self._text(cell, [_TITLES[column]], "muted", small=True, right=right)

    def _paint_bands(self) -> None:
        """Paints both lines of bands, in the longest form that fits on each of them."""
        lines = {sign: band_pins(self._rows, sign, short=self._geometry.short) for sign in (1, -1)}
        room = self._geometry.width - 3 * _PADDING
        widths = (
            max(
                sum(theme.width(pin.texts[form], small=True) for pin in pins)
                for pins in lines.values()
            )
            for form in (0, 1)
        )
        form = sum(width > room for width in widths)
        for sign, pins in lines.items():
            line = self._geometry.bands(sign)
            for number, pin in enumerate(pins):
                self._text(line, [pin.texts[form]], pin.tone, small=True, right=number > 0)

    def _sizes(self, shares: int) -> Iterator[str]:
        return words.size_texts(self._contents.units.size_value(self._contents.symbol, shares))

    def _text(
        self,
        cell: QRect,
        texts: Iterable[str],
        tone: str,
        *,
        bold: bool = False,
        small: bool = False,
        right: bool = True,
    ) -> None:
        """Draws the first text that fits, in the small font if only that makes it fit."""
        area, text = cell.adjusted(_PADDING, 0, -_PADDING, 0), ""
        for text in texts:
            if theme.width(text, bold=bold, small=small) <= area.width():
                break
            if not small and theme.width(text, bold=bold, small=True) <= cell.width() - _PADDING:
                small = True
                break
        area.setLeft(cell.left() if right else area.left())
        area.setRight(area.right() if right else cell.right())
        draw_text(self._painter, area, text, tone, right=right, bold=bold, small=small)

    def _fill(self, area: QRect, tone: str, alpha: int = 255) -> None:
        self._painter.fillRect(area, theme.colour(tone, alpha))

    def _outline(self, area: QRect, tone: str, *, width: int = 1, dashed: bool = False) -> None:
        inset = width / 2
        self._painter.setPen(_pen(tone, width, dashed))
        self._painter.drawRect(QRectF(area).adjusted(inset, inset, -inset, -inset))


def _pen(tone: str, width: int, dashed: bool) -> QPen:
    pen = QPen(theme.colour(tone), width, Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine)
    pen.setJoinStyle(Qt.PenJoinStyle.MiterJoin)
    return pen
