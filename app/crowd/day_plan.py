"""What the crowd works out once a day, from the seed and the settings. It is not saved."""

from collections.abc import Mapping
from math import ceil, isqrt
from typing import NamedTuple

from msgspec.structs import replace

from app.crowd.config import Activity, CrowdConfig
from app.crowd.day_shape import DayShape
from app.crowd.factors import Factors
from app.crowd.liquidity import Liquidity
from app.crowd.pricing import PPM, PriceGrid, widening
from engine.model.prices import BP, Price
from engine.model.reference.calendar import slots_of
from engine.model.sessions import Session
from engine.model.times import Instant, instant
from engine.state.state import State

FULL_PACE_INSTRUMENTS = 60
"""How many instruments, from the top of the list, the crowd trades at its full pace.

The rest share as many moves again, so that a list of any length has at most twice as many moves.
"""


class InstrumentPlan(NamedTuple):
    activity: Activity
    slowdown: int
    """The factor on the waits of an instrument that is beyond `FULL_PACE_INSTRUMENTS`, or 1."""
    half_spread_ppm: int
    grid: PriceGrid
    liquidity: Liquidity
    shape: DayShape
    is_one_firm: bool
    speedup: int = 1
    """How many times more often than usual the crowd moves. `activity` allows for it."""
    crowd_slowdown: int = 1
    """The factor on the waits while the whole crowd is slowed."""

    def half_spread(self, price: Price, now: Instant) -> Price:
        """How far a calm market maker quotes from the middle. It is over half a tick."""
        usual = price * self.half_spread_ppm // PPM
        calm = usual + widening(price, usual, self.shape.spread_percent(now) - 100)
        return max(calm, self.grid.ticks.at(price) * 6 // 10, 1)


class DayPlan:
    def __init__(self, config: CrowdConfig, state: State) -> None:
        self._config = config
        self.speedups: Mapping[str, int] = {}
        """Each instrument's `speedup`, if it has one. Set it before the first move."""
        # Operations can change a listing's slots, so the shape uses the calendar's.
        kinds = {
            (listing.instrument.segment, listing.instrument.fco): listing.instrument
            for listing in state.listings.values()
        }
        timetables = (slots_of(state.profile, listed, state.day) for listed in kinds.values())
        self.shape = DayShape(config.shape, (slot for slots in timetables for slot in slots))
        self.factors = Factors(state.seed, instant(state.day), self.shape)
        slower = list(state.listings)[FULL_PACE_INSTRUMENTS:]
        self._slowdowns = dict.fromkeys(slower, ceil(len(slower) / FULL_PACE_INSTRUMENTS))
        self._instruments: dict[str, InstrumentPlan] = {}
        self._crowd_slowdown = 1

    def slow_down(self, times: int) -> None:
        """Plan moves this many times less often than usual.

        The first instrument is the one on the chart, so it is slowed by only a tenth as much.
        """
        self._crowd_slowdown = times
        self._instruments.clear()

    def of(self, state: State, symbol: str) -> InstrumentPlan:
        """Return an instrument's plan. One that is far down a long list has a wider spread."""
        if symbol not in self._instruments:
            config, listing = self._config, state.listings[symbol]
            activity = config.segments.get(listing.instrument.segment, config.elsewhere)
            speedup = self.speedups.get(symbol, 1)
            activity = replace(activity, pace_ms=max(activity.pace_ms // speedup, 1))
            slowdown, crowd_slowdown = self._slowdowns.get(symbol, 1), self._crowd_slowdown
            if symbol == next(iter(state.listings)):
                crowd_slowdown = ceil(crowd_slowdown / 10)
            moves = self.shape.trading_time // (activity.pace_ms * slowdown)
            slots = slots_of(state.profile, listing.instrument, state.day)
            has_closing_call = any(slot.session is Session.CLOSING_AUCTION for slot in slots)
            self._instruments[symbol] = InstrumentPlan(
                activity,
                slowdown,
                activity.half_spread_bp * PPM // BP * isqrt(slowdown),
                PriceGrid(state, listing),
                Liquidity(
                    listing,
                    activity,
                    config.flow,
                    moves,
                    has_closing_call=has_closing_call,
                    speedup=speedup,
                ),
                self.shape,
                len(config.firms) == 1,
                speedup,
                crowd_slowdown,
            )
        return self._instruments[symbol]
