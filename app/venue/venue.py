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
LONGEST_JUMP_DAYS = 366
_TICK, _IDLE_TICK, _RETRY, _CLOCK_SAVE = 0.025, 0.2, 1.0, 1.0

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
        self._jumpers: list[asyncio.Future[None]] = []
        self._fault: str | None = None
        self._unwritten, self._told = False, ""
        self._stopped = False
        self._saved_at = self._wait = 0.0
        self._pruned_on = date.min
        self._woken = True
        self._again = False
        """It was woken during the turn."""
        self._next_turn: asyncio.Handle
        self._alarm: asyncio.TimerHandle | None = None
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

    def audit(self, most: int) -> list[Audited]:
        return self.market.journal.audit(most)

    def wake(self) -> None:
        self._again = True
        if not (self._woken or self._stopped or self._unwritten):
            self._next_turn, self._woken = self._loop.call_soon(self._turn), True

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
        self._saved_at = 0
        self.wake()
        if target is not None or self._jump is None:
            self._jumpers.append(arrival := self._loop.create_future())
            await arrival
            self._check_running()

    def cancel_jump(self) -> None:
        self._jump, self._saved_at = None, 0
        self.market.skip_crowd_until(self.state.day)
        self._pace.forgive()
        self.wake()

    def start(self, speed: float) -> None:
        self._pace = Pace(speed, monotonic())
        self._next_turn = self._loop.call_soon(self._turn)

    def stop(self) -> None:
        """Make the last commit, with a snapshot."""
        self._stopped, self._jump = True, None
        self._next_turn.cancel()
        if self._alarm:
            self._alarm.cancel()
        try:
            self.market.commit(with_snapshot=True)
        finally:
            self._release("The market has been closed.")

    def _turn(self) -> None:
        busy, self._woken, self._again = False, True, False
        try:
            if not self._unwritten:
                busy = self.market.subscribers.serve(time_limit(SERVE_SLICE)) | self._move_clock()
            self._commit()
            busy |= self._prune()
        except JournalError as error:
            if str(error) != self._told:
                log.warning("The market is frozen, and acknowledges nothing. %s", error)
            self._unwritten, self._told = True, str(error)
            self._freeze(str(error))
        except Exception as error:
            log.exception("A turn failed")
            self._freeze(f"The market is frozen by a fault in Sandown: {error!r:.200}")
        if self._jump is None:
            self._release(None)
        busy |= self._again and not self._fault
        wait = _RETRY if self._fault else _TICK if self._pace.speed or self._jump else _IDLE_TICK
        self._woken = busy
        if busy:
            self._next_turn = self._loop.call_later(0, self._turn)
        elif self._alarm is None or wait != self._wait:
            if self._alarm:
                self._alarm.cancel()
            self._alarm, self._wait = self._loop.call_later(wait, self._ring), wait

    def _ring(self) -> None:
        self._alarm = None
        if not self._woken:
            self._turn()

    def _move_clock(self) -> bool:
        """True if it has further to go at once."""
        market = self.market
        start, target = market.now, self._pace.target(market.now, monotonic())
        if self._fault or market.subscribers.hold_clock():
            return False
        if self._obey():
            return True
        if self._jump:
            target = self._jump.target
            self._pace.forgive()
        elif self._pace.speed > 1 and market.closed:
            target = max(target, market.exchange.next_due or target)
        elif not self._pace.speed:
            # A cue, or a lesson, acts even while the clock is paused.
            target = start
        arrived = market.run_until(target, time_limit(JUMP_SLICE if self._jump else CLOCK_SLICE))
        self._pace.passed(market.now - start)
        if arrived and self._jump:
            self.cancel_jump()
        return self._obey() or not arrived

    def _obey(self) -> bool:
        """Do what the market has asked of the clock, if anything."""
        asked, self.market.clock_request = self.market.clock_request, None
        if asked:
            self.cancel_jump()
            self._pace.set_speed(asked.speed)
            self._jump = None if asked.target is None else Jump(self.market.now, asked.target)
        return asked is not None

    def _commit(self) -> None:
        wall = monotonic()
        with_clock = wall - self._saved_at >= _CLOCK_SAVE
        if self._unwritten:
            self._unwritten, self._fault = False, None
        self.market.commit(with_clock=with_clock)
        self._saved_at, self._told = wall if with_clock else self._saved_at, ""

    def _prune(self) -> bool:
        if self._pruned_on != self.state.day and not self.market.journal.prune(self._history_days):
            self._pruned_on = self.state.day
        return self._pruned_on != self.state.day

    def _freeze(self, why: str) -> None:
        self._fault, self._jump = why, None
        self._release(why)
        self.market.subscribers.on_frozen()

    def _release(self, failure: str | None) -> None:
        """Let go of those who wait for a jump and, after a failure, for a reply."""
        while self._jumpers:
            if not (arrival := self._jumpers.pop()).done():
                arrival.set_result(None)
        if failure:
            self._operations.fail(failure)
            self._traders.fail(failure)

    def _check_jump(self, target: Instant) -> None:
        now = self.market.now
        if target < now:
            raise ValueError(f"The clock cannot go back from {moment_text(now)}.")
        if target - now > LONGEST_JUMP_DAYS * DAY:
            raise ValueError(f"One jump may cover {LONGEST_JUMP_DAYS} days at most.")
        if self._jump is not None:
            raise ValueError("The clock is jumping already. Wait for it, or cancel that jump.")

    def _check_running(self) -> None:
        if self._fault or self._stopped:
            raise UnavailableError(self._fault or "The market has been closed.")
