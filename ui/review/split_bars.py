"""The parts of a shortfall as bars from a common zero, with their total below."""

from collections.abc import Iterator

from PySide6.QtCore import QEvent, QPoint, QRect, QRectF, Qt
from PySide6.QtGui import QHelpEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QToolTip, QWidget

from gateways.api.costs import Cost, Part, Review, bp_text
from ui.kit.theme import set_scaled_size, theme
from ui.kit.widgets import plain_tooltip
from ui.market.units import Units
from ui.review.formats import cost_tone

ROW_HEIGHT = 23
HEIGHT = ROW_HEIGHT * (len(Part) + 1)

_GAP = 10
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


def split_rows(review: Review) -> dict[str, Cost]:
    """Returns each part by its caption, and then the shortfall."""
    parts = {part.caption: cost for part, cost in review.split.items()}
    return parts | {"Shortfall": review.costs.shortfall}


def paint_split(
    painter: QPainter, rect: QRectF, review: Review, units: Units, theme_name: str = ""
) -> None:
    """Draws the rows in the painter's font. A cost has no plus, which would look like a profit."""
    rows = split_rows(review)
    amounts = {name: units.money(cost.money) for name, cost in rows.items()}
    points = {name: f"{bp_text(cost.bp).removeprefix('+')} bp" for name, cost in rows.items()}
    name_width, amount_width, points_width = (
        max(map(painter.fontMetrics().horizontalAdvance, texts)) + _GAP
        for texts in (rows, amounts.values(), points.values())
    )
    bars = rect.adjusted(name_width, 0, -amount_width - points_width, 0)
    low = min(0, *(cost.money for cost in rows.values()))
    high = max(0, *(cost.money for cost in rows.values()))
    scale = max(bars.width(), 0) / (high - low or 1)
    zero = bars.left() - low * scale
    height = rect.height() / len(rows)
    strong = review.largest and review.largest.caption
    for number, (name, cost) in enumerate(rows.items()):
        row = QRectF(rect.left(), rect.top() + number * height, rect.width(), height)
        is_total = number == len(Part)
        stands_out = is_total or name == strong
        if is_total:
            rule = QRectF(row.left(), row.top(), row.width(), 1)
            painter.fillRect(rule, theme.colour("line", name=theme_name))
        bar = QRectF(zero, row.center().y() - height * 0.2, cost.money * scale, height * 0.4)
        tone = "down" if cost.money > 0 else "up"
        painter.fillRect(
            bar.normalized(), theme.colour(tone, 255 if stands_out else 120, theme_name)
        )
        painter.setPen(theme.colour("text" if stands_out else "muted", name=theme_name))
        painter.drawText(row, _LEFT, name)
        painter.drawText(row.adjusted(0, 0, -points_width, 0), _RIGHT, amounts[name])
        painter.setPen(theme.colour(cost_tone(cost) if stands_out else "muted", name=theme_name))
        painter.drawText(row, _RIGHT, points[name])
    axis = QRectF(zero, rect.top() + 3, 1, rect.height() - 6)
    painter.fillRect(axis, theme.colour("faint", name=theme_name))


class SplitBars(QWidget):
    def __init__(self, units: Units) -> None:
        super().__init__()
        self._units = units
        self._review: Review | None = None
        self.setAccessibleName("The parts of the shortfall")
        set_scaled_size(self, height=HEIGHT)

    def show_review(self, review: Review) -> None:
        self._review = review
        self.setAccessibleDescription(
            " ".join(
                f"{name}: {self._units.money(cost.money)}."
                for name, cost in split_rows(review).items()
            )
        )
        self.update()

    def painted_texts(self) -> Iterator[tuple[QRect, str]]:
        """Yields each caption with its row, for the glossary."""
        height = self.height() // (len(Part) + 1)
        for number, name in enumerate(split_rows(self._review) if self._review else ()):
            yield QRect(0, number * height, self.width(), height), name

    def tip_at(self, point: QPoint) -> str:
        """Returns the method of the part whose row is at a point."""
        methods = {part.caption: part.method for part in Part}
        under = (name for row, name in self.painted_texts() if row.contains(point))
        return plain_tooltip(methods.get(next(under, ""), ""))

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ToolTip and isinstance(event, QHelpEvent):
            QToolTip.showText(event.globalPos(), self.tip_at(event.pos()), self)
            return True
        return super().event(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        if self._review:
            with QPainter(self) as painter:
                painter.setFont(theme.font())
                paint_split(painter, QRectF(self.rect()), self._review, self._units)
