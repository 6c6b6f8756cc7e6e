"""A round's script: the agent that runs the case's timetable and deals each seat its tasks."""

from collections.abc import Iterator
from contextlib import contextmanager

from msgspec.structs import replace

from app.cases import limits
from app.cases.case import CaseEvent, Timed
from app.cases.case_interpreter import CaseInterpreter
from app.cases.round_market import WARM_UP, speedups_of
from app.cases.round_records import RoundRecords
from app.cases.seat_rules import refusal_for
from app.cases.seats import RoundSeat
from app.cases.tasks import TaskDealer
from app.cases.truth import with_orders
from app.crowd.context import Send
from app.crowd.scenario_agent import ScenarioAgent
from app.training.budget import WORK_PER_MOVE
from app.training.event_runner import EventRunner, Job
from app.training.lesson import LessonAction, LessonError
from app.venue.market import ClockRequest
from engine.model.actions import Announce
from engine.model.commands import Command
from engine.model.events import Event, OrderEvent, TradeEvent, refusal_in
from engine.model.operations.instructor import Scenario
from engine.model.operations.news import Urgency
from engine.model.requests import Request
from engine.model.times import SECOND, Instant, instant
from engine.rules.operations.instructor import MAX_PERCENT
from engine.rules.operations.stories import invented_news
from engine.state.state import State
from gateways.api.cases import RoundStage
from gateways.port import Record

_LIMITS_EVERY = 5 * SECOND
"""How often a seat's limits are tested while it neither trades nor changes its orders."""


class CaseScript(EventRunner):
    """An `Agent` that keeps all it knows in its records, so a reopened round goes on as before.

    It tests the case's conditions once in each second of market time. A fault in the file ends
    only the event or task that has it, and is kept in the agenda.
    """

    interpreter: CaseInterpreter

    def __init__(self, interpreter: CaseInterpreter, records: RoundRecords) -> None:
        self._case = case = records.setup.case
        super().__init__(interpreter, instant(case.market.date, case.market.start))
        self._records, self._agenda, self._progress = records, records.agenda, records.progress
        self._by_firm = {seat.member.firm: seat for seat in records.seats.values()}
        self.dealer = TaskDealer(interpreter, records.progress, case.speed, self._send)
        self._budget.spent = records.progress.spent
        self._triggers = self._agenda.triggers
        for at, job in self._agenda.jobs:
            self.schedule(at, job)
        for role in None, *range(len(case.roles)):
            for place, part in case.timed_parts(role):
                self._parts[place] = part
                for number, action in enumerate(getattr(part, "do", ()), 1):
                    self._parts[f"{place}.do[{number}]"] = action
        self._join_market()

    def _join_market(self) -> None:
        market = self.market
        assert market.crowd is not None
        market.crowd.arrives_at = self.start - WARM_UP
        market.crowd.speed_up(market.state, speedups_of(market.state, self._records.setup.volumes))
        market.crowd.on_revalued = self._note_revaluation
        market.screen = self._screen
        for agent in market.agents:
            if isinstance(agent, ScenarioAgent):
                agent.on_sent = self._note_scenario
        # When agents are due together, the script acts after scenarios and before the crowd.
        market.agents.insert(1, self)

    def schedule_events(self) -> None:
        """Queue the events that are no seat's own."""
        self._schedule_parts(None)

    def deal_in(self, seat: RoundSeat) -> None:
        """Draw a seat's numbers, write its briefing, and queue its tasks."""
        interpreter, role = self.interpreter, self._case.roles[seat.role]
        place = f"roles[{seat.role + 1}]"
        self._records.note_seat(seat)
        self._by_firm[seat.member.firm] = seat
        with self._working_on(Job(place, seat.name)):
            for name, formula in role.numbers.items():
                interpreter.assign(f"{place}.numbers.{name}", name, formula)
            texts = ("briefing", self._case.briefing), (f"{place}.briefing", role.briefing)
            seat.briefing = "\n\n".join(interpreter.text(*text) for text in texts).strip()
        self._schedule_parts(seat)

    def pending(self) -> list[tuple[Instant | None, Job]]:
        """Returns each job to come with its time, or with None if it waits for a condition."""
        return [*self._queued(), *((None, job) for job in self._triggers)]

    def finish(self) -> None:
        """End the round now, and ask for the clock to stop."""
        self._progress.stage, self._progress.ends_at = RoundStage.FINISHED, self.market.now
        self._expire_tenders()
        self.market.clock_request = ClockRequest(0)

    @contextmanager
    def reading_as(self, seat: RoundSeat | None, job: Job) -> Iterator[None]:
        """Work out formulas for a reader, on a budget of its own. The round is not changed."""
        spent, self._budget.spent = self._budget.spent, (0, 0)
        try:
            with self.interpreter.working_as(seat, job):
                yield
        finally:
            self._budget.spent = spent

    @property
    def next_due(self) -> Instant | None:
        progress = self._progress
        if progress.stage is RoundStage.FINISHED:
            return None
        due = min(progress.next_second, progress.ends_at)
        return min(due, self._jobs[0][0]) if self._jobs else due

    def wake(self, state: State, now: Instant, send: Send) -> None:
        progress = self._progress
        if self._jobs and self._jobs[0][0] <= now < progress.ends_at:
            self._records.agenda_changed = True
            self._run_next_job()
        elif progress.next_second <= now:
            progress.next_second += SECOND
            self._pass_a_second(now)
        else:
            self.finish()

    def observe(self, state: State, events: list[Event]) -> None:
        self.interpreter.tables.apply(events)
        if self._progress.stage is RoundStage.RUNNING and not self._performing:
            for firm in _firms_in(events):
                if seat := self._by_firm.get(firm):
                    self._budget.refill()
                    self._enforce_limits(seat)

    def take_unsaved(self) -> list[Record]:
        self._progress.spent = self._budget.spent
        if self._records.agenda_changed:
            self._agenda.jobs = self._queued()
        return self._records.take_unsaved()

    def records(self) -> list[Record]:
        """A round is never rewound, so a rewind point holds nothing of it."""
        return []

    def _queued(self) -> list[tuple[Instant, Job]]:
        return [(at, job) for at, _, job in sorted(self._jobs) if isinstance(job, Job)]

    def _schedule_parts(self, seat: RoundSeat | None) -> None:
        self._records.agenda_changed = True
        for place, part in self._case.timed_parts(seat.role if seat else None):
            job = Job(place, seat.name if seat else "")
            with self._working_on(job):
                self.schedule(self._first_due(place, part), job)

    def _first_due(self, place: str, part: Timed) -> Instant:
        if part.at is None:
            return self.start
        with self.interpreter.working_as(self.interpreter.seat, Job(f"{place}.at")):
            return self.interpreter.instant(f"{place}.at", part.at)

    @contextmanager
    def _working_on(self, job: Job) -> Iterator[None]:
        try:
            with self.interpreter.working_as(self._records.seats.get(job.seat), job):
                part = self._parts.get(job.place)
                if isinstance(part, Timed):
                    self.interpreter.look_at(job.place, part.symbol)
                yield
        except LessonError as error:
            if job in self._triggers:
                self._triggers.remove(job)
                self._records.agenda_changed = True
            if error.place not in self._agenda.faults:
                self._agenda.faults[error.place] = error.cause
                self._records.agenda_changed = True

    def _run_next_job(self) -> None:
        job = self._jobs[0][2]
        if isinstance(job, Job) and job.seat:
            self._records.note_seat(self._records.seats[job.seat])
        super()._run_next_job()

    def _fire(self, job: Job) -> None:
        self._records.agenda_changed = True
        if seat := self.interpreter.seat:
            self._records.note_seat(seat)
        super()._fire(job)

    def _happen(self, job: Job) -> None:
        interpreter, place, now = self.interpreter, job.place, self.market.now
        seat, part = interpreter.seat, self._parts[place]
        self._agenda.happened.setdefault(place, now)
        for name, formula in part.numbers.items():
            interpreter.assign(f"{place}.numbers.{name}", name, formula)
        if isinstance(part, CaseEvent):
            self._tell_story(place, part)
            super()._happen(job._replace(symbol=interpreter.actor.symbol))
        elif seat:
            is_late = self.start < seat.joined == now and not job.repeat and part.when is None
            due = max(self._first_due(place, part), self.start) if is_late else now
            self.dealer.deal(seat, place, part, due)

    def _tell_story(self, place: str, event: CaseEvent) -> None:
        """Publish an event's news, and move the fair price.

        A story that is no seat's own moves every copy of its instrument.
        """
        interpreter, state, copies = self.interpreter, self.market.state, self._records.setup.copies
        symbol = interpreter.actor.symbol
        symbols = copies if symbol == copies[0] and not interpreter.seat else (symbol,)
        move = 0 if event.move is None else interpreter.number(f"{place}.move", event.move)
        if not -MAX_PERCENT <= move <= MAX_PERCENT:
            raise LessonError(f"{place}.move", f"a move may be {MAX_PERCENT}% at most")
        if event.headline:
            headline = interpreter.text(f"{place}.headline", event.headline)
            text = interpreter.text(f"{place}.text", event.text) or headline
            urgency = Urgency.FLASH if event.sudden else Urgency.NORMAL
            named = symbols[: state.profile.limits.news_instruments]
            news = invented_news(state, headline, " ".join(text.split()), urgency, named)
            if refusal := refusal_in(self._send(Announce(news=news))):
                raise LessonError(place, f"the market refuses it: {refusal.text.rstrip('.')}")
        if move and (crowd := self.market.crowd):
            for moved in symbols:
                crowd.revalue(state, self.market.now, moved, round(move * 100), event.sudden)

    def _pass_a_second(self, now: Instant) -> None:
        self._budget.refill(WORK_PER_MOVE * (1 + len(self._records.seats)))
        self._fire_triggers()
        self._expire_tenders()
        for seat in self._records.seats.values():
            if limits.count_quoting(self.market.state, now, seat):
                self._records.note_seat(seat)
            if now % _LIMITS_EVERY < SECOND:
                self._enforce_limits(seat)
        if self._case.ends_when is not None:
            with self._working_on(Job("ends_when")):
                if self.interpreter.value("ends_when", self._case.ends_when):
                    self.finish()

    def _expire_tenders(self) -> None:
        for seat in self._records.seats.values():
            if self.dealer.expire_tenders(seat):
                self._records.note_seat(seat)

    def _enforce_limits(self, seat: RoundSeat) -> None:
        for number, limit in enumerate(self._case.roles[seat.role].limits, 1):
            place = f"roles[{seat.role + 1}].limits[{number}]"
            with self._working_on(Job(place, seat.name)):
                if limits.enforce(self.interpreter, seat, place, number, limit, self._case.speed):
                    self._records.note_seat(seat)

    def _send(self, command: Command) -> list[Event]:
        """Execute a command of the case's own, to which the seats' rules do not apply."""
        self._acting_for_script = True
        try:
            return self.market.execute(command)
        finally:
            self._acting_for_script = False

    def _screen(self, command: Command) -> Command:
        """Returns a command as it is, or with the fault for which the engine is to refuse it."""
        if not isinstance(command, Request) or self._acting_for_script:
            return command
        seat = self._by_firm.get(command.owner.firm)
        refusal = refusal_for(command, seat, self._progress.stage) if seat else None
        return replace(command, fault=refusal) if refusal else command

    def _note_revaluation(self, symbol: str, move_bp: int) -> None:
        self._agenda.revaluations.setdefault(symbol, []).append((self.market.now, move_bp))
        self._records.agenda_changed = True

    def _note_scenario(self, scenario: Scenario, since: Instant, events: list[Event]) -> None:
        kind = str(scenario.pattern or scenario.kind)
        key = f"{since} {kind} {scenario.symbol}"
        if incident := with_orders(self._records.incidents, key, kind, scenario.firm, events):
            incident.side = scenario.side
            self._records.note_incident(key, incident)

    def _note_events(self, place: str, action: LessonAction, events: list[Event]) -> None:
        if action.buy is not None or action.sell is not None:
            seat = self.interpreter.seat
            key = f"{place} {seat.number if seat else ''}"
            if incident := with_orders(self._records.incidents, key, "orders", "", events):
                self._records.note_incident(key, incident)


def _firms_in(events: list[Event]) -> dict[str, None]:
    """Returns the firms whose orders or trades these events are about, in order."""
    firms: dict[str, None] = {}
    for event in events:
        if isinstance(event, OrderEvent):
            firms[event.order.owner.firm] = None
        elif isinstance(event, TradeEvent):
            firms[event.trade.buyer.owner.firm] = firms[event.trade.seller.owner.firm] = None
    return firms
