"""How an instrument's fair price moves between one move of the crowd and the next.

A warrant or an ETF follows its underlying, and an instrument with a recorded path follows the path.
Any other takes a random walk, which it shares in part with the market and with its sector.
"""

from collections.abc import Mapping
from fractions import Fraction
from math import isqrt

from app.crowd.config import Moves
from app.crowd.context import TradingContext
from app.crowd.day_plan import DayPlan
from app.crowd.factors import MARKET
from app.crowd.memory import InstrumentMemory
from app.crowd.pricing import PPM, current_price, scaled, underlying_of
from app.crowd.recorded_path import PAR, RecordedPath
from app.crowd.seeded_random import SeededRandom
from engine.model.listing import Listing
from engine.model.operations.instructor import CrowdVolatility
from engine.model.prices import BP, CENT
from engine.model.sessions import CALLS
from engine.model.times import SECOND, Instant, instant
from engine.state.state import State

_TAKING_IN_NEWS = 60 * SECOND
"""The makers take in about two thirds of a story's move in this time."""
_BURST_STRESS = 100
"""The mean stress that a burst of volatility adds."""
_JUMP_PERCENT = 18
"""The mean jump with which a burst starts, as a percentage of the daily move."""
_MAX_STRESS_VOLATILITY = 250
"""The most that stress adds to volatility, as a percentage."""
_MAX_STRESSED_BP = 100
"""Stress adds to only this much of a daily move, so that a volatile share does not run wild."""
_VOLATILITY_PERCENTS = {
    CrowdVolatility.CALM: 25,
    CrowdVolatility.NORMAL: 100,
    CrowdVolatility.WILD: 1_000,
}
"""The size of the random walk at each of the instructor's settings, against the usual."""


class FairPrices:
    def __init__(self, moves: Moves, paths: Mapping[str, RecordedPath]) -> None:
        self._moves = moves
        self._paths = paths

    def follows(self, state: State, listing: Listing, now: Instant) -> bool:
        """Whether the price follows an underlying or a recorded path, and not the crowd's News."""
        return self._level(state, listing, now) is not None

    def open_day(
        self, state: State, listing: Listing, plan: DayPlan, yesterday: InstrumentMemory | None
    ) -> InstrumentMemory:
        """Return a new day's memory, with the fair price that the night has left."""
        close, midnight = listing.statistics.previous_close, instant(state.day)
        memory = InstrumentMemory(close, fast_average=close, slow_average=close)
        level = self._level(state, listing, midnight)
        if level is None:
            own = SeededRandom(state.seed, listing.symbol, midnight).near_normal(PPM)
            sector = _sector_of(state, listing)
            market = plan.factors.overnight(MARKET)
            night = mixed_move(
                self._moves, market, plan.factors.overnight(sector) if sector else None, own
            )
            daily_bp = plan.of(state, listing.symbol).activity.daily_move_bp
            memory.move_by(night * daily_bp * self._moves.overnight_percent // (100 * BP))
        elif listing.symbol in self._paths:
            memory.followed_level = PAR
            # The path goes on from where the crowd left it, even if a limit held the close back.
            if yesterday:
                memory.followed_level = yesterday.followed_level
                memory.fair_price = yesterday.fair_price
        else:
            memory.followed_level = level
        return memory

    def drift(self, context: TradingContext, plan: DayPlan) -> None:
        """Move the fair price up to now, and let news sink in and stress fade."""
        state, listing, memory, now = context.state, context.listing, context.memory, context.now
        since, memory.moved_at = memory.moved_at or now, now
        level = self._level(state, listing, now)
        if level is None:
            memory.move_by(self._random_return(context, plan, since))
        elif memory.followed_level:
            gearing = 1 if listing.symbol in self._paths else listing.instrument.gearing
            ratio = Fraction(level, memory.followed_level) ** gearing
            memory.fair_price = scaled(memory.fair_price, ratio.numerator, ratio.denominator)
        memory.followed_level = level or 0
        highest = state.profile.limits.price_cents * CENT
        memory.fair_price = min(max(memory.fair_price, context.plan.grid.ticks.at(0)), highest)
        memory.unpriced = int(memory.unpriced * _TAKING_IN_NEWS / (_TAKING_IN_NEWS + now - since))
        # Stress comes and goes at its usual rate in time, however often the crowd moves.
        if context.plan.speedup > 1 and not context.rng.chance(100 / context.plan.speedup):
            return
        moves = context.plan.crowd_slowdown
        memory.stress = memory.stress * 97**moves // 100**moves
        if context.rng.between(1, 1_000) <= self._moves.bursts_per_thousand:
            self._burst(context, may_jump=level is None)

    def _burst(self, context: TradingContext, *, may_jump: bool) -> None:
        """Start a burst of volatility, with a jump in the price that suits its strength."""
        strength = context.rng.skewed(_BURST_STRESS)
        context.memory.add_stress(strength)
        if may_jump:
            daily = context.plan.activity.daily_move_bp * PPM // BP
            jump = daily * strength * _JUMP_PERCENT // (100 * _BURST_STRESS)
            context.memory.move_by(context.rng.pick((jump, -jump)))

    def _random_return(self, context: TradingContext, plan: DayPlan, since: Instant) -> int:
        """The random walk's return since a time, in millionths."""
        now, sector = context.now, _sector_of(context.state, context.listing)
        mixed = mixed_move(
            self._moves,
            plan.factors.move(MARKET, since, now),
            plan.factors.move(sector, since, now) if sector else None,
            context.rng.near_normal(plan.shape.deviation_between(since, now)),
        )
        # A call is there to settle the price, so stress adds nothing to its volatility.
        stress = 0 if context.listing.session in CALLS else context.memory.stress
        calm_bp = context.plan.activity.daily_move_bp
        added = min(calm_bp, _MAX_STRESSED_BP) * min(stress, _MAX_STRESS_VOLATILITY)
        instructed = _VOLATILITY_PERCENTS[context.state.instructor_settings.volatility]
        return round(mixed * (100 * calm_bp + added) * instructed / (BP * 100 * 100))

    def _level(self, state: State, listing: Listing, now: Instant) -> int | None:
        """The level of what the instrument follows now, or None if it follows nothing."""
        if listing.symbol in self._paths:
            return self._paths[listing.symbol].level_at(now)
        if (name := underlying_of(state, listing)) is None:
            return None
        if name in state.listings:
            return current_price(state.listings[name])
        return state.indices[name].value


def mixed_move(moves: Moves, market: int, sector: int | None, own: int) -> int:
    """Add three moves of equal deviation, with weights that keep that deviation."""
    market_percent = moves.market_percent
    sector_percent = 0 if sector is None else moves.sector_percent
    own_percent = max(100 - market_percent - sector_percent, 0)
    parts = (market, market_percent), (sector or 0, sector_percent), (own, own_percent)
    return sum(move * isqrt(10_000 * percent) for move, percent in parts) // 1_000


def _sector_of(state: State, listing: Listing) -> str | None:
    """The name of the instrument's sector factor, or None if it has no sector."""
    index = state.indices.sector(listing.instrument.sector)
    return index.name if index else None
