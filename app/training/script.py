"""A lesson's script: it makes the lesson's market, holds its names, and runs its actions."""

import heapq
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from datetime import time
from functools import partial
from itertools import count
from pathlib import Path
from typing import Any

from app.crowd.context import Send
from app.crowd.seeded_random import SeededRandom
from app.store.journal import Journal
from app.training.budget import (
    ACTIONS_PER_RUNAWAY,
    ACTIONS_PER_SCENARIO,
    MAX_ACTIONS,
    MAX_WORK,
    WORK_PER_JOB,
    Budget,
)
from app.training.columns import TABLES, ToolUse, seconds
from app.training.command_builder import CommandBuilder
from app.training.formulas import Evaluator, numeric, value_text
from app.training.learner_actions import learner_action_in
from app.training.lesson import Formula, Lesson, LessonAction, LessonError, LessonEvent
from app.training.lesson_market import earlier_trades, market_config_of
from app.training.search_result import SearchResult
from app.training.tables import MarketTables
from app.venue.market import ClockRequest, Market
from engine.model.actions import SetInstructorSettings, StartScenario
from engine.model.commands import Command
from engine.model.events import EVERY_EVENT, Event, refusal_in
from engine.model.operations.instructor import ScenarioKind
from engine.model.times import DAY, SECOND, Instant, clock_text, instant
from engine.state.state import State
from gateways.api.errors import UserError
from gateways.api.training import Tool
from gateways.port import Record

MAX_JOBS_AT_ONE_TIME = 20_000
"""How many jobs may run with no market time passing. More means that the script is looping."""


class Script:
    """An `Agent` of its own temporary market, which runs a queue of jobs in order of market time.

    After every command it tests the lesson's conditions again. A fault in the lesson stops the
    script, and is kept in `fault`.
    """

    observed_kinds = EVERY_EVENT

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
        self._rng = SeededRandom(seed, "lesson", 0)
        self._names: dict[str, Any] = {"n": 1}
        self._jobs: list[tuple[Instant, int, Callable[[], None]]] = []
        self._job_numbers = count()
        """Keeps the jobs that are due together in the order in which they were scheduled."""
        self._last_job_at: Instant = 0
        self._jobs_at_this_instant = 0
        self._check_pending = False
        self._opened: set[tuple[Tool, str]] = set()
        self._performing = False
        """Whether the commands being executed are from an action in the lesson's file."""
        self._acting_for_script = False
        """Whether that action is the script's own, and not a move in the learner's place."""
        self._triggers: dict[str, LessonEvent] = {}
        """The events that still wait for their `when`, by their places."""
        self._budget = Budget()
        self._evaluator = Evaluator(self._lookup, self._functions(), self._budget)
        for name, formula in lesson.numbers.items():
            self._names[name] = self.value(f"numbers.{name}", formula)
        closes = {
            symbol: self.value("market.closes", formula)
            for symbol, formula in lesson.market.closes.items()
        }
        with _errors_at("market"):
            config = market_config_of(lesson, seed, folder, closes)
        self.market = Market(Journal(None, config))
        self.firm = self.market.state.first_member.firm
        self._tables = MarketTables(
            lambda: self.market.state,
            lambda: self.market.history.surveillance.alerts,
            self.firm,
            self._budget,
        )
        self.start = self.today(lesson.market.start)
        # When agents are due together, the script acts after scenarios and before the crowd.
        self.market.agents.insert(1, self)
        self._schedule_events()

    def today(self, clock: time) -> Instant:
        """The instant of a time of day on the lesson's date."""
        return instant(self.lesson.market.date, clock)

    def value(self, place: str, formula: Formula) -> Any:
        with _errors_at(place):
            return self._evaluator.value(formula)

    def text(self, place: str, template: str) -> str:
        with _errors_at(place):
            return self._evaluator.text(template)

    def schedule(self, at: Instant, job: Callable[[], None]) -> None:
        heapq.heappush(self._jobs, (max(at, self.market.now), next(self._job_numbers), job))

    def do(self, place: str, actions: Sequence[LessonAction]) -> None:
        """Perform the script's actions now, or schedule those that have an `after`."""
        if len(self._jobs) > MAX_ACTIONS:
            raise LessonError(place, f"a lesson may have {MAX_ACTIONS:,} actions waiting at most")
        for number, action in enumerate(actions, 1):
            job = partial(self.perform, f"{place}[{number}]", action, own=False)
            if action.after:
                self.schedule(self.market.now + action.after * SECOND, job)
            else:
                job()

    def perform(self, place: str, action: LessonAction, *, own: bool) -> None:
        """Perform one action.

        With `own`, it counts as the learner's, as if it came from the desk.
        """
        self._performing = True
        self._acting_for_script = not own
        try:
            for repeat in range(1, action.times + 1):
                self._names["n"] = repeat
                self._perform_once(place, action, own)
        finally:
            self._performing = False
            self._acting_for_script = False

    def note_use(self, tool: Tool, symbol: str) -> None:
        """Note the first time that the learner opens the replay or the review of an instrument."""
        if (tool, symbol) not in self._opened:
            self._opened.add((tool, symbol))
            self.learner_actions.append((self.market.now, f"Open the {tool} of {symbol}"))
            self._tables.add_use(ToolUse(self.market.now, tool, symbol))
            self._check_soon()

    def stop(self) -> None:
        """Drop all pending work, and refill the budget so that the objectives can be scored."""
        self._jobs.clear()
        self._triggers.clear()
        self.on_change = lambda: None
        self._budget.refill(MAX_WORK)

    @property
    def next_due(self) -> Instant | None:
        return self._jobs[0][0] if self._jobs else None

    def wake(self, state: State, now: Instant, send: Send) -> None:
        if now != self._last_job_at:
            self._last_job_at = now
            self._jobs_at_this_instant = 0
        self._jobs_at_this_instant += 1
        try:
            if self._jobs_at_this_instant > MAX_JOBS_AT_ONE_TIME:
                raise LessonError("events", "they set each other off without end")
            _, _, job = heapq.heappop(self._jobs)
            job()
        except LessonError as error:
            self.fault = error
            self.market.clock_request = ClockRequest(0)
            self.stop()

    def observe(self, state: State, events: list[Event]) -> None:
        for event in events:
            self._tables.apply(event)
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

    def _perform_once(self, place: str, action: LessonAction, own: bool) -> None:
        """Send an action's commands. A refusal is a fault only before the lesson starts."""
        market = self.market
        for name, formula in (action.set or {}).items():
            self._names[name] = self.value(place, formula)
        with _errors_at(place):
            self._budget.spend_work(WORK_PER_JOB)
            commands: Sequence[Command] = []
            if not action.set:
                builder = CommandBuilder(market.state, market.now, self._evaluator, action, own)
                if action.use in (Tool.REPLAY, Tool.REVIEW):
                    self.note_use(action.use, builder.symbol)
                else:
                    commands = builder.commands()
            self._budget.spend_actions(_cost_in_actions(action, commands))
        for command in commands:
            refusal = refusal_in(market.execute(command))
            if refusal and market.now < self.start:
                raise LessonError(place, f"the market refuses it: {refusal.text.rstrip('.')}")

    def _check_soon(self) -> None:
        if not self._check_pending:
            self._check_pending = True
            self.schedule(self.market.now, self._check_conditions)

    def _check_conditions(self) -> None:
        self._check_pending = False
        for place, event in list(self._triggers.items()):
            if self.value(f"{place}.when", event.when or 0):
                del self._triggers[place]
                self._fire(place, event)
        self.on_change()

    def _fire(self, place: str, event: LessonEvent) -> None:
        """Do an event's actions unless its `until` holds, and schedule its next repeat."""
        with _errors_at(place):
            self._budget.spend_work(WORK_PER_JOB)
        if event.until is None or not self.value(f"{place}.until", event.until):
            self.do(f"{place}.do", event.do)
            if event.every:
                self.schedule(
                    self.market.now + event.every * SECOND, partial(self._fire, place, event)
                )

    def _schedule_events(self) -> None:
        """Queue the lesson's events. One with no time or condition runs just before the start."""
        setting = self.lesson.market
        if setting.depth:
            self.market.execute(SetInstructorSettings(revealed=True))
        # Two firms make all the history and the starting book, which would look like abuse.
        times = (self.today(event.at) for event in self.lesson.events if event.at)
        self.market.history.surveillance.patterns_from = min([self.start, *times])
        if setting.history:
            for listing in self.market.state.listings.values():
                for at, action in earlier_trades(listing, self.start, self._rng):
                    self.schedule(at, partial(self.perform, "market.history", action, own=False))
        for number, event in enumerate(self.lesson.events, 1):
            if event.when is not None:
                self._triggers[f"events[{number}]"] = event
            else:
                at = self.start - 1 if event.at is None else self.today(event.at)
                self.schedule(at, partial(self._fire, f"events[{number}]", event))

    def _lookup(self, name: str) -> Any:
        if name == "now":
            return seconds(self.market.now)
        if name in TABLES["instruments"]:
            return self._tables.of_first_instrument(name)
        return self._names.get(name)

    def _functions(self) -> dict[str, Callable[..., Any]]:
        """The functions that a formula can call. `validation.FUNCTIONS` must name each of them."""

        def between(low: int, high: int, step: int) -> Any:
            return low + step * self._rng.between(0, (high - low) // step)

        def search(table: str, **wanted: Any) -> SearchResult:
            if not hasattr(self, "_tables"):
                raise ValueError(f"{table}() cannot be used before the market exists")
            return self._tables.search(table, **wanted)

        return {
            "between": lambda low, high, step=1: numeric(between)(low, high, step),
            "pick": lambda first, *others: self._rng.pick((first, *others)),
            "clock": lambda text: seconds(self.today(_time_of(text))),
            "time": numeric(lambda at: clock_text(int(at * SECOND) % DAY)),
            "right": lambda step: self.answers.get(step, False),
            **{table: partial(search, table) for table in TABLES},
        }


def _cost_in_actions(action: LessonAction, commands: Sequence[Command]) -> int:
    """How much of the budget's actions an action uses. A scenario sends many orders of its own."""
    match commands:
        case [StartScenario(scenario=scenario)]:
            is_long = scenario.kind in (ScenarioKind.RUNAWAY, ScenarioKind.ABUSE)
            return ACTIONS_PER_RUNAWAY if is_long else ACTIONS_PER_SCENARIO
    return len(commands) if action.trade is None else 1


def _time_of(text: object) -> time:
    try:
        return time.fromisoformat(re.sub(r"\A(?=[0-9]:)", "0", str(text)))
    except ValueError:
        raise ValueError(
            f"clock() needs a time such as '16:50', not {value_text(text)[:40]!r}"
        ) from None


@contextmanager
def _errors_at(place: str) -> Iterator[None]:
    """Raise each ValueError or UserError again as a LessonError at this place."""
    try:
        yield
    except LessonError:
        raise
    except (ValueError, UserError) as error:
        raise LessonError(place, str(error).replace("`$.", "`").rstrip(".")) from error
