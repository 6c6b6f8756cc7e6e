"""A chart of an auction's supply and demand curves, and of the price at which they cross."""

from collections.abc import Sequence
from math import ceil

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from engine.model.auction import AuctionTable, Candidate
from engine.model.prices import readable
from ui.kit.theme import theme

_CENTRE = Qt.AlignmentFlag.AlignCenter
_FILL = 0.9
"""The share of the height that the highest step reaches."""
_WIDEST_SHADE = 48


class Curves(QWidget):
    """Draws both curves as steps, with one column of equal width for each candidate price."""

    def __init__(self) -> None:
        super().__init__()
        self.auction_table: AuctionTable | None = None
        self._lot = 1
        self.zoom = 1.0
        """How many times larger than usual everything is drawn, as it is on the wall."""
        self.setMinimumSize(160, 90)
        self.setAccessibleName("Supply and demand at each price")

    def show_table(self, auction_table: AuctionTable | None, lot: int) -> None:
        self.auction_table, self._lot = auction_table, lot
        self.update()

    @property
    def _area(self) -> QRectF:
        return QRectF(0, 0, self.width() / self.zoom, self.height() / self.zoom)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.scale(self.zoom, self.zoom)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setFont(theme.font(small=True))
            if self.auction_table is None:
                painter.setPen(theme.colour("muted"))
                painter.drawText(self._area, _CENTRE, "No bid reaches an offer yet.")
                return
            line = theme.scaled(18)
            plot = self._area.adjusted(4, 2 * line, -4, -line)
            candidates, chosen = self.auction_table.candidates, self.auction_table.chosen
            scale = plot.height() * _FILL / max(candidates[0].demand, candidates[-1].supply)
            self._paint_prices(painter, plot, candidates, chosen)
            for tone, sizes in (
                ("buy", [candidate.demand for candidate in candidates]),
                ("sell", [candidate.supply for candidate in candidates]),
            ):
                _paint_steps(painter, plot, [plot.bottom() - size * scale for size in sizes], tone)
            self._paint_crossing(
                painter, _column(plot, candidates, candidates.index(chosen)), chosen, scale
            )
            legend = QRectF(4, 0, plot.width(), line)
            painter.setPen(theme.colour("buy"))
            painter.drawText(legend, Qt.AlignmentFlag.AlignLeft, "Demand: bid at or above")
            painter.setPen(theme.colour("sell"))
            painter.drawText(legend, Qt.AlignmentFlag.AlignRight, "Supply: offered at or below")

    def _paint_prices(
        self, painter: QPainter, plot: QRectF, candidates: Sequence[Candidate], chosen: Candidate
    ) -> None:
        """Shades the chosen price's column, and labels that price and as many others as fit."""
        room = theme.width(readable(candidates[-1].price), small=True) + 12
        at = candidates.index(chosen)
        shade = _column(plot, candidates, at)
        spare = max(shade.width() - _WIDEST_SHADE, 0) / 2
        painter.fillRect(shade.adjusted(spare, 0, -spare, 0), theme.colour("accent", 36))
        for index, left in price_labels(plot.width(), len(candidates), at, room).items():
            label = QRectF(
                plot.left() + left, plot.bottom(), room, self._area.height() - plot.bottom()
            )
            painter.setPen(theme.colour("text" if index == at else "muted"))
            painter.drawText(label, _CENTRE, readable(candidates[index].price))

    def _paint_crossing(
        self, painter: QPainter, column: QRectF, chosen: Candidate, scale: float
    ) -> None:
        centre = QPointF(column.center().x(), column.bottom() - chosen.volume * scale)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(theme.colour("text"))
        painter.drawEllipse(centre, 4, 4)
        text = f"{chosen.volume // self._lot:,} at {readable(chosen.price)}"
        label = QRectF(
            0,
            column.top() - theme.scaled(18),
            theme.width(text, bold=True, small=True) + 8,
            theme.scaled(18),
        )
        label.moveLeft(
            min(max(centre.x() - label.width() / 2, 0), self._area.width() - label.width())
        )
        painter.setPen(theme.colour("text"))
        painter.setFont(theme.font(bold=True, small=True))
        painter.drawText(label, _CENTRE, text)
        painter.setFont(theme.font(small=True))


def price_labels(width: float, columns: int, chosen: int, room: int) -> dict[int, float]:
    """Returns the left edge of each price label, by column. The chosen column always has one."""
    step = width / columns
    every = max(ceil(room / step), 1)
    lefts = {n: (n + 0.5) * step - room / 2 for n in range(chosen % every, columns, every)}
    own = min(max(lefts[chosen], 0), width - room)
    return {
        n: left
        for n, left in lefts.items()
        if 0 <= left <= width - room and abs(left - own) >= room
    } | {chosen: own}


def _column(plot: QRectF, candidates: Sequence[Candidate], index: int) -> QRectF:
    width = plot.width() / len(candidates)
    return QRectF(plot.left() + index * width, plot.top(), width, plot.height())


def _paint_steps(painter: QPainter, plot: QRectF, heights: list[float], tone: str) -> None:
    width = plot.width() / len(heights)
    steps = [
        QPointF(plot.left() + (n + end) * width, y) for n, y in enumerate(heights) for end in (0, 1)
    ]
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(theme.colour(tone, 28))
    painter.drawPolygon([plot.bottomLeft(), *steps, plot.bottomRight()])
    painter.setPen(QPen(theme.colour(tone), 2))
    painter.drawPolyline(steps)
