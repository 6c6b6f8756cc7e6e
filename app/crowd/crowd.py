"""The crowd as an agent of the market. It wakes the simulated members in order of market time."""

from bisect import bisect_left, insort
from collections.abc import Callable, Container, Iterable, Mapping
from datetime import date
from functools import partial

import msgspec

from app.crowd.back_office import BackOffice
from app.crowd.behaviour import act, mean_wait
from app.crowd.config import CrowdConfig
from app.crowd.context import Send, TradingContext
from app.crowd.day_plan import DayPlan, InstrumentPlan
from app.crowd.fair_prices import FairPrices
from app.crowd.memory import MAX_STRESS, InstrumentMemory
from app.crowd.newsroom import Newsroom
from app.crowd.pricing import current_price, shocked_symbols, underlying_of
from app.crowd.recorded_path import RecordedPath
from app.crowd.seeded_random import SeededRandom
from engine.model.actions import Announce
from engine.model.commands import Command
from engine.model.events import (
    Advertised,
    DayStarted,
    Event,
    MarketShocked,
    ScenarioStarted,
    SessionChanged,
    SuspensionsChanged,
    TradeChanged,
    Traded,
    event_types,
)
from engine.model.operations.instructor import AbusePattern, Scenario, ScenarioKind
from engine.model.prices import BP
from engine.model.requests import Request
from engine.model.sessions import CALLS, TRADING, Cause, Session
from engine.model.times import MINUTE, SECOND, Instant
from engine.model.trades.trade import Trade
from engine.state.state import State
from gateways.port import Record

SPACE = "crowd"
"""The name under which the crowd's records are stored. An instrument's key is its symbol."""
_NEWSROOM_KEY, _BACK_OFFICE_KEY = "", " "
"""The keys of the newsroom's and the back office's records. No symbol can equal either."""
_ACTIVE_SESSIONS = TRADING | {Session.CLOSING_PRICE_CROSS, Session.EOD_VOLUME_AUCTION}
_STRESSFUL_JUMP_BP = 60
"""A trade that is further than this from the recent price adds stress."""
_READING_TIME = 2 * SECOND
_ABSENCE_AFTER_DRAIN = 2 * MINUTE


class Crowd:
    """An `Agent` whose moves depend only on the seed and the market, not on the clock's speed."""

    observed_kinds = event_types(
        Traded,
        MarketShocked,
        SessionChanged,
        SuspensionsChanged,
        TradeChanged,
        Advertised,
        ScenarioStarted,
        DayStarted,
    )

    def __init__(
        self,
        config: CrowdConfig,
        state: State,
        saved: dict[str, bytes],
        paths: Mapping[str, RecordedPath],
    ) -> None:
        """`paths` has the recorded path that the crowd is to follow in each of some symbols."""
        self.config = config
        self._fair_prices = FairPrices(config.moves, paths)
        self._skipped_days = date.min, date.min
        self.arrives_at: Instant = 0
        """The crowd makes no move before this time."""
        self.on_revalued: Callable[[str, int], None] | None = None
        """Told of each shock's or scripted story's move in a symbol, in basis points.

        While it is set, a shock starts from the fair price and not from the last trade's. The
        listener can then know the fair price, apart from what members' trading has added.
        """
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
        self._day_plan: DayPlan | None = None
        self._followers: dict[str, list[str]] = {}
        """The instruments that are written on each symbol, which wake when its price jumps."""
        for symbol, listing in state.listings.items():
            if listing.instrument.underlying in state.listings:
                self._followers.setdefault(listing.instrument.underlying, []).append(symbol)
        self._unsaved: set[str] = set()
        """The keys of the records that have changed since the last commit."""
        self._is_moving = False
        self._slowed_until: Instant | None = None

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

    def revalue(self, state: State, now: Instant, symbol: str, move_bp: int, sudden: bool) -> None:
        """Move a fair price for a story. The crowd drifts there, or with `sudden` rushes there."""
        self.memories[symbol].revalue(move_bp)
        if self.on_revalued:
            self.on_revalued(symbol, move_bp)
        if sudden:
            self._rush(symbol, now)
        else:
            self._hurry(state, symbol, now + _READING_TIME)

    def observe(self, state: State, events: list[Event]) -> None:
        for event in events:
            # Most events are of no interest, and this test costs less than the match.
            if type(event) not in self.observed_kinds:
                continue
            match event:
                case Traded() if event.trade.on_book:
                    self._on_trade(state, event.trade)
                case SessionChanged():
                    self._on_session_change(state, event)
                case SuspensionsChanged():
                    self._reschedule(state, event.symbol, event.at)
                case TradeChanged() | Advertised():
                    if self._back_office.observe(state, event):
                        self._unsaved.add(_BACK_OFFICE_KEY)
                case ScenarioStarted():
                    self._on_scenario(state, event.scenario)
                case MarketShocked():
                    self._on_market_shock(state, event)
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

    def speed_up(self, state: State, speedups: Mapping[str, int]) -> None:
        """Move more often today in these symbols, with smaller orders. Call it before any move."""
        self._plan(state).speedups = speedups

    def slow_down(self, state: State, times: int, until: Instant) -> None:
        """Move less often until a time, so that hours can pass in a few seconds.

        Prices move as far as they otherwise would, on less volume: larger orders would sweep a thin
        book. The slowdown is not saved.
        """
        self._plan(state).slow_down(times)
        self._slowed_until = until

    def plan_of(self, state: State, symbol: str) -> InstrumentPlan:
        return self._plan(state).of(state, symbol)

    def _plan(self, state: State) -> DayPlan:
        self._day_plan = self._day_plan or DayPlan(self.config, state)
        return self._day_plan

    def _make_move(self, state: State, now: Instant, send: Send, symbol: str) -> None:
        day_plan = self._plan(state)
        if self._slowed_until and now >= self._slowed_until:
            self._slowed_until = None
            day_plan.slow_down(1)
        listing, memory = state.listings[symbol], self.memories[symbol]
        plan, rng = day_plan.of(state, symbol), SeededRandom(state.seed, symbol, now)
        context = TradingContext(
            state, now, listing, memory, self.config, plan, self._members, rng, send
        )
        wake_at = now + rng.skewed(mean_wait(context))
        if self._slowed_until:
            wake_at = min(wake_at, self._slowed_until + rng.between(200, 3 * SECOND))
        self._set_wake_time(symbol, wake_at)
        self._fair_prices.drift(context, day_plan)
        self._is_moving = True
        try:
            act(context)
        finally:
            self._is_moving = False

    def _on_scenario(self, state: State, scenario: Scenario) -> None:
        """React to an instructor's scenario.

        A shock or a forced breaker moves the fair price, so the new price holds. A mistyped order
        leaves the fair price alone, so the crowd trades the price back. So does a ramp, but only
        after the makers have followed it.
        """
        listing = state.listings[scenario.symbol]
        memory = self.memories[scenario.symbol]
        memory.follows_ramp = scenario.pattern is AbusePattern.RAMPING
        self._unsaved.add(scenario.symbol)
        if scenario.kind in (ScenarioKind.SHOCK, ScenarioKind.BREAKER):
            percent = scenario.percent
            if scenario.kind is ScenarioKind.BREAKER:
                percent = min((int(band.percent) + 1 for band in listing.bands()), default=percent)
            move = scenario.side.sign * percent
            start = memory.fair_price if self.on_revalued else current_price(listing)
            memory.fair_price = start * (100 + move) // 100
            if self.on_revalued:
                self.on_revalued(scenario.symbol, 100 * move)
            memory.unpriced = 0
            memory.shocked = True
        elif scenario.kind is ScenarioKind.ABUSE:
            memory.abuse_staged = True
        elif scenario.kind is ScenarioKind.DRAIN and memory.wake_at:
            self._set_wake_time(scenario.symbol, state.now + _ABSENCE_AFTER_DRAIN)

    def _on_market_shock(self, state: State, shock: MarketShocked) -> None:
        """Revalue a sector or the whole market. A warrant or an ETF moves with its underlying."""
        # The day's big story would blur the shock, or even keep it from tripping a breaker.
        self._newsroom.big_story_due = False
        self._unsaved.add(_NEWSROOM_KEY)
        for symbol in shocked_symbols(state, shock):
            if underlying_of(state, state.listings[symbol]):
                self._hurry(state, symbol, state.now + _READING_TIME)
            else:
                self.revalue(state, state.now, symbol, shock.side.sign * shock.percent * 100, False)

    def _is_present(self, state: State) -> bool:
        after, before = self._skipped_days
        return not after < state.day < before

    def _start_day(self, state: State) -> None:
        """Reset each instrument's memory, with a fair price near the previous close."""
        self._day_plan = None
        for symbol, listing in state.listings.items():
            if yesterday := self.memories.get(symbol):
                self._set_wake_time(symbol, None)
            memory = self._fair_prices.open_day(state, listing, self._plan(state), yesterday)
            memory.waiting = yesterday.waiting if yesterday else []
            self.memories[symbol] = memory
        if self._is_present(state):
            self._newsroom.start_day(state, self.config)
        self._unsaved |= {_NEWSROOM_KEY, *self.memories}

    def _on_trade(self, state: State, trade: Trade) -> None:
        """Take in a trade's impact and its price, and add stress if the price has jumped."""
        symbol, price = trade.symbol, trade.price
        memory = self.memories[symbol]
        if trade.session is Session.CONTINUOUS:
            memory.inventory += _bought_by(self.config.makers, trade)
            memory.volume_behind -= 100 * trade.size
        plan = self.plan_of(state, symbol)
        sold_to_members = -_bought_by(state.simulated, trade)
        # Trading in a warrant or an ETF says nothing lasting of its underlying.
        if sold_to_members and not underlying_of(state, state.listings[symbol]):
            memory.move_by(plan.liquidity.lasting_impact(sold_to_members))
        if memory.follows_ramp and not self._is_moving and _is_among_simulated(state, trade):
            memory.mislead(price)
            self._hurry(state, symbol, trade.at)
        jump = abs(price - memory.fast_average)
        jump_bp = jump * BP // memory.fast_average
        if trade.session in CALLS:
            memory.fast_average = memory.slow_average = price
        memory.fast_average += (price - memory.fast_average) // 2
        memory.slow_average += (price - memory.slow_average) // 12
        # A bounce between a wide bid and offer is no jump.
        if jump_bp > _STRESSFUL_JUMP_BP and jump > 8 * plan.half_spread(price, trade.at):
            memory.add_stress(jump_bp // 4)
            for follower in self._followers.get(symbol, ()):
                self._hurry(state, follower, trade.at)
        self._unsaved.add(symbol)

    def _on_session_change(self, state: State, event: SessionChanged) -> None:
        if event.cause in (Cause.BREAKER, Cause.HALT):
            self.memories[event.symbol].stress = MAX_STRESS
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
        self._set_wake_time(symbol, max(at, self.arrives_at) + delay if awake else None)

    def _hurry(self, state: State, symbol: str, at: Instant) -> None:
        """Bring an instrument's next move forward to just after a time, if it is planned later."""
        planned = self.memories[symbol].wake_at
        soon = at + SeededRandom(state.seed, symbol, at).between(200, 3 * SECOND)
        self._set_wake_time(symbol, planned and min(planned, soon))

    def _break_news(self, state: State, now: Instant, send: Send) -> None:
        """Publish the next story, and move the fair prices of the instruments that it is about."""
        self._unsaved.add(_NEWSROOM_KEY)
        big = self._newsroom.big_story_due
        rng = SeededRandom(state.seed, _NEWSROOM_KEY, now)
        listings = state.listings.values()
        free = [one for one in listings if not self._fair_prices.follows(state, one, now)]
        if (story := self._newsroom.next_story(state, self.config, rng, free)) is None:
            return
        send(Announce(news=story.news))
        for symbol in story.symbols:
            memory = self.memories[symbol]
            if big:
                price = state.listings[symbol].references.dynamic
                memory.fair_price = price * (BP + story.move_bp) // BP
                self._rush(symbol, now)
            else:
                self.revalue(state, now, symbol, story.move_bp, sudden=False)

    def _rush(self, symbol: str, now: Instant) -> None:
        """Have the crowd jump to the fair price, once a viewer has had time to read the news."""
        memory = self.memories[symbol]
        memory.unpriced = 0
        memory.stress = MAX_STRESS
        memory.big_news_pending = True
        self._set_wake_time(symbol, memory.wake_at and now + 20 * SECOND)

    def _set_wake_time(self, symbol: str, at: Instant | None) -> None:
        """Set the time of the instrument's next move, or with None take it off the agenda."""
        memory = self.memories[symbol]
        if memory.wake_at is not None:
            del self._agenda[bisect_left(self._agenda, (memory.wake_at, symbol))]
        memory.wake_at = at
        if at is not None:
            insort(self._agenda, (at, symbol))
        self._unsaved.add(symbol)


def _bought_by(firms: Container[str], trade: Trade) -> int:
    """The shares that these firms bought from others in a trade, or negative if they sold."""
    return trade.size * ((trade.buyer.owner.firm in firms) - (trade.seller.owner.firm in firms))


def _is_among_simulated(state: State, trade: Trade) -> bool:
    """Whether two simulated firms made a trade in continuous trading."""
    firms = trade.buyer.owner.firm, trade.seller.owner.firm
    return trade.session is Session.CONTINUOUS and all(firm in state.simulated for firm in firms)


def _send_unless_suspended(state: State, send: Send, command: Command) -> list[Event]:
    if isinstance(command, Request) and state.suspension_of(command.owner):
        return []
    return send(command)
