"""Runs a market on the event loop, in turns.

A turn serves the subscribers' waiting work, moves the clock, commits, and publishes. `Venue.wake`
asks for a turn at once, and a timer starts one when nothing does. If a commit fails, the venue
freezes: it serves nothing, and retries the commit until it succeeds.
"""

import asyncio
import logging
from collections.abc import Iterable
from datetime import date
from time import monotonic

from msgspec.structs import replace

from app.store.database import JournalError
from app.store.replayer import Replayer
from app.store.summaries import add_summaries
from app.venue.market import Market
from app.venue.pace import Pace, time_limit
from app.venue.requests import Requests
from engine.model.commands import Command
from engine.model.events import Audited, Event
from engine.model.requests import Request
from engine.model.times import DAY, Instant, date_of, moment_text
from engine.state.state import State
from gateways.api.alerts import Alert
from gateways.api.bars import Bar, Interval
from gateways.api.clock import ClockState, Jump
from gateways.api.costs import Review
from gateways.port import Subscriber, UnavailableError
from gateways.views.bars import BarQuery, read_bars
from gateways.views.earlier_days import EarlierDays
from gateways.views.history import History

# The wall seconds that one turn may spend on each kind of work. Longer turns need fewer commits.
SERVE_SLICE = 0.01
CLOCK_SLICE = 0.006
JUMP_SLICE = 0.03

MAX_JUMP_DAYS = 366

# The wall seconds between turns when nothing wakes the venue.
_RUNNING_TICK = 0.025
_PAUSED_TICK = 0.2
_RETRY_TICK = 1.0

_CLOCK_SAVE_INTERVAL = 1.0
"""The wall seconds between commits in which nothing but the clock has changed."""

log = logging.getLogger(__name__)


class Venue:
    """The `VenuePort` of a market in this process."""

    def __init__(self, market: Market, history_days: int) -> None:
        self.market = market
        self.past = Replayer(market.journal, self._committed_until, self._alerts_of)
        self._loop = asyncio.get_running_loop()
        self._pace = Pace(0, monotonic())
        self._history_days = history_days
        # Market Operations' queue is attached first, so that it is served before the traders'.
        self._operations = Requests(market.execute)
        self._traders = Requests(market.execute)
        self.attach(self._operations)
        self.attach(self._traders)
        self._jump: Jump | None = None
        self._clock_waiters: list[asyncio.Future[None]] = []
        """Callers of `retime`, who wait for a turn that ends with no jump under way."""
        self._fault: str | None = None
        """Why the venue is frozen, if it is."""
        self._commit_failed = False
        self._logged_failure = ""
        self._stopped = False
        self._clock_saved_at = 0.0
        self._pruned_on = date.min
        self._simulating_days = asyncio.Lock()
        self._turn_pending = True
        """Whether a turn is running or scheduled. True at first, so that none precedes `start`."""
        self._woken_during_turn = False
        self._next_turn: asyncio.Handle
        self._tick_timer: asyncio.TimerHandle | None = None
        """The timer that starts a turn when nothing wakes the venue."""
        self._tick_interval = 0.0

    @property
    def state(self) -> State:
        return self.market.state

    @property
    def history(self) -> History:
        return self.market.history

    @property
    def earlier_days(self) -> EarlierDays:
        return self.market.earlier_days

    @property
    def clock(self) -> ClockState:
        pace = self._pace
        return ClockState(self.market.now, pace.speed, self._jump, pace.lagging, self._fault)

    @property
    def has_crowd(self) -> bool:
        return self.market.crowd is not None

    def _committed_until(self) -> Instant:
        """Return the time up to which the journal has every step. It saves its own clock seldom."""
        return self.market.journal.now if self._fault else self.market.now

    async def _alerts_of(self, day: date) -> Iterable[Alert]:
        if day == self.state.day:
            return [x for x in self.history.alerts.values() if date_of(x.at) >= day]
        alerts, _ = await self.earlier_days.alerts(day)
        return alerts

    def attach(self, subscriber: Subscriber) -> None:
        self.market.subscribers.add(subscriber)

    def detach(self, subscriber: Subscriber) -> None:
        self.market.subscribers.remove(subscriber)

    def read_records(self, space: str) -> dict[str, bytes]:
        return self.market.journal.read_records(space)

    def audit(self, limit: int) -> list[Audited]:
        return self.market.journal.audit(limit)

    def review(self, parent_id: int) -> Review | None:
        if parent_id in self.history.costs.parents:
            return self.history.review(parent_id, self.market.now)
        return self.market.archive.review(parent_id)

    async def bars(self, query: BarQuery) -> list[Bar]:
        if query.interval is Interval.ONE_DAY:
            await self._store_simulated_days()
        self._check_running()
        return read_bars(self.history.bars, self.market.archive, query)

    async def _store_simulated_days(self) -> None:
        """Make the simulated days when they are first needed. A long list takes a second or so."""
        archive = self.market.archive
        async with self._simulating_days:
            self._check_running()
            if archive.lacks_simulated_days():
                summaries = await asyncio.to_thread(archive.simulate_days)
                self._check_running()
                try:
                    add_summaries(self.market.journal, summaries)
                except JournalError as error:
                    raise UnavailableError(str(error)) from error

    def wake(self) -> None:
        self._woken_during_turn = True
        if not (self._turn_pending or self._stopped or self._commit_failed):
            self._turn_pending = True
            self._next_turn = self._loop.call_soon(self._turn)

    def execute(self, command: Command) -> list[Event]:
        self._check_running()
        return self.market.execute(command)

    async def submit(self, command: Command) -> list[Event]:
        self._check_running()
        queue = self._traders if isinstance(command, Request) else self._operations
        reply = queue.add(command)
        self.wake()
        return await reply

    def dry_run(self, command: Command) -> list[Event]:
        self._check_running()
        return self.market.exchange.dry_run(replace(command, at=self.market.now))

    async def retime(self, speed: float | None = None, target: Instant | None = None) -> None:
        self._check_running()
        if target is not None:
            self._check_jump(target)
        if speed is not None:
            self._pace.set_speed(speed)
        if target is not None:
            self._jump = Jump(self.market.now, target)
            self.market.skip_crowd_until(date_of(target))
        # Make the next turn save the clock.
        self._clock_saved_at = 0
        self.wake()
        if target is not None or self._jump is None:
            arrival = self._loop.create_future()
            self._clock_waiters.append(arrival)
            await arrival
            self._check_running()

    def cancel_jump(self) -> None:
        self._jump = None
        self._clock_saved_at = 0
        self.market.skip_crowd_until(self.state.day)
        self._pace.drop_backlog()
        self.wake()

    def start(self, speed: float) -> None:
        """Start taking turns, with the clock at `speed`."""
        self._pace = Pace(speed, monotonic())
        self._next_turn = self._loop.call_soon(self._turn)

    def stop(self) -> None:
        """Stop taking turns, and make the last commit, with a snapshot."""
        self._stopped = True
        self._jump = None
        self._next_turn.cancel()
        if self._tick_timer:
            self._tick_timer.cancel()
        try:
            self.market.commit(with_snapshot=True)
        finally:
            self._release_waiters("The market has been closed.")

    def _turn(self) -> None:
        self._turn_pending = True
        self._woken_during_turn = False
        more_to_do = False
        try:
            if not self._commit_failed:
                work_left = self.market.subscribers.serve(time_limit(SERVE_SLICE))
                clock_behind = self._move_clock()
                more_to_do = work_left or clock_behind
            self._commit()
            self.history.bars.build_batch()
            more_to_do |= self._prune()
        except JournalError as error:
            if str(error) != self._logged_failure:
                log.warning("The market is frozen, and acknowledges nothing. %s", error)
            self._commit_failed = True
            self._logged_failure = str(error)
            self._freeze(str(error))
        except Exception as error:
            log.exception("A turn failed")
            self._freeze(f"The market is frozen by a fault in Sandown: {error!r:.200}")
        if self._jump is None:
            self._release_waiters(None)
        self._schedule_turn(at_once=more_to_do or (self._woken_during_turn and not self._fault))

    def _schedule_turn(self, *, at_once: bool) -> None:
        """Arrange the next turn: at once if there is more to do, and otherwise by the timer."""
        self._turn_pending = at_once
        if at_once:
            self._next_turn = self._loop.call_later(0, self._turn)
            return
        if self._fault:
            interval = _RETRY_TICK
        else:
            interval = _RUNNING_TICK if self._pace.speed or self._jump else _PAUSED_TICK
        if self._tick_timer is None or interval != self._tick_interval:
            if self._tick_timer:
                self._tick_timer.cancel()
            self._tick_timer = self._loop.call_later(interval, self._tick)
            self._tick_interval = interval

    def _tick(self) -> None:
        self._tick_timer = None
        if not self._turn_pending:
            self._turn()

    def _move_clock(self) -> bool:
        """Run the market up to the clock's target. Return True if there is more to run at once."""
        market = self.market
        start = market.now
        target = self._pace.target(start, monotonic())
        if self._fault or market.subscribers.holds_clock():
            return False
        if self._apply_clock_request():
            return True
        if self._jump:
            target = self._jump.target
            self._pace.drop_backlog()
        elif self._pace.speed > 1 and market.closed:
            # Above real time, the hours in which the market is closed are skipped.
            target = max(target, market.exchange.next_due or target)
        elif not self._pace.speed:
            # While the clock is paused, a scenario or a lesson that is due now still acts.
            target = start
        arrived = market.run_until(target, time_limit(JUMP_SLICE if self._jump else CLOCK_SLICE))
        self._pace.advanced_by(market.now - start)
        if arrived and self._jump:
            self.cancel_jump()
        return self._apply_clock_request() or not arrived

    def _apply_clock_request(self) -> bool:
        """Carry out the market's `clock_request`. Return whether there was one."""
        request, self.market.clock_request = self.market.clock_request, None
        if request:
            self.cancel_jump()
            self._pace.set_speed(request.speed)
            self._jump = None if request.target is None else Jump(self.market.now, request.target)
        return request is not None

    def _commit(self) -> None:
        wall = monotonic()
        with_clock = wall - self._clock_saved_at >= _CLOCK_SAVE_INTERVAL
        if self._commit_failed:
            self._commit_failed = False
            self._fault = None
        self.market.commit(with_clock=with_clock)
        self._logged_failure = ""
        if with_clock:
            self._clock_saved_at = wall

    def _prune(self) -> bool:
        """Delete a batch of the crowd's old steps. Return True if today's pruning is unfinished."""
        if self._pruned_on != self.state.day and not self.market.journal.prune(self._history_days):
            self._pruned_on = self.state.day
        return self._pruned_on != self.state.day

    def _freeze(self, reason: str) -> None:
        self._fault = reason
        self._jump = None
        self._release_waiters(reason)
        self.market.subscribers.on_frozen()

    def _release_waiters(self, failure: str | None) -> None:
        """Resume the callers of `retime`. With a `failure`, also fail the callers of `submit`."""
        while self._clock_waiters:
            arrival = self._clock_waiters.pop()
            if not arrival.done():
                arrival.set_result(None)
        if failure:
            self._operations.fail(failure)
            self._traders.fail(failure)

    def _check_jump(self, target: Instant) -> None:
        now = self.market.now
        if target < now:
            raise ValueError(f"The clock cannot go back from {moment_text(now)}.")
        if target - now > MAX_JUMP_DAYS * DAY:
            raise ValueError(f"One jump may cover {MAX_JUMP_DAYS} days at most.")
        if self._jump is not None:
            raise ValueError("The clock is jumping already. Wait for it, or cancel that jump.")

    def _check_running(self) -> None:
        if self._fault or self._stopped:
            raise UnavailableError(self._fault or "The market has been closed.")
