"""The chart's data, built from the tape. Unlike elsewhere, prices here are floats in cents."""

from bisect import bisect_right
from copy import copy
from dataclasses import dataclass
from math import nan
from typing import TypeVar

from engine.model.events import IndicativeChanged, Printed, PrintRevised, SessionChanged
from engine.model.listing import Listing
from engine.model.prices import CENT
from engine.model.sessions import CALLS, HELD, Session
from engine.model.times import MINUTE, SECOND, Instant
from engine.model.trades.trade import ON_BOOK, TradeType
from gateways.api.history import TapeEvent

T = TypeVar("T")

BUCKETS = (15 * SECOND, MINUTE, 5 * MINUTE)
"""The duration of a candle, for each of the chart's time spans."""

Edges = tuple[float, float, float, float]
"""The dynamic band's low and high, then those of the static band or the price limits.

An edge that does not apply is NaN.
"""


@dataclass(slots=True)
class Candle:
    start: Instant
    open: float
    high: float
    low: float
    close: float
    volume: int = 0


def as_revised(tape: list[TapeEvent]) -> list[TapeEvent]:
    """Returns the tape with each trade as it now stands, and without the cancelled trades."""
    latest = {event.print.id: event.print for event in tape if isinstance(event, PrintRevised)}
    revised: list[TapeEvent] = []
    for event in tape:
        if isinstance(event, Printed) and (shown := latest.get(event.print.id)):
            revised += [Printed(event.at, event.symbol, shown)] if shown.size else []
        elif not isinstance(event, PrintRevised):
            revised.append(event)
    return revised


class Series:
    """One instrument's candles, bands, sessions and indicative prices through the day."""

    def __init__(self, listing: Listing) -> None:
        self._listing = copy(listing)
        self._candles: dict[int, list[Candle]] = {bucket: [] for bucket in BUCKETS}
        self._bands: list[tuple[Instant, Edges]] = []
        self._sessions: list[tuple[Instant, Session]] = []
        self._indicatives: list[tuple[Instant, float]] = []
        self.uncrossings: list[tuple[Instant, float]] = []

    def apply(self, event: TapeEvent) -> None:
        if isinstance(event, Printed):
            if event.print.type in ON_BOOK:
                self._add_trade(event)
            return
        if isinstance(event, IndicativeChanged):
            indicative = event.indicative
            self._indicatives.append((event.at, indicative.price / CENT if indicative else nan))
            return
        self._listing.apply(event)
        if isinstance(event, SessionChanged):
            self._sessions.append((event.at, event.phase.session))
        if self._sessions:
            self._bands.append((event.at, edges_of(self._listing)))

    def candles(self, bucket: int, since: Instant) -> list[Candle]:
        candles = self._candles[bucket]
        return candles[bisect_right(candles, since - bucket, key=lambda c: c.start) :]

    def bands(self, since: Instant, resolution: int) -> list[tuple[Instant, Edges]]:
        return _steps(self._bands, since, resolution)

    def indicatives(self, since: Instant, resolution: int) -> list[tuple[Instant, float]]:
        """Returns the changes of the indicative price, which is NaN while there is none."""
        return _steps(self._indicatives, since, resolution)

    def calls_and_halts(self, now: Instant) -> list[tuple[Instant, Instant, Session]]:
        """Returns the start, end and session of each call, break and halt so far."""
        ends = [at for at, _ in self._sessions[1:]] + [now]
        return [
            (start, end, session)
            for (start, session), end in zip(self._sessions, ends, strict=False)
            if session in CALLS or session in (*HELD, Session.BREAK)
        ]

    def _add_trade(self, event: Printed) -> None:
        price = event.print.price / CENT
        if event.print.type in (TradeType.UNCROSSING, TradeType.VOLUME_AUCTION):
            self.uncrossings.append((event.at, price))
        for bucket, candles in self._candles.items():
            start = event.at // bucket * bucket
            if not candles or candles[-1].start != start:
                candles.append(Candle(start, price, price, price, price))
            candle = candles[-1]
            candle.high, candle.low = max(candle.high, price), min(candle.low, price)
            candle.close = price
            candle.volume += event.print.size


def _steps(
    steps: list[tuple[Instant, T]], since: Instant, resolution: int
) -> list[tuple[Instant, T]]:
    """Returns the steps from the one in force at `since`, keeping the last in each `resolution`."""
    first = max(bisect_right(steps, since, key=lambda step: step[0]) - 1, 0)
    return list({step[0] // resolution: step for step in steps[first:]}.values())


def edges_of(listing: Listing) -> Edges:
    if not (bands := listing.bands()):
        limits = listing.price_limits
        return (nan, nan, limits.low / CENT, limits.high / CENT) if limits else (nan, nan, nan, nan)
    dynamic, static = bands
    dynamic_low, dynamic_high = dynamic.edges(listing.ticks)
    static_low, static_high = static.edges(listing.ticks)
    return dynamic_low / CENT, dynamic_high / CENT, static_low / CENT, static_high / CENT
