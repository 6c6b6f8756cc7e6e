"""One market of a tour, played a chapter at a time. It has no event loop and no wall clock.

While the market's clock runs, everything in a step happens at a market time. While it stands
still, a move waits until everything that is due has happened. So the market is the same whether a
chapter is watched, paused or hurried through.
"""

from collections.abc import Callable
from pathlib import Path

from msgspec.structs import replace

from app.tours.chapters import chapters_of
from app.training.auto_player import THINKING_SECONDS, AutoPlayer, reading_seconds
from app.training.lesson import Lesson
from app.training.run import LessonRun
from app.training.search_result import why_of
from app.venue.market import ClockRequest
from engine.model.times import DAY, SECOND, Instant
from gateways.api.tours import TourStep
from gateways.api.training import Awaiting


class TourRun(LessonRun):
    """Plays the chapters that share a market. The clock stops at the end of each."""

    def __init__(self, tour: Lesson, folder: Path, chapter: int = 0) -> None:
        """Makes the market in which `chapter` is set. `hurry` then brings it to its start."""
        self.chapters = chapters_of(tour)
        self._market_from = self.chapters[chapter].market_from
        first = self.chapters[self._market_from].steps.start
        start = tour.steps[first - 1].start
        setting = tour.market if start is None else replace(tour.market, start=start)
        super().__init__(replace(tour, market=setting), tour.seed, folder)
        self.chapter = self._market_from - 1
        """The index of the latest chapter to have begun, in this market or before it."""
        self.chapter_ended = False
        self.player = AutoPlayer(self)
        self.move_seconds = 0.0
        """How long a viewer needs, on the wall clock, before the step's next move."""
        self.moves = 0
        """Goes up with each step and each move, so that a wait for the next move starts again."""
        self._began_at: Instant = 0
        earlier = tour.steps[: first - 1][::-1]
        symbols = (step.show for step in earlier if step.show in self.market.state.listings)
        self.script.symbol = next(symbols, self.script.symbol)
        desk = next((step.desk for step in earlier if step.desk), tour.desk)
        self.shown = TourStep(desk=desk, symbol=self.script.symbol)
        self.script.schedule(self.script.start, self._end_chapter)

    def can_reach(self, chapter: int) -> bool:
        """Whether playing on leads to the start of a chapter."""
        is_here = self.chapters[chapter].market_from == self._market_from
        return is_here and self.chapter < chapter and not self.script.fault

    def is_just_before(self, chapter: int) -> bool:
        return self.chapter_ended and self.chapter + 1 == chapter

    @property
    def clock(self) -> ClockRequest:
        """How the market's clock is to run for a viewer."""
        if self.chapter_ended or self.script.fault:
            return ClockRequest(0)
        jumps = not self.speed and (self._deadline or 0) > self.market.now
        return ClockRequest(self.speed, self._deadline if jumps else None)

    @property
    def stands_still(self) -> bool:
        """Whether a step is under way with the clock stopped, so that only `move` can end it."""
        return self._has_begun and not self.chapter_ended and self.clock == ClockRequest(0)

    @property
    def done(self) -> float:
        """How much of the chapter has been played, from 0 to 1."""
        if self.chapter_ended:
            return 1
        steps, since = self.chapters[self.chapter].steps, self._began_at
        within = (self.market.now - since) / max(self._deadline - since, 1) if self._deadline else 0
        return max(self.step_number - steps.start + within, 0) / len(steps)

    def begin_next_chapter(self) -> None:
        self._settle()
        self.chapter += 1
        self.chapter_ended = False
        self.shown = replace(self.shown, notes="")
        self.last_step = self.chapters[self.chapter].steps[-1]
        if self.chapter or not self.lesson.briefing:
            self.script.schedule(self.market.now, self._begin_first_step)
        else:
            self.script.schedule(self.market.now, self._begin_briefing)
        self._settle()

    def move(self) -> None:
        """Makes the next move of a step that `stands_still`."""
        self._settle()
        if self.stands_still:
            self._move()
            self._settle()

    def hurry(self, out_of_time: Callable[[], bool] = lambda: False) -> None:
        """Plays on without waiting, at most to the end of the step. Raises LessonError."""
        moves = self.moves
        self._settle()
        if self.moves != moves or self.chapter_ended:
            return
        if self.stands_still:
            self.move()
        else:
            self.market.run_until(self._latest_end(), out_of_time)
            self._settle()

    def hurry_towards(self, chapter: int, out_of_time: Callable[[], bool]) -> bool:
        """Hurries towards a chapter that it `can_reach`. Returns whether that is next to begin."""
        while not (ready := self.is_just_before(chapter)):
            if self.chapter_ended:
                self.begin_next_chapter()
            else:
                self.hurry(out_of_time)
            if out_of_time():
                break
        return ready

    def close(self) -> None:
        self.market.journal.close()

    @property
    def _has_begun(self) -> bool:
        return self.chapter >= self._market_from

    def _latest_end(self) -> Instant:
        """When the step ends, if its `until` never holds."""
        if not self._has_begun:
            return self.script.start
        return self._deadline or (self._began_at // DAY + 1) * DAY - 1

    def _settle(self) -> None:
        """Lets everything happen that is due now, and raises the script's fault if it has one."""
        self.market.clock_request = None
        while not self.market.run_until(self.market.now):
            self.market.clock_request = None
        if self.script.fault:
            raise self.script.fault

    def _begin_briefing(self) -> None:
        notes = self.script.text("steps[1].notes", self.lesson.steps[0].notes)
        self._show(TourStep(0, self.progress().text, notes, self.shown.desk, self.script.symbol))

    def _begin_first_step(self) -> None:
        self.step_number = self.chapters[self.chapter].steps.start - 1
        self._next_step()

    def _check_step(self) -> None:
        if not self.chapter_ended:
            super()._check_step()

    def _next_step(self) -> None:
        if self._next_step_number() is None:
            self._end_chapter()
            return
        super()._next_step()
        step, place = self.step, f"steps[{self.step_number}]"
        self._show(
            TourStep(
                self.step_number,
                self.progress().text,
                self._text("notes") or self.shown.notes,
                step.desk or self.shown.desk,
                self.script.symbol,
                step.point,
                step.open,
                why_of(step.why and self.script.value(f"{place}.why", step.why)),
            )
        )
        if self.speed and self.awaiting is not Awaiting.CLOCK:
            self._schedule_move()
        if self.speed and not step.timed:
            self._schedule_in_step(self._latest_end(), self._give_up)

    def _show(self, shown: TourStep) -> None:
        self.shown, self._began_at = shown, self.market.now
        self.move_seconds = reading_seconds(self)
        self.moves += 1

    def _schedule_move(self) -> None:
        at = self.market.now + round(self.move_seconds * self.speed * SECOND)
        self._schedule_in_step(at, self._move)

    def _move(self) -> None:
        self.move_seconds = THINKING_SECONDS
        self.moves += 1
        if self.player.move() and self.speed:
            self._schedule_move()

    def _give_up(self) -> None:
        self.player.incomplete_steps.append(self.step_number)
        self._end_step()

    def _end_chapter(self) -> None:
        self.chapter_ended = True
        self.market.clock_request = ClockRequest(0)
