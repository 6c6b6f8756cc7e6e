"""A lesson that runs in the window, on a venue of its own that has desks and no gateways."""

from collections.abc import Callable
from contextlib import closing
from datetime import datetime
from time import monotonic

from msgspec.structs import replace

from app.training.auto_player import THINKING_SECONDS, AutoPlayer, reading_seconds
from app.training.run import LessonRun
from app.training.scoring import attempt_of
from app.venue.market import ClockRequest
from app.venue.venue import Venue
from gateways.api.classroom import FROZEN
from gateways.api.errors import UserError
from gateways.api.training import (
    Attempt,
    Awaiting,
    LessonCard,
    LessonMode,
    LessonProgress,
    LessonReport,
    Tool,
)
from gateways.auth.directory import Directory
from gateways.desk.local import LocalControlDesk, LocalTradingDesk, NoConnections
from gateways.operator import Operator
from gateways.port import Step, Subscriber


def desks_without_gateways(venue: Venue) -> tuple[LocalTradingDesk, LocalControlDesk]:
    """The first firm's desk and Market Operations', for a venue that has no logins or ports."""
    operator = Operator(venue, Directory([], {}), list)
    trader = LocalTradingDesk(venue, venue.state.first_member, tuple)
    return trader, LocalControlDesk(operator, tuple, NoConnections())


class LessonSession(Subscriber):
    """The workstation's `Coach`.

    It gives a `LessonRun` a wall clock, and scores it when it ends.
    """

    def __init__(
        self,
        run: LessonRun,
        card: LessonCard,
        mode: LessonMode,
        finished: Callable[[Attempt], None],
        begun: Callable[[], object] = lambda: None,
    ) -> None:
        """`finished` is called with the scored attempt, and may raise UserError.

        `begun` is called when the learner leaves the briefing.
        """
        self._on_begun: Callable[[], object] | None = begun
        self._on_finished = finished
        self.run, self.card, self.mode = run, card, mode
        self.venue = Venue(run.market, history_days=1)
        self._player = None if mode is LessonMode.ATTEMPT else AutoPlayer(run)
        self._attempt: Attempt | None = None
        self._problem = ""
        self._step_being_read = -1
        self._move_at = 0.0
        self.on_report: Callable[[LessonReport], object] = lambda _: None
        """Called with the new `report()` each time that it changes."""
        self._reported: LessonReport | None = None
        self._held = False
        self._clock_on_release: ClockRequest | None = None

    async def open(self) -> tuple[LocalTradingDesk, LocalControlDesk]:
        """Run the market up to the lesson's start, and return its desks. Raises LessonError."""
        venue, script = self.venue, self.run.script
        venue.start(0)
        await venue.retime(target=script.start)
        if script.fault:
            raise script.fault
        venue.attach(self)
        trader, controller = desks_without_gateways(venue)
        trader.clock_owner = "The lesson"
        trader.refusal = controller.refusal = lambda: FROZEN if self._held else None
        return trader, controller

    def close(self) -> None:
        with closing(self.run.market.journal):
            self.venue.stop()

    def report(self) -> LessonReport:
        """The learner's step, answers and missed objectives. Once scored, every miss is listed."""
        report = self.run.report()
        if self._attempt is None:
            return report
        return replace(report, missed=tuple(x.title for x in self._attempt.scores if not x.met))

    def hold(self, on: bool) -> None:
        """Stop the clock and refuse the learner's moves, or let both go on. `finish` works."""
        self._held = on
        if on:
            self._stop_clock()
        elif request := self._clock_on_release:
            self._clock_on_release = None
            if not self.run.finished:
                self.run.market.clock_request = self.run.market.clock_request or request
        self.venue.wake()

    def _stop_clock(self) -> None:
        """Stop the clock if it runs or is about to, and remember how it is to go on."""
        clock, market = self.venue.clock, self.run.market
        request = market.clock_request or ClockRequest(clock.speed, clock.jump_target)
        if request != ClockRequest(0):
            self._clock_on_release = request
            market.clock_request = ClockRequest(0)

    def progress(self) -> LessonProgress:
        progress = replace(self.run.progress(), attempt=self._attempt, held=self._held)
        if self._problem:
            return replace(progress, feedback=self._problem, tone="down")
        if self.card.warning and not progress.step and not self.run.finished:
            return replace(progress, feedback=self.card.warning, tone="warning")
        actions = self.run.script.learner_actions
        if self.mode is LessonMode.MODEL and not progress.feedback and actions:
            _, last_move = actions[-1]
            return replace(progress, feedback=f"The model's last move: {last_move}", tone="accent")
        return progress

    def advance(self, step: int | None = None) -> None:
        if step in (None, self.run.step_number) and not self._held:
            self._request(self.run.advance)

    def answer(self, text: str, step: int | None = None) -> str | None:
        if self._held:
            return FROZEN
        self.venue.wake()
        return self.run.answer(text) if step in (None, self.run.step_number) else None

    def note_use(self, tool: Tool, symbol: str) -> None:
        # Someone who watches the model solution is not the learner.
        if self.mode is LessonMode.ATTEMPT and not self.run.finished:
            self.run.script.note_use(tool, symbol)
            if self.run.script.next_due == self.run.market.now:
                self.venue.wake()

    def finish(self) -> None:
        self._request(self.run.finish)

    def publish(self, steps: list[Step]) -> None:
        if self.run.step_number and (begun := self._on_begun):
            self._on_begun = None
            begun()
        if self.run.finished:
            self.venue.detach(self)
            # A run that is ended at its briefing was not attempted, and has no score.
            if self.run.step_number:
                self._score()
        elif self._held:
            self._stop_clock()
        elif self._player and self.run.awaiting is not Awaiting.NOTHING:
            self._play(self._player, monotonic())
        if (report := self.report()) != self._reported:
            self._reported = report
            self.on_report(report)

    def _play(self, player: AutoPlayer, now: float) -> None:
        """Let the automatic player move at a pace that a viewer can follow."""
        run = self.run
        if run.step_number != self._step_being_read:
            self._step_being_read = run.step_number
            self._move_at = now + reading_seconds(run)
        if now >= self._move_at and player.move():
            self._move_at = now + THINKING_SECONDS
            self.venue.wake()

    def _score(self) -> None:
        try:
            attempt = attempt_of(self.run.script, self.card.id)
            self._attempt = replace(
                attempt, finished=datetime.now().astimezone().replace(microsecond=0)
            )
            self._on_finished(self._attempt)
        except UserError as error:
            self._problem = str(error)

    def _request(self, request: Callable[[], None]) -> None:
        request()
        self.venue.wake()
