"""Checks the contrast of text as it is painted, against the pixels that lie behind it."""

import numpy as np
from PySide6.QtCore import QPoint, QRect
from PySide6.QtGui import QColor, QImage
from PySide6.QtWidgets import QLabel

from tests.support.design.painted import painted_lines
from tests.support.design.walk import described, visible_widgets

TEXT_RATIO = 4.5
"""The least contrast that WCAG AA allows text."""
SHAPE_RATIO = 3
"""The least contrast that WCAG AA allows a shape that has a meaning, such as a focus ring."""


def contrast(first, second):
    """Return the contrast ratio of two colours, from 1 to 21."""
    darker, lighter = sorted(map(_luminance, (first, second)))
    return (lighter + 0.05) / (darker + 0.05)


def faint_text(root):
    """Find the enabled labels, table cells and painted texts whose contrast is below WCAG AA."""
    texts = [(x.surface, x.area, x.text, x.ink) for x in painted_lines(root)]
    for label in visible_widgets(root):
        if isinstance(label, QLabel) and label.text().strip():
            ink = label.palette().color(label.foregroundRole())
            texts.append((label, label.rect(), label.text(), ink))
    image = root.grab().toImage().convertToFormat(QImage.Format.Format_RGB32)
    faults = {}
    for widget, area, text, ink in texts:
        if widget.isEnabled() and widget.visibleRegion().intersected(area).boundingRect() == area:
            ground = _ground(image, area.translated(widget.mapTo(root, QPoint())))
            if (ratio := contrast(_over(ink, ground), ground)) < TEXT_RATIO:
                colours = f"{ink.name()} on {ground.name()}"
                faults[widget, colours] = (
                    f"{described(widget)}: {text!r}, {colours}, has {ratio:.1f}"
                )
    return list(faults.values())


def _luminance(colour):
    channels = colour.redF(), colour.greenF(), colour.blueF()
    linear = (x / 12.92 if x <= 0.04045 else ((x + 0.055) / 1.055) ** 2.4 for x in channels)
    return sum(weight * x for weight, x in zip((0.2126, 0.7152, 0.0722), linear, strict=True))


def _ground(image, area):
    """Return the commonest colour in an area of an image."""
    scale = image.devicePixelRatio()
    part = image.copy(QRect(area.topLeft() * scale, area.size() * scale))
    colours, counts = np.unique(np.frombuffer(part.constBits(), np.uint32), return_counts=True)
    return QColor(int(colours[counts.argmax()]))


def _over(ink, ground):
    pairs = zip(ink.getRgbF()[:3], ground.getRgbF()[:3], strict=True)
    return QColor.fromRgbF(*(under + (over - under) * ink.alphaF() for over, under in pairs))
