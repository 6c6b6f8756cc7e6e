"""A market's state. Rules read it freely, and change it only by recording an event."""

from collections import Counter, defaultdict
from collections.abc import Callable, Mapping
from datetime import date
from typing import Any

from engine.model.events import Event
from engine.model.firms import Member, Owner, Participant, widest_covering
from engine.model.indices import Indices
from engine.model.listing import Listing
from engine.model.operations.instructor import InstructorSettings
from engine.model.orders import BUY, LIVE, Order, Side
from engine.model.parents import Parent
from engine.model.reference.profile import MarketDefinition
from engine.model.sessions import CALLS
from engine.model.times import Instant
from engine.model.trades.accounts import AccountPosition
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
    """Everything that the rules know about a market. Only the reducers change it."""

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
        self.indices = Indices(self.profile, self.listings.values())
        self.own_companies = definition.own_companies
        self.books = {symbol: Book() for symbol in self.listings}
        self.members: dict[tuple[str, str, str], Member] = {}
        """The traders, by firm, trader group and trader."""
        self.accounts: dict[str, set[str]] = {}
        """The firms that have registered each account. Any other account is taken to be a client's.
        """
        self.credit = Credit()
        self.caps: dict[str, Caps] = {}
        self.breakers_tripped: Counter[str] = Counter()
        for member in definition.members:
            self.admit(member)
        self.positions: dict[tuple[str, str], Position] = {}
        """The net holdings over all of a firm's accounts, by firm and symbol."""
        self.carried_positions: dict[tuple[str, str], tuple[AccountPosition, ...]] = {}
        """The opening positions by account. Read them through `engine.state.accounts`."""
        self.simulated = definition.simulated
        """The names of the crowd's firms."""
        self.suspended: set[Participant] = set()
        self.today = DayRecord({})
        self.instructor_settings = InstructorSettings()
        self.orders: dict[int, Order] = {}
        """The live orders, by ID. `by_firm` and `by_client_id` are indexes of these."""
        self.by_firm: defaultdict[str, set[int]] = defaultdict(set)
        self.by_client_id: dict[ClientKey, int] = {}
        self.client_ids_today: dict[ClientKey, None] = {}
        """The client IDs that have been used today, as an ordered set."""
        self.parents: dict[int, Parent] = {}
        """Today's parent orders, live or ended, by ID."""
        self._children: dict[int, set[int]] = {}
        self.last_order = 0
        self.last_trade = 0
        self.next_execution = 1
        self._open_shares: dict[str, Counter[tuple[str, Side]]] = {}
        self.recorded: list[Event] = []
        """The events of the command that is being applied."""
        self.touched: dict[str, None] = {}
        """The symbols whose level 1, stops, pegs or next due time may have changed.

        After each command, the exchange brings these instruments up to date and empties the set.
        """
        self.touched_parents: dict[int, None] = {}
        """The parents whose live children have changed. The exchange empties this set too."""

    @property
    def last_execution(self) -> int:
        return self.next_execution - 1

    @property
    def first_member(self) -> Member:
        """The member as whom the Trader desk trades."""
        return next(iter(self.members.values()))

    def record(self, event: Event) -> None:
        """Add an event to the current command's events, and apply it to the state."""
        self.recorded.append(event)
        self._reducers[type(event)](self, event)

    def replay(self, event: Event) -> None:
        """Apply a stored event to the state, without recording it again."""
        self._reducers[type(event)](self, event)

    def suspension_of(self, owner: Owner) -> Participant | None:
        return widest_covering(owner, self.suspended)

    def orders_of(self, firm: str) -> list[Order]:
        """Return a firm's open orders, oldest first."""
        return [self.orders[number] for number in sorted(self.by_firm[firm])]

    def children_of(self, parent: int) -> list[Order]:
        """Return a parent order's live children, oldest first."""
        return [self.orders[number] for number in sorted(self._children.get(parent, ()))]

    def open_shares(self, firm: str) -> Counter[tuple[str, Side]]:
        """Return the shares that a firm has in open orders, by symbol and side.

        The first call for a firm adds up its orders. From then on, its totals are kept up to date.
        """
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
        """Store the latest version of an order or, if the order has ended, remove it."""
        live = order.status in LIVE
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
        if order.parent:
            self._children.setdefault(order.parent, set()).add(order.id)
            self.touched_parents[order.parent] = None
        if order.side is BUY:
            self.credit.reserve(order, listing)
        if firm in self._open_shares:
            self._open_shares[firm][symbol, order.side] += order.leaves
        # Most orders are behind the best price, and change nothing else. Marking every order's
        # symbol makes `benchmarks.engine` 20% slower, for the same events (see `test_simulation`).
        if self.books[symbol].add(order) or listing.phase.session in CALLS:
            self.touched[symbol] = None

    def remove(self, order: Order, keeps_priority: bool) -> None:
        """Take an order out of its book and out of every index."""
        symbol, firm = order.symbol, order.owner.firm
        del self.orders[order.id]
        self.by_firm[firm].remove(order.id)
        if order.client_id:
            self.by_client_id.pop((order.owner.login, order.client_id), None)
        if order.parent:
            self._children[order.parent].remove(order.id)
            if not self._children[order.parent]:
                del self._children[order.parent]
            self.touched_parents[order.parent] = None
        if order.side is BUY:
            self.credit.release(order)
        if firm in self._open_shares:
            self._open_shares[firm][symbol, order.side] -= order.leaves
        shown = self.books[symbol].remove(order, keeps_priority)
        if shown or self.listings[symbol].phase.session in CALLS:
            self.touched[symbol] = None
