"""Runs the events and actions of a lesson or a case, in order of market time."""

import heapq
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, nullcontext
from itertools import count
from typing import Any, NamedTuple

from app.training.budget import ACTIONS_PER_RUNAWAY, ACTIONS_PER_SCENARIO, MAX_ACTIONS, WORK_PER_JOB
from app.training.command_builder import CommandBuilder
from app.training.interpreter import Interpreter, errors_at
from app.training.lesson import LessonAction, LessonError
from engine.model.actions import StartScenario
from engine.model.commands import Command
from engine.model.events import EVERY_EVENT, Event, refusal_in
from engine.model.operations.instructor import ScenarioKind
from engine.model.times import SECOND, Instant
from gateways.api.training import Tool


class Job(NamedTuple):
    """An event or a delayed action that is still to come. It is plain data, so it can be saved."""

    place: str
    seat: str = ""
    """In a case, the seat for which the job is done, if any."""
    repeat: int = 0
    """How many times the event has happened before."""
    symbol: str = ""
    """In a case, the instrument of the event that a delayed action belongs to."""


class EventRunner:
    """The base of the `Agent` that carries out a file, with a queue of jobs and of conditions."""

    observed_kinds = EVERY_EVENT

    def __init__(self, interpreter: Interpreter, start: Instant) -> None:
        """The interpreter must have its market."""
        self.interpreter, self.market, self.start = interpreter, interpreter.market, start
        self._budget = interpreter.budget
        self._parts: dict[str, Any] = {}
        """The events and actions that jobs refer to, by their places."""
        self._jobs: list[tuple[Instant, int, Job | Callable[[], None]]] = []
        self._job_numbers = count()
        """Keeps the jobs that are due together in the order in which they were scheduled."""
        self._triggers: list[Job] = []
        """The events that still wait for their `when`."""
        self._performing = False
        """Whether the commands being executed are from an action in the file."""
        self._acting_for_script = False
        """Whether that action is the script's own, and not a move in the learner's place."""

    @property
    def next_due(self) -> Instant | None:
        return self._jobs[0][0] if self._jobs else None

    def schedule(self, at: Instant, job: Job | Callable[[], None]) -> None:
        heapq.heappush(self._jobs, (max(at, self.market.now), next(self._job_numbers), job))

    def do(self, place: str, actions: Sequence[LessonAction], event: Job | None = None) -> None:
        """Perform the script's actions now, or schedule those that have an `after`."""
        if len(self._jobs) > MAX_ACTIONS:
            limit = f"a {self._budget.subject} may have {MAX_ACTIONS:,} actions waiting at most"
            raise LessonError(place, limit)
        for number, action in enumerate(actions, 1):
            job = (event or Job(place))._replace(place=f"{place}[{number}]")
            if action.after:
                self._parts[job.place] = action
                self.schedule(self.market.now + action.after * SECOND, job)
            else:
                self.perform(job.place, action, own=False)

    def perform(self, place: str, action: LessonAction, *, own: bool) -> None:
        """Perform one action.

        With `own`, it counts as the learner's, as if it came from the desk.
        """
        self._performing = True
        self._acting_for_script = not own
        try:
            for repeat in range(1, action.times + 1):
                self.interpreter.names["n"] = repeat
                self._perform_once(place, action, own)
        finally:
            self._performing = False
            self._acting_for_script = False

    def note_use(self, tool: Tool, symbol: str) -> None:
        """Called when an action opens the replay or the review of an instrument."""

    def _note_events(self, place: str, action: LessonAction, events: list[Event]) -> None:
        """Called with the events of each command that an action sends."""

    def _working_on(self, job: Job) -> AbstractContextManager[object]:
        """The context in which a job is run, and in which its condition is tested."""
        return nullcontext()

    def _happen(self, job: Job) -> None:
        """Do what an event does each time."""
        self.do(f"{job.place}.do", self._parts[job.place].do, job)

    def _run_next_job(self) -> None:
        _, _, job = heapq.heappop(self._jobs)
        if not isinstance(job, Job):
            job()
            return
        with self._working_on(job):
            part = self._parts[job.place]
            if isinstance(part, LessonAction):
                self.perform(job.place, part, own=False)
            elif part.when is not None and not job.repeat:
                self._triggers.append(job)
            else:
                self._fire(job)

    def _fire_triggers(self) -> None:
        """Fire each waiting event whose condition holds now."""
        for job in list(self._triggers):
            with self._working_on(job):
                if self.interpreter.value(f"{job.place}.when", self._parts[job.place].when or 0):
                    self._triggers.remove(job)
                    self._fire(job)

    def _fire(self, job: Job) -> None:
        """Let an event happen unless its `until` holds, and schedule its next repeat."""
        event = self._parts[job.place]
        with errors_at(job.place):
            self._budget.spend_work(WORK_PER_JOB)
        if event.until is None or not self.interpreter.value(f"{job.place}.until", event.until):
            self._happen(job)
            if event.every:
                again = job._replace(repeat=job.repeat + 1)
                self.schedule(self.market.now + event.every * SECOND, again)

    def _perform_once(self, place: str, action: LessonAction, own: bool) -> None:
        """Send an action's commands. A refusal is a fault only before the start."""
        market, interpreter = self.market, self.interpreter
        for name, formula in (action.set or {}).items():
            interpreter.assign(place, name, formula)
        with errors_at(place):
            self._budget.spend_work(WORK_PER_JOB)
            commands: Sequence[Command] = []
            if not action.set:
                builder = CommandBuilder(
                    market.state, market.now, interpreter.evaluator, action, interpreter.actor, own
                )
                if action.use in (Tool.REPLAY, Tool.REVIEW):
                    self.note_use(action.use, builder.symbol)
                else:
                    commands = builder.commands()
            self._budget.spend_actions(_cost_in_actions(action, commands))
        for command in commands:
            events = market.execute(command)
            self._note_events(place, action, events)
            if (refusal := refusal_in(events)) and market.now < self.start:
                raise LessonError(place, f"the market refuses it: {refusal.text.rstrip('.')}")


def _cost_in_actions(action: LessonAction, commands: Sequence[Command]) -> int:
    """How much of the budget's actions an action uses. A scenario sends many orders of its own."""
    match commands:
        case [StartScenario(scenario=scenario)]:
            is_long = scenario.kind in (ScenarioKind.RUNAWAY, ScenarioKind.ABUSE)
            return ACTIONS_PER_RUNAWAY if is_long else ACTIONS_PER_SCENARIO
    return len(commands) if action.trade is None else 1
