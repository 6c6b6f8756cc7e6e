"""Records the text that our own widgets draw with a painter, which no property of theirs holds."""

from typing import NamedTuple

import pytest
from PySide6.QtCore import QRect, QRectF, Qt
from PySide6.QtGui import QFontMetrics, QPainter, QStaticText
from PySide6.QtWidgets import QAbstractScrollArea, QLabel, QWidget

from tests.support.design.walk import is_ours
from ui.kit.static_text import prepared_text
from ui.tables.table import Table


class PaintedLine(NamedTuple):
    widget: QWidget
    text: str
    is_elided: bool
    is_clipped: bool


def painted_lines(root):
    """Paint `root` once, and return what was drawn. Labels and tables have checks of their own."""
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
            if text and (widget := _painted_widget(painter)):
                is_clipped = _overruns(painter, *arguments)
                lines.append(PaintedLine(widget, text, text in shortened, is_clipped))
            return draw(painter, *arguments)

        return record

    prepared_text.cache_clear()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(QFontMetrics, "elidedText", elided_text)
        for name in "drawText", "drawStaticText":
            patch.setattr(QPainter, name, recording(getattr(QPainter, name)))
        root.grab()
    return lines


def _painted_widget(painter):
    if not isinstance(widget := painter.device(), QWidget):
        return None
    area = widget.parentWidget()
    if isinstance(area, QAbstractScrollArea) and area.viewport() is widget:
        widget = area
    has_own_check = isinstance(widget, QLabel) or (
        isinstance(widget, Table) and widget.rows.rowCount()
    )
    return widget if is_ours(widget) and not has_own_check else None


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
