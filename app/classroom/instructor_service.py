"""The instructor's queries and changes, carried out on the class in this process."""

import asyncio
from typing import Protocol

from app.classroom.bundles import pack
from app.classroom.classroom import REMOVED, Classroom
from app.classroom.roster import Seat, new_code
from app.classroom.standings import positions_of, standings_of
from app.training.library import Library
from app.venue.venue import Venue
from engine.model.actions import RemoveOrders
from engine.model.commands import ExpireParent
from engine.model.firms import Member
from engine.model.requests import MassCancel
from engine.state.accounts import account_positions
from gateways.api import classroom as changes
from gateways.api.cases import CaseCard
from gateways.api.classroom import (
    MAX_MESSAGE_LENGTH,
    Change,
    ClassView,
    Holdings,
    KeptRound,
    SeatRole,
)
from gateways.api.desk import PAGE_SIZE, UnansweredError
from gateways.api.errors import UserError
from gateways.api.scores import RoundResult
from gateways.api.training import LessonCard
from gateways.port import UnavailableError

MAX_LESSONS_RUN = 100


class HostedClass(Protocol):
    """The part of `Hosting` that the instructor's service uses."""

    address: str

    async def end(self) -> None: ...


class LocalInstructorService:
    def __init__(self, classroom: Classroom, hosting: HostedClass, library: Library) -> None:
        self._classroom, self._hosting, self._library = classroom, hosting, library
        self._rounds = classroom.rounds

    async def roll(self) -> ClassView:
        roster, seats = self._classroom.roster, self._classroom.views()
        ranking, session = self._classroom.ranking, self._rounds.session
        return ClassView(
            address=self._hosting.address,
            code=roster.code,
            seats=seats,
            caps=roster.caps,
            lessons=list(roster.lessons),
            in_lesson=roster.bundle is not None,
            ranking=ranking,
            standings=standings_of(seats, ranking),
            frozen=roster.frozen,
            round=session.view() if session else None,
        )

    async def holdings(self, seat: str) -> Holdings:
        """Returns a seat's latest `PAGE_SIZE` orders, and its positions."""
        found = self._classroom.roster.find(seat)
        venue = self._classroom.runtime.venue
        if found:
            found, venue = self._classroom.place_of(found)
        firm = found.member.firm if found else ""
        return Holdings(
            venue.history.orders_of(firm)[-PAGE_SIZE:],
            positions_of(venue.state, firm),
            tuple(account_positions(venue.state, firm)),
        )

    async def lessons(self) -> list[LessonCard]:
        return [card for card in self._library.cards() if not card.problem]

    async def cases(self) -> list[CaseCard]:
        return [card for card in self._rounds.library.cards() if not card.problem]

    async def rounds(self) -> list[KeptRound]:
        return await self._rounds.store.finished()

    async def round_result(self, number: int) -> RoundResult | None:
        try:
            return self._rounds.result(number)
        except UserError as error:
            raise UnansweredError(str(error)) from error

    async def change(self, change: Change) -> str | None:
        # A change that moves the window to another market cancels the tasks of the desk that asked.
        return await asyncio.shield(self._change(change))

    async def _change(self, change: Change) -> str | None:
        classroom, roster = self._classroom, self._classroom.roster
        async with classroom.changing:
            if not classroom.is_open:
                return self._change_without_class(change)
            session = self._rounds.session
            try:
                try:
                    await self._apply(change)
                finally:
                    roster.round = self._rounds.latest_number
                    roster.in_round = self._rounds.session is not None
                classroom.save()
            except (UserError, UnavailableError) as error:
                return str(error)
            finally:
                if self._rounds.session is not session:
                    await classroom.follow_round()
                classroom.notify_all()
        return None

    def _change_without_class(self, change: Change) -> str | None:
        """A kept round's penalty can be waived after its class has ended."""
        if not isinstance(change, changes.Waive):
            return "No class is being hosted."
        try:
            self._rounds.waive(change)
        except UserError as error:
            return str(error)
        return None

    async def _apply(self, change: Change) -> None:
        classroom, roster = self._classroom, self._classroom.roster
        match change:
            case changes.SetRole(name, role):
                if role is SeatRole.INSTRUCTOR:
                    raise UserError("An instructor joins with the control token.")
                seat = self._seat(name)
                if self._rounds.under_way and classroom.round_of(seat):
                    raise UserError(f"{seat.name} keeps its desk until the round has ended.")
                seat.role = role
                if not classroom.round_of(seat):
                    classroom.give_desk(seat)
            case changes.Cap():
                await self._cap(change)
            case changes.Remove(name):
                await self._remove(self._seat(name))
            case changes.Release(name):
                self._release(self._seat(name))
            case changes.Rank(by):
                roster.ranking = by
            case changes.RunLesson(lesson):
                self._run(lesson)
            case changes.EndLesson():
                roster.bundle = None
            case changes.Freeze(on):
                roster.frozen = on
                self._rounds.freeze(on)
            case changes.RunCase():
                await self._run_case(change)
            case changes.StartRound():
                self._rounds.start()
            case changes.EndCase():
                self._rounds.end()
            case changes.LeaveRound():
                self._check_no_round()
                self._rounds.leave()
            case changes.Waive():
                self._rounds.waive(change)
            case changes.SendMessage():
                self._send(change)
            case changes.NewCode():
                roster.code = new_code()
            case changes.EndClass():
                if self._rounds.under_way:
                    self._rounds.end()
                self._rounds.leave()
                roster.bundle, roster.frozen = None, False
                await self._hosting.end()

    async def _cap(self, change: changes.Cap) -> None:
        roster, caps = self._classroom.roster, change.caps
        if any(cap is not None and cap < 0 for cap in (caps.order_value, caps.position)):
            raise UserError("A cap cannot be negative.")
        if change.seat is None:
            roster.caps = caps
        for seat in roster.seats if change.seat is None else [self._seat(change.seat)]:
            seat.caps = caps
            await self._classroom.register_firm(seat)

    def _send(self, change: changes.SendMessage) -> None:
        roster, text = self._classroom.roster, change.text.strip()
        if not 0 < len(text) <= MAX_MESSAGE_LENGTH:
            raise UserError(f"A message has 1 to {MAX_MESSAGE_LENGTH} characters.")
        seats = roster.seats if change.seat is None else [self._seat(change.seat)]
        if all(seat.removed for seat in seats):
            raise UserError("There is no seat in the class to get the message.")
        roster.post(text, (x for x in seats if not x.removed), to_all=change.seat is None)

    async def _remove(self, seat: Seat) -> None:
        """Dismiss a seat and end its orders and client orders, including any on its way in."""
        seat.removed = True
        self._classroom.dismiss(seat, REMOVED)
        await self._end_orders(self._classroom.runtime.venue, seat.member)
        if self._rounds.under_way and (session := self._classroom.round_of(seat)):
            await session.bar_robot(seat.name)
            placed, venue = self._classroom.place_of(seat)
            await self._end_orders(venue, placed.member)

    async def _end_orders(self, venue: Venue, member: Member) -> None:
        # The mass cancel queues behind the seat's own requests. A halt can refuse it, so Market
        # Operations then removes whatever is left.
        await venue.submit(MassCancel(owner=member.owner(), symbol=""))
        for parent in list(venue.state.parents.values()):
            if parent.live and parent.owner.firm == member.firm:
                await venue.submit(ExpireParent(parent_id=parent.id))
        if ids := tuple(sorted(venue.state.by_firm[member.firm])):
            await self._classroom.submit(RemoveOrders(ids=ids), venue)

    def _release(self, seat: Seat) -> None:
        if self._classroom.is_present(seat):
            raise UserError(f"{seat.name} is connected. Only an empty seat can be released.")
        if seat.removed:
            self._classroom.check_room()
        seat.removed, seat.address, seat.key = False, "", ""

    def _run(self, lesson: str) -> None:
        roster = self._classroom.roster
        self._check_no_lesson()
        self._check_no_round()
        if len(roster.lessons) >= MAX_LESSONS_RUN:
            raise UserError(f"A class may run {MAX_LESSONS_RUN} lessons. Start a new class.")
        if (path := self._library.paths().get(lesson)) is None:
            raise UserError(f"There is no lesson {lesson[:60]!r}.")
        title, roster.bundle = pack(path)
        roster.lessons.append(title)
        self._classroom.reports.clear()
        self._rounds.leave()

    async def _run_case(self, change: changes.RunCase) -> None:
        self._check_no_lesson()
        self._check_no_round()
        session = await self._rounds.begin(change.case, change.seed, self._classroom.entrants())
        if not change.wait:
            session.start()

    def _check_no_lesson(self) -> None:
        roster = self._classroom.roster
        if roster.bundle:
            raise UserError(f"End “{roster.lessons[-1]}” first.")

    def _check_no_round(self) -> None:
        if session := self._rounds.under_way:
            raise UserError(f"End “{session.card.title}” first.")

    def _seat(self, name: str) -> Seat:
        if seat := self._classroom.roster.find(name):
            return seat
        raise UserError(f"There is no seat {name[:60]!r}.")
