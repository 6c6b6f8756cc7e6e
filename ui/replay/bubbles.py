"""The picture's trades, as bubbles whose area is their size and whose colour is their aggressor."""

from math import sqrt
from typing import NamedTuple

import pyqtgraph as pg

from engine.model.orders import Side
from gateways.api.replay import ReplayTrade
from ui.kit.theme import theme
from ui.replay.episode import Episode
from ui.replay.heat import FIRM_TONE

_SMALLEST, _LARGEST = 6, 24
_MERGED_WITHIN = 9
"""Like trades that fall within a square of this many pixels make one bubble."""
_ARROW_FROM = 11
"""The least diameter of a bubble that has room for its aggressor's arrow."""
_ARROWS = {Side.BUY: "t1", Side.SELL: "t"}


class Bubble(NamedTuple):
    largest: ReplayTrade
    """The largest of the bubble's trades, which gives the bubble its place."""
    trades: int
    size: int
    diameter: int
    ring: str
    """The tone of the outline."""


def bubbles_of(episode: Episode, pixel_time: float, pixel_price: float) -> list[Bubble]:
    """Return the period's bubbles in the order to draw them. A pixel spans the time and price."""
    recording, _, period, highlight = episode
    groups: dict[tuple[object, ...], list[ReplayTrade]] = {}
    for made in recording.trades_between(*period):
        if (trade := made.trade).on_book:
            own = highlight.firm in (trade.buyer.owner.firm, trade.seller.owner.firm)
            ring = "text" if highlight.marks(trade) else FIRM_TONE if own else "panel"
            x = trade.at // (pixel_time * _MERGED_WITHIN)
            y = trade.price // (pixel_price * _MERGED_WITHIN)
            groups.setdefault((ring, x, y, made.aggressor, trade.live), []).append(made)
    sizes = {key: sum(made.trade.size for made in group) for key, group in groups.items()}
    # An uncrossing is far larger than any other trade, so it does not set the scale.
    full = max((size for key, size in sizes.items() if key[3]), default=1)
    crowding = min(max(sqrt(60 / max(len(groups), 1)), 0.55), 1)
    bubbles = []
    for key, group in groups.items():
        diameter = crowding * max(_LARGEST * sqrt(min(sizes[key] / full, 1)), _SMALLEST)
        largest = max(group, key=lambda made: made.trade.size)
        pixels = theme.scaled(round(diameter) + (3 if key[0] == "text" else 0))
        bubbles.append(Bubble(largest, len(group), sizes[key], pixels, str(key[0])))
    return sorted(bubbles, key=lambda bubble: (bubble.ring != "panel", -bubble.size))


class BubbleItems:
    def __init__(self, theme_name: str) -> None:
        self._theme_name = theme_name
        self.discs, self.arrows = pg.ScatterPlotItem(), pg.ScatterPlotItem()

    def draw(self, bubbles: list[Bubble], origin: int) -> None:
        """Draw each bubble at its time after `origin`. A cancelled trade is a cross."""
        name = self._theme_name
        pens = {
            tone: pg.mkPen(theme.colour(tone, name=name), width=1 if tone == "panel" else 1.5)
            for tone in ("panel", "text", FIRM_TONE)
        }
        brushes = {x: pg.mkBrush(theme.colour(x or "muted", 235, name)) for x in (*Side, None)}
        cancelled = pg.mkBrush(theme.colour("down", name=name))
        discs, arrows = [], []
        for made, _, _, diameter, ring in bubbles:
            place = made.trade.at - origin, made.trade.price
            disc = {"pos": place, "size": diameter, "pen": pens[ring]}
            if not made.trade.live:
                cross = {"symbol": "x", "size": max(diameter, _ARROW_FROM), "pen": pens["panel"]}
                discs.append(disc | cross | {"brush": cancelled})
                continue
            symbol = "o" if made.aggressor else "d"
            discs.append(disc | {"symbol": symbol, "brush": brushes[made.aggressor]})
            if made.aggressor and diameter >= _ARROW_FROM:
                arrow = _ARROWS[made.aggressor]
                arrows.append({"pos": place, "size": diameter // 3 + 1, "symbol": arrow})
        self.discs.setData(discs, antialias=True)
        ink = pg.mkBrush(theme.colour("on_colour", name=name))
        self.arrows.setData(arrows, pen=None, brush=ink, antialias=True)
