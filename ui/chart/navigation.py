"""Decides each scene's ranges: those that the user has set, or else ones that follow the price."""

from math import isclose

from ui.chart.columns import Columns
from ui.chart.panes import tag_height
from ui.chart.price_fit import PriceFit
from ui.chart.scene import Scene
from ui.kit.theme import theme

Range = tuple[float, float]

_MIN_WIDTH, _MAX_WIDTH = 0.5, 90
"""The limits of a column's width in pixels, between which the user may zoom."""
_USUAL_WIDTH, _FEWEST_COLUMNS = 8, 12
"""Until the user zooms, a few columns fill the pane, and narrow to the usual as more are added."""
_RIGHT_MARGIN = 18
_LEAD_IN = 3
"""How many columns are shown before a first day's first candle."""
_MIN_TICKS, _MAX_TIMES_PRICE = 2, 4
"""The limits of the range of prices to which the user may stretch the scale."""


class Navigation:
    def __init__(self, *, whole: bool = False) -> None:
        """With `whole`, every column is in view until the user zooms."""
        self.whole = whole
        self._width: float | None = None
        self._right: float | None = None
        self._prices: Range | None = None
        self._first_candle: int | None = None
        self._fit = PriceFit()

    @property
    def follows(self) -> bool:
        """Whether the view moves on with the newest column."""
        return self._right is None

    @property
    def fits_price(self) -> bool:
        return self._prices is None

    def columns(self, scene: Scene, pane_width: float) -> Columns:
        timeline = scene.timeline
        width = self._width or self._standard_width(scene, pane_width)
        count, end = pane_width / width, timeline.last + 1 + theme.scaled(_RIGHT_MARGIN) / width
        if self._right is not None:
            right = max(self._right, timeline.first + count / 2)
            self._right = right if right < end else None
        right = end if self._right is None else self._right
        return Columns(timeline, right - count, right, width)

    def prices(self, scene: Scene, columns: Columns, pane_height: float) -> Range:
        """Return the range of prices. A fitted one leaves room at each end for pinned labels."""
        if self._prices:
            return self._prices
        low, high = self._fit.fit(scene, columns)
        pixels = min(tag_height() + 3, pane_height / 4)
        margin = (high - low) * pixels / (pane_height - 2 * pixels)
        return low - margin, high + margin

    def set_columns(self, seen: Columns, left: float, right: float) -> None:
        """Take in a pan or a zoom. A zoom does not stop the view from following."""
        width = seen.width * (seen.right - seen.left) / (right - left)
        if isclose(width, seen.width, rel_tol=1e-6):
            if right < seen.right or not self.follows:
                self._right, self._width = right, seen.width
            return
        self._width = min(max(width, min(_MIN_WIDTH, seen.width)), _MAX_WIDTH)
        if self._width == width and not self.follows:
            self._right = right

    def set_prices(self, scene: Scene, low: float, high: float) -> None:
        """Take in a range of prices, if it is within the limits. It holds until `fit_price`."""
        middle = (low + high) / 2
        tick = scene.ticks.at(max(round(middle), 0))
        if _MIN_TICKS * tick <= high - low <= middle * _MAX_TIMES_PRICE:
            self._prices = low, high

    def fit_price(self) -> None:
        self._prices = None
        self._fit = PriceFit()

    def back_to_now(self) -> None:
        self._right = self._first_candle = None
        self.fit_price()

    def reset(self) -> None:
        """Go back to now, at the standard zoom."""
        self._width = None
        self.back_to_now()

    def _standard_width(self, scene: Scene, pane_width: float) -> float:
        """Return the width at which the columns fill the pane, within the standard limits.

        On a first day, the empty columns before the first candle that was in view do not count.
        """
        timeline, usual = scene.timeline, theme.scaled(_USUAL_WIDTH)
        room, first = max(pane_width - theme.scaled(_RIGHT_MARGIN), 1), timeline.first
        if first == 0 and not self.whole:
            if self._first_candle is None:
                since = timeline.start_of(timeline.last - round(room / usual))
                for bar in scene.bars_between(since, timeline.start_of(timeline.last + 1))[:1]:
                    self._first_candle = timeline.column(bar.start)
            first = min(max((self._first_candle or 0) - _LEAD_IN, 0), timeline.last)
        filling = room / (timeline.last + 1 - first)
        if self.whole:
            return min(filling, _MAX_WIDTH)
        return max(min(filling, room / _FEWEST_COLUMNS, _MAX_WIDTH), usual)
