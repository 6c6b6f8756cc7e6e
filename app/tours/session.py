"""One market of a tour in the window, on a venue of its own that has desks and no gateways."""

import asyncio
from collections.abc import Callable
from contextlib import closing, suppress
from time import monotonic

from app.store.journal import Journal
from app.tours.run import TourRun
from app.training.lesson import LessonError
from app.training.lesson_session import desks_without_gateways
from app.venue.market import ClockRequest
from app.venue.pace import time_limit
from app.venue.venue import JUMP_SLICE, Venue
from gateways.desk.local import LocalControlDesk, LocalTradingDesk
from gateways.port import Step, Subscriber


class TourSession(Subscriber):
    """Gives a `TourRun` a wall clock, which stands still while `held`."""

    def __init__(self, run: TourRun, on_turn: Callable[[], object]) -> None:
        self.run = run
        self.venue = Venue(run.market, history_days=1)
        self.held = True
        self._on_turn = on_turn
        self._timed_move = -1
        self._seconds_waited = 0.0
        self._last_turn = monotonic()
        self._ended = False
        self.venue.attach(self)
        self.venue.start(0)

    def desks(self) -> tuple[LocalTradingDesk, LocalControlDesk]:
        trader, controller = desks_without_gateways(self.venue)
        trader.clock_owner = controller.clock_owner = "The tour"
        return trader, controller

    def hold(self, held: bool) -> None:
        self.held = held
        self._last_turn = monotonic()
        self._set_clock()

    async def seek_towards(self, chapter: int) -> bool:
        """Hurries towards a chapter for a moment, and returns whether it has begun.

        The run must be able to reach the chapter. On the way, only the paused venue's few turns
        commit, so the desks spend little time on what is skipped. Raises LessonError.
        """
        run = self.run
        self.hold(True)
        await asyncio.sleep(0)
        if run.hurry_towards(chapter, time_limit(JUMP_SLICE)):
            run.begin_next_chapter()
            run.market.commit()
        return run.chapter == chapter

    def publish(self, steps: list[Step]) -> None:
        now = monotonic()
        elapsed, self._last_turn = now - self._last_turn, now
        if not self.held and self.run.stands_still:
            self._wait_for_move(elapsed)
        self._set_clock()
        self._on_turn()

    def release_journal(self) -> Journal:
        """Ends the session, and leaves its journal open for the caller to close."""
        self._ended = True
        self.venue.detach(self)
        self.venue.stop()
        return self.run.market.journal

    def close(self) -> None:
        if not self._ended:
            with closing(self.run):
                self.release_journal()

    def _wait_for_move(self, elapsed: float) -> None:
        run = self.run
        self._seconds_waited += elapsed
        if self._timed_move != run.moves:
            self._timed_move, self._seconds_waited = run.moves, 0
        elif self._seconds_waited >= run.move_seconds:
            # The script keeps its fault, which the service shows.
            with suppress(LessonError):
                run.move()
            self.venue.wake()

    def _set_clock(self) -> None:
        clock, market = self.venue.clock, self.run.market
        wanted = ClockRequest(0) if self.held else self.run.clock
        if wanted != (market.clock_request or ClockRequest(clock.speed, clock.jump_target)):
            market.clock_request = wanted
            self.venue.wake()
