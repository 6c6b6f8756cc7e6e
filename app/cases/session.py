"""A round on a venue of its own: its wall clock, its seats' desks, and its marking when it ends.

A class runs its rounds in one of these, and so does someone who plays a case alone.
"""

from collections.abc import Callable
from contextlib import ExitStack
from datetime import datetime
from functools import partial

from msgspec.structs import replace

from app.cases.controller_progress import controller_progress
from app.cases.live_scores import LiveScores
from app.cases.results import score_round
from app.cases.robots import RobotEndpoints
from app.cases.round import CaseRound
from app.cases.seat_rules import STAGE_REFUSALS
from app.cases.seats import Entrant
from app.cases.store import Waivers, waived, with_waivers
from app.store.folder import DataFolder
from app.venue.market import ClockRequest
from app.venue.venue import Venue
from engine.model.prices import Price
from engine.model.wording import count
from gateways.api.cases import CaseSeat, RoundStage, RoundView, SeatProgress, SeatTask, TenderStatus
from gateways.api.classroom import FROZEN
from gateways.api.desk import INSTRUCTOR
from gateways.api.errors import UserError
from gateways.api.scores import RoundResult, SeatScore
from gateways.api.training import Role
from gateways.auth.directory import Directory
from gateways.desk.in_round import RoundControlDesk, RoundTradingDesk
from gateways.desk.local import LocalControlDesk, LocalTradingDesk, NoConnections
from gateways.operator import Operator
from gateways.port import Step, Subscriber, UnavailableError


class _AfterEachTurn(Subscriber):
    def __init__(self, call: Callable[[], None]) -> None:
        self._call = call

    def publish(self, steps: list[Step]) -> None:
        self._call()


class RoundSession:
    def __init__(
        self,
        case_round: CaseRound,
        number: int = 0,
        finished: Callable[[RoundResult], object] = lambda _: None,
    ) -> None:
        """The session owns `case_round`. `finished` is called once, with the marked round."""
        self.round, self.card, self.number = case_round, case_round.card, number
        self.venue = Venue(case_round.market, history_days=1)
        self.result: RoundResult | None = None
        self.waivers: Waivers = {}
        self._on_finished = finished
        self._operator = Operator(self.venue, Directory([], {}), list)
        self._firms = {seat.member.firm for seat in case_round.seats.values()}
        self._frozen = False
        self._robots: RobotEndpoints | None = None
        self._live_scores = LiveScores(case_round)
        self._watcher = _AfterEachTurn(self._after_turn)
        self._resources = ExitStack()
        self._resources.callback(case_round.close)

    @property
    def stage(self) -> RoundStage:
        return self.round.stage

    async def open(self, address: str = "127.0.0.1", folder: DataFolder | None = None) -> None:
        """Start the venue, and any robots' endpoints at `address`. Raises UserError, and closes.

        A round that was running carries on, unless it has been frozen.
        """
        with self._resources as stack:
            self.venue.start(0)
            stack.callback(self._stop)
            if self.card.robots:
                self._robots = RobotEndpoints(self.venue, address, folder, self.refusal)
                await self._robots.open(
                    seat.member for seat in self.round.seats.values() if not seat.strategy
                )
            self.venue.attach(self._watcher)
            self._set_clock()
            self._resources = stack.pop_all()

    def close(self) -> None:
        self._resources.close()

    def start(self) -> None:
        if self.stage is RoundStage.BRIEFING:
            self.round.start()
            self._set_clock()

    def end(self) -> None:
        """End a running round now, and mark it. Raises UserError if that cannot be committed."""
        if self.stage is RoundStage.RUNNING:
            self.round.end()
            self._set_clock()
            self.round.market.commit()

    def freeze(self, on: bool) -> None:
        """Stop the clock and refuse the seats' requests, or go on at the case's own speed."""
        if on != self._frozen:
            self._frozen = on
            self._set_clock()

    def refusal(self) -> str | None:
        """Returns why no seat may trade or act now, or None if they may."""
        return STAGE_REFUSALS.get(self.stage) or (FROZEN if self._frozen else None)

    async def admit(self, entrant: Entrant) -> None:
        """Deal a late seat in. Raises UserError."""
        seat = self.round.seats.get(entrant.name) or self.round.add_seat(entrant)
        self._firms.add(seat.member.firm)
        self.round.market.commit()
        if self._robots:
            await self._robots.admit(seat.member)
            await self._robots.set_locked(seat.member, False)

    async def bar_robot(self, name: str) -> None:
        """Log a seat's robot out, and keep it out until the seat is admitted again."""
        if self._robots:
            await self._robots.set_locked(self.round.seats[name].member, True)

    def desk_of(self, name: str, *, own_clock: bool = False) -> RoundTradingDesk | RoundControlDesk:
        seat = self.round.seats[name]
        desk = (
            RoundTradingDesk(self.venue, seat.member, tuple)
            if seat.desk is Role.TRADER
            else RoundControlDesk(
                self._operator,
                name,
                self._firms,
                partial(self.round.confine, name),
                partial(self.round.others_symbols, name),
            )
        )
        desk.clock_owner = "" if own_clock else INSTRUCTOR
        desk.refusal = desk.clock_refusal = self.refusal
        return desk

    def instructor_desks(self) -> tuple[LocalTradingDesk, LocalControlDesk]:
        """Returns a trader's desk at a firm that is no seat's, and a desk that sees everything."""
        trader = LocalTradingDesk(self.venue, self.venue.state.first_member, tuple)
        operations = LocalControlDesk(self._operator, tuple, NoConnections())
        trader.clock_refusal = operations.clock_refusal = self.refusal
        return trader, operations

    def seat(self, name: str) -> CaseSeat:
        return _LocalCaseSeat(self, name)

    def task_of(self, name: str) -> SeatTask:
        task = self.round.task_of(name)
        penalties = self.scores()[name].penalties if self.result else task.penalties
        return replace(
            task,
            penalties=waived(penalties, self.waivers.get(name, {})),
            endpoints=self._robots.access(self.round.seats[name].member) if self._robots else (),
        )

    def robot_kit(self, name: str, folder: str) -> dict[str, str]:
        return self._robots.kit(self.round.seats[name].member, folder) if self._robots else {}

    def scores(self) -> dict[str, SeatScore]:
        """Returns each seat's score by name. Until the end, these use nothing that is hidden."""
        if self.result:
            return {score.seat: score for score in self.result.seats}
        if self.stage is RoundStage.BRIEFING:
            return {}
        live = self._live_scores.latest(clock_runs=bool(self.venue.clock.speed))
        return {score.seat: with_waivers(score, self.waivers) for score in live}

    def view(self) -> RoundView:
        scores, case_round, journal = self.scores(), self.round, self.round.market.journal
        seats = []
        for name, seat in case_round.seats.items():
            task, score = self.task_of(name), scores.get(name)
            is_trader = seat.desk is Role.TRADER
            seats.append(
                SeatProgress(
                    name,
                    seat.desk,
                    task.role,
                    _summary_of(task) if is_trader else controller_progress(journal, name),
                    task.duties,
                    task.penalties,
                    score.score if score and (is_trader or self.result) else None,
                )
            )
        return RoundView(
            self.number,
            self.card,
            case_round.seed,
            self.stage,
            case_round.starts_at,
            case_round.ends_at,
            tuple(case_round.timetable()),
            tuple(seats),
        )

    def _after_turn(self) -> None:
        if self.stage is RoundStage.RUNNING:
            self._live_scores.renew_one()
        elif self.stage is RoundStage.FINISHED:
            self.venue.detach(self._watcher)
            if self.result is None:
                self._mark()

    def _mark(self) -> None:
        result = score_round(self.round)
        self.result = replace(
            result,
            seats=tuple(with_waivers(score, self.waivers) for score in result.seats),
            number=self.number,
            finished=datetime.now().astimezone().replace(microsecond=0),
        )
        self._on_finished(self.result)

    def _set_clock(self) -> None:
        self.round.market.clock_request = ClockRequest(0 if self.refusal() else self.round.speed)
        self.venue.wake()

    def _stop(self) -> None:
        try:
            self.venue.stop()
        finally:
            if self._robots:
                self._robots.close()


class _LocalCaseSeat:
    def __init__(self, session: RoundSession, name: str) -> None:
        self._session, self._name = session, name

    async def task(self) -> SeatTask | None:
        return self._session.task_of(self._name)

    async def answer_tender(self, tender: int, accept: bool, price: Price | None) -> str | None:
        session = self._session
        if why := session.refusal() or session.venue.clock.fault:
            return why
        try:
            problem = session.round.answer_tender(self._name, tender, accept, price)
            session.round.market.commit()
        except (UserError, UnavailableError) as error:
            return str(error)
        return problem

    async def debrief(self) -> RoundResult | None:
        result = self._session.result
        return _seen_by(result, self._name) if result else None

    async def robot_kit(self, folder: str) -> dict[str, str]:
        return self._session.robot_kit(self._name, folder)


class NoCaseSeat:
    """The `CaseSeat` of a seat that is in no round."""

    async def task(self) -> SeatTask | None:
        return None

    async def answer_tender(self, tender: int, accept: bool, price: Price | None) -> str | None:
        return "This seat is in no round."

    async def debrief(self) -> RoundResult | None:
        return None

    async def robot_kit(self, folder: str) -> dict[str, str]:
        return {}


def _summary_of(task: SeatTask) -> str:
    """Returns a line on how far a seat has got with its duties and tenders."""
    parts = [f"{duty.title}: {duty.percent}%" for duty in task.duties if duty.percent is not None]
    if task.tenders:
        accepted = sum(tender.status is TenderStatus.ACCEPTED for tender in task.tenders)
        parts.append(f"{accepted} of {count(len(task.tenders), 'tender')} accepted")
    return ". ".join(parts or [duty.title for duty in task.duties])


def _seen_by(result: RoundResult, name: str) -> RoundResult:
    """Returns a result with no other seat, and no fair price, since its seed may be run again."""
    own = tuple(score for score in result.seats if score.seat == name)
    tapes = tuple(
        replace(tape, fair_prices=(), fills=tuple(x for x in tape.fills if x.seat == name))
        for tape in result.tapes
        if any(tape.symbol in score.symbols for score in own)
    )
    symbols = {"", *(tape.symbol for tape in tapes)}
    points = (x for x in result.turning_points if x.seat in ("", name) and x.symbol in symbols)
    return replace(result, seats=own, tapes=tapes, turning_points=tuple(points))
