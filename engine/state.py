"""A market's state. Rules read it freely, and change it only by recording an event."""

from collections import Counter, defaultdict
from datetime import date

from engine.book.book import Book
from engine.book.orders import LIVE, Order, Side
from engine.events import (
    Admitted,
    Advertised,
    Branched,
    CapsSet,
    DayStarted,
    Event,
    MarketData,
    MassCancelled,
    OrderEvent,
    OrderFilled,
    OrderRejected,
    PositionChanged,
    Printed,
    Scheduled,
    SessionChanged,
    StageSet,
    StandingChanged,
    SuspensionsChanged,
    TradeEvent,
    TradingLimitSet,
    Tripped,
    kinds_of,
)
from engine.listing import Listing
from engine.operations.stage import Stage
from engine.reference.firms import Member, Owner, Who, widest_over
from engine.reference.profile import Definition
from engine.times import Instant
from engine.trades.caps import Caps
from engine.trades.credit import Credit
from engine.trades.positions import Position
from engine.trades.register import Register
from engine.trades.trade import Trade

ClientKey = tuple[str, str]
"""A login and one of its client order IDs."""


_CHANGE_PERMITS = kinds_of(Scheduled, SessionChanged, SuspensionsChanged)


def cross_space(login: str) -> str:
    """A cross's own ID may equal a client order ID."""
    return f"{login} cross"


class State:
    def __init__(self, definition: Definition) -> None:
        self.profile = definition.profile
        self.now: Instant = 0
        self.day = date.min
        self.seed = 0
        self.listings = {
            i.symbol: Listing.new(i, self.profile.segments[i.segment])
            for i in definition.instruments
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
        self.simulated = frozenset(m.firm for m in definition.members if m.simulated)
        self.suspended: set[Who] = set()
        self.register = Register({})
        self.stage = Stage()
        self.orders: dict[int, Order] = {}
        self.by_firm: defaultdict[str, set[int]] = defaultdict(set)
        self.by_client_id: dict[ClientKey, int] = {}
        self.client_ids_today: set[ClientKey] = set()
        self.last_order = self.last_execution = self.last_trade = 0
        self.kinds_taken: dict[str, set[tuple[object, ...]]] = {x: set() for x in self.listings}
        """By symbol, the sorts of order that its session has been found to take."""
        self._open_shares: dict[str, Counter[tuple[str, Side]]] = {}
        self.recorded: list[Event] = []
        self.touched: dict[str, None] = {}
        """The instruments whose book or session has changed since level 1 was last published."""

    @property
    def next_execution(self) -> int:
        return self.last_execution + 1

    @property
    def size(self) -> int:
        """Roughly, how many things a snapshot would hold."""
        return len(self.orders) + len(self.register.trades) + len(self.client_ids_today)

    def record(self, event: Event) -> None:
        self.recorded.append(event)
        self.follow(event)

    def follow(self, event: Event) -> None:
        """Take in an event, new or stored. This decides nothing."""
        if isinstance(event, OrderEvent):
            self._follow_order(event)
        elif isinstance(event, MarketData):
            self.listings[event.symbol].follow(event)
            self.touched[event.symbol] = None
            if type(event) is Printed:
                self.last_trade = max(self.last_trade, event.print.id)
            elif type(event) in _CHANGE_PERMITS:
                self.kinds_taken[event.symbol].clear()
        elif isinstance(event, TradeEvent):
            self._follow_trade(event.trade)
        elif isinstance(event, PositionChanged):
            self.positions[event.firm, event.symbol] = event.position
        elif isinstance(event, StandingChanged):
            (self.suspended.add if event.suspended else self.suspended.remove)(event.who)
        elif isinstance(event, DayStarted):
            self.day, self.seed = event.day, event.seed
            self.client_ids_today.clear()
            self.register = Register(dict(self.positions))
            self.credit.start_day()
        elif isinstance(event, Advertised):
            self.register.adverts[event.advert.id] = event.advert
        elif isinstance(event, TradingLimitSet):
            self.credit.set(event.firm, event.limit, event.opening)
        elif isinstance(event, CapsSet):
            self.caps[event.firm] = event.caps
        elif isinstance(event, Tripped):
            self.breakers_tripped[event.firm] += 1
        elif isinstance(event, MassCancelled) and event.client_id:
            self.client_ids_today.add((event.owner.login, event.client_id))
        elif isinstance(event, Admitted):
            self.admit(event.member)
        elif isinstance(event, StageSet):
            self.stage = event.stage
        elif isinstance(event, Branched):
            self.last_order, self.last_trade = event.last_order, event.last_trade
            self.last_execution = event.last_execution

    def suspension_of(self, owner: Owner) -> Who | None:
        return widest_over(owner, self.suspended)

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
        self.credit.follow_trade(self.register.trades.get(trade.id), trade)
        self.register.put(trade)

    def put(self, order: Order) -> None:
        """Make this the current version of an order, in the book and in every index."""
        old, owner = self.orders.pop(order.id, None), order.owner
        self.books[order.symbol].put(old, order)
        if order.side.sign > 0:
            self.credit.follow_purchase(order, self.listings[order.symbol])
        if owner.firm in self._open_shares:
            more = order.leaves - (old.leaves if old else 0)
            self._open_shares[owner.firm][order.symbol, order.side] += more
        if old is not None:
            self.by_firm[owner.firm].remove(old.id)
            if old.client_id:
                self.by_client_id.pop((old.owner.login, old.client_id), None)
        if order.status in LIVE:
            self.orders[order.id] = order
            self.by_firm[owner.firm].add(order.id)
            if order.client_id:
                self.by_client_id[owner.login, order.client_id] = order.id

    def _follow_order(self, event: OrderEvent) -> None:
        order = event.order
        self.last_execution = event.execution
        if order.id > self.last_order:
            self.last_order = order.id
        if type(event) is OrderRejected:
            return
        self.put(order)
        self.touched[order.symbol] = None
        if order.client_id:
            self.client_ids_today.add((order.owner.login, order.client_id))
        if order.cross_id:
            self.client_ids_today.add((cross_space(order.owner.login), order.cross_id))
        if type(event) is OrderFilled:
            self.positions[order.owner.firm, order.symbol] = event.position
        if order.filled and not order.live and order.owner.firm not in self.simulated:
            self.register.spent[order.id] = order

    def _follow_trade(self, trade: Trade) -> None:
        self.last_trade = max(self.last_trade, trade.id)
        self.put_trade(trade)
        for party in () if trade.on_book else (trade.buyer, trade.seller):
            if party.client_id:
                self.client_ids_today.add((party.owner.login, party.client_id))
