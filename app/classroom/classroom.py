"""Who may join the host's class, and which desk and services each seat is given."""

import asyncio
from collections.abc import Callable
from time import monotonic
from typing import Protocol

from msgspec.structs import replace

from app.cases.seats import Entrant
from app.cases.session import NoCaseSeat, RoundSession
from app.classroom.grades import ClassGrades
from app.classroom.roster import Roster, Seat, digest_of, member_for, same_secret
from app.classroom.rounds import ClassRounds
from app.classroom.standings import standings_of, view_of
from app.classroom.trainee_service import LocalTraineeService
from app.gradebook.store import Gradebook
from app.runtime.runtime import VenueRuntime
from app.venue.venue import Venue
from engine.model.actions import Action, Admit, SetCaps
from engine.model.events import refusal_in
from engine.model.firms import Member
from engine.model.trades.caps import Caps
from gateways.api.classroom import (
    FROZEN,
    Assignment,
    LeaderboardRow,
    LessonResult,
    Notice,
    Ranking,
    RoundNotice,
    SeatRole,
    SeatView,
)
from gateways.api.desk import INSTRUCTOR
from gateways.api.errors import UserError
from gateways.api.scores import RoundResult
from gateways.api.training import LessonReport, Role
from gateways.classroom.listener import WrongCodeError
from gateways.classroom.seat_connection import SeatConnection
from gateways.classroom.wire import Hello, Service
from gateways.desk.local import LocalTradingDesk
from gateways.desk.seated import SeatedControlDesk
from gateways.port import UnavailableError

MAX_SEATS, MAX_INSTRUCTORS = 100, 5
REMOVED = "The instructor has removed this seat from the class."
_MIN_KEY_LENGTH = 16
_STANDINGS_SECONDS = 1.0


class ClassHost(Protocol):
    """The part of `Host` that a class uses."""

    runtime: VenueRuntime
    token: str
    gradebook: Gradebook

    def instructor_services(self) -> dict[Service, object]: ...

    async def show_market(self) -> None: ...


class Classroom:
    """The class's seats and their connections. It is the `SeatListener`'s `SeatRegistry`."""

    def __init__(
        self, host: ClassHost, rounds: ClassRounds, save: Callable[[Roster], None]
    ) -> None:
        """`save` stores the roster, and may raise UserError."""
        self._host, self._save = host, save
        self.roster = Roster()
        self.rounds = rounds
        rounds.on_result = self._on_result
        self.grades = ClassGrades(host.gradebook)
        self.is_open = False
        self.changing = asyncio.Lock()
        """The lock to hold while the class is being changed."""
        self.reports: dict[str, LessonReport] = {}
        """Each seat's progress in the latest lesson, by the seat's name. It is not saved."""
        self._standings: tuple[float, int, list[LeaderboardRow]] | None = None
        """The latest leaderboard, after the wall time and the step at which it was made."""
        self._present: dict[str, SeatConnection] = {}
        """The connection of each seat that is connected, by the seat's name."""
        self._instructors: list[SeatConnection] = []

    @property
    def runtime(self) -> VenueRuntime:
        return self._host.runtime

    @property
    def ranking(self) -> Ranking:
        """In a round, a profit at the last price would reward a seat for moving that price."""
        chosen = self.roster.ranking
        return Ranking.CASE if self.rounds.session and chosen is not Ranking.HIDDEN else chosen

    def views(self) -> list[SeatView]:
        scores, views = self.rounds.scores(), []
        by_profit = self.ranking is not Ranking.CASE and not self.rounds.session
        for seat in self.roster.seats:
            placed, venue = self.place_of(seat)
            score = scores.get(seat.name)
            views.append(
                replace(
                    view_of(
                        placed,
                        self.roster,
                        venue,
                        connected=self.is_present(seat),
                        by_profit=by_profit,
                    ),
                    report=self.reports.get(seat.name),
                    score=score.score if score and not score.simulated else None,
                    unread=len(seat.unread),
                )
            )
        return views

    def standings(self) -> list[LeaderboardRow]:
        """Returns the leaderboard. Every seat asks for it often, so one answer serves a second."""
        venue = (self.rounds.session or self.runtime).venue
        step = venue.market.journal.last_seq
        if self._standings:
            made, step_then, rows = self._standings
            if monotonic() - made < _STANDINGS_SECONDS and (venue.clock.speed or step == step_then):
                return rows
        rows = standings_of(self.views(), self.ranking)
        self._standings = monotonic(), step, rows
        return rows

    def round_of(self, seat: Seat) -> RoundSession | None:
        """Returns the class's round, if the seat has been dealt into it."""
        session = self.rounds.session
        dealt = session.round.seats.get(seat.name) if session else None
        return session if dealt and not dealt.strategy else None

    def place_of(self, seat: Seat) -> tuple[Seat, Venue]:
        """Returns a seat with the firm and role that it has now, and the venue that it is in."""
        if session := self.round_of(seat):
            dealt = session.round.seats[seat.name]
            placed = replace(seat, member=dealt.member, role=SeatRole(dealt.desk), caps=Caps())
            return placed, session.venue
        return seat, self.runtime.venue

    def entrants(self) -> list[Entrant]:
        """Returns the seats that are connected, for a new round. The rest join it later."""
        return [_entrant(seat) for seat in self.roster.seats if self.is_present(seat)]

    def is_present(self, seat: Seat) -> bool:
        return seat.name in self._present

    def has_seat_key(self, hello: Hello) -> bool:
        seat = self.roster.find(hello.name)
        return seat is not None and same_secret(digest_of(hello.key), seat.key)

    async def admit(self, hello: Hello, connection: SeatConnection) -> None:
        async with self.changing:
            if not self.is_open:
                raise UnavailableError("That Sandown is not hosting a class.")
            if same_secret(hello.code, self._host.token):
                self._admit_instructor(connection)
                return
            seat = self._seat_for(hello, connection.address)
            await self.register_firm(seat)
            if seat not in self.roster.seats:
                self.roster.seats.append(seat)
            seat.key, seat.address = digest_of(hello.key), connection.address
            self.save()
            await self._deal_in(seat)
            self.dismiss(seat, "This seat has reconnected.")
            self._present[seat.name] = connection
            self.give_desk(seat)

    def leave(self, connection: SeatConnection) -> None:
        if connection in self._instructors:
            self._instructors.remove(connection)
        self._present = {
            name: other for name, other in self._present.items() if other is not connection
        }

    def dismiss(self, seat: Seat, why: str) -> None:
        if connection := self._present.pop(seat.name, None):
            connection.dismiss(why)

    def close(self, why: str, *, final: bool) -> None:
        self.is_open = False
        for connection in *self._present.values(), *self._instructors:
            connection.dismiss(why, final=final)
        self._present, self._instructors, self.reports = {}, [], {}

    async def follow_runtime(self) -> None:
        """Give every seat new desks, after a change of market or a rewind.

        The market may not know a seat's firm, so each firm is registered again. Whoever is in a
        round stays there, undisturbed.
        """
        async with self.changing:
            for seat in self.roster.seats if self.is_open else ():
                try:
                    await self.register_firm(seat)
                except (UserError, UnavailableError) as error:
                    if not self.round_of(seat) and (left := self._present.pop(seat.name, None)):
                        left.dismiss(str(error), final=isinstance(error, UserError))
                if not self.round_of(seat):
                    self.give_desk(seat)
            for connection in () if self.rounds.session else self._instructors:
                self._seat_instructor(connection)

    async def follow_round(self) -> None:
        """Give every seat and instructor new desks, after the class has entered or left a round."""
        for seat in self.roster.seats:
            self.give_desk(seat)
        for connection in self._instructors:
            self._seat_instructor(connection)
        await self._host.show_market()

    async def register_firm(self, seat: Seat) -> None:
        """Admit a seat's firm to the market and set its caps, unless that has been done.

        If another firm in this market has the same code, the seat gets a new one.
        """
        state = self.runtime.venue.state
        if seat.member not in state.members.values():
            if seat.member.firm in state.credit.limits:
                seat.member = self._new_member(seat.name)
                self.save()
            await self.submit(Admit(member=seat.member))
        if state.caps.get(seat.member.firm, Caps()) != seat.caps:
            await self.submit(SetCaps(firm=seat.member.firm, caps=seat.caps))

    async def submit(self, action: Action, venue: Venue | None = None) -> None:
        """Carry out an action in the instructor's name. Raises UserError if it is refused."""
        events = await (venue or self.runtime.venue).submit(replace(action, author="Instructor"))
        if refusal := refusal_in(events):
            raise UserError(refusal.text)

    def give_desk(self, seat: Seat) -> None:
        """Give a connected seat a new desk for its role."""
        if connection := self._present.get(seat.name):
            session, role = self.round_of(seat), self.place_of(seat)[0].role
            services = {
                Service(role): session.desk_of(seat.name)
                if session
                else self._own_market_desk(seat),
                Service.TRAINEE: LocalTraineeService(self, seat),
                Service.CASE: session.seat(seat.name) if session else NoCaseSeat(),
            }
            self.notify(seat)
            connection.seat(seat.name, role, services)

    def notify_all(self) -> None:
        for seat in self.roster.seats:
            self.notify(seat)
        for connection in self._instructors:
            self._notify_instructor(connection)

    def notify(self, seat: Seat) -> None:
        """Tell a connected seat all that the instructor has set for it."""
        roster, lesson, self._standings = self.roster, None, None
        if roster.bundle:
            number = len(roster.lessons) - 1
            lesson = Assignment(
                number, roster.lessons[number], seat.results.get(number, LessonResult())
            )
        if connection := self._present.get(seat.name):
            in_round = _notice_of(self.round_of(seat), self.rounds.waivers_of(seat.name))
            caps, unread = self.place_of(seat)[0].caps, tuple(seat.unread)
            connection.notify(Notice(self.ranking, caps, lesson, roster.frozen, unread, in_round))

    def save(self) -> None:
        self._save(self.roster)

    def check_room(self) -> None:
        if sum(not seat.removed for seat in self.roster.seats) >= MAX_SEATS:
            raise UserError(f"The class is full: it has {MAX_SEATS} seats.")

    async def _deal_in(self, seat: Seat) -> None:
        """Give a seat a part in any round that is under way, or tell it why it must wait."""
        try:
            if session := self.rounds.under_way:
                await session.admit(_entrant(seat))
        except UserError as error:
            text = f"You will be in the next round. {error}"
            if all(message.text != text for message in seat.unread):
                self.roster.post(text, [seat], to_all=False)

    def _on_result(self, result: RoundResult) -> None:
        self.grades.add_round(self.roster, result)
        self.notify_all()

    def _own_market_desk(self, seat: Seat) -> LocalTradingDesk | SeatedControlDesk:
        desk = (
            LocalTradingDesk(self.runtime.venue, seat.member, tuple)
            if seat.role is SeatRole.TRADER
            else SeatedControlDesk(self.runtime.operator, seat.name)
        )
        desk.clock_owner = INSTRUCTOR
        desk.refusal = lambda: FROZEN if self.roster.frozen else None
        return desk

    def _seat_for(self, hello: Hello, address: str) -> Seat:
        """Returns the seat that a hello may take, or raises UserError.

        A seat's key always takes that seat. The join code takes a new seat, or an empty one from
        the computer that the seat belongs to.
        """
        roster, known = self.roster, self.has_seat_key(hello)
        if not (known or roster.has_code(hello.code)) or len(hello.key) < _MIN_KEY_LENGTH:
            raise WrongCodeError("That is not this class's join code.")
        if (seat := roster.find(hello.name)) is None:
            self.check_room()
            return Seat(self._new_member(hello.name), caps=roster.caps)
        if seat.removed:
            raise UserError(REMOVED)
        if not known and seat.name in self._present:
            raise UserError(f"The seat {seat.name} is in use. Choose another name.")
        if not known and seat.address not in ("", address):
            raise UserError(
                f"The seat {seat.name} belongs to another computer. "
                "Choose another name, or ask the instructor to release it."
            )
        return seat

    def _new_member(self, name: str) -> Member:
        members = [
            *self.runtime.venue.state.members.values(),
            *(seat.member for seat in self.roster.seats),
        ]
        return member_for(
            name, {member.firm for member in members}, {member.account for member in members}
        )

    def _admit_instructor(self, connection: SeatConnection) -> None:
        if len(self._instructors) >= MAX_INSTRUCTORS:
            raise UnavailableError(f"{MAX_INSTRUCTORS} instructors have joined already.")
        self._instructors.append(connection)
        self._seat_instructor(connection)

    def _seat_instructor(self, connection: SeatConnection) -> None:
        self._notify_instructor(connection)
        connection.seat("Instructor", SeatRole.INSTRUCTOR, self._host.instructor_services())

    def _notify_instructor(self, connection: SeatConnection) -> None:
        connection.notify(Notice(round=_notice_of(self.rounds.session)))


def _entrant(seat: Seat) -> Entrant:
    return Entrant(seat.name, seat.member, Role(seat.role))


def _notice_of(session: RoundSession | None, waivers: int = 0) -> RoundNotice | None:
    if session is None:
        return None
    return RoundNotice(
        session.number, session.card.title, session.stage, waivers, session.round.speed
    )
