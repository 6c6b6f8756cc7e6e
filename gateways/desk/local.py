"""A desk on a venue in the same process. It decides what each role may see and do."""

from collections.abc import Callable
from copy import copy
from itertools import islice

from msgspec.structs import replace

from engine.book.orders import Order
from engine.book.preview import Outcome, Preview, preview
from engine.commands import Action, CrossOrder, MemberRequest, NewOrder, Request
from engine.events import Announced, DayStarted, Event, MarketData, OrderEvent, refusal_in
from engine.operations.effect import effect_of
from engine.reference.firms import Member
from engine.refusals import Code, Refusal
from engine.times import Instant
from gateways.desk.protocol import PAGE, Link, Opening, Reply, Role, Update
from gateways.history import TapeEvent
from gateways.port import Follower, UnavailableError, VenuePort

_NOT_A_TRADER = "Only a trader's desk may send orders."
_NOT_OPERATIONS = "Only Market Operations may do that."


class LocalDesk(Follower):
    def __init__(
        self, venue: VenuePort, member: Member | None, links: Callable[[], tuple[Link, ...]]
    ) -> None:
        """With a member it is a trader's desk, and without one it is Market Operations'."""
        self._venue, self._member, self._links = venue, member, links
        self._listener: Callable[[Update], None] | None = None
        self._number = 0

    async def open(self, listener: Callable[[Update], None]) -> Opening:
        self.close()
        self._listener, self._number = listener, 0
        self._venue.attach(self)
        state, history = self._venue.state, self._venue.history
        firm = self._member.firm if self._member else ""
        own = {e.execution: e for e in (*history.fills[firm], *history.orders[firm].values())}
        return Opening(
            role=Role.TRADER if self._member else Role.OPERATIONS,
            member=self._member,
            firms=tuple(dict.fromkeys(m.firm for m in state.members.values() if not m.simulated)),
            profile=state.profile,
            listings=[copy(listing) for listing in state.listings.values()],
            tape_lengths={symbol: len(tape) for symbol, tape in history.tapes.items()},
            positions={key[1]: held for key, held in state.positions.items() if key[0] == firm},
            today=[*filter(self._may_see, history.news), *(own[n] for n in sorted(own))],
            clock=self._venue.clock,
            links=self._links(),
        )

    def close(self) -> None:
        if self._listener is not None:
            self._listener = None
            self._venue.detach(self)

    def publish(self, events: list[Event]) -> None:
        if self._listener is not None:
            self._number += 1
            visible = [event for event in events if self._may_see(event)]
            self._listener(Update(self._number, visible, self._venue.clock, self._links()))

    def frozen(self) -> None:
        self.publish([])

    async def send(self, command: MemberRequest | Action) -> Reply:
        if isinstance(command, Request):
            if self._member is None:
                return Reply(_NOT_A_TRADER)
            command = replace(command, owner=self._member.owner(), client_id="")
        elif self._member is not None:
            return Reply(_NOT_OPERATIONS)
        try:
            return self._reply(await self._venue.submit(command))
        except UnavailableError as error:
            return Reply(str(error))

    async def preview(self, order: NewOrder | CrossOrder) -> Preview:
        if self._member is None:
            return Preview(Outcome.REFUSED, refusal=Refusal(Code.UNKNOWN_USER, _NOT_A_TRADER))
        return preview(self._venue.state, replace(order, owner=self._member.owner()))

    async def rehearse(self, action: Action) -> Reply:
        if self._member is not None:
            return Reply(_NOT_OPERATIONS)
        try:
            return self._reply(self._venue.rehearse(action))
        except UnavailableError as error:
            return Reply(str(error))

    async def tape(self, symbol: str, start: int, stop: int) -> list[TapeEvent]:
        return self._venue.history.tapes.get(symbol, [])[start : min(stop, start + PAGE)]

    async def depth(self, symbol: str) -> list[Order]:
        book = self._venue.state.books.get(symbol)
        if self._member is not None or book is None:
            return []
        unseen = [order for place in book.unseen for order in book.waiting(place)[:PAGE]]
        return [*islice(book.bids, PAGE), *islice(book.offers, PAGE), *unseen]

    async def retime(self, speed: float | None = None, target: Instant | None = None) -> Reply:
        try:
            await self._venue.retime(speed, target)
        except (ValueError, UnavailableError) as error:
            return Reply(str(error))
        return Reply()

    async def cancel_jump(self) -> None:
        self._venue.cancel_jump()

    def _may_see(self, event: Event) -> bool:
        member = self._member
        if isinstance(event, OrderEvent):
            return member is not None and event.order.owner.firm == member.firm
        if isinstance(event, Announced):
            return member is None or event.news.reaches(member.firm)
        return isinstance(event, MarketData | DayStarted)

    def _reply(self, events: list[Event]) -> Reply:
        """A trader's order touches other firms' orders, which it must not learn of."""
        if refusal := refusal_in(events):
            return Reply(refusal.text)
        seen = events if self._member is None else [e for e in events if self._may_see(e)]
        return Reply(effect=effect_of(seen))
