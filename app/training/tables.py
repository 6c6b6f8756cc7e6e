"""A lesson's market, as the tables that its formulas can search.

Prices are in cents, and times are seconds since midnight.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from fractions import Fraction
from operator import attrgetter
from typing import Any, NamedTuple

from app.training.budget import Budget
from app.training.search_result import Row, SearchResult
from engine.model import events
from engine.model.events import Event
from engine.model.ids import order_id, trade_id
from engine.model.orders import Order
from engine.model.prices import CENT, Price
from engine.model.reference.sizes import exchange_market_size, reserve_size
from engine.model.times import DAY, SECOND, Instant
from engine.model.trades.positions import Position
from engine.model.trades.trade import Trade
from engine.state.state import State
from gateways.api.why import Question, Subject

Columns = dict[str, Callable[[Any], Any]]


def cents(price: Price | None) -> Fraction | None:
    return None if price is None else Fraction(price, CENT)


def seconds(at: Instant) -> Fraction:
    return Fraction(at % DAY, SECOND)


class _OrderFacts(NamedTuple):
    """What the `orders` table keeps about an order, even after the order has ended."""

    order: Order
    latest: events.OrderEvent
    session: str
    """The session in which the order was entered."""
    elected: bool


class _RowSource(NamedTuple):
    """What a row's fields are computed from: its subject, the learner's firm and the market."""

    subject: Any
    firm: str
    state: State


def _status(order: Order) -> str:
    return "open" if order.live else order.status


TABLES: dict[str, Columns] = {
    "orders": {
        "id": lambda row: order_id(row.subject.order.id),
        "firm": lambda row: row.subject.order.owner.firm,
        **{name: attrgetter(f"subject.order.{name}") for name in ("symbol", "side", "type", "tif")},
        **{
            name: attrgetter(f"subject.order.{name}") for name in ("size", "filled", "place", "peg")
        },
        "price": lambda row: cents(row.subject.order.price),
        "stop": lambda row: cents(row.subject.order.stop_price),
        "value": lambda row: cents(row.subject.order.turnover),
        "mes": attrgetter("subject.order.min_size"),
        "ehl": attrgetter("subject.order.exclude_hidden"),
        "status": lambda row: _status(row.subject.order),
        "expiry": lambda row: getattr(row.subject.latest, "expiry", None),
        "expires": lambda row: (
            row.subject.order.expires_at and seconds(row.subject.order.expires_at)
        ),
        "elected": attrgetter("subject.elected"),
        "session": attrgetter("subject.session"),
        "time": lambda row: seconds(row.subject.order.entered_at),
        "changed": lambda row: seconds(row.subject.latest.at),
        "why": lambda row: Question(Subject.ORDER, row.subject.order.id),
    },
    "trades": {
        "id": lambda row: trade_id(row.subject.id),
        **{
            name: attrgetter(f"subject.{name}")
            for name in ("symbol", "type", "size", "session", "status")
        },
        "price": lambda row: cents(row.subject.price),
        "filled": attrgetter("subject.size"),
        "value": lambda row: cents(row.subject.price * row.subject.size),
        "buyer": attrgetter("subject.buyer.owner.firm"),
        "seller": attrgetter("subject.seller.owner.firm"),
        "mine": lambda row: bool(row.subject.sides_of(row.firm)),
        "time": lambda row: seconds(row.subject.at),
        "why": lambda row: Question(Subject.TRADE, row.subject.id),
    },
    "sessions": {
        "symbol": attrgetter("subject.symbol"),
        "segment": lambda row: row.state.listings[row.subject.symbol].instrument.segment,
        "session": attrgetter("subject.phase.session"),
        "cause": attrgetter("subject.cause"),
        "extension": attrgetter("subject.phase.extension"),
        "breaker": lambda row: row.subject.phase.breach and row.subject.phase.breach.band.kind,
        "price": lambda row: cents(row.subject.phase.breach and row.subject.phase.breach.price),
        "reason": lambda row: (
            row.subject.phase.halts[-1].reason if row.subject.phase.halts else None
        ),
        "time": lambda row: seconds(row.subject.at),
        "why": lambda row: Question(Subject.SESSION, row.subject.at, row.subject.symbol),
    },
    "actions": {
        "action": lambda row: row.subject.action.lower(),
        "target": attrgetter("subject.target"),
        "public": lambda row: row.subject.target.startswith("to the market:"),
        "time": lambda row: seconds(row.subject.at),
    },
    "instruments": {
        **{name: attrgetter(f"subject.{name}") for name in ("symbol", "session")},
        **{name: attrgetter(f"subject.instrument.{name}") for name in ("name", "segment")},
        "extension": attrgetter("subject.phase.extension"),
        "suspended": lambda row: bool(row.subject.suspensions),
        "bid": lambda row: cents(row.subject.quote.bid and row.subject.quote.bid.price),
        "offer": lambda row: cents(row.subject.quote.offer and row.subject.quote.offer.price),
        "indicative": lambda row: cents(row.subject.indicative and row.subject.indicative.price),
        "last": lambda row: cents(row.subject.statistics.last),
        "open": lambda row: cents(row.subject.statistics.open),
        "close": lambda row: cents(row.subject.statistics.close),
        "volume": attrgetter("subject.statistics.volume"),
        "static": lambda row: cents(row.subject.references.static),
        "dynamic": lambda row: cents(row.subject.references.dynamic),
        "mrs": lambda row: reserve_size(row.subject.instrument, row.subject.segment),
        "ems": lambda row: exchange_market_size(row.subject.instrument, row.state.profile.ratings),
        "position": lambda row: (
            row.state.positions.get((row.firm, row.subject.symbol), Position()).size
        ),
    },
    "firms": {
        "firm": attrgetter("subject.firm"),
        "suspended": lambda row: row.state.suspension_of(row.subject.owner()) is not None,
        "breakers": lambda row: row.state.breakers_tripped[row.subject.firm],
    },
}
"""For each table, how each of its fields is computed from a `_RowSource`."""
_MUTABLE_TABLES = "instruments", "firms"
"""The tables whose subjects change in place, so that a search must copy the rows it finds."""


class _LazyRow(Mapping[str, Any]):
    """A row whose fields are worked out only when they are asked for."""

    def __init__(self, columns: Columns, source: _RowSource) -> None:
        self._columns, self._source = columns, source
        self._known: dict[str, Any] = {}

    @property
    def subject(self) -> Any:
        return self._source.subject

    def __getitem__(self, name: str) -> Any:
        if name not in self._known:
            self._known[name] = self._columns[name](self._source)
        return self._known[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._columns)

    def __len__(self) -> int:
        return len(self._columns)


class MarketTables:
    """Answers searches.

    Orders, sessions and actions come from events, and the rest from the state.
    """

    def __init__(self, state: Callable[[], State], firm: str, budget: Budget) -> None:
        self._state, self._firm, self._budget = state, firm, budget
        self._orders: dict[int, _LazyRow] = {}
        self._own_orders: dict[int, _LazyRow] = {}
        self._trades: dict[int, _LazyRow] = {}
        self._sessions: list[Row] = []
        self._actions: list[Row] = []

    def apply(self, event: Event) -> None:
        match event:
            case events.OrderEvent():
                self._update_order(event)
            case events.SessionChanged():
                self._sessions.append(self._row("sessions", event))
            case events.Audited(done=True):
                self._actions.append(self._row("actions", event))

    def search(self, table: str, /, **wanted: Any) -> SearchResult:
        """Find a table's rows. Orders are the learner's own, unless the search tests `firm`."""
        of_every_firm = any(key.startswith("firm") for key in wanted)
        rows = list(self._rows(table, of_every_firm))
        self._budget.spend_work(len(rows))
        found = SearchResult(rows).where(**wanted)
        if table not in _MUTABLE_TABLES:
            return found
        self._budget.spend_work(len(found.rows) * len(TABLES[table]))
        return SearchResult([dict(row) for row in found.rows])

    def of_first_instrument(self, name: str) -> Any:
        return self._row("instruments", next(iter(self._state().listings.values())))[name]

    def _update_order(self, event: events.OrderEvent) -> None:
        order = event.order
        elected = isinstance(event, events.OrderElected)
        if known := self._orders.get(order.id):
            session = known.subject.session
            elected = elected or known.subject.elected
        else:
            listing = self._state().listings.get(order.symbol)
            session = listing.session if listing else ""
        row = self._row("orders", _OrderFacts(order, event, session, elected))
        self._orders[order.id] = row
        if order.owner.firm == self._firm:
            self._own_orders[order.id] = row

    def _rows(self, table: str, of_every_firm: bool) -> Iterable[Row]:
        state = self._state()
        match table:
            case "orders":
                return (self._orders if of_every_firm else self._own_orders).values()
            case "trades":
                return map(self._trade_row, state.today.trades.values())
            case "sessions":
                return self._sessions
            case "actions":
                return self._actions
        subjects = state.listings if table == "instruments" else state.members
        return [self._row(table, subject) for subject in subjects.values()]

    def _trade_row(self, trade: Trade) -> Row:
        if (row := self._trades.get(trade.id)) is None or row.subject is not trade:
            row = self._trades[trade.id] = self._row("trades", trade)
        return row

    def _row(self, table: str, subject: Any) -> _LazyRow:
        return _LazyRow(TABLES[table], _RowSource(subject, self._firm, self._state()))
