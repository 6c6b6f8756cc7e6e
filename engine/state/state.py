"""A market's state. Rules read it freely, and change it only by recording an event."""

from collections import Counter, defaultdict
from collections.abc import Callable, Mapping
from datetime import date
from typing import Any

from engine.model.events import Event
from engine.model.firms import Member, Owner, Participant, widest_covering
from engine.model.listing import Listing
from engine.model.operations.instructor import InstructorSettings
from engine.model.orders import Order, Side
from engine.model.reference.profile import MarketDefinition
from engine.model.sessions import CALLS
from engine.model.times import Instant
from engine.model.trades.caps import Caps
from engine.model.trades.positions import Position
from engine.model.trades.trade import Trade
from engine.state.book import Book
from engine.state.credit import Credit
from engine.state.day_record import DayRecord

ClientKey = tuple[str, str]
"""A login and one of its client order IDs."""

Reducer = Callable[["State", Any], None]
"""A function that applies one type of event to the state."""


class State:
    def __init__(self, definition: MarketDefinition, reducers: Mapping[type, Reducer]) -> None:
        self._reducers = reducers
        self.profile = definition.profile
        self.now: Instant = 0
        self.day = date.min
        self.seed = 0
        self.listings = {
            instrument.symbol: Listing.new(instrument, self.profile.segments[instrument.segment])
            for instrument in definition.instruments
        }
        self.books = {symbol: Book() for symbol in self.listings}
        self.members: dict[tuple[str, str, str], Member] = {}
        self.accounts: dict[str, set[str]] = {}
        """The firms that have registered each. Any other account is taken to be a client's."""
        self.credit = Credit()
        self.caps: dict[str, Caps] = {}
        self.breakers_tripped: Counter[str] = Counter()
        for member in definition.members:
            self.admit(member)
        self.positions: dict[tuple[str, str], Position] = {}
        self.simulated = definition.simulated
        self.suspended: set[Participant] = set()
        self.today = DayRecord({})
        self.instructor_settings = InstructorSettings()
        self.orders: dict[int, Order] = {}
        self.by_firm: defaultdict[str, set[int]] = defaultdict(set)
        self.by_client_id: dict[ClientKey, int] = {}
        self.client_ids_today: dict[ClientKey, None] = {}
        self.last_order = 0
        self.last_trade = 0
        self.next_execution = 1
        self._open_shares: dict[str, Counter[tuple[str, Side]]] = {}
        self.recorded: list[Event] = []
        self.touched: dict[str, None] = {}
        """The instruments whose level 1, stops, pegs or alarm may have changed."""

    @property
    def last_execution(self) -> int:
        return self.next_execution - 1

    @property
    def first_member(self) -> Member:
        """The Trader desk is this one's."""
        return next(iter(self.members.values()))

    @property
    def size(self) -> int:
        """Roughly, how many things a snapshot would hold."""
        return len(self.orders) + len(self.today.trades) + len(self.client_ids_today)

    def record(self, event: Event) -> None:
        self.recorded.append(event)
        self._reducers[type(event)](self, event)

    def replay(self, event: Event) -> None:
        """Take in a stored event."""
        self._reducers[type(event)](self, event)

    def suspension_of(self, owner: Owner) -> Participant | None:
        return widest_covering(owner, self.suspended)

    def orders_of(self, firm: str) -> list[Order]:
        """Its open orders, oldest first."""
        return [self.orders[number] for number in sorted(self.by_firm[firm])]

    def open_shares(self, firm: str) -> Counter[tuple[str, Side]]:
        """By symbol and side. A firm's totals are kept from the first time that they are needed."""
        if firm not in self._open_shares:
            self._open_shares[firm] = totals = Counter[tuple[str, Side]]()
            for order in self.orders_of(firm):
                totals[order.symbol, order.side] += order.leaves
        return self._open_shares[firm]

    def admit(self, member: Member) -> None:
        self.members[member.firm, member.group, member.trader] = member
        self.accounts.setdefault(member.account, set()).add(member.firm)
        self.credit.admit(member, self.profile.trading_limits)

    def put_trade(self, trade: Trade) -> None:
        if (old := self.today.put(trade)) is not None:
            self.credit.remove_trade(old)
        self.credit.add_trade(trade)

    def put(self, order: Order) -> None:
        """Make this the current version of an order, which may have ended."""
        live = order.live
        if old := self.orders.get(order.id):
            same_position = order.place is old.place and order.priority == old.priority
            self.remove(old, keeps_priority=live and same_position)
        if live:
            self.add(order)

    def add(self, order: Order) -> None:
        """Put a live order in its book and in every index."""
        symbol, firm = order.symbol, order.owner.firm
        listing = self.listings[symbol]
        self.orders[order.id] = order
        self.by_firm[firm].add(order.id)
        if order.client_id and order.owner.login:
            self.by_client_id[order.owner.login, order.client_id] = order.id
        self.credit.reserve(order, listing)
        if firm in self._open_shares:
            self._open_shares[firm][symbol, order.side] += order.leaves
        if self.books[symbol].add(order) or listing.session in CALLS:
            self.touched[symbol] = None

    def remove(self, order: Order, keeps_priority: bool) -> None:
        symbol, firm = order.symbol, order.owner.firm
        del self.orders[order.id]
        self.by_firm[firm].remove(order.id)
        if order.client_id:
            self.by_client_id.pop((order.owner.login, order.client_id), None)
        self.credit.release(order)
        if firm in self._open_shares:
            self._open_shares[firm][symbol, order.side] -= order.leaves
        shown = self.books[symbol].remove(order, keeps_priority)
        if shown or self.listings[symbol].session in CALLS:
            self.touched[symbol] = None
