"""Small texts that lie over the panes and the axes, at places given in pixels."""

from collections.abc import Sequence
from enum import Enum, auto
from typing import NamedTuple

import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter

from ui.kit.pdf import paper_font
from ui.kit.theme import theme

PADDING = 4
"""The room on each side of a label's text."""

_FLAGS = Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextDontClip | Qt.TextFlag.TextSingleLine


class Look(Enum):
    SOLID = auto()
    TINTED = auto()
    BACKED = auto()
    """Plain text, on a plate that dims what is behind it."""
    PLAIN = auto()


class PlacedLabel(NamedTuple):
    rect: QRectF
    text: str
    tone: str
    look: Look = Look.TINTED


def label_width(text: str, *, bold: bool = True) -> int:
    return theme.width(text, bold=bold, small=True) + 2 * PADDING


class LabelItem(pg.GraphicsObject):  # type: ignore[misc]
    """Draws any number of labels. One item is much cheaper than a `TextItem` for each."""

    def __init__(self, theme_name: str = "") -> None:
        super().__init__()
        self._theme_name = theme_name
        self.on_paper = False
        self._bounds = QRectF()
        self.labels: Sequence[PlacedLabel] = ()

    def show_labels(self, labels: Sequence[PlacedLabel]) -> None:
        if labels != self.labels:
            self.prepareGeometryChange()
            self.labels, self._bounds = labels, QRectF()
            for label in labels:
                self._bounds |= label.rect
            self.update()

    def boundingRect(self) -> QRectF:
        return self._bounds

    def paint(self, painter: QPainter, *_: object) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for rect, text, tone, look in self.labels:
            plates = {
                Look.SOLID: [(tone, 255)],
                Look.TINTED: [("panel", 255), (tone, 36)],
                Look.BACKED: [("panel", 225)],
            }
            painter.setPen(Qt.PenStyle.NoPen)
            for plate in plates.get(look, ()):
                painter.setBrush(theme.colour(*plate, self._theme_name))
                painter.drawRoundedRect(rect, 3, 3)
            ink = "on_colour" if look is Look.SOLID else tone
            painter.setPen(theme.colour(ink, name=self._theme_name))
            bold = look in (Look.SOLID, Look.TINTED)
            font = theme.font(small=True, bold=bold)
            painter.setFont(paper_font(font.pixelSize(), bold=bold) if self.on_paper else font)
            painter.drawText(rect.adjusted(PADDING, 0, 0, 0), _FLAGS, text)
