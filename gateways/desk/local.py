"""The desks that serve a venue in the same process. `gateways.api.desk` documents their methods.

A desk subscribes to the venue. It gives its listener a snapshot when it opens, and then a numbered
update after each turn. Each role has its own class, which decides what that role may see.
"""

from collections.abc import Awaitable, Callable
from copy import copy
from datetime import date
from itertools import islice
from typing import TypeVar

from msgspec.structs import replace

from engine.model.descriptions.effects import effect_of
from engine.model.events import Advertised, AnyOrderEvent, Audited, Event, refusal_in
from engine.model.firms import Member
from engine.model.orders import Order
from engine.model.preview import Preview, Previewable
from engine.model.requests import MemberRequest, NewParent
from engine.model.times import Instant, instant
from engine.model.trades.limits import TradingLimit
from engine.model.trades.trade import Trade
from engine.rules.preview import preview
from engine.state.accounts import house_accounts, opening_positions
from gateways.api.alerts import Alert
from gateways.api.bars import MAX_BARS, Bar, Interval
from gateways.api.costs import Costs, Review
from gateways.api.desk import (
    PAGE_SIZE,
    Connections,
    DeskSnapshot,
    Endpoint,
    EndpointHealth,
    Reply,
    UnansweredError,
    Update,
)
from gateways.api.earlier_days import EarlierDay
from gateways.api.erroneous import ErroneousQuery, ErroneousTrades
from gateways.api.errors import UserError
from gateways.api.history import TapeEvent
from gateways.api.incidents import Handover, Incident, IncidentQuery
from gateways.api.logins import LoginView, Operation
from gateways.api.member_activity import MemberActivity
from gateways.api.replay import CascadeStep, Located, ReplayDay
from gateways.api.search import Search, newest_matches
from gateways.api.why import Answer, Depth, Question
from gateways.api.wiretap import WireMessage
from gateways.desk.incidents import incident_of, present_handover
from gateways.desk.look_up import look_up
from gateways.desk.visibility import for_firm
from gateways.operator import Operator
from gateways.port import Step, Subscriber, UnavailableError, VenuePort, events_of
from gateways.views.bars import BarQuery
from gateways.views.client_orders import deal_client_order
from gateways.views.erroneous.examine import examine
from gateways.views.why.depth import depth_for
from gateways.views.why.explain import explain

HealthSource = Callable[[], tuple[EndpointHealth, ...]]
R = TypeVar("R", bound=MemberRequest)
T = TypeVar("T")

_FIRST_INSTANT, _LAST_INSTANT = instant(date.min), instant(date.max)


def _within_calendar(at: Instant) -> Instant:
    return max(_FIRST_INSTANT, min(at, _LAST_INSTANT))


async def _answer(query: Awaitable[T]) -> T:
    """Awaits a query, and raises UnansweredError with the cause if it cannot be answered."""
    try:
        return await query
    except (UserError, UnavailableError) as error:
        raise UnansweredError(str(error)) from error


class _LocalDesk(Subscriber):
    """The part of a desk that is the same for every role."""

    firm: str | None = None
    """The trader's firm, or None on Market Operations' desk."""
    clock_owner = ""
    """Who alone may move the clock, or empty if this desk may."""

    def __init__(self, venue: VenuePort, health: HealthSource) -> None:
        self._venue = venue
        self._health = health
        self.refusal: Callable[[], str | None] = lambda: None
        """Returns why this desk's requests and actions are refused for now, if they are."""
        self.clock_refusal: Callable[[], str | None] = lambda: None
        """Returns why the clock must stand still for now, if it must."""
        self._listener: Callable[[Update], None] | None = None
        self._update_number = 0
        self._limits_sent: dict[str, TradingLimit] = {}

    async def open(self, listener: Callable[[Update], None]) -> DeskSnapshot:
        self.close()
        self._listener = listener
        self._update_number = 0
        self._limits_sent = {}
        self._venue.attach(self)
        state = self._venue.state
        history = self._venue.history
        adverts = [Advertised(advert.at, advert) for advert in state.today.adverts.values()]
        return self._with_role_data(
            DeskSnapshot(
                firms={member.firm: member.name for member in state.members.values()},
                profile=state.profile,
                listings=[copy(listing) for listing in state.listings.values()],
                tape_lengths={symbol: len(tape) for symbol, tape in history.tapes.items()},
                today=self._visible([*history.news, *adverts]),
                limits=self._changed_limits(),
                instructor_settings=state.instructor_settings,
                clock_owner=self.clock_owner,
                clock=self._venue.clock,
                health=self._health(),
            )
        )

    def close(self) -> None:
        if self._listener is not None:
            self._listener = None
            self._venue.detach(self)

    def publish(self, steps: list[Step]) -> None:
        if self._listener is None:
            return
        self._update_number += 1
        events = events_of(steps)
        history = self._venue.history
        update = Update(
            number=self._update_number,
            events=self._visible(events),
            clock=self._venue.clock,
            health=self._health(),
            alerts=self._visible_alerts(history.changed_alerts),
            limits=self._changed_limits() if events else [],
            dropped_alerts=history.dropped_alerts if self.firm is None else [],
        )
        self._listener(update)

    def _visible_alerts(self, alerts: list[Alert]) -> list[Alert]:
        return alerts if self.firm is None else []

    def on_frozen(self) -> None:
        self.publish([])

    async def tape(self, symbol: str, start: int, stop: int) -> list[TapeEvent]:
        return self._venue.history.tapes.get(symbol, [])[start : min(stop, start + PAGE_SIZE)]

    async def bars(
        self,
        name: str,
        interval: Interval,
        since: Instant | None = None,
        until: Instant | None = None,
        limit: int = MAX_BARS,
    ) -> list[Bar]:
        state = self._venue.state
        if name not in state.listings and name not in state.indices:
            return []
        first = _FIRST_INSTANT if since is None else _within_calendar(since)
        last = _LAST_INSTANT if until is None else _within_calendar(until)
        query = BarQuery(name, interval, first, last, max(0, min(limit, MAX_BARS)))
        return await _answer(self._venue.bars(query))

    async def retime(self, speed: float | None = None, target: Instant | None = None) -> Reply:
        if self.clock_owner:
            return Reply(f"{self.clock_owner} keeps the clock.")
        if (speed or target is not None) and (why := self.clock_refusal()):
            return Reply(why)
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
        return depth_for(self._venue.state, symbol, self.firm)

    async def review(self, parent_id: int) -> Review | None:
        try:
            found = self._venue.review(parent_id)
        except UserError as error:
            raise UnansweredError(str(error)) from error
        return found if found and self.firm in (None, found.costs.parent.owner.firm) else None

    async def earlier_days(self) -> list[date]:
        return self._venue.earlier_days.days()

    async def look_up(self, day: date, text: str) -> EarlierDay:
        return await look_up(self._venue.earlier_days, day, Search(text), self.firm)

    def _changed_limits(self) -> list[TradingLimit]:
        """Returns the limits that this desk may see and that have changed since it sent them."""
        credit = self._venue.state.credit
        limits = map(credit.limit_of, [self.firm] if self.firm else credit.limits)
        changed = {
            limit.firm: limit for limit in limits if limit != self._limits_sent.get(limit.firm)
        }
        self._limits_sent |= changed
        return list(changed.values())

    def _with_role_data(self, common: DeskSnapshot) -> DeskSnapshot:
        """Adds to the opening snapshot whatever only this role may see."""
        return common

    def _visible(self, events: list[Event]) -> list[Event]:
        """Returns the events as this role may see them."""
        return events


class LocalTradingDesk(_LocalDesk):
    """One trader's desk, which sees level 1 market data and its own firm's business."""

    def __init__(self, venue: VenuePort, member: Member, health: HealthSource) -> None:
        super().__init__(venue, health)
        self._member = member
        self.firm = member.firm

    async def send(self, request: MemberRequest) -> Reply:
        if why := self.refusal():
            return Reply(why)
        try:
            events = await self._venue.submit(self._as_own_request(request))
        except UnavailableError as error:
            return Reply(str(error))
        # The events include fills of other firms' orders, which the effect must not reveal.
        refusal = refusal_in(events)
        return Reply(refusal.text) if refusal else Reply(effect=effect_of(self._visible(events)))

    async def preview(self, request: Previewable) -> Preview:
        return preview(self._venue.state, self._as_own_request(request))

    async def costs(self) -> list[Costs]:
        return self._venue.history.costs.of_firm(self._member.firm)

    async def client_order(self, attempt: int) -> NewParent | str:
        venue = self._venue
        return deal_client_order(
            venue.state, self._member, attempt, now=venue.clock.now, has_crowd=venue.has_crowd
        )

    def _as_own_request(self, request: R) -> R:
        """Makes the request this trader's, and clears what only gateways or Operations may set."""
        owner = self._member.owner()
        return replace(
            request, owner=owner, client_id="", secondary_id="", fault=None, by_operations=False
        )

    def _with_role_data(self, common: DeskSnapshot) -> DeskSnapshot:
        state = self._venue.state
        firm = self._member.firm
        accounts = house_accounts(state)[firm]
        return replace(
            common,
            member=self._member,
            today=[*common.today, *self._venue.history.orders_of(firm)],
            positions={
                symbol: position
                for (holder, symbol), position in state.positions.items()
                if holder == firm
            },
            trades=[
                trade.seen_by(firm) for trade in state.today.trades.values() if trade.sides_of(firm)
            ],
            suspended=[who for who in state.suspended if who.firm == firm],
            parents=[parent for parent in state.parents.values() if parent.owner.firm == firm],
            house_accounts=accounts,
            opening_positions=opening_positions(state, accounts, state.listings),
        )

    def _visible(self, events: list[Event]) -> list[Event]:
        return [seen for event in events if (seen := for_firm(event, self._member.firm))]


class LocalControlDesk(_LocalDesk):
    """Market Operations' desk, which sees every event and every alert."""

    def __init__(self, operator: Operator, health: HealthSource, connections: Connections) -> None:
        super().__init__(operator.venue, health)
        self.connections = connections
        self._operator = operator

    async def act(self, operation: Operation, *, dry_run: bool = False) -> Reply:
        if not dry_run and (why := self.refusal()):
            return Reply(why)
        signed = replace(operation, author=operation.author.strip() or "Operations")
        try:
            refusal, effect, password = await self._operator.act(signed, dry_run=dry_run)
        except UnavailableError as error:
            return Reply(str(error))
        return Reply(refusal.text if refusal else None, effect, password)

    async def depth(self, symbol: str) -> list[Order]:
        if (book := self._venue.state.books.get(symbol)) is None:
            return []
        unseen = [order for place in book.unseen for order in book.orders_in(place)[:PAGE_SIZE]]
        return [*islice(book.bids, PAGE_SIZE), *islice(book.offers, PAGE_SIZE), *unseen]

    async def find_orders(self, text: str) -> list[Order]:
        latest = (event.order for event in self._venue.history.orders.values())
        ended = {order.id: order for order in latest if not order.live}
        by_id = ended | self._venue.state.orders
        oldest_first = [by_id[number] for number in sorted(by_id)]
        return await newest_matches(oldest_first, Search(text).order)

    async def find_trades(self, text: str) -> list[Trade]:
        trades = list(self._venue.state.today.trades.values())
        return await newest_matches(trades, Search(text).trade)

    async def trades(self, ids: tuple[int, ...]) -> list[Trade]:
        known = self._venue.state.today.trades
        return [known[number] for number in ids if number in known]

    async def replay_days(self) -> list[date]:
        return await self._venue.past.replay_days()

    async def replay(self, symbol: str, day: date, after_step: int = 0) -> ReplayDay:
        return await self._venue.past.replay(symbol, day, after_step)

    async def locate(self, order: int = 0, trade: int = 0) -> Located | None:
        return await self._venue.past.locate(order, trade)

    async def order_history(self, order_id: int) -> list[AnyOrderEvent]:
        return await self._venue.past.order_history(order_id)

    async def cascade(self, question: Question) -> list[CascadeStep]:
        return await self._venue.past.cascade(question)

    async def audit(self) -> list[Audited]:
        return self._venue.audit(PAGE_SIZE)

    async def logins(self) -> list[LoginView]:
        return self._operator.logins()

    async def erroneous_trades(self, query: ErroneousQuery) -> ErroneousTrades:
        venue = self._venue
        return await _answer(examine(venue.state, venue.history, venue.clock.now, query))

    async def member_activity(self, symbol: str, minutes: int | None) -> MemberActivity:
        venue = self._venue
        if symbol and symbol not in venue.state.listings:
            raise UnansweredError(f"{symbol[:80]!r} is not listed.")
        return await venue.history.members.activity(venue.state, venue.clock.now, symbol, minutes)

    async def incident(self, query: IncidentQuery) -> Incident:
        return await incident_of(self._venue, query)

    async def handover(self) -> Handover:
        return present_handover(self._operator)

    def _with_role_data(self, common: DeskSnapshot) -> DeskSnapshot:
        state = self._venue.state
        return replace(
            common,
            members=list(state.members.values()),
            suspended=list(state.suspended),
            alerts=self._visible_alerts(list(self._venue.history.alerts.values())),
        )


class NoConnections:
    """The `Connections` of a desk that may not see the venue's endpoints or their messages."""

    async def endpoints(self) -> list[Endpoint]:
        return []

    async def wire(self, names: tuple[str, ...], after: int) -> list[WireMessage]:
        return []

    async def kit(self, comp_id: str, folder: str) -> dict[str, str]:
        return {}
