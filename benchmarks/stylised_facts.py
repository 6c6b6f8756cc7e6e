"""The statistics by which a day's trades are compared with a real market's."""

from collections.abc import Callable, Iterable
from itertools import combinations
from statistics import mean, median
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.model.sessions import Session
from engine.model.times import MINUTE, instant
from engine.model.trades.trade import Trade
from engine.state.state import State

Series = NDArray[np.float64]
_OPEN, _CLOSE = 9 * 60, 16 * 60 + 50
"""The minutes of the day at which continuous trading starts and ends."""
_MIDDAY = slice(12 * 60 - _OPEN, 14 * 60 - _OPEN)


class Share(NamedTuple):
    """One share's day. Each series has one value for each minute of continuous trading."""

    sector: str
    returns: Series
    """The log return of the last trade, in basis points. The first is from the opening price."""
    volumes: Series
    closing_percent: float


class Measure(NamedTuple):
    name: str
    low: float
    high: float
    of: Callable[[list[Share]], float]


def shares_of(state: State, segment: str = "ZA01") -> list[Share]:
    """Return the day of each share in a segment, once the market has closed."""
    return [
        _share(state, symbol, state.today.trades_by_symbol[symbol].values())
        for symbol, listing in state.listings.items()
        if listing.instrument.segment == segment
    ]


def _share(state: State, symbol: str, trades: Iterable[Trade]) -> Share:
    on_book = [trade for trade in trades if trade.on_book]
    minutes = np.array([(trade.at - instant(state.day)) / MINUTE for trade in on_book])
    prices = np.log([trade.price for trade in on_book])
    ends = np.arange(_OPEN, _CLOSE + 1)
    last = prices[np.maximum(np.searchsorted(minutes, ends) - 1, 0)]
    sizes = [trade.size for trade in on_book]
    closing = sum(trade.size for trade in on_book if trade.session is Session.CLOSING_AUCTION)
    return Share(
        state.listings[symbol].instrument.sector,
        np.diff(last) * 10_000,
        np.histogram(minutes, ends, weights=sizes)[0].astype(float),
        100 * closing / sum(sizes),
    )


def _correlation(first: Series, second: Series) -> float:
    return float(np.corrcoef(first, second)[0, 1])


def _autocorrelation(series: Series, lag: int) -> float:
    return _correlation(series[:-lag], series[lag:])


def _excess_kurtosis(series: Series) -> float:
    return float(np.mean((series - series.mean()) ** 4) / series.var() ** 2 - 3)


def _median(of_share: Callable[[Share], float | np.float64]) -> Callable[[list[Share]], float]:
    return lambda shares: median(float(of_share(share)) for share in shares)


def _mean_correlation(shares: list[Share], *, within_sector: bool) -> float:
    """The mean correlation of five-minute returns, over all pairs or the pairs in one sector."""
    return mean(
        _correlation(*(share.returns.reshape(-1, 5).sum(axis=1) for share in pair))
        for pair in combinations(shares, 2)
        if pair[0].sector == pair[1].sector or not within_sector
    )


MEASURES = (
    Measure("Standard deviation, basis points", 5.6, 8.9, _median(lambda s: s.returns.std())),
    Measure("Excess kurtosis", 4, 20, _median(lambda s: _excess_kurtosis(s.returns))),
    Measure(
        "Autocorrelation of returns, lag 1",
        -0.19,
        -0.04,
        _median(lambda s: _autocorrelation(s.returns, 1)),
    ),
    Measure(
        "Autocorrelation of absolute returns, lag 1",
        0.09,
        0.28,
        _median(lambda s: _autocorrelation(abs(s.returns), 1)),
    ),
    Measure(
        "Autocorrelation of absolute returns, lag 10",
        0.01,
        0.12,
        _median(lambda s: _autocorrelation(abs(s.returns), 10)),
    ),
    Measure(
        "Deviation, first half hour over midday",
        1.9,
        3.2,
        _median(lambda s: s.returns[:30].std() / s.returns[_MIDDAY].std()),
    ),
    Measure(
        "Hourly volume, last hour over midday",
        1.6,
        2.5,
        _median(lambda s: s.volumes[-60:].mean() / s.volumes[_MIDDAY].mean()),
    ),
    Measure(
        "Correlation between shares",
        0.1,
        0.3,
        lambda shares: _mean_correlation(shares, within_sector=False),
    ),
    Measure(
        "Correlation within a sector",
        0.3,
        0.6,
        lambda shares: _mean_correlation(shares, within_sector=True),
    ),
    Measure("Closing auction, percent of volume", 10, 25, _median(lambda s: s.closing_percent)),
)
"""Each measure with its range in a real market. `docs/crowd.md` says where the ranges come from."""
