"""The crowd as an agent of the market. It wakes the simulated members in order of market time."""

from bisect import bisect_left, insort
from collections.abc import Iterable
from datetime import date
from functools import partial
from math import ceil

import msgspec

from app.crowd.back_office import BackOffice
from app.crowd.behaviour import act, drift, mean_wait
from app.crowd.config import CrowdConfig
from app.crowd.context import PENNY_TICKS, Send, TradingContext
from app.crowd.memory import InstrumentMemory
from app.crowd.newsroom import Newsroom
from app.crowd.pricing import BP, PriceGrid, current_price
from app.crowd.seeded_random import SeededRandom
from engine.model.actions import Announce
from engine.model.commands import Command
from engine.model.events import (
    Advertised,
    DayStarted,
    Event,
    Printed,
    ScenarioStarted,
    SessionChanged,
    SuspensionsChanged,
    TradeChanged,
    event_types,
)
from engine.model.operations.instructor import Scenario, ScenarioKind
from engine.model.requests import Request
from engine.model.sessions import CALLS, Cause, Session
from engine.model.times import MINUTE, SECOND, Instant
from engine.model.trades.trade import ON_BOOK
from engine.state.state import State
from gateways.port import Record

SPACE = "crowd"
"""The name under which the crowd's records are stored. An instrument's key is its symbol."""
_NEWSROOM_KEY, _BACK_OFFICE_KEY = "", " "
"""The keys of the newsroom's and the back office's records. No symbol can equal either."""
_ACTIVE_SESSIONS = CALLS | {
    Session.CONTINUOUS,
    Session.CLOSING_PRICE_CROSS,
    Session.EOD_VOLUME_AUCTION,
}
FULL_PACE_INSTRUMENTS = 60
"""How many instruments, from the top of the list, the crowd trades at its full pace.

The rest share as many moves again, so that a list of any length costs at most twice as much to run.
"""
_OVERNIGHT_MOVE_BP = 45
"""The standard deviation of the fair price's move between one day's close and the next open."""
_STRESSFUL_JUMP_BP = 60
"""A trade that is further than this from the recent price adds stress."""
_MAX_STRESS = 900
_ABSENCE_AFTER_DRAIN = 2 * MINUTE


class Crowd:
    """An `Agent` whose moves depend only on the seed and the market, not on the clock's speed."""

    observed_kinds = event_types(
        Printed,
        SessionChanged,
        SuspensionsChanged,
        TradeChanged,
        Advertised,
        ScenarioStarted,
        DayStarted,
    )

    def __init__(self, config: CrowdConfig, state: State, saved: dict[str, bytes]) -> None:
        self.config = config
        self._skipped_days = date.min, date.min
        self._members = {
            member.firm: member for member in state.members.values() if member.simulated
        }
        self._newsroom = msgspec.json.decode(saved.pop(_NEWSROOM_KEY, b"{}"), type=Newsroom)
        self._back_office = msgspec.json.decode(saved.pop(_BACK_OFFICE_KEY, b"{}"), type=BackOffice)
        self.memories = {
            symbol: msgspec.json.decode(data, type=InstrumentMemory)
            for symbol, data in saved.items()
        }
        self._agenda = sorted(
            (memory.wake_at, symbol) for symbol, memory in self.memories.items() if memory.wake_at
        )
        """The time of the next move in each active instrument, with its symbol, soonest first."""
        self._grids: dict[str, PriceGrid] = {}
        slower = list(state.listings)[FULL_PACE_INSTRUMENTS:]
        self._slowdowns = dict.fromkeys(slower, ceil(len(slower) / FULL_PACE_INSTRUMENTS))
        """For each instrument beyond `FULL_PACE_INSTRUMENTS`, the factor on its waits."""
        self._unsaved: set[str] = set()
        """The keys of the records that have changed since the last commit."""

    @property
    def next_due(self) -> Instant | None:
        due = self._agenda[0][0] if self._agenda else None
        for other in self._newsroom.wake_at, self._back_office.wake_at:
            if other and not (due and due <= other):
                due = other
        return due

    def wake(self, state: State, now: Instant, send: Send) -> None:
        """Do the one thing that is due now: answer a report, publish a story or make a move."""
        if state.suspended:
            send = partial(_send_unless_suspended, state, send)
        if self._back_office.wake_at == now:
            self._unsaved.add(_BACK_OFFICE_KEY)
            self._back_office.answer(state, send, self._members[self.config.value_traders[0]])
        elif self._newsroom.wake_at == now:
            self._break_news(state, now, send)
        else:
            _, symbol = self._agenda[0]
            self._make_move(state, now, send, symbol)

    def skip_days_between(self, after: date, before: date) -> None:
        """Keep the crowd away on the days strictly between these two."""
        self._skipped_days = after, before

    def observe(self, state: State, events: list[Event]) -> None:
        for event in events:
            # Most events are of no interest, and this test costs less than the match.
            if type(event) not in self.observed_kinds:
                continue
            match event:
                case Printed() if event.print.type in ON_BOOK:
                    self._on_trade(state, event)
                case SessionChanged():
                    self._on_session_change(state, event)
                case SuspensionsChanged():
                    self._reschedule(state, event.symbol, event.at)
                case TradeChanged() | Advertised():
                    if self._back_office.observe(state, event):
                        self._unsaved.add(_BACK_OFFICE_KEY)
                case ScenarioStarted():
                    self._on_scenario(state, event.scenario)
                case DayStarted():
                    self._start_day(state)

    def take_unsaved(self) -> list[Record]:
        records = self._records(self._unsaved)
        self._unsaved.clear()
        return records

    def records(self) -> list[Record]:
        return self._records([_NEWSROOM_KEY, _BACK_OFFICE_KEY, *self.memories])

    def _records(self, keys: Iterable[str]) -> list[Record]:
        shared = {_NEWSROOM_KEY: self._newsroom, _BACK_OFFICE_KEY: self._back_office}
        return [
            Record(SPACE, key, msgspec.json.encode(shared.get(key) or self.memories[key]))
            for key in keys
        ]

    def _make_move(self, state: State, now: Instant, send: Send, symbol: str) -> None:
        listing = state.listings[symbol]
        memory = self.memories[symbol]
        activity = self.config.segments.get(listing.instrument.segment, self.config.elsewhere)
        rng = SeededRandom(state.seed, symbol, now)
        if symbol not in self._grids:
            self._grids[symbol] = PriceGrid(state, listing)
        grid = self._grids[symbol]
        context = TradingContext(
            state, now, listing, memory, self.config, activity, self._members, rng, send, grid
        )
        wait = rng.skewed(mean_wait(context, self._slowdowns.get(symbol, 1)))
        self._set_wake_time(symbol, now + wait)
        drift(context, wait)
        act(context)

    def _on_scenario(self, state: State, scenario: Scenario) -> None:
        """React to an instructor's scenario.

        A shock or a forced breaker moves the fair price, so the new price holds. A mistyped order
        leaves the fair price alone, so the crowd trades the price back.
        """
        listing = state.listings[scenario.symbol]
        memory = self.memories[scenario.symbol]
        if scenario.kind in (ScenarioKind.SHOCK, ScenarioKind.BREAKER):
            percent = scenario.percent
            if scenario.kind is ScenarioKind.BREAKER:
                percent = min((int(band.percent) + 1 for band in listing.bands()), default=percent)
            memory.fair_price = current_price(listing) * (100 + scenario.side.sign * percent) // 100
            self._unsaved.add(scenario.symbol)
        elif scenario.kind is ScenarioKind.DRAIN and memory.wake_at:
            self._set_wake_time(scenario.symbol, state.now + _ABSENCE_AFTER_DRAIN)

    def _is_present(self, state: State) -> bool:
        after, before = self._skipped_days
        return not after < state.day < before

    def _start_day(self, state: State) -> None:
        """Reset each instrument's memory, with a fair price near the previous close."""
        self._grids.clear()
        for symbol, listing in state.listings.items():
            carried: list[int] = []
            if symbol in self.memories:
                carried = self.memories[symbol].waiting
                self._set_wake_time(symbol, None)
            close = listing.statistics.previous_close
            rng = SeededRandom(state.seed, symbol, listing.slots[0].start)
            fair_price = close + rng.near_normal(close * _OVERNIGHT_MOVE_BP // BP)
            self.memories[symbol] = InstrumentMemory(
                fair_price, fast_average=close, slow_average=close, waiting=carried
            )
        if self._is_present(state):
            self._newsroom.start_day(state, self.config)
        self._unsaved |= {_NEWSROOM_KEY, *self.memories}

    def _on_trade(self, state: State, event: Printed) -> None:
        """Update the moving averages, and add stress if the price has jumped."""
        memory = self.memories[event.symbol]
        price = event.print.price
        jump_bp = abs(price - memory.fast_average) * BP // memory.fast_average
        if event.print.session in CALLS:
            memory.fast_average = memory.slow_average = price
        memory.fast_average += (price - memory.fast_average) // 2
        memory.slow_average += (price - memory.slow_average) // 12
        # A penny share's smallest move is a large percentage, so its moves add no stress.
        if (
            jump_bp > _STRESSFUL_JUMP_BP
            and price >= PENNY_TICKS * state.listings[event.symbol].tick
        ):
            memory.stress = min(memory.stress + jump_bp // 4, _MAX_STRESS)
        self._unsaved.add(event.symbol)

    def _on_session_change(self, state: State, event: SessionChanged) -> None:
        if event.cause in (Cause.BREAKER, Cause.HALT):
            self.memories[event.symbol].stress = _MAX_STRESS
            self.memories[event.symbol].breaker_pending = event.cause is Cause.BREAKER
        self._reschedule(state, event.symbol, event.at)

    def _reschedule(self, state: State, symbol: str, at: Instant) -> None:
        """Plan a move soon if the instrument can be traded now, and otherwise plan none."""
        listing = state.listings[symbol]
        awake = (
            listing.session in _ACTIVE_SESSIONS
            and self._is_present(state)
            and not listing.suspensions
        )
        delay = SeededRandom(state.seed, symbol, at).between(200, 3 * SECOND)
        self._set_wake_time(symbol, at + delay if awake else None)

    def _break_news(self, state: State, now: Instant, send: Send) -> None:
        """Publish the next story, and move its instrument's fair price."""
        self._unsaved.add(_NEWSROOM_KEY)
        big = self._newsroom.big_story_due
        rng = SeededRandom(state.seed, _NEWSROOM_KEY, now)
        written = self._newsroom.next_story(state, self.config, rng)
        if written is None:
            return
        listing, story, news = written
        send(Announce(news=news))
        memory = self.memories[listing.symbol]
        before = listing.references.dynamic if big else memory.fair_price
        memory.fair_price = before * (BP + story.move_bp) // BP
        memory.stress = min(memory.stress + abs(story.move_bp), _MAX_STRESS)
        memory.big_news_pending = big
        # A viewer gets time to read the headline before the price jumps.
        self._set_wake_time(listing.symbol, now + (20 if big else 2) * SECOND)

    def _set_wake_time(self, symbol: str, at: Instant | None) -> None:
        """Set the time of the instrument's next move, or with None take it off the agenda."""
        memory = self.memories[symbol]
        if memory.wake_at is not None:
            del self._agenda[bisect_left(self._agenda, (memory.wake_at, symbol))]
        memory.wake_at = at
        if at is not None:
            insort(self._agenda, (at, symbol))
        self._unsaved.add(symbol)


def _send_unless_suspended(state: State, send: Send, command: Command) -> list[Event]:
    if isinstance(command, Request) and state.suspension_of(command.owner):
        return []
    return send(command)
