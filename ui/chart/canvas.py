"""A `QPainter` that draws in the theme's tones, and keeps thin lines sharp on any screen."""

from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetrics, QPainter, QPen

from ui.kit.theme import theme

PADDING = 4
"""The room on each side of a label's text."""

_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter


def label_width(text: str, *, bold: bool = True) -> int:
    return theme.width(text, bold=bold, small=True) + 2 * PADDING


def elided(text: str, room: float) -> str:
    metrics = QFontMetrics(theme.font(small=True))
    return metrics.elidedText(text, Qt.TextElideMode.ElideRight, int(room))


class Canvas:
    def __init__(self, painter: QPainter, theme_name: str = "") -> None:
        self.painter, self._theme_name = painter, theme_name
        self.pixel = 1 / painter.deviceTransform().m11()
        """The size of one of the device's pixels."""
        self.hairline = max(self.snap(0.99), self.pixel)
        """The width of a thin line, which is a whole number of the device's pixels."""
        self.texts: list[tuple[QRectF, str]] = []
        """The place and the text of each line that has been drawn."""

    def colour(self, tone: str, alpha: int = 255) -> QColor:
        return theme.colour(tone, alpha, self._theme_name)

    def snap(self, length: float) -> float:
        return round(length / self.pixel) * self.pixel

    def set_pen(
        self, tone: str, alpha: int = 255, style: Qt.PenStyle = Qt.PenStyle.SolidLine
    ) -> None:
        self.painter.setPen(QPen(self.colour(tone, alpha), self.hairline, style))

    def fill(self, rects: list[QRectF], tone: str, alpha: int = 255) -> None:
        colour = self.colour(tone, alpha)
        for rect in rects:
            self.painter.fillRect(rect, colour)

    def across(self, rect: QRectF, y: float) -> None:
        """Draw a horizontal line across a rectangle, with the present pen."""
        self.painter.drawLine(QLineF(rect.left(), self.snap(y), rect.right(), self.snap(y)))

    def down(self, rect: QRectF, x: float) -> None:
        self.painter.drawLine(QLineF(self.snap(x), rect.top(), self.snap(x), rect.bottom()))

    def text(self, rect: QRectF, text: str, tone: str, *, bold: bool = False) -> None:
        """Draw a line of small text, which starts `PADDING` inside the rectangle."""
        self.texts.append((rect, text))
        self.painter.setFont(theme.font(small=True, bold=bold))
        self.painter.setPen(self.colour(tone))
        flags = _LEFT | Qt.TextFlag.TextDontClip | Qt.TextFlag.TextSingleLine
        self.painter.drawText(rect.adjusted(PADDING, 0, 0, 0), flags, text)

    def plate(self, rect: QRectF, tone: str, alpha: int = 255) -> None:
        """Fill a rounded rectangle."""
        painter = self.painter
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(self.colour(tone, alpha))
        painter.drawRoundedRect(rect, 3, 3)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)

    def label(self, rect: QRectF, text: str, tone: str, *, solid: bool = False) -> None:
        """Draw text on a plate, which is filled with the tone or only tinted by it."""
        self.plate(rect, tone if solid else "panel")
        if not solid:
            self.plate(rect, tone, 36)
        self.text(rect, text, "on_colour" if solid else tone, bold=True)
