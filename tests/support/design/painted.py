"""Records the text that our own widgets draw with a painter, which no property of theirs holds."""

from typing import NamedTuple

import pytest
from PySide6.QtCore import QPoint, QPointF, QRect, QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QFontMetrics, QPainter, QStaticText
from PySide6.QtWidgets import QAbstractScrollArea, QWidget

from tests.support.design.walk import is_ours
from ui.kit.static_text import prepared_text


class PaintedLine(NamedTuple):
    widget: QWidget
    surface: QWidget
    """The widget itself, or its viewport. `area` is in this one's coordinates."""
    text: str
    area: QRect
    ink: QColor
    is_elided: bool
    is_clipped: bool


def painted_lines(root):
    """Paint `root` once, and return what was drawn."""
    lines, shortened = [], set()
    elide = QFontMetrics.elidedText

    def elided_text(metrics, text, *rest):
        if (shown := elide(metrics, text, *rest)) != text:
            shortened.add(shown)
        return shown

    def recording(draw):
        def record(painter, *arguments):
            texts = (x.text() if isinstance(x, QStaticText) else x for x in arguments)
            text = next(x for x in texts if isinstance(x, str))
            surface = painter.device()
            if text.strip() and isinstance(surface, QWidget) and is_ours(_owner(surface)):
                look = _area(painter, text, *arguments), painter.pen().color()
                cut = text in shortened, _overruns(painter, *arguments)
                lines.append(PaintedLine(_owner(surface), surface, text, *look, *cut))
            return draw(painter, *arguments)

        return record

    prepared_text.cache_clear()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(QFontMetrics, "elidedText", elided_text)
        for name in "drawText", "drawStaticText":
            patch.setattr(QPainter, name, recording(getattr(QPainter, name)))
        root.grab()
    return lines


def _owner(surface):
    """Return the widget that paints on a surface, which may be its viewport."""
    area = surface.parentWidget()
    is_viewport = isinstance(area, QAbstractScrollArea) and area.viewport() is surface
    return area if is_viewport else surface


def _area(painter, text, first, second, *rest):
    """Return the rectangle that a text covers, from the other arguments that it was drawn with."""
    metrics = painter.fontMetrics()
    if isinstance(first, QRect | QRectF):
        flags = 0 if isinstance(second, str) else int(second)
        area = painter.boundingRect(QRectF(first), flags, text)
    else:
        corner = QPointF(first) if isinstance(first, QPoint | QPointF) else QPointF(first, second)
        area = QRectF(corner, QSizeF(metrics.horizontalAdvance(text), metrics.height()))
        if isinstance((second, *rest)[-1], str):
            area.translate(0, -metrics.ascent())
    return painter.transform().mapRect(area).toRect()


def _overruns(painter, room, flags=None, text=None, *_):
    """Whether a text is larger than the rectangle to which `drawText` clips it."""
    if not (isinstance(room, QRect | QRectF) and isinstance(text, str)):
        return False
    flags = int(flags)
    if flags & int(Qt.TextFlag.TextDontClip):
        return False
    needed = painter.boundingRect(QRectF(room), flags, text)
    descent = painter.fontMetrics().descent()
    return needed.width() > room.width() + 2 or needed.height() > room.height() + descent
