"""The crosshair, its tags on both axes, and its readout of one column."""

from collections.abc import Iterator
from typing import NamedTuple

import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QFontMetrics

from engine.model.prices import Price, change_bp
from ui.chart.axes import column_title
from ui.chart.figure import Figure
from ui.chart.label_item import PADDING, LabelItem, Look, PlacedLabel, label_width
from ui.chart.panes import tag_height
from ui.chart.scene import OrderLine, Scene, bar_tone
from ui.kit.theme import theme
from ui.market import words

_MAX_EVENTS = 3


class Crosshair(NamedTuple):
    column: int
    price: Price | None
    """A valid price, or None over the volume pane."""


class Reading(NamedTuple):
    """A figure of the readout, or with no name a sentence."""

    name: str
    text: str
    tone: str


def readout(scene: Scene, column: int) -> tuple[list[Reading], list[Reading]]:
    """Return a column's figures, and a sentence for each of its latest events."""
    start, end = scene.timeline.start_of(column), scene.timeline.start_of(column + 1)
    figures = [Reading("", "No trades", "muted")]
    for bar in scene.bars_between(start, end):
        prices = {"O": bar.open, "H": bar.high, "L": bar.low, "C": bar.close}
        figures = [Reading(key, scene.price_text(x), bar_tone(bar)) for key, x in prices.items()]
        before = scene.bars_between(0, start)[-1:]
        change = change_bp(bar.close, before[0].close if before else bar.open)
        figures.append(Reading("", words.percent(change), words.direction(change)))
        figures.append(
            Reading("Vol" if scene.lot == 1 else "Lots", scene.size_text(bar.volume), "text")
        )
        if own := scene.own_volumes.get(bar.start):
            figures.append(Reading("Yours", scene.size_text(own), scene.own_tone))
    for line in scene.lines:
        if line.name and (price := line.steps.before(end)):
            text = words.average(price) if line.sloped else scene.price_text(price)
            figures.append(Reading(line.name, text, line.tone))
    shades = (x for x in scene.shades if x.start < end and (x.end is None or x.end > start))
    events = [Reading("", shade.name, shade.tone) for shade in shades]
    events += [Reading("", x.text, x.tone) for x in scene.markers if start <= x.at < end]
    if len(events) > _MAX_EVENTS:
        more = Reading("", f"and {len(events) - _MAX_EVENTS + 1:,} more", "muted")
        events = [*events[1 - _MAX_EVENTS :], more]
    return figures, events


class CrosshairItems:
    """Shows the crosshair or, in its place, the order that the pointer is on."""

    def __init__(self, figure: Figure) -> None:
        self._figure = figure
        self._across = pg.InfiniteLine(angle=0)
        self._down = [pg.InfiniteLine(angle=90), pg.InfiniteLine(angle=90)]
        self._lines = [self._across, *self._down]
        panes = figure.prices, figure.prices, figure.volumes
        for line, pane in zip(self._lines, panes, strict=True):
            line.setZValue(20)
            pane.addItem(line, ignoreBounds=True)
        self.label_item = LabelItem()
        self.label_item.setZValue(3)
        figure.scene().addItem(self.label_item)
        self.restyle()
        self.hide()

    def restyle(self) -> None:
        for line in self._lines:
            line.setPen(theme.colour("muted", 200), style=Qt.PenStyle.DashLine)

    def hide(self) -> None:
        self._show([])

    def show_crosshair(self, at: Crosshair) -> None:
        figure, scene = self._figure, self._figure.shown
        for line in self._down:
            line.setValue(at.column + 0.5)
        title = column_title(scene, at.column)
        width, middle = label_width(title), figure.prices.pixel_x(at.column + 0.5)
        left = round(max(min(middle - width / 2, figure.width() - width), 0))
        rect = QRectF(left, figure.volumes.box.bottom() + 2, width, tag_height())
        labels = [PlacedLabel(rect, title, "muted", Look.SOLID)]
        if at.price:
            self._across.setValue(at.price)
            labels.append(self._tag(at.price, "muted"))
        labels += self._readout(*readout(scene, at.column), at.price)
        self._show(labels, self._lines if at.price else self._down)

    def show_hovered(self, line: OrderLine) -> None:
        side, text = line.order.side, f"{line.text} at {self._figure.shown.price_text(line.price)}"
        figures = [
            Reading("", text, side),
            Reading("", "Drag to move it, or right-click.", "muted"),
        ]
        self._show([self._tag(line.price, side), *self._readout(figures, [], line.price)])

    def show_dragged(self, line: OrderLine, price: Price) -> None:
        pane, price_text, side = self._figure.prices, self._figure.shown.price_text, line.order.side
        text = f"{line.text}: {price_text(line.price)} → {price_text(price)}"
        rect = QRectF(pane.box.left() + 3, pane.label_top(price), label_width(text), tag_height())
        self._show([self._tag(price, side), PlacedLabel(rect, text, side, Look.SOLID)])

    def _show(self, labels: list[PlacedLabel], lines: list[pg.InfiniteLine] | None = None) -> None:
        self.label_item.show_labels(labels)
        for line in self._lines:
            line.setVisible(line in (lines or ()))

    def _tag(self, price: Price, tone: str) -> PlacedLabel:
        figure = self._figure
        rect, text = figure.labels.tag_rect(price), figure.shown.price_text(price)
        return PlacedLabel(rect, text, tone, Look.SOLID)

    def _readout(
        self, figures: list[Reading], events: list[Reading], avoid: Price | None
    ) -> Iterator[PlacedLabel]:
        """Yield the readout at the top left, or at the bottom left if it would cover a price."""
        pane, height = self._figure.prices, tag_height()
        box, rows = pane.box, _rows(figures, events, pane.box.width())
        box.setRect(box.x(), box.y(), max(sum(map(_width, x)) for x in rows), height * len(rows))
        if avoid and pane.label_top(avoid) < box.bottom():
            box.moveBottom(self._figure.volumes.box.bottom())
        for pin in reversed(self._figure.labels.pins):
            if pin.rect.intersects(box):
                box.setRight(max(box.right(), pin.rect.right()))
        yield PlacedLabel(box, "", "faint")
        for number, readings in enumerate(rows):
            left, top = box.left(), box.top() + number * height
            for reading in readings:
                rect = QRectF(left, top, _width(reading), height)
                yield PlacedLabel(rect, reading.name, "muted", Look.PLAIN)
                rect = rect.adjusted(_name_width(reading), 0, 0, 0)
                yield PlacedLabel(rect, reading.text, reading.tone, Look.PLAIN)
                left += _width(reading)


def _rows(figures: list[Reading], events: list[Reading], room: float) -> list[list[Reading]]:
    """Wrap the figures to a width, and give each event a row of its own."""
    rows: list[list[Reading]] = [[]]
    for figure in figures:
        if rows[-1] and sum(map(_width, [*rows[-1], figure])) > room:
            rows.append([])
        rows[-1].append(figure)
    metrics = QFontMetrics(theme.font(small=True))
    for event in events:
        text = metrics.elidedText(event.text, Qt.TextElideMode.ElideRight, int(room) - 2 * PADDING)
        rows.append([event._replace(text=text)])
    return rows


def _name_width(reading: Reading) -> int:
    return theme.width(f"{reading.name} ", small=True) if reading.name else 0


def _width(reading: Reading) -> int:
    return _name_width(reading) + label_width(reading.text, bold=False)
