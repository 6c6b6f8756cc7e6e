"""A lesson's market, as the tables that its formulas can search. `columns.py` has their fields."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, Generic, TypeVar

from app.training.budget import Budget
from app.training.columns import TABLES, Columns, OrderFacts, ToolUse, Viewpoint
from app.training.search_result import Row, SearchResult
from engine.model import events
from engine.model.events import Event
from engine.model.trades.trade import Trade
from engine.state.state import State
from gateways.api.alerts import Alert
from gateways.api.training import Tool

T = TypeVar("T")

_MUTABLE_TABLES = "instruments", "firms"
"""The tables whose subjects change in place, so that a search must copy the rows it finds."""


class _LazyRow(Mapping[str, Any], Generic[T]):
    """A row whose fields are worked out only when they are asked for."""

    def __init__(self, columns: Columns[T], subject: T, viewpoint: Viewpoint) -> None:
        self.subject = subject
        self._columns = columns
        self._viewpoint = viewpoint
        self._known: dict[str, Any] = {}

    def __getitem__(self, name: str) -> Any:
        if name not in self._known:
            self._known[name] = self._columns[name](self.subject, self._viewpoint)
        return self._known[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._columns)

    def __len__(self) -> int:
        return len(self._columns)


class MarketTables:
    """The rows of one lesson's market, for its formulas to search.

    Orders, sessions and actions come from events, alerts from surveillance, uses from the desk,
    and the rest from the state.
    """

    def __init__(
        self,
        state: Callable[[], State],
        alerts: Callable[[], Iterable[Alert]],
        firm: str,
        budget: Budget,
    ) -> None:
        self._state, self._alerts, self._firm, self._budget = state, alerts, firm, budget
        self._uses: list[Row] = []
        self._orders: dict[int, _LazyRow[OrderFacts]] = {}
        self._own_orders: dict[int, _LazyRow[OrderFacts]] = {}
        self._trades: dict[int, _LazyRow[Trade]] = {}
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
            case events.ReportRecorded():
                self.add_use(ToolUse(event.at, Tool.REPORT, event.symbol, event))

    def add_use(self, use: ToolUse) -> None:
        self._uses.append(self._row("uses", use))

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
        row = self._row("orders", OrderFacts(order, event, session, elected))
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
            case "uses":
                return self._uses
            case "alerts":
                return [self._row(table, alert) for alert in self._alerts()]
        subjects = state.listings if table == "instruments" else state.members
        return [self._row(table, subject) for subject in subjects.values()]

    def _trade_row(self, trade: Trade) -> Row:
        row = self._trades.get(trade.id)
        if row is None or row.subject is not trade:
            row = self._trades[trade.id] = self._row("trades", trade)
        return row

    def _row(self, table: str, subject: T) -> _LazyRow[T]:
        return _LazyRow(TABLES[table], subject, Viewpoint(self._firm, self._state()))
