"""A lesson's script: it makes the lesson's market, runs its events, and follows the learner."""

from collections.abc import Callable
from datetime import time
from functools import partial
from pathlib import Path
from typing import Any

from app.crowd.context import Send
from app.crowd.seeded_random import SeededRandom
from app.store.journal import Journal
from app.training.budget import MAX_WORK, Budget
from app.training.columns import ToolUse
from app.training.event_runner import EventRunner, Job
from app.training.interpreter import Interpreter, errors_at
from app.training.learner_actions import learner_action_in
from app.training.lesson import Formula, Lesson, LessonError
from app.training.lesson_market import earlier_trades, market_config_of
from app.venue.market import ClockRequest, Market
from engine.model.actions import SetInstructorSettings
from engine.model.events import Event, refusal_in
from engine.model.times import MINUTE, Instant, instant
from engine.state.state import State
from gateways.api.training import Tool
from gateways.port import Record

MAX_JOBS_AT_ONE_TIME = 20_000
"""How many jobs may run with no market time passing. More means that the script is looping."""


class Script(EventRunner):
    """An `Agent` of its own temporary market.

    After every command it tests the lesson's conditions again. A fault in the lesson stops the
    script, and is kept in `fault`.
    """

    def __init__(self, lesson: Lesson, seed: int, folder: Path) -> None:
        self.lesson, self.seed = lesson, seed
        self.fault: LessonError | None = None
        self.symbol = lesson.market.symbols[0]
        """The symbol that a step has last shown, which is the one that the debrief draws."""
        self.answers: dict[str, bool] = {}
        """Whether each question was answered rightly, by the ID of its step."""
        self.learner_actions: list[tuple[Instant, str]] = []
        self.refusals: list[str] = []
        """The reason for each of the learner's commands that the market refused."""
        self.on_change: Callable[[], None] = lambda: None
        """Called after the conditions have been tested, whenever the market has changed."""
        self._last_job_at: Instant = 0
        self._jobs_at_this_instant = 0
        self._check_pending = False
        self._opened: set[tuple[Tool, str]] = set()
        setting = lesson.market
        interpreter = Interpreter(
            setting.date,
            SeededRandom(seed, "lesson", 0),
            Budget(),
            {"right": lambda step: self.answers.get(step, False)},
        )
        for name, formula in lesson.numbers.items():
            interpreter.assign(f"numbers.{name}", name, formula)
        closes = {
            symbol: interpreter.value("market.closes", formula)
            for symbol, formula in setting.closes.items()
        }
        with errors_at("market"):
            config = market_config_of(setting, seed, folder, closes, crowd=setting.crowd)
        interpreter.attach(Market(Journal(None, config)))
        super().__init__(interpreter, self.today(setting.start))
        self.firm = interpreter.actor.member.firm
        # When agents are due together, the script acts after scenarios and before the crowd.
        self.market.agents.insert(1, self)
        self._schedule_events()

    def today(self, clock: time) -> Instant:
        """The instant of a time of day on the lesson's date."""
        return instant(self.lesson.market.date, clock)

    def value(self, place: str, formula: Formula) -> Any:
        return self.interpreter.value(place, formula)

    def text(self, place: str, template: str) -> str:
        return self.interpreter.text(place, template)

    def note_use(self, tool: Tool, symbol: str) -> None:
        """Note the first time that the learner opens the replay or the review of an instrument."""
        if (tool, symbol) not in self._opened:
            self._opened.add((tool, symbol))
            self.learner_actions.append((self.market.now, f"Open the {tool} of {symbol}"))
            self.interpreter.tables.add_use(ToolUse(self.market.now, tool, symbol))
            self._check_soon()

    def stop(self) -> None:
        """Drop all pending work, and refill the budget so that the objectives can be scored."""
        self._jobs.clear()
        self._triggers.clear()
        self.on_change = lambda: None
        self._budget.refill(MAX_WORK)

    def wake(self, state: State, now: Instant, send: Send) -> None:
        if now != self._last_job_at:
            self._last_job_at = now
            self._jobs_at_this_instant = 0
        self._jobs_at_this_instant += 1
        try:
            if self._jobs_at_this_instant > MAX_JOBS_AT_ONE_TIME:
                raise LessonError("events", "they set each other off without end")
            self._run_next_job()
        except LessonError as error:
            self.fault = error
            self.market.clock_request = ClockRequest(0)
            self.stop()

    def observe(self, state: State, events: list[Event]) -> None:
        self.interpreter.tables.apply(events)
        if not self._performing:
            self._budget.refill()
        if not self._acting_for_script and (description := learner_action_in(events, self.firm)):
            self.learner_actions.append((state.now, description))
            if refusal := refusal_in(events):
                self.refusals.append(refusal.text)
        self._check_soon()

    def take_unsaved(self) -> list[Record]:
        return []

    def records(self) -> list[Record]:
        return []

    def _check_soon(self) -> None:
        if not self._check_pending:
            self._check_pending = True
            self.schedule(self.market.now, self._check_conditions)

    def _check_conditions(self) -> None:
        self._check_pending = False
        self._fire_triggers()
        self.on_change()

    def _schedule_events(self) -> None:
        """Queue the lesson's events. One with no time or condition runs just before the start."""
        setting = self.lesson.market
        if setting.depth:
            self.market.execute(SetInstructorSettings(revealed=True))
        if (crowd := self.market.crowd) and setting.warm_up is not None:
            busy_from = self.start - setting.warm_up * MINUTE
            if setting.crowd_slowdown:
                crowd.slow_down(self.market.state, setting.crowd_slowdown, busy_from)
            else:
                crowd.arrives_at = busy_from
        # Two firms make all the history and the starting book, which would look like abuse.
        times = (self.today(event.at) for event in self.lesson.events if event.at)
        self.market.history.surveillance.patterns_from = min([self.start, *times])
        if setting.history:
            for listing in self.market.state.listings.values():
                for at, action in earlier_trades(listing, self.start, self.interpreter.rng):
                    self.schedule(at, partial(self.perform, "market.history", action, own=False))
        for number, event in enumerate(self.lesson.events, 1):
            job = Job(f"events[{number}]")
            self._parts[job.place] = event
            if event.when is not None:
                self._triggers.append(job)
            else:
                self.schedule(self.start - 1 if event.at is None else self.today(event.at), job)
