"""Runs a market on the event loop, in turns: serve the sources, move the clock, commit, tell."""

import asyncio
import logging
from datetime import date
from time import monotonic

from msgspec.structs import replace

from app.store.database import JournalError
from app.venue.market import Market
from app.venue.pace import Pace, time_limit
from app.venue.requests import Requests
from engine.model.commands import Command
from engine.model.events import Audited, Event
from engine.model.requests import Request
from engine.model.times import DAY, Instant, date_of, moment_text
from engine.state.state import State
from gateways.api.clock import ClockState, Jump
from gateways.port import Subscriber, UnavailableError
from gateways.views.history import History

SERVE_SLICE, CLOCK_SLICE, JUMP_SLICE = 0.01, 0.006, 0.03
"""The most wall seconds of each kind of work in one turn. Longer turns need fewer commits."""
MAX_JUMP_DAYS = 366
_RUNNING_TICK, _PAUSED_TICK, _RETRY_TICK, _CLOCK_SAVE_INTERVAL = 0.025, 0.2, 1.0, 1.0

log = logging.getLogger(__name__)


class Venue:
    """The `VenuePort` of a market in this process."""

    def __init__(self, market: Market, history_days: int) -> None:
        self.market = market
        self._loop = asyncio.get_running_loop()
        self._pace = Pace(0, monotonic())
        self._history_days = history_days
        self._operations, self._traders = Requests(market.execute), Requests(market.execute)
        self.attach(self._operations)
        self.attach(self._traders)
        self._jump: Jump | None = None
        self._clock_waiters: list[asyncio.Future[None]] = []
        self._fault: str | None = None
        self._commit_failed, self._logged_failure = False, ""
        self._stopped = False
        self._clock_saved_at = self._tick_interval = 0.0
        self._pruned_on = date.min
        self._turn_pending = True
        self._woken_during_turn = False
        """It was woken during the turn."""
        self._next_turn: asyncio.Handle
        self._tick_timer: asyncio.TimerHandle | None = None
        """It rings for a turn even if nothing wakes the venue."""

    @property
    def state(self) -> State:
        return self.market.state

    @property
    def history(self) -> History:
        return self.market.history

    @property
    def clock(self) -> ClockState:
        pace = self._pace
        return ClockState(self.market.now, pace.speed, self._jump, pace.lagging, self._fault)

    def attach(self, subscriber: Subscriber) -> None:
        self.market.subscribers.add(subscriber)

    def detach(self, subscriber: Subscriber) -> None:
        self.market.subscribers.remove(subscriber)

    def read_records(self, space: str) -> dict[str, bytes]:
        return self.market.journal.read_records(space)

    def audit(self, limit: int) -> list[Audited]:
        return self.market.journal.audit(limit)

    def wake(self) -> None:
        self._woken_during_turn = True
        if not (self._turn_pending or self._stopped or self._commit_failed):
            self._next_turn, self._turn_pending = self._loop.call_soon(self._turn), True

    def execute(self, command: Command) -> list[Event]:
        self._check_running()
        return self.market.execute(command)

    async def submit(self, command: Command) -> list[Event]:
        self._check_running()
        reply = (self._traders if isinstance(command, Request) else self._operations).add(command)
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
        # The next turn saves where the clock stands.
        self._clock_saved_at = 0
        self.wake()
        if target is not None or self._jump is None:
            self._clock_waiters.append(arrival := self._loop.create_future())
            await arrival
            self._check_running()

    def cancel_jump(self) -> None:
        self._jump, self._clock_saved_at = None, 0
        self.market.skip_crowd_until(self.state.day)
        self._pace.drop_backlog()
        self.wake()

    def start(self, speed: float) -> None:
        self._pace = Pace(speed, monotonic())
        self._next_turn = self._loop.call_soon(self._turn)

    def stop(self) -> None:
        """Make the last commit, with a snapshot."""
        self._stopped, self._jump = True, None
        self._next_turn.cancel()
        if self._tick_timer:
            self._tick_timer.cancel()
        try:
            self.market.commit(with_snapshot=True)
        finally:
            self._release_waiters("The market has been closed.")

    def _turn(self) -> None:
        busy, self._turn_pending, self._woken_during_turn = False, True, False
        try:
            if not self._commit_failed:
                busy = self.market.subscribers.serve(time_limit(SERVE_SLICE)) | self._move_clock()
            self._commit()
            busy |= self._prune()
        except JournalError as error:
            if str(error) != self._logged_failure:
                log.warning("The market is frozen, and acknowledges nothing. %s", error)
            self._commit_failed, self._logged_failure = True, str(error)
            self._freeze(str(error))
        except Exception as error:
            log.exception("A turn failed")
            self._freeze(f"The market is frozen by a fault in Sandown: {error!r:.200}")
        if self._jump is None:
            self._release_waiters(None)
        busy |= self._woken_during_turn and not self._fault
        wait = (
            _RETRY_TICK
            if self._fault
            else _RUNNING_TICK
            if self._pace.speed or self._jump
            else _PAUSED_TICK
        )
        self._turn_pending = busy
        if busy:
            self._next_turn = self._loop.call_later(0, self._turn)
        elif self._tick_timer is None or wait != self._tick_interval:
            if self._tick_timer:
                self._tick_timer.cancel()
            self._tick_timer, self._tick_interval = self._loop.call_later(wait, self._tick), wait

    def _tick(self) -> None:
        self._tick_timer = None
        if not self._turn_pending:
            self._turn()

    def _move_clock(self) -> bool:
        """True if it has further to go at once."""
        market = self.market
        start, target = market.now, self._pace.target(market.now, monotonic())
        if self._fault or market.subscribers.holds_clock():
            return False
        if self._apply_clock_request():
            return True
        if self._jump:
            target = self._jump.target
            self._pace.drop_backlog()
        elif self._pace.speed > 1 and market.closed:
            target = max(target, market.exchange.next_due or target)
        elif not self._pace.speed:
            # A cue, or a lesson, acts even while the clock is paused.
            target = start
        arrived = market.run_until(target, time_limit(JUMP_SLICE if self._jump else CLOCK_SLICE))
        self._pace.advanced_by(market.now - start)
        if arrived and self._jump:
            self.cancel_jump()
        return self._apply_clock_request() or not arrived

    def _apply_clock_request(self) -> bool:
        """Do what the market has asked of the clock, if anything."""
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
            self._commit_failed, self._fault = False, None
        self.market.commit(with_clock=with_clock)
        self._clock_saved_at, self._logged_failure = (
            wall if with_clock else self._clock_saved_at,
            "",
        )

    def _prune(self) -> bool:
        if self._pruned_on != self.state.day and not self.market.journal.prune(self._history_days):
            self._pruned_on = self.state.day
        return self._pruned_on != self.state.day

    def _freeze(self, reason: str) -> None:
        self._fault, self._jump = reason, None
        self._release_waiters(reason)
        self.market.subscribers.on_frozen()

    def _release_waiters(self, failure: str | None) -> None:
        """Let go of those who wait for a jump and, after a failure, for a reply."""
        while self._clock_waiters:
            if not (arrival := self._clock_waiters.pop()).done():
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
