"""Places the chart's labels so that none covers another: tags, pinned bands and own orders."""

from collections.abc import Iterator
from typing import NamedTuple

from PySide6.QtCore import QRectF

from ui.chart.axes import price_tag_rect
from ui.chart.canvas import label_width
from ui.chart.scene import BandEdge, Level, OrderLine, Scene
from ui.chart.viewport import Viewport, tag_height
from ui.market import words

_GAP = 3


class PlacedLabel(NamedTuple):
    rect: QRectF
    text: str
    tone: str
    solid: bool = False
    line: OrderLine | None = None


class Labels:
    def __init__(self, scene: Scene, viewport: Viewport) -> None:
        self._scene, self._viewport = scene, viewport
        self.pins = [*self._pins("↑"), *self._pins("↓")]
        """The bands that are out of view, at the pane's top or foot, with their distances."""
        self.tags: list[PlacedLabel] = []
        """The prices that are marked on the price axis."""
        self.orders: list[PlacedLabel] = []
        self._place_tags()
        self._place_orders()

    def _pins(self, arrow: str) -> Iterator[PlacedLabel]:
        """Yield the edges beyond one end, the nearest rightmost, in the fullest words that fit."""
        scene, viewport = self._scene, self._viewport
        present = scene.price
        if not present or not viewport.columns.shows_end:
            return
        edges = [edge for edge in scene.edges if viewport.arrow(edge.price) == arrow]
        edges.sort(key=lambda edge: abs(edge.price - present))

        def texts(edge: BandEdge) -> tuple[str, str, str]:
            distance = words.percent(words.change(edge.price, present))
            priced = f"{scene.price_text(edge.price)} {distance}"
            return f"{arrow} {edge.name} {priced}", f"{arrow} {priced}", f"{arrow} {distance}"

        pane = viewport.panes.prices
        wordings = list(zip(*map(texts, edges), strict=True))
        if not wordings:
            return
        fitting = (
            wording
            for wording, share in zip(wordings, (0.72, 0.98, 1), strict=True)
            if sum(label_width(text) + _GAP for text in wording) <= pane.width() * share
        )
        right = viewport.panes.price_axis.right()
        if any(level.solid and viewport.arrow(level.price) == arrow for level in scene.levels):
            right = pane.right()
        for edge, text in zip(edges, next(fitting, wordings[-1]), strict=True):
            width = label_width(text)
            rect = QRectF(right - width, viewport.label_top(edge.price), width, tag_height())
            yield PlacedLabel(rect, text, edge.tone)
            right -= width + _GAP

    def _place_tags(self) -> None:
        scene, viewport = self._scene, self._viewport
        levels = [level for level in scene.levels if level.solid]
        if viewport.columns.shows_end:
            levels += [Level(edge.price, edge.tone) for edge in scene.edges]
        levels += [Level(line.price, line.order.side) for line in scene.orders]
        levels += [level for level in scene.levels if not level.solid]
        tagged: set[int] = set()
        for level in levels:
            arrow = viewport.arrow(level.price)
            if level.price in tagged or (arrow and not level.solid):
                continue
            if rect := self._room_for(level):
                tagged.add(level.price)
                text = (level.text or scene.price_text(level.price)) + arrow
                self.tags.append(PlacedLabel(rect, text, level.tone, level.solid))

    def _room_for(self, level: Level) -> QRectF | None:
        """Return a place for a tag at its price, or next to a solid tag that is there."""
        rect = price_tag_rect(self._viewport, level.price)
        for tag in self.tags:
            if tag.solid and tag.rect.intersects(rect):
                above = self._viewport.y(level.price) < tag.rect.center().y()
                rect.moveTop(tag.rect.top() - rect.height() if above else tag.rect.bottom())
        taken = self.tags if level.solid else [*self.tags, *self.pins]
        pane = self._viewport.panes.prices
        within = pane.top() - 1 <= rect.top() and rect.bottom() <= pane.bottom() + 1
        return rect if within and not any(rect.intersects(x.rect) for x in taken) else None

    def _place_orders(self) -> None:
        """Put each label at the left of its line, or beside any in its way, while there is room."""
        scene, viewport = self._scene, self._viewport
        pane, present = viewport.panes.prices, scene.price or 0
        for line in sorted(scene.orders, key=lambda line: abs(line.price - present)):
            text = line.text
            if arrow := viewport.arrow(line.price):
                text = f"{arrow} {text} at {scene.price_text(line.price)}"
            top, height = viewport.label_top(line.price), tag_height()
            beside = [x.rect.right() for x in self.orders if abs(x.rect.top() - top) < height]
            rect = QRectF(max(beside, default=pane.left()) + _GAP, top, label_width(text), height)
            if not beside or rect.right() <= pane.left() + pane.width() * 0.75:
                self.orders.append(PlacedLabel(rect, text, line.order.side, line=line))
                self.pins = [pin for pin in self.pins if not pin.rect.intersects(rect)]
