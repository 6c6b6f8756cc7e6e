"""The crosshair, its tags on both axes, and its readout of one column."""

from typing import NamedTuple

from PySide6.QtCore import QRectF, Qt

from engine.model.prices import Price
from ui.chart.axes import centred_on_time_axis, column_title, price_tag_rect
from ui.chart.canvas import PADDING, Canvas, elided, label_width
from ui.chart.labels import Labels
from ui.chart.painting import bar_tone
from ui.chart.scene import OrderLine, Scene
from ui.chart.viewport import Viewport, tag_height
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
        change = words.change(bar.close, before[0].close if before else bar.open)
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


def paint_crosshair(canvas: Canvas, scene: Scene, viewport: Viewport, at: Crosshair) -> None:
    pane, x = viewport.panes.both, viewport.columns.x(at.column + 0.5)
    canvas.set_pen("muted", 200, Qt.PenStyle.DashLine)
    if pane.left() <= x <= pane.right():
        canvas.down(pane, x)
    y = pane.bottom()
    if at.price is not None:
        y = viewport.y(at.price)
        if not viewport.arrow(at.price):
            canvas.across(pane, y)
        tag = price_tag_rect(viewport, at.price)
        canvas.label(tag, scene.price_text(at.price), "muted", solid=True)
    title = column_title(scene, at.column)
    canvas.label(centred_on_time_axis(viewport, x, label_width(title)), title, "muted", solid=True)
    _paint_readout(canvas, viewport, *readout(scene, at.column), y)


def paint_held_order(
    canvas: Canvas, scene: Scene, viewport: Viewport, labels: Labels, line: OrderLine, price: Price
) -> None:
    """Draw an order that is under the pointer, at its own price or where it is being dragged."""
    pane, side, price_text = viewport.panes.prices, line.order.side, scene.price_text(price)
    if not viewport.arrow(price):
        canvas.fill([QRectF(pane.left(), round(viewport.y(price)), pane.width(), 2)], side)
    canvas.label(price_tag_rect(viewport, price), price_text, side, solid=True)
    if price != line.price:
        text = f"{line.text}: {scene.price_text(line.price)} → {price_text}"
        rect = QRectF(pane.left() + 3, viewport.label_top(price), label_width(text), tag_height())
        canvas.label(rect, text, side, solid=True)
        return
    for label in labels.orders:
        canvas.label(label.rect, label.text, label.tone, solid=label.line is line)
    hint = "Drag to move it, or right-click." if line.movable else "Right-click for its menu."
    figures = [Reading("", f"{line.text} at {price_text}", side), Reading("", hint, "muted")]
    _paint_readout(canvas, viewport, figures, [], viewport.label_top(price))


def _paint_readout(
    canvas: Canvas, viewport: Viewport, figures: list[Reading], events: list[Reading], avoid: float
) -> None:
    """Draw the readout at the top left, or at the bottom left if it would cover the y `avoid`."""
    pane, height = viewport.panes.both, tag_height()
    rows: list[list[Reading]] = [[]]
    for figure in figures:
        if rows[-1] and sum(map(_width, [*rows[-1], figure])) > pane.width():
            rows.append([])
        rows[-1].append(figure)
    rows += [[x._replace(text=elided(x.text, pane.width() - 2 * PADDING))] for x in events]
    box = QRectF(
        pane.left(), pane.top(), max(sum(map(_width, x)) for x in rows), height * len(rows)
    )
    if avoid < box.bottom() + 2:
        box.moveBottom(pane.bottom())
    canvas.plate(box, "raised", 240)
    for number, readings in enumerate(rows):
        rect = QRectF(box.left(), box.top() + number * height, box.width(), height)
        for reading in readings:
            canvas.text(rect, reading.name, "muted")
            canvas.text(rect.translated(_name_width(reading), 0), reading.text, reading.tone)
            rect.translate(_width(reading), 0)


def _name_width(reading: Reading) -> int:
    return theme.width(f"{reading.name} ", small=True) if reading.name else 0


def _width(reading: Reading) -> int:
    return _name_width(reading) + label_width(reading.text, bold=False)
