"""Places a scene's labels so that none covers another: tags, pinned bands, orders and captions."""

from collections.abc import Iterator
from math import floor

from PySide6.QtCore import QRectF

from engine.model.prices import change_bp
from ui.chart.columns import Columns
from ui.chart.label_item import Look, PlacedLabel, label_width
from ui.chart.panes import Pane, tag_height
from ui.chart.scene import BandEdge, Level, OrderLine, Scene
from ui.market import words

MAX_LABELLED_ORDERS = 16
"""How many order lines, the nearest to the price, may have a label and be dragged."""

_GAP = 3
_TAGS_FOR_PINS = 4
"""In a pane that is lower than this many tags, pinned bands would cover the candles."""


class Labels:
    def __init__(self, scene: Scene, columns: Columns, pane: Pane, right: float) -> None:
        """`pane` is the price pane, whose axis ends at the pixel `right`."""
        self._scene, self._columns, self._pane, self._right = scene, columns, pane, right
        self._box = pane.box
        self.pins = [*self._pins("↑"), *self._pins("↓")]
        """The bands that are out of view, at the pane's top or foot, with their distances."""
        self.orders: list[tuple[OrderLine, PlacedLabel]] = []
        self.tags: list[PlacedLabel] = []
        """The prices that are marked on the price axis."""
        self.captions = [*self._shade_captions(), *self._outlier_captions()]
        self._place_orders()
        self._place_tags()
        self._place_level_captions()

    def tag_rect(self, price: float) -> QRectF:
        left = self._box.right() + 2
        return QRectF(left, self._pane.label_top(price), self._right - left, tag_height())

    def _pins(self, arrow: str) -> Iterator[PlacedLabel]:
        """Yield the edges beyond one end, the nearest rightmost, in the fullest words that fit."""
        scene, pane, present = self._scene, self._pane, self._scene.price
        edges = [edge for edge in scene.edges if pane.arrow(edge.price) == arrow]
        has_room = self._box.height() >= _TAGS_FOR_PINS * tag_height()
        if not (present and edges and has_room and self._columns.shows_end):
            return
        edges.sort(key=lambda edge: abs(edge.price - present))

        def texts(edge: BandEdge) -> tuple[str, str, str]:
            distance = words.percent(change_bp(edge.price, present))
            priced = f"{scene.price_text(edge.price)} {distance}"
            short = f"{arrow} {edge.name[0].upper()}"
            return f"{arrow} {edge.name} {priced}", f"{short} {priced}", f"{short} {distance}"

        wordings = list(zip(*map(texts, edges), strict=True))
        fitting = (
            wording
            for wording, share in zip(wordings, (0.9, 1, 1), strict=True)
            if sum(label_width(text) + _GAP for text in wording) <= self._box.width() * share
        )
        right = self._box.right() - 1
        for edge, text in zip(edges, next(fitting, wordings[-1]), strict=True):
            width = label_width(text)
            rect = QRectF(right - width, pane.label_top(edge.price), width, tag_height())
            yield PlacedLabel(rect, text, edge.tone)
            right -= width + _GAP

    def _place_orders(self) -> None:
        """Put each label at the left of its line, or beside any in its way, while there is room."""
        scene, box, present = self._scene, self._box, self._scene.price or 0
        nearest = sorted(scene.orders, key=lambda line: abs(line.price - present))
        for line in nearest[:MAX_LABELLED_ORDERS]:
            text = line.text
            if arrow := self._pane.arrow(line.price):
                text = f"{arrow} {text} at {scene.price_text(line.price)}"
            top, height = self._pane.label_top(line.price), tag_height()
            beside = [x.rect.right() for _, x in self.orders if abs(x.rect.top() - top) < height]
            rect = QRectF(max(beside, default=box.left()) + _GAP, top, label_width(text), height)
            if not beside or rect.right() <= box.left() + box.width() * 0.75:
                self.orders.append((line, PlacedLabel(rect, text, line.order.side)))
                self.pins = [pin for pin in self.pins if not pin.rect.intersects(rect)]

    def _place_tags(self) -> None:
        scene = self._scene
        levels = [level for level in scene.levels if level.solid]
        if self._columns.shows_end:
            levels += [Level(edge.price, edge.tone) for edge in scene.edges]
        levels += [Level(line.price, line.order.side) for line, _ in self.orders]
        levels += [level for level in scene.levels if not level.solid]
        tagged: set[int] = set()
        for level in levels:
            arrow = self._pane.arrow(level.price)
            if level.price in tagged or (arrow and not level.solid):
                continue
            if rect := self._room_for(level):
                tagged.add(level.price)
                text = (level.text or scene.price_text(level.price)) + arrow
                look = Look.SOLID if level.solid else Look.TINTED
                self.tags.append(PlacedLabel(rect, text, level.tone, look))

    def _room_for(self, level: Level) -> QRectF | None:
        """Return a place for a tag at its price, or next to a solid tag that is there."""
        rect, box = self.tag_rect(level.price), self._box
        for tag in self.tags:
            if tag.look is Look.SOLID and tag.rect.intersects(rect):
                above = self._pane.pixel_y(level.price) < tag.rect.center().y()
                rect.moveTop(tag.rect.top() - rect.height() if above else tag.rect.bottom())
        within = box.top() - 1 <= rect.top() and rect.bottom() <= box.bottom() + 1
        return rect if within and not any(rect.intersects(x.rect) for x in self.tags) else None

    def _shade_captions(self) -> Iterator[PlacedLabel]:
        """Yield the name of each call and halt, in the volume pane, where it has no bars."""
        columns, timeline = self._columns, self._scene.timeline
        for shade in self._scene.shades:
            left = max(timeline.column(shade.start) + 0.8, columns.left, timeline.first)
            end = columns.right if shade.end is None else timeline.position(shade.end)
            width = label_width(shade.name, bold=False)
            if width <= (min(end, columns.right) - left) * columns.width:
                rect = QRectF(self._pane.pixel_x(left), self._box.bottom(), width, tag_height())
                yield PlacedLabel(rect, shade.name, shade.tone, Look.PLAIN)

    def _outlier_captions(self) -> Iterator[PlacedLabel]:
        """Yield the price of each revised trade that is out of view, at the edge, by its candle."""
        scene, pane, box = self._scene, self._pane, self._box
        taken = [pin.rect for pin in self.pins]
        for bar in scene.bars_between(*self._columns.period) if scene.revised else ():
            for price in {bar.low, bar.high}.intersection(scene.revised):
                text = f"{pane.arrow(price)} {scene.price_text(price)}"
                width, middle = label_width(text), scene.timeline.column(bar.start) + 0.5
                left = max(min(pane.pixel_x(middle) - width / 2, box.right() - width), box.left())
                rect = QRectF(left, pane.label_top(price), width, tag_height())
                if pane.arrow(price) and not any(map(rect.intersects, taken)):
                    taken.append(rect)
                    yield PlacedLabel(rect, text, "text")

    def _place_level_captions(self) -> None:
        """Name each level beside its line, at the first place that is clear of the candles."""
        box, height = self._box, tag_height()
        for level in self._scene.levels:
            if not (level.name and level.ruled) or self._pane.arrow(level.price):
                continue
            taken = [*self.pins, *self.captions, *(label for _, label in self.orders)]
            y, width = self._pane.pixel_y(level.price), label_width(level.name, bold=False)
            places = [
                rect
                for left in range(int(box.left()), int(box.right()), width)
                for top in (y - height, y + 1)
                if box.contains(rect := QRectF(left, top, width, height))
                and not any(rect.intersects(other.rect) for other in taken)
            ]
            if places:
                rect = next(filter(self._is_clear_of_candles, places), places[0])
                self.captions.append(PlacedLabel(rect, level.name, level.tone, Look.BACKED))

    def _is_clear_of_candles(self, rect: QRectF) -> bool:
        """A candle that only reaches the level, and so the caption's edge, is not in the way."""
        area = self._pane.mapSceneToView(rect.adjusted(0, 2, 0, -2)).boundingRect()
        columns = floor(area.left()), floor(area.right()) + 1
        bars = self._scene.bars_between(*map(self._scene.timeline.start_of, columns))
        return all(bar.high < area.top() or bar.low > area.bottom() for bar in bars)
