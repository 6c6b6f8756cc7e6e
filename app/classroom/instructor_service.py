"""The instructor's queries and changes, carried out on the class in this process."""

from datetime import datetime
from typing import Protocol

from app.classroom.bundles import pack
from app.classroom.classroom import REMOVED, Classroom
from app.classroom.roster import Seat, new_code
from app.classroom.standings import positions_of, standings_of
from app.training.library import Library
from engine.model.actions import RemoveOrders
from engine.model.commands import ExpireParent
from engine.model.requests import MassCancel
from engine.state.accounts import account_positions
from gateways.api import classroom as changes
from gateways.api.classroom import (
    MAX_MESSAGE_LENGTH,
    Change,
    ClassMessage,
    ClassView,
    Holdings,
    SeatRole,
)
from gateways.api.desk import PAGE_SIZE
from gateways.api.errors import UserError
from gateways.api.training import LessonCard
from gateways.port import UnavailableError

MAX_LESSONS_RUN = 100
MAX_UNREAD = 20
"""The most messages that wait for one seat. A new one then takes the place of the oldest."""


class HostedClass(Protocol):
    """The part of `Hosting` that the instructor's service uses."""

    address: str

    async def end(self) -> None: ...


class LocalInstructorService:
    def __init__(self, classroom: Classroom, hosting: HostedClass, library: Library) -> None:
        self._classroom, self._hosting, self._library = classroom, hosting, library

    async def roll(self) -> ClassView:
        roster, seats = self._classroom.roster, self._classroom.views()
        return ClassView(
            address=self._hosting.address,
            code=roster.code,
            seats=seats,
            caps=roster.caps,
            lessons=list(roster.lessons),
            in_lesson=roster.bundle is not None,
            ranking=roster.ranking,
            standings=standings_of(seats, roster.ranking),
            frozen=roster.frozen,
        )

    async def holdings(self, seat: str) -> Holdings:
        """Returns a seat's latest `PAGE_SIZE` orders, and its positions."""
        found = self._classroom.roster.find(seat)
        venue = self._classroom.runtime.venue
        firm = found.member.firm if found else ""
        return Holdings(
            venue.history.orders_of(firm)[-PAGE_SIZE:],
            positions_of(venue.state, firm),
            tuple(account_positions(venue.state, firm)),
        )

    async def lessons(self) -> list[LessonCard]:
        return [card for card in self._library.cards() if not card.problem]

    async def change(self, change: Change) -> str | None:
        classroom = self._classroom
        async with classroom.changing:
            if not classroom.is_open:
                return "No class is being hosted."
            try:
                await self._apply(change)
                classroom.save()
            except (UserError, UnavailableError) as error:
                return str(error)
            for seat in classroom.roster.seats:
                classroom.notify(seat)
        return None

    async def _apply(self, change: Change) -> None:
        classroom, roster = self._classroom, self._classroom.roster
        match change:
            case changes.SetRole(name, role):
                if role is SeatRole.INSTRUCTOR:
                    raise UserError("An instructor joins with the control token.")
                seat = self._seat(name)
                seat.role = role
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
            case changes.SendMessage():
                self._send(change)
            case changes.NewCode():
                roster.code = new_code()
            case changes.EndClass():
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
        roster.messages_sent += 1
        sent = datetime.now().astimezone().replace(microsecond=0)
        message = ClassMessage(roster.messages_sent, text, sent, to_all=change.seat is None)
        for seat in seats:
            if not seat.removed:
                seat.unread = [*seat.unread, message][-MAX_UNREAD:]

    async def _remove(self, seat: Seat) -> None:
        """Dismiss a seat and end its orders and client orders, including any on its way in."""
        seat.removed = True
        self._classroom.dismiss(seat, REMOVED)
        venue = self._classroom.runtime.venue
        # The mass cancel queues behind the seat's own requests. A halt can refuse it, so Market
        # Operations then removes whatever is left.
        await venue.submit(MassCancel(owner=seat.member.owner(), symbol=""))
        for parent in list(venue.state.parents.values()):
            if parent.live and parent.owner.firm == seat.member.firm:
                await venue.submit(ExpireParent(parent_id=parent.id))
        if ids := tuple(sorted(venue.state.by_firm[seat.member.firm])):
            await self._classroom.submit(RemoveOrders(ids=ids))

    def _release(self, seat: Seat) -> None:
        if self._classroom.is_present(seat):
            raise UserError(f"{seat.name} is connected. Only an empty seat can be released.")
        if seat.removed:
            self._classroom.check_room()
        seat.removed, seat.address, seat.key = False, "", ""

    def _run(self, lesson: str) -> None:
        roster = self._classroom.roster
        if roster.bundle:
            raise UserError(f"End “{roster.lessons[-1]}” first.")
        if len(roster.lessons) >= MAX_LESSONS_RUN:
            raise UserError(f"A class may run {MAX_LESSONS_RUN} lessons. Start a new class.")
        if (path := self._library.paths().get(lesson)) is None:
            raise UserError(f"There is no lesson {lesson[:60]!r}.")
        title, roster.bundle = pack(path)
        roster.lessons.append(title)
        self._classroom.reports.clear()

    def _seat(self, name: str) -> Seat:
        if seat := self._classroom.roster.find(name):
            return seat
        raise UserError(f"There is no seat {name[:60]!r}.")
