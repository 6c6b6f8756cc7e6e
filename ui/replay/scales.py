"""The picture's scales: which prices are in view, its rows, and the times on its axis."""

from math import ceil

import numpy as np

from engine.model.prices import Price
from engine.model.ticks import Ticks
from engine.model.times import HOUR, MINUTE, SECOND, Instant, clock_text
from ui.kit.theme import theme
from ui.replay.episode import Episode, Period
from ui.replay.heat import Grid

PriceRange = tuple[float, float]

_LEAST_ROW_PIXELS = 6
_LEAST_MARGIN_TICKS = 6
_SAMPLES = 120
_TIME_GAP = 84
"""The fewest pixels between two times on an axis."""
_TIME_STEPS = (
    *(20, 50, 100, 200, 500),
    *(n * unit for unit in (SECOND, MINUTE) for n in (1, 2, 5, 10, 15, 30)),
    *(n * HOUR for n in (1, 2, 4, 12)),
)


def fitted_prices(episode: Episode, ticks: Ticks, fallback: Price) -> PriceRange:
    """Return prices that hold the period's trades, quotes and marked orders, and some depth."""
    recording, _, (start, end), highlight = episode
    rests, times = recording.rests, np.linspace(start, end, _SAMPLES).astype(int).tolist()
    bids, offers = ([steps.before(at) for at in times] for steps in recording.best.values())
    quotes = [price for price in bids + offers if price]
    spreads = [abs(offer - bid) for bid, offer in zip(bids, offers, strict=True) if bid and offer]
    prices = [x.trade.price for x in recording.trades_between(start, end) if x.trade.on_book]
    if quotes:
        prices += np.percentile(quotes, [2, 98]).tolist()
    marked = np.isin(rests.order, list(highlight.orders)) & rests.shown_between(start, end)
    wanted = rests.price[marked].tolist()
    low, high = min(prices or wanted or [fallback]), max(prices or wanted or [fallback])
    spread = min(float(np.median(spreads)), high / 100) if spreads else 0
    margin = max((high - low) / 5, 3 * spread, _LEAST_MARGIN_TICKS * ticks.at(round(high)))
    low = min([low - margin, *(price - margin / 2 for price in wanted)])
    high = max([high + margin, *(price + margin / 2 for price in wanted)])
    return max(low, 0), high


def grid_for(period: Period, prices: PriceRange, tick: Price, width: float, height: float) -> Grid:
    """Return a column for each pixel, and rows of as few whole ticks as can be told apart."""
    low, high = prices
    least = (high - low) * theme.scaled(_LEAST_ROW_PIXELS) / max(height, 1)
    row_height = max(ceil(least / tick), 1) * tick
    first = int(low // row_height) * row_height
    return Grid(
        period, max(round(width), 1), first, row_height, int(high - first) // row_height + 2
    )


def round_times(period: Period, width: float) -> list[tuple[Instant, str]]:
    """Return the round times to mark along `width` pixels, with their texts."""
    start, end = period
    least = (end - start) * theme.scaled(_TIME_GAP) / max(width, 1)
    step = next((step for step in _TIME_STEPS if step >= least), _TIME_STEPS[-1])
    precision = "minutes" if step >= MINUTE else "seconds" if step >= SECOND else "milliseconds"
    times = range(ceil(start / step) * step, ceil(end), step)
    return [(at, clock_text(at, precision)) for at in times]
