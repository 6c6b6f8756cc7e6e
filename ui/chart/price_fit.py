"""The automatic price scale, which fits the candles and takes in whatever comes near them."""

from collections.abc import Hashable, Iterator

from engine.model.prices import Price
from ui.chart.columns import Columns
from ui.chart.scene import Scene

_MIN_TICKS, _MIN_SHARE_OF_PRICE = 6, 0.002
"""The narrowest range that is shown, so that a move of one tick does not fill the chart."""
_NEAR_SHARE_OF_RANGE = 1 / 3
"""Anything is near if it lies beyond the candles by less than this share of their range."""
_NEAR_SHARE_OF_BAND = 0.22
"""A band's edge is also near when the price has only this share of the band's width left."""
_NEAR_SHARE_OF_PRICE = 0.005
"""An order is also near when it is within this share of the price."""
_RELEASE = 1.5
"""What has come into view stays until it is this many times as far as brought it in."""
_OUTLIER_RANGES = 3
"""A revised price is an outlier if it lies beyond the others by more than this many ranges."""
_PADDING, _MIN_FILL = 0.07, 0.62
"""A new range is padded at each end. It is kept until it is overrun, or less than this full."""


class PriceFit:
    """Remembers its last answer, so that the scale holds still while the price moves within it."""

    def __init__(self) -> None:
        self._range: tuple[float, float] | None = None
        self._near: set[Hashable] = set()

    def fit(self, scene: Scene, columns: Columns) -> tuple[float, float]:
        """Return the lowest and highest prices to show."""
        low, high = _widened(scene, _required(scene, columns))
        if columns.shows_end:
            low, high = self._with_near(scene, low, high)
        if self._range:
            bottom, top = self._range
            if bottom <= low and high <= top and high - low >= _MIN_FILL * (top - bottom):
                return self._range
        padding = (high - low) * _PADDING
        self._range = low - padding, high + padding
        return self._range

    def _with_near(self, scene: Scene, low: float, high: float) -> tuple[float, float]:
        present = scene.price or (low + high) / 2
        near: dict[Hashable, Price] = {}
        for key, price, reach in _optional(scene):
            slack = _RELEASE if key in self._near else 1
            beyond = max(low - price, price - high)
            near_candles = beyond <= (high - low) * _NEAR_SHARE_OF_RANGE * slack
            if near_candles or abs(price - present) <= reach * slack:
                near[key] = price
        self._near = set(near)
        return min([low, *near.values()]), max([high, *near.values()])


def _required(scene: Scene, columns: Columns) -> list[Price]:
    """Return the prices that must be in view. There is always at least one."""
    start, end = columns.period
    bars = scene.bars_between(start, end)
    prices = [bar.low for bar in bars] + [bar.high for bar in bars]
    prices += [
        marker.price for marker in scene.markers if marker.price and start <= marker.at < end
    ]
    for line in scene.lines:
        if line.fitted:
            steps = line.steps.between(max(start, line.fitted_since), end, columns.resolution)
            prices += [price for _, price in steps if price]
    if columns.shows_end:
        prices += [level.price for level in scene.levels if level.fitted]
        prices += [edge.price for edge in scene.edges if edge.fitted]
    if scene.revised:
        bodies = [price for bar in bars for price in (bar.open, bar.close)]
        prices = _without_outliers(scene, prices + bodies)
    if not prices:
        nearest = scene.bars_between(0, end)[-1:] or scene.bars[:1]
        prices = [nearest[0].close if nearest else scene.price or scene.ticks.at(0)]
    return prices


def _without_outliers(scene: Scene, prices: list[Price]) -> list[Price]:
    """Leave out the revised prices that stand alone. A run of them, as in a sweep, is kept."""
    revised = set(scene.revised)
    if not (kept := [price for price in prices if price not in revised]):
        return prices
    low, high = _widened(scene, kept)
    for price in sorted(revised.intersection(prices), key=lambda x: max(low - x, x - high)):
        if max(low - price, price - high) <= (high - low) * _OUTLIER_RANGES:
            kept.append(price)
            low, high = min(low, price), max(high, price)
    return kept


def _widened(scene: Scene, prices: list[Price]) -> tuple[float, float]:
    low, high = min(prices), max(prices)
    narrowest = max(_MIN_TICKS * scene.ticks.at(high), high * _MIN_SHARE_OF_PRICE)
    span = max(high - low, narrowest)
    bottom = max((low + high - span) / 2, 0)
    return bottom, bottom + span


def _optional(scene: Scene) -> Iterator[tuple[Hashable, Price, float]]:
    """Yield the key, the price and the reach of each thing that is shown only when near."""
    for index, edge in enumerate(scene.edges):
        yield (edge.name, index), edge.price, edge.width * _NEAR_SHARE_OF_BAND
    for level in scene.levels:
        yield (level.tone, level.name), level.price, 0
    for line in scene.orders:
        yield (line.order.id, line.movable), line.price, line.price * _NEAR_SHARE_OF_PRICE
