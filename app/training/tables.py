"""A lesson's market as tables that its formulas can search. They are filled from its events.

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
    order: Order
    latest: events.OrderEvent
    session: str
    elected: bool


class _Source(NamedTuple):
    """A thing, and the firm that it is seen from."""

    it: Any
    firm: str
    state: State


def _status(order: Order) -> str:
    return "open" if order.live else order.status


TABLES: dict[str, Columns] = {
    "orders": {
        "id": lambda x: order_id(x.it.order.id),
        "firm": lambda x: x.it.order.owner.firm,
        **{name: attrgetter(f"it.order.{name}") for name in ("symbol", "side", "type", "tif")},
        **{name: attrgetter(f"it.order.{name}") for name in ("size", "filled", "place", "peg")},
        "price": lambda x: cents(x.it.order.price),
        "stop": lambda x: cents(x.it.order.stop_price),
        "value": lambda x: cents(x.it.order.turnover),
        "mes": attrgetter("it.order.min_size"),
        "ehl": attrgetter("it.order.exclude_hidden"),
        "status": lambda x: _status(x.it.order),
        "expiry": lambda x: getattr(x.it.latest, "expiry", None),
        "expires": lambda x: x.it.order.expires_at and seconds(x.it.order.expires_at),
        "elected": attrgetter("it.elected"),
        "session": attrgetter("it.session"),
        "time": lambda x: seconds(x.it.order.entered_at),
        "changed": lambda x: seconds(x.it.latest.at),
        "why": lambda x: Question(Subject.ORDER, x.it.order.id),
    },
    "trades": {
        "id": lambda x: trade_id(x.it.id),
        **{
            name: attrgetter(f"it.{name}")
            for name in ("symbol", "type", "size", "session", "status")
        },
        "price": lambda x: cents(x.it.price),
        "filled": attrgetter("it.size"),
        "value": lambda x: cents(x.it.price * x.it.size),
        "buyer": attrgetter("it.buyer.owner.firm"),
        "seller": attrgetter("it.seller.owner.firm"),
        "mine": lambda x: bool(x.it.sides_of(x.firm)),
        "time": lambda x: seconds(x.it.at),
        "why": lambda x: Question(Subject.TRADE, x.it.id),
    },
    "sessions": {
        "symbol": attrgetter("it.symbol"),
        "segment": lambda x: x.state.listings[x.it.symbol].instrument.segment,
        "session": attrgetter("it.phase.session"),
        "cause": attrgetter("it.cause"),
        "extension": attrgetter("it.phase.extension"),
        "breaker": lambda x: x.it.phase.breach and x.it.phase.breach.band.kind,
        "price": lambda x: cents(x.it.phase.breach and x.it.phase.breach.price),
        "reason": lambda x: x.it.phase.halts[-1].reason if x.it.phase.halts else None,
        "time": lambda x: seconds(x.it.at),
        "why": lambda x: Question(Subject.SESSION, x.it.at, x.it.symbol),
    },
    "actions": {
        "action": lambda x: x.it.action.lower(),
        "target": attrgetter("it.target"),
        "public": lambda x: x.it.target.startswith("to the market:"),
        "time": lambda x: seconds(x.it.at),
    },
    "instruments": {
        **{name: attrgetter(f"it.{name}") for name in ("symbol", "session")},
        **{name: attrgetter(f"it.instrument.{name}") for name in ("name", "segment")},
        "extension": attrgetter("it.phase.extension"),
        "suspended": lambda x: bool(x.it.suspensions),
        "bid": lambda x: cents(x.it.quote.bid and x.it.quote.bid.price),
        "offer": lambda x: cents(x.it.quote.offer and x.it.quote.offer.price),
        "indicative": lambda x: cents(x.it.indicative and x.it.indicative.price),
        "last": lambda x: cents(x.it.statistics.last),
        "open": lambda x: cents(x.it.statistics.open),
        "close": lambda x: cents(x.it.statistics.close),
        "volume": attrgetter("it.statistics.volume"),
        "static": lambda x: cents(x.it.references.static),
        "dynamic": lambda x: cents(x.it.references.dynamic),
        "mrs": lambda x: reserve_size(x.it.instrument, x.it.segment),
        "ems": lambda x: exchange_market_size(x.it.instrument, x.state.profile.ratings),
        "position": lambda x: x.state.positions.get((x.firm, x.it.symbol), Position()).size,
    },
    "firms": {
        "firm": attrgetter("it.firm"),
        "suspended": lambda x: x.state.suspension_of(x.it.owner()) is not None,
        "breakers": lambda x: x.state.breakers_tripped[x.it.firm],
    },
}
_MUTABLE_TABLES = "instruments", "firms"
"""The tables whose things change in place, so that the rows found must be read at once."""


class _LazyRow(Mapping[str, Any]):
    """A row whose fields are worked out only when they are asked for."""

    def __init__(self, columns: Columns, seen: _Source) -> None:
        self._columns, self._seen = columns, seen
        self._known: dict[str, Any] = {}

    @property
    def thing(self) -> Any:
        return self._seen.it

    def __getitem__(self, name: str) -> Any:
        if name not in self._known:
            self._known[name] = self._columns[name](self._seen)
        return self._known[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._columns)

    def __len__(self) -> int:
        return len(self._columns)


class MarketTables:
    def __init__(self, state: Callable[[], State], firm: str, budget: Budget) -> None:
        self._state, self._firm, self._budget = state, firm, budget
        self._orders: dict[int, _LazyRow] = {}
        self._own_orders: dict[int, _LazyRow] = {}
        self._trades: dict[int, _LazyRow] = {}
        self._sessions: list[Row] = []
        self._actions: list[Row] = []

    def apply(self, event: Event) -> None:
        if isinstance(event, events.OrderEvent):
            order, known = event.order, self._orders.get(event.order.id)
            old, listing = known.thing if known else None, self._state().listings.get(order.symbol)
            session = old.session if old else listing.session if listing else ""
            elected = isinstance(event, events.OrderElected) or bool(old and old.elected)
            self._orders[order.id] = self._row(
                "orders", _OrderFacts(order, event, session, elected)
            )
            if order.owner.firm == self._firm:
                self._own_orders[order.id] = self._orders[order.id]
        elif isinstance(event, events.SessionChanged):
            self._sessions.append(self._row("sessions", event))
        elif isinstance(event, events.Audited) and event.done:
            self._actions.append(self._row("actions", event))

    def search(self, table: str, /, **wanted: Any) -> SearchResult:
        """Orders are the learner's, unless a firm is asked about."""
        rows = list(self._rows(table, any(key.startswith("firm") for key in wanted)))
        self._budget.spend_work(len(rows))
        found = SearchResult(rows).where(**wanted)
        if table not in _MUTABLE_TABLES:
            return found
        self._budget.spend_work(len(found.rows) * len(TABLES[table]))
        return SearchResult([dict(row) for row in found.rows])

    def of_first_instrument(self, name: str) -> Any:
        return self._row("instruments", next(iter(self._state().listings.values())))[name]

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
        things = state.listings if table == "instruments" else state.members
        return [self._row(table, thing) for thing in things.values()]

    def _trade_row(self, trade: Trade) -> Row:
        if (row := self._trades.get(trade.id)) is None or row.thing is not trade:
            row = self._trades[trade.id] = self._row("trades", trade)
        return row

    def _row(self, table: str, thing: Any) -> _LazyRow:
        return _LazyRow(TABLES[table], _Source(thing, self._firm, self._state()))
