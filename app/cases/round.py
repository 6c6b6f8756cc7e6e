"""One run of a case: a market of its own, its seats, and the script that deals their tasks."""

from collections.abc import Sequence
from contextlib import ExitStack
from fractions import Fraction
from pathlib import Path
from typing import Any

from app.cases.case import Case, CaseRole
from app.cases.case_interpreter import CaseInterpreter, fixed_names
from app.cases.case_script import CaseScript
from app.cases.controller_scope import confined
from app.cases.marking.penalties import penalties_of
from app.cases.marking.scoring import scheme_of
from app.cases.players.agent import Players
from app.cases.round_market import listed_volumes, round_config
from app.cases.round_records import SPACE, RoundAgenda, RoundProgress, RoundRecords, RoundSetup
from app.cases.seat_rules import STAGE_REFUSALS
from app.cases.seating import first_seats, late_seat
from app.cases.seats import Entrant, RoundSeat
from app.cases.task_views import duties_of, limits_of, timetable_of
from app.cases.truth import HiddenPrices, StagedIncident
from app.store.journal import Journal
from app.training.event_runner import Job
from app.training.interpreter import errors_at
from app.training.lesson import Formula, LessonError
from app.training.lesson_market import market_config_of
from app.training.reading import located_message, locating_errors
from app.venue.market import Market
from engine.model.actions import Action, Admit, SetInstructorSettings
from engine.model.events import Event, refusal_in
from engine.model.prices import Price
from engine.model.times import SECOND, Instant, instant
from gateways.api.cases import RoundStage, SeatTask, TimetableEntry
from gateways.api.errors import UserError
from gateways.api.training import Role


class CaseRound:
    """A round has no event loop and no wall clock. Its owner runs and commits `market`.

    Everything is in the market's journal, so a round that is reopened goes on as it would have.
    """

    def __init__(self, market: Market, records: RoundRecords) -> None:
        """Use `create` or `reopen`."""
        config = market.journal.market_config
        self.market, self.case, self.seed = market, records.setup.case, config.seed
        self.path = Path(records.setup.path)
        self.card = self.case.card(self.path.stem)
        self.speed = float(self.case.speed)
        self.seats = records.seats
        """The seats by name, in the order in which they entered."""
        self._records = records
        self._prices = HiddenPrices(config, records.agenda.revaluations)
        interpreter = CaseInterpreter(self.case, self.seed, records.agenda.names)
        interpreter.attach(market)
        interpreter.volumes, interpreter.fair_price = records.setup.volumes, self._prices.price_at
        for events in market.journal.steps_events():
            interpreter.tables.apply(events)
        self._script = CaseScript(interpreter, records)
        self.starts_at = self._script.start
        market.agents.append(Players(self))

    @classmethod
    def create(
        cls,
        path: Path,
        case: Case,
        seed: int,
        entrants: Sequence[Entrant],
        journal_path: Path | None = None,
        *,
        spare: int = 0,
    ) -> "CaseRound":
        """Open a round at its briefing, with the first tasks dealt. Raises UserError.

        `path` is the case's file. Where seats have instruments of their own, `spare` more are
        listed for seats that join late.
        """
        setting = case.market
        start, end = instant(setting.date, setting.start), instant(setting.date, setting.end)
        with locating_errors(path), ExitStack() as on_failure:
            seats, _ = first_seats(case, entrants, (), spare, start)
            names = fixed_names(case, sum(seat.desk is Role.TRADER for seat in seats))
            interpreter = CaseInterpreter(case, seed, names)
            for name, formula in case.numbers.items():
                interpreter.assign(f"numbers.{name}", name, formula)
            closes = {
                symbol: interpreter.value("market.closes", formula)
                for symbol, formula in setting.closes.items()
            }
            with errors_at("market"):
                base = market_config_of(setting, seed, path.parent, closes, crowd=True)
            crowd = [member for member in base.definition.members if member.simulated]
            seats, copies = first_seats(case, entrants, crowd, spare, start)
            journal = Journal(journal_path, round_config(base, setting, seats, copies))
            on_failure.callback(journal.close)
            setup = RoundSetup(str(path), case, tuple(copies), listed_volumes(base, copies))
            records = RoundRecords(setup, RoundProgress(end, start + SECOND), RoundAgenda(names))
            case_round = cls(Market(journal), records)
            case_round._run_to_briefing(seats)
            on_failure.pop_all()
        return case_round

    @classmethod
    def reopen(cls, journal_path: Path) -> "CaseRound":
        """Take up a round where its journal ends. Raises UserError."""
        with ExitStack() as on_failure:
            journal = Journal(journal_path)
            on_failure.callback(journal.close)
            try:
                records = RoundRecords.decoded(journal.read_records(SPACE))
                case_round = cls(Market(journal), records)
            except (ValueError, KeyError) as error:
                raise UserError(f"{journal_path} does not hold a whole round.") from error
            journal.open_for_writing()
            on_failure.pop_all()
        return case_round

    def _run_to_briefing(self, seats: Sequence[RoundSeat]) -> None:
        market = self.market
        if self.case.market.depth:
            market.execute(SetInstructorSettings(revealed=True))
        self._script.schedule_events()
        self._run_to(self.starts_at)
        for seat in seats:
            self._script.deal_in(seat)
        self._run_to(self.starts_at)
        if faults := self._records.agenda.faults:
            raise LessonError(*next(iter(faults.items())))
        market.commit()

    def _run_to(self, at: Instant) -> None:
        """Run the market, past any pause that the case's own actions ask for."""
        while not self.market.run_until(at):
            self.market.clock_request = None

    @property
    def stage(self) -> RoundStage:
        return self._records.progress.stage

    @property
    def ends_at(self) -> Instant:
        """When the round is due to end or, once it has finished, when it did."""
        return self._records.progress.ends_at

    @property
    def faults(self) -> list[str]:
        """The faults in the case's file that running it has shown, each with its place."""
        errors = (LessonError(*fault) for fault in self._records.agenda.faults.items())
        return [located_message(error, self.path) for error in errors]

    @property
    def incidents(self) -> list[StagedIncident]:
        """What has been staged, oldest first. It is for the marking alone."""
        return sorted(self._records.incidents.values(), key=lambda incident: incident.orders[0])

    def start(self) -> None:
        """Let the seats trade, if the round is at its briefing."""
        if self.stage is RoundStage.BRIEFING:
            self._records.progress.stage = RoundStage.RUNNING

    def end(self) -> None:
        """End the round now, unless it has ended."""
        if self.stage is not RoundStage.FINISHED:
            self._script.finish()

    def close(self) -> None:
        """Close the journal. Whatever has not been committed is lost."""
        self.market.journal.close()

    def add_seat(self, entrant: Entrant) -> RoundSeat:
        """Deal in a seat that joins late. Raises UserError."""
        if self.stage is RoundStage.FINISHED:
            raise UserError(STAGE_REFUSALS[self.stage])
        market, copies = self.market, self._records.setup.copies
        members = market.state.members.values()
        seat = late_seat(self.case, entrant, self.seats.values(), members, copies, market.now)
        if refusal := refusal_in(market.execute(Admit(member=seat.member))):
            raise UserError(refusal.text)
        self._script.deal_in(seat)
        market.run_until(market.now)
        return seat

    def role_of(self, name: str) -> CaseRole:
        return self.case.roles[self.seats[name].role]

    def task_of(self, name: str) -> SeatTask:
        """Returns all that a seat is told. Its penalties have no waivers."""
        seat = self.seats[name]
        return SeatTask(
            self.case.title,
            seat.briefing,
            seat.desk,
            self.role_of(name).title,
            self.stage,
            self.starts_at,
            self.ends_at,
            self.speed,
            seat.symbols,
            scheme=scheme_of(self.role_of(name).criteria),
            duties=tuple(duties_of(self._script, self.case, seat)),
            tenders=tuple(dealt.tender for dealt in seat.tenders),
            news=tuple(seat.news),
            limits=tuple(limits_of(self._script, self.case, seat)),
            penalties=penalties_of(self, name),
        )

    def timetable(self) -> tuple[TimetableEntry, ...]:
        return tuple(timetable_of(self._script, self._records))

    def answer_tender(
        self, name: str, tender: int, accept: bool, price: Price | None
    ) -> str | None:
        """Accept, price or decline one of a seat's tenders. Returns why not, or None."""
        seat = self.seats[name]
        self._records.note_seat(seat)
        try:
            self._script.dealer.answer_tender(seat, tender, accept, price)
        except UserError as error:
            return str(error)
        return None

    def others_symbols(self, name: str) -> set[str]:
        """Returns the instruments that are other seats' own."""
        owners = (seat for seat in self.seats.values() if self.role_of(seat.name).own_instrument)
        return {seat.symbols[0] for seat in owners} - set(self.seats[name].symbols)

    def confine(self, name: str, action: Action) -> Action:
        """Returns a controller's action signed, and refused if it reaches another's instrument."""
        own, others = self.seats[name].symbols, self.others_symbols(name)
        alerts = {alert.id: alert for alert in self.market.history.surveillance.alerts}
        has_traders = any(seat.desk is Role.TRADER for seat in self.seats.values())
        state = self.market.state
        return confined(action, name, own, others, state, alerts, has_traders=has_traders)

    def act(self, name: str, action: Action) -> list[Event]:
        """Carry out a controller's action."""
        return self.market.execute(self.confine(name, action))

    def value(self, name: str, formula: Formula, place: str = "") -> Any:
        """Returns a formula's value for a seat. Raises LessonError."""
        with self._script.reading_as(self.seats[name], Job(place)):
            return self._script.interpreter.value(place or "roles", formula)

    def text(self, name: str, template: str, place: str = "") -> str:
        """Returns a text with its formulas filled in for a seat. Raises LessonError."""
        with self._script.reading_as(self.seats[name], Job(place)):
            return self._script.interpreter.text(place or "roles", template)

    def names(self, name: str) -> dict[str, Any]:
        """Returns the case's names and a seat's own, with their values now."""
        return self._records.agenda.names | self.seats[name].names

    def scale(self, symbol: str) -> Fraction:
        """Returns the factor by which the crowd's volume and depth have grown with the class."""
        volume = self.market.state.listings[symbol].instrument.adv or 0
        return Fraction(volume, self._records.setup.volumes[symbol])

    def fair_price(self, symbol: str, at: Instant) -> Price:
        """Returns the fair price at a time up to now. No seat's trading has any effect on it."""
        return self._prices.price_at(symbol, at)

    def fair_path(self, symbol: str) -> list[tuple[Instant, Price]]:
        """Returns the fair price through the round so far, as points joined by straight lines."""
        return self._prices.path(symbol, self.starts_at, min(self.market.now, self.ends_at))
