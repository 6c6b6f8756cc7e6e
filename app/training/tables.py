"""A lesson's market, as the tables that its formulas can search. `columns.py` has their fields."""

from collections import defaultdict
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

_MUTABLE_TABLES = "instruments", "firms", "indices"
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
        budget: Budget,
    ) -> None:
        self._state, self._alerts, self._budget = state, alerts, budget
        self._uses: list[Row] = []
        self._orders: dict[int, _LazyRow[OrderFacts]] = {}
        self._own_orders: defaultdict[str, dict[int, _LazyRow[OrderFacts]]] = defaultdict(dict)
        self._trades: defaultdict[str, dict[int, _LazyRow[Trade]]] = defaultdict(dict)
        """The rows of trades as each firm sees them."""
        self._session_of: dict[str, str] = {}
        self._sessions: list[Row] = []
        self._actions: list[Row] = []

    def apply(self, happened: list[Event]) -> None:
        """Take in one command's events. The state may be a later one, if they are read again."""
        for event in happened:
            if type(event) is events.SessionChanged:
                self._session_of[event.symbol] = event.phase.session
        for event in happened:
            self._apply(event)

    def _apply(self, event: Event) -> None:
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

    def search(self, table: str, firm: str, /, **wanted: Any) -> SearchResult:
        """Find a table's rows. Orders are the firm's own, unless the search tests `firm`."""
        of_every_firm = any(key.startswith("firm") for key in wanted)
        rows = list(self._rows(table, firm, of_every_firm, wanted.get("symbol")))
        self._budget.spend_work(len(rows))
        found = SearchResult(rows).where(**wanted)
        if table not in _MUTABLE_TABLES:
            return found
        self._budget.spend_work(len(found.rows) * len(TABLES[table]))
        return SearchResult([dict(row) for row in found.rows])

    def of_instrument(self, symbol: str, firm: str, name: str) -> Any:
        return self._row("instruments", self._state().listings[symbol], firm)[name]

    def _update_order(self, event: events.OrderEvent) -> None:
        order = event.order
        elected = isinstance(event, events.OrderElected)
        if known := self._orders.get(order.id):
            session = known.subject.session
            elected = elected or known.subject.elected
        else:
            listing = self._state().listings.get(order.symbol)
            session = self._session_of.get(order.symbol, listing.session) if listing else ""
        row = self._row("orders", OrderFacts(order, event, session, elected))
        self._orders[order.id] = row
        self._own_orders[order.owner.firm][order.id] = row

    def _rows(self, table: str, firm: str, of_every_firm: bool, symbol: object) -> Iterable[Row]:
        state = self._state()
        match table:
            case "orders":
                return (self._orders if of_every_firm else self._own_orders[firm]).values()
            case "trades":
                trades = state.today.trades
                if isinstance(symbol, str) and symbol in state.listings:
                    trades = state.today.trades_by_symbol[symbol]
                return (self._trade_row(trade, firm) for trade in trades.values())
            case "sessions":
                return self._sessions
            case "actions":
                return self._actions
            case "uses":
                return self._uses
            case "alerts":
                return [self._row(table, alert) for alert in self._alerts()]
            case "indices":
                return [self._row(table, index) for index in state.indices.values()]
        subjects = state.listings if table == "instruments" else state.members
        return [self._row(table, subject, firm) for subject in subjects.values()]

    def _trade_row(self, trade: Trade, firm: str) -> Row:
        row = self._trades[firm].get(trade.id)
        if row is None or row.subject is not trade:
            row = self._trades[firm][trade.id] = self._row("trades", trade, firm)
        return row

    def _row(self, table: str, subject: T, firm: str = "") -> _LazyRow[T]:
        return _LazyRow(TABLES[table], subject, Viewpoint(firm, self._state()))
