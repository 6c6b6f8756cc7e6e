"""Desks on a venue in the same process. Each role has its own, which decides what it may see."""

from collections.abc import Callable
from copy import copy
from itertools import islice
from typing import TypeVar

from msgspec.structs import replace

from engine.model.descriptions.effects import effect_of
from engine.model.events import Advertised, Audited, Event, refusal_in
from engine.model.firms import Member
from engine.model.orders import Order
from engine.model.preview import Preview, Previewable
from engine.model.requests import MemberRequest
from engine.model.times import Instant
from engine.model.trades.limits import TradingLimit
from engine.model.trades.trade import Trade
from engine.rules.preview import preview
from gateways.api.alerts import Alert
from gateways.api.desk import (
    PAGE_SIZE,
    Connections,
    DeskSnapshot,
    Endpoint,
    EndpointHealth,
    Reply,
    Update,
)
from gateways.api.history import TapeEvent
from gateways.api.logins import LoginView, Operation
from gateways.api.search import Search, newest_matches
from gateways.api.why import Answer, Depth, Question
from gateways.api.wiretap import WireMessage
from gateways.desk.visibility import for_firm
from gateways.operator import Operator
from gateways.port import Step, Subscriber, UnavailableError, VenuePort, events_of
from gateways.views.why.explain import depth_of, explain

Links = Callable[[], tuple[EndpointHealth, ...]]
R = TypeVar("R", bound=MemberRequest)


class _LocalDesk(Subscriber):
    firm: str | None = None
    """A trader's. Market Operations has none."""
    clock_owner = ""

    def __init__(self, venue: VenuePort, links: Links) -> None:
        self._venue, self._links = venue, links
        self._listener: Callable[[Update], None] | None = None
        self._number = 0
        self._told: dict[str, TradingLimit] = {}

    async def open(self, listener: Callable[[Update], None]) -> DeskSnapshot:
        self.close()
        self._listener, self._number, self._told = listener, 0, {}
        self._venue.attach(self)
        state, history = self._venue.state, self._venue.history
        adverts = [Advertised(each.at, each) for each in state.today.adverts.values()]
        return self._opening(
            DeskSnapshot(
                firms={member.firm: member.name for member in state.members.values()},
                profile=state.profile,
                listings=[copy(listing) for listing in state.listings.values()],
                tape_lengths={symbol: len(tape) for symbol, tape in history.tapes.items()},
                today=self._visible([*history.news, *adverts]),
                limits=self._limits(),
                instructor_settings=state.instructor_settings,
                clock_owner=self.clock_owner,
                clock=self._venue.clock,
                health=self._links(),
            )
        )

    def close(self) -> None:
        if self._listener is not None:
            self._listener = None
            self._venue.detach(self)

    def publish(self, steps: list[Step]) -> None:
        if self._listener is not None:
            self._number += 1
            seen, clock = self._visible(events := events_of(steps)), self._venue.clock
            limits = self._limits() if events else []
            self._listener(Update(self._number, seen, clock, self._links(), self._alerts(), limits))

    def on_frozen(self) -> None:
        self.publish([])

    async def tape(self, symbol: str, start: int, stop: int) -> list[TapeEvent]:
        return self._venue.history.tapes.get(symbol, [])[start : min(stop, start + PAGE_SIZE)]

    async def retime(self, speed: float | None = None, target: Instant | None = None) -> Reply:
        if self.clock_owner:
            return Reply(f"{self.clock_owner} keeps the clock.")
        try:
            await self._venue.retime(speed, target)
        except (ValueError, UnavailableError) as error:
            return Reply(str(error))
        return Reply()

    async def cancel_jump(self) -> None:
        if not self.clock_owner:
            self._venue.cancel_jump()

    async def why(self, question: Question) -> Answer:
        return explain(self._venue.state, self._venue.history, question, self.firm)

    async def ladder(self, symbol: str) -> Depth | None:
        state = self._venue.state
        allowed = symbol in state.books and (
            self.firm is None or state.instructor_settings.revealed
        )
        return depth_of(state, symbol) if allowed else None

    def _limits(self) -> list[TradingLimit]:
        credit = self._venue.state.credit
        now = map(credit.limit_of, [self.firm] if self.firm else credit.limits)
        changed = {each.firm: each for each in now if each != self._told.get(each.firm)}
        self._told |= changed
        return list(changed.values())

    def _opening(self, common: DeskSnapshot) -> DeskSnapshot:
        return common

    def _visible(self, events: list[Event]) -> list[Event]:
        return events

    def _alerts(self) -> list[Alert]:
        return []


class LocalTradingDesk(_LocalDesk):
    def __init__(self, venue: VenuePort, member: Member, links: Links) -> None:
        super().__init__(venue, links)
        self._member, self.firm = member, member.firm

    async def send(self, request: MemberRequest) -> Reply:
        try:
            events = await self._venue.submit(self._own(request))
        except UnavailableError as error:
            return Reply(str(error))
        # A trader's order touches other firms' orders, which it must not learn of.
        refusal = refusal_in(events)
        return Reply(refusal.text) if refusal else Reply(effect=effect_of(self._visible(events)))

    async def preview(self, request: Previewable) -> Preview:
        return preview(self._venue.state, self._own(request))

    def _own(self, request: R) -> R:
        """Without what only a gateway or Market Operations may set."""
        owner = self._member.owner()
        return replace(
            request, owner=owner, client_id="", secondary_id="", fault=None, by_operations=False
        )

    def _opening(self, common: DeskSnapshot) -> DeskSnapshot:
        state, firm = self._venue.state, self._member.firm
        return replace(
            common,
            member=self._member,
            today=[*common.today, *self._venue.history.orders_of(firm)],
            positions={key[1]: held for key, held in state.positions.items() if key[0] == firm},
            trades=[t.seen_by(firm) for t in state.today.trades.values() if t.sides_of(firm)],
            suspended=[who for who in state.suspended if who.firm == firm],
        )

    def _visible(self, events: list[Event]) -> list[Event]:
        return [seen for event in events if (seen := for_firm(event, self._member.firm))]


class LocalControlDesk(_LocalDesk):
    def __init__(self, operator: Operator, links: Links, connections: Connections) -> None:
        super().__init__(operator.venue, links)
        self.connections = connections
        self._operator, self._alerted = operator, 0

    async def act(self, operation: Operation, *, dry_run: bool = False) -> Reply:
        signed = replace(operation, author=operation.author.strip() or "Operations")
        try:
            refusal, effect, password = await self._operator.act(signed, dry_run=dry_run)
        except UnavailableError as error:
            return Reply(str(error))
        return Reply(refusal.text if refusal else None, effect, password)

    async def depth(self, symbol: str) -> list[Order]:
        if (book := self._venue.state.books.get(symbol)) is None:
            return []
        unseen = [order for place in book.unseen for order in book.waiting(place)[:PAGE_SIZE]]
        return [*islice(book.bids, PAGE_SIZE), *islice(book.offers, PAGE_SIZE), *unseen]

    async def find_orders(self, text: str) -> list[Order]:
        ended = (event.order for event in self._venue.history.orders.values())
        known = {order.id: order for order in ended if not order.live} | self._venue.state.orders
        return await newest_matches([known[number] for number in sorted(known)], Search(text).order)

    async def find_trades(self, text: str) -> list[Trade]:
        return await newest_matches(
            list(self._venue.state.today.trades.values()), Search(text).trade
        )

    async def trades(self, ids: tuple[int, ...]) -> list[Trade]:
        known = self._venue.state.today.trades
        return [known[number] for number in ids if number in known]

    async def audit(self) -> list[Audited]:
        return self._venue.audit(PAGE_SIZE)

    async def logins(self) -> list[LoginView]:
        return self._operator.logins()

    def _opening(self, common: DeskSnapshot) -> DeskSnapshot:
        state, self._alerted = self._venue.state, 0
        members, suspended = list(state.members.values()), list(state.suspended)
        return replace(common, members=members, suspended=suspended, alerts=self._alerts())

    def _alerts(self) -> list[Alert]:
        surveillance = self._venue.history.surveillance
        new, self._alerted = surveillance.since(self._alerted), surveillance.raised
        return new


class NoConnections:
    async def endpoints(self) -> list[Endpoint]:
        return []

    async def wire(self, names: tuple[str, ...], after: int) -> list[WireMessage]:
        return []

    async def kit(self, comp_id: str, folder: str) -> dict[str, str]:
        return {}
