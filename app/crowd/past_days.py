"""The simulated daily bars with which a new market starts.

Each price walks backwards from the instrument's previous close, so the last bar ends exactly
there. A share's return is the sum of the market's, its sector's and its own. A warrant or an ETF
that has an underlying follows it instead, and an index is worked out from its members.

A market stores these bars when they are first asked for, so a change here does not alter a past
that someone has seen.
"""

from functools import cache
from typing import NamedTuple

from app.crowd.config import CrowdConfig
from app.crowd.day_plan import DayPlan
from app.crowd.seeded_random import SeededRandom
from engine.model.indices import Index
from engine.model.prices import BP, CENT, Price
from engine.model.reference.calendar import previous_trading_day
from engine.model.reference.instruments import Instrument
from engine.model.reference.profile import MarketDefinition
from engine.model.ticks import PriceLimits, Ticks, limits_around
from engine.model.times import Instant, date_of, instant
from engine.state.reducers import REDUCERS
from engine.state.state import State
from gateways.api.bars import Bar
from gateways.views.bars_today import first_indices

# The standard deviation of each part of a day's return, in basis points.
MARKET_BP = 85
SECTOR_BP = 95
SHARE_BP = 115
FUND_BP = 40
"""The own part of an instrument that is no ordinary share and has no underlying."""
GAP_BP = 35
"""The deviation of the open from where it is expected, and of the high and low beyond the body."""

MAX_GEARED_BP = 6_000
"""The furthest that following an underlying moves a price in a day."""
USUAL_VOLUME = 200_000
"""The daily volume of an instrument that has no `adv`, in a market with no crowd."""


class _Move(NamedTuple):
    """One day's prices, in basis points from the close of the day before."""

    open: int
    high: int
    low: int
    close: int


def past_days(
    definition: MarketDefinition,
    seed: int,
    start: Instant,
    count: int,
    crowd: CrowdConfig | None = None,
) -> dict[str, list[Bar]]:
    """Return the bars of the `count` trading days before `start`, by symbol or index name."""
    day = date_of(start)
    midnights: list[Instant] = []
    for _ in range(count):
        day = previous_trading_day(definition.profile.calendar, day)
        midnights.insert(0, instant(day))
    volumes = _usual_volumes(definition, crowd, start)
    return _Simulation(definition, seed, midnights, volumes).all_bars()


def _usual_volumes(
    definition: MarketDefinition, crowd: CrowdConfig | None, start: Instant
) -> dict[str, int]:
    """Return each instrument's `adv` or, if it has none, what the crowd trades in a day."""
    if crowd is None:
        return {one.symbol: one.adv or USUAL_VOLUME for one in definition.instruments}
    state = State(definition, REDUCERS)
    state.day = date_of(start)
    plan = DayPlan(crowd, state)
    return {symbol: plan.of(state, symbol).liquidity.daily_volume for symbol in state.listings}


class _Simulation:
    def __init__(
        self,
        definition: MarketDefinition,
        seed: int,
        midnights: list[Instant],
        volumes: dict[str, int],
    ) -> None:
        self._volumes = volumes
        self._profile = definition.profile
        self._instruments = {one.symbol: one for one in definition.instruments}
        self._indices = first_indices(definition)
        self._seed = seed
        self._midnights = midnights
        self._bars: dict[str, list[Bar]] = {}
        self._factor = cache(self._returns)

    def all_bars(self) -> dict[str, list[Bar]]:
        """Make each name's bars after those that they depend on.

        If underlyings form a loop, as when a share follows its own index, the loop's first
        instrument moves by itself.
        """
        indices = [name for name, index in self._indices.items() if index.members]
        waiting = [*self._instruments, *indices]
        known = set(waiting)
        while waiting:
            ready = [name for name in waiting if self._needs(name) & known <= self._bars.keys()]
            for name in ready or waiting[:1]:
                if instrument := self._instruments.get(name):
                    self._bars[name] = self._instrument_bars(instrument)
                else:
                    self._bars[name] = self._index_bars(self._indices[name])
            waiting = [name for name in waiting if name not in self._bars]
        return self._bars

    def _needs(self, name: str) -> set[str]:
        if instrument := self._instruments.get(name):
            return {self._underlying(instrument)}
        return set(self._indices[name].members)

    def _underlying(self, instrument: Instrument) -> str:
        name = instrument.underlying
        if name not in self._instruments and (sector := self._indices.sector(name)):
            return sector.name
        return name

    def _random(self, name: str) -> SeededRandom:
        return SeededRandom(self._seed, f"past {name}", 0)

    def _returns(self, name: str, deviation: int) -> list[int]:
        rng = self._random(f"returns of {name}")
        return [rng.near_normal(deviation) for _ in self._midnights]

    def _instrument_bars(self, instrument: Instrument) -> list[Bar]:
        rng = self._random(instrument.symbol)
        if followed := self._bars.get(self._underlying(instrument)):
            moves = _geared_moves(followed, instrument.gearing)
        else:
            moves = self._own_moves(instrument, rng)
        prices = self._prices(instrument, moves)
        volumes = _volumes(instrument.lot, self._volumes[instrument.symbol], moves, rng)
        days = zip(self._midnights, prices, volumes, strict=True)
        return [Bar(midnight, *day, volume) for midnight, day, volume in days]

    def _own_moves(self, instrument: Instrument, rng: SeededRandom) -> list[_Move]:
        own = FUND_BP if instrument.sub_type else SHARE_BP
        parts = [self._factor("the market", MARKET_BP), self._returns(instrument.symbol, own)]
        for sector in self._indices.containing(instrument.symbol)[1:]:
            parts.append(self._factor(f"the sector {sector.name}", SECTOR_BP))
        moves = []
        for close in map(sum, zip(*parts, strict=True)):
            # About a quarter of a day's move has happened by the open.
            opened = close // 4 + rng.near_normal(GAP_BP)
            high = max(opened, close) + rng.skewed(GAP_BP)
            low = min(opened, close) - rng.skewed(GAP_BP)
            moves.append(_Move(opened, high, low, close))
        return moves

    def _prices(
        self, instrument: Instrument, moves: list[_Move]
    ) -> list[tuple[Price, Price, Price, Price]]:
        """Return each day's open, high, low and close, on the tick and within the day's limits."""
        segment = self._profile.segments[instrument.segment]
        ticks = Ticks(instrument.tick, segment.ticks)
        highest = ticks.floor(self._profile.limits.price_cents * CENT)
        days = []
        # The unrounded price is carried on, so that a price of a few ticks still moves.
        close = unrounded = instrument.previous_close
        for move in reversed(moves):
            unrounded = min(max(unrounded * BP // (BP + move.close), ticks.at(0)), highest)
            before, floor, ceiling = ticks.nearest(unrounded), 0, highest
            if percents := segment.price_limits:
                before, limits = _within_reach(before, close, percents, ticks)
                floor, ceiling = limits.low, min(limits.high, highest)
            opened, high, low = (
                min(max(ticks.nearest(unrounded * (BP + bp), BP), floor), ceiling)
                for bp in move[:3]
            )
            days.append((opened, max(high, opened, close), min(low, opened, close), close))
            close = before
        return days[::-1]

    def _index_bars(self, index: Index) -> list[Bar]:
        bars = []
        for members in zip(*(self._bars[symbol] for symbol in index.members), strict=True):
            by_symbol = dict(zip(index.members, members, strict=True))
            opened, high, low, close = (
                index.value_at({symbol: getattr(bar, field) for symbol, bar in by_symbol.items()})
                for field in _Move._fields
            )
            if len(members) > 1:
                # The members do not all reach their highs, or their lows, at one moment.
                high = _halfway(max(opened, close), high)
                low = _halfway(min(opened, close), low)
            volume = sum(bar.volume for bar in members)
            bars.append(Bar(members[0].start, opened, high, low, close, volume))
        return bars


def _geared_moves(underlying: list[Bar], gearing: int) -> list[_Move]:
    moves = []
    before = underlying[0].open
    for bar in underlying:
        opened, one, other, close = (
            max(-MAX_GEARED_BP, min((price - before) * BP * gearing // before, MAX_GEARED_BP))
            for price in (bar.open, bar.high, bar.low, bar.close)
        )
        moves.append(_Move(opened, max(one, other), min(one, other), close))
        before = bar.close
    return moves


def _within_reach(
    before: Price, close: Price, percents: dict[int, int], ticks: Ticks
) -> tuple[Price, PriceLimits]:
    """Move a day's previous close towards its close, until its price limits allow that close."""
    nearest = ticks.nearest(close)
    while not (limits := limits_around(before, percents, ticks)).allow(close) and before != nearest:
        nearer = ticks.nearest(before + close, 2)
        before = nearest if nearer == before else nearer
    return before, limits


def _volumes(lot: int, usual: int, moves: list[_Move], rng: SeededRandom) -> list[int]:
    """Return volumes in whole lots whose mean is `usual`. A day with a wide range trades more."""
    ranges = [move.high - move.low + 1 for move in moves]
    usual_range = sum(ranges) // len(ranges)
    weights = [(usual_range + width) * rng.between(70, 130) for width in ranges]
    total, whole = usual * len(moves), sum(weights)
    return [max(round(total * weight / whole / lot), 1) * lot for weight in weights]


def _halfway(value: Price, extreme: Price) -> Price:
    """Return the index value halfway to an extreme, in whole hundredths of a point."""
    hundredth = CENT // 100
    return value + (extreme - value) // hundredth // 2 * hundredth
