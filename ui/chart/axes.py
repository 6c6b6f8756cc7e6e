"""The chart's axes. The time axis is in minutes since midnight, and the price axis in cents."""

from itertools import count
from typing import NamedTuple

import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter

from ui.kit.theme import theme


class PriceTag(NamedTuple):
    """A label on the price axis that marks one price, such as the last price or a band's edge."""

    price: float
    text: str
    tone: str
    solid: bool = False


class TimeAxis(pg.AxisItem):  # type: ignore[misc]
    def tickSpacing(self, low: float, high: float, size: float) -> list[tuple[float, float]]:
        min_step = (high - low) * theme.scaled(70) / max(size, 1)
        steps = (step for step in (1, 2, 5, 10, 15, 30, 60) if step >= min_step)
        return [(next(steps, 120), 0)]

    def tickStrings(self, values: list[float], *_: float) -> list[str]:
        return [f"{int(value) // 60 % 24:02}:{int(value) % 60:02}" for value in values]


class PriceAxis(pg.AxisItem):  # type: ignore[misc]
    """The price axis. A tag whose price is out of view is drawn at that end, with an arrow."""

    tags: tuple[PriceTag, ...] = ()

    def tickSpacing(self, low: float, high: float, size: float) -> list[tuple[float, float]]:
        min_step = (high - low) * theme.scaled(34) / max(size, 1)
        steps = (digit * 10.0**power for power in count(-3) for digit in (1, 2, 5))
        return [(next(step for step in steps if step >= min_step), 0)]

    def tickStrings(self, values: list[float], *_: float) -> list[str]:
        """Returns the ticks' labels, with a blank for each label that a tag would cover."""
        tag_heights = [place.center().y() for _, place in self._placed_tags()]
        clear = [
            all(abs(self._y(value) - y) > theme.scaled(14) for y in tag_heights) for value in values
        ]
        texts = [f"{value:,.3f}".rstrip("0").rstrip(".") for value in values]
        return [
            text if shown and value > 0 else ""
            for text, shown, value in zip(texts, clear, values, strict=True)
        ]

    def set_tags(self, tags: tuple[PriceTag, ...]) -> None:
        """Sets the tags, and fits the axis to the longest, so that no price is cut short."""
        self.tags = tags
        self.picture = None  # pyqtgraph redraws an axis whose cached picture is gone.
        texts = "000,000", *(tag.text for tag in tags)
        width = max(theme.width(f"{text} ↑", bold=True, small=True) for text in texts) + 10
        if width != self.fixedWidth:
            self.setWidth(width)
        self.update()

    def paint(self, painter: QPainter, *arguments: object) -> None:
        super().paint(painter, *arguments)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for tag, place in reversed(self._placed_tags()):
            painter.setPen(Qt.PenStyle.NoPen)
            for colour in theme.colour("panel"), theme.colour(tag.tone, 255 if tag.solid else 40):
                painter.setBrush(colour)
                painter.drawRoundedRect(place, 3, 3)
            painter.setFont(theme.font(small=True, bold=True))
            painter.setPen(theme.colour("on_colour" if tag.solid else tag.tone))
            painter.drawText(place.adjusted(4, 0, 0, 0), Qt.AlignmentFlag.AlignVCenter, tag.text)

    def _y(self, price: float) -> float:
        low, high = self.range
        return float(self.height() * (high - price) / (high - low))

    def _placed_tags(self) -> list[tuple[PriceTag, QRectF]]:
        """Returns each tag with its rectangle. A tag that would overlap an earlier is left out."""
        placed: list[tuple[PriceTag, QRectF]] = []
        half = theme.scaled(8)
        for tag in self.tags:
            y = self._y(tag.price)
            arrow = " ↑" if y < 0 else " ↓" if y > self.height() else ""
            y = min(max(y, half), self.height() - half)
            place = QRectF(QPointF(2, y - half), QPointF(self.width() - 1, y + half))
            if not any(place.intersects(other) for _, other in placed):
                placed.append((tag._replace(text=tag.text + arrow), place))
        return placed
