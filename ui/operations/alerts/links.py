"""The table of the orders and trades behind some alerts, which it reads from the replayed day."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from engine.model.ids import order_id, trade_id
from engine.model.prices import Price, readable
from engine.model.times import MINUTE, SECOND, Instant, clock_text, date_of
from engine.model.trades.trade import Trade, TradeStatus
from gateways.api.alerts import MAX_LINKS, Alert
from gateways.api.desk import UnansweredError
from gateways.api.replay import BookChange, ChangeKind
from ui.kit.tasks import start_task
from ui.market.view import Changes
from ui.operations.view import OperationsView
from ui.tables.columns import Column, muted, number_column, price_column
from ui.tables.table import Table


class LinkRow(NamedTuple):
    """An order or a trade. One that cannot be read has only its ID."""

    order: int = 0
    trade: int = 0
    at: Instant = 0
    what: str = ""
    size: int | None = None
    price: Price | None = None
    outcome: str = ""

    @property
    def id_text(self) -> str:
        return order_id(self.order) if self.order else trade_id(self.trade)


class _InstrumentDay:
    """As much of one instrument's day as has been read."""

    def __init__(self, symbol: str, day: date) -> None:
        self.key = symbol, day
        self.last_step = 0
        self.changes: defaultdict[int, list[BookChange]] = defaultdict(list)
        self.trades: dict[int, Trade] = {}


class LinksTable(Table[LinkRow]):
    def __init__(self, view: OperationsView) -> None:
        super().__init__(_COLUMNS, lambda row: (row.order, row.trade), "Reading the orders…")
        self.rows.tooltip = lambda x: f"{x.id_text} {x.outcome}\nDouble-click or Enter replays it."
        self._view = view
        self._alerts: Sequence[Alert] = ()
        self._day: _InstrumentDay | None = None
        self._is_reading = False

    @property
    def has_links(self) -> bool:
        return bool(self._alerts)

    def show_links(self, alerts: Sequence[Alert]) -> None:
        """Show the links of the latest alert, and of any others about its instrument and day."""
        key = _day_of(alerts[-1])
        linked = [x for x in alerts if (x.orders or x.trades) and _day_of(x) == key]
        if [alert.id for alert in linked] != [alert.id for alert in self._alerts]:
            self.rows.clear()
        self._alerts = linked
        if linked and not self._is_reading:
            self._is_reading = True
            start_task(self, self._read(), self._fill)

    def is_changed_by(self, changes: Changes) -> bool:
        """Whether something has happened to one of the orders or trades that are shown."""
        return any(
            row.order in changes.orders or row.trade in changes.trades for row in self.rows.shown()
        )

    async def _read(self) -> None:
        """Read the rest of the day, and start afresh if another day is wanted meanwhile."""
        try:
            while self._alerts:
                key = _day_of(self._alerts[-1])
                if self._day is None or self._day.key != key:
                    self._day = _InstrumentDay(*key)
                day, wanted = self._day, self._alerts
                page = await self._view.desk.replay(*key, day.last_step)
                for change in page.changes:
                    day.changes[change.order].append(change)
                day.trades |= {each.trade.id: each.trade for each in page.trades}
                day.last_step = page.last_step
                if not page.more and wanted is self._alerts:
                    break
        except UnansweredError:
            self._day = None
        finally:
            self._is_reading = False

    def _fill(self, _: None) -> None:
        changes, trades = (self._day.changes, self._day.trades) if self._day else ({}, {})
        orders = sorted({number for alert in self._alerts for number in alert.orders})
        made = sorted({number for alert in self._alerts for number in alert.trades})
        rows = [
            *(_order_row(number, changes.get(number, [])) for number in orders[-MAX_LINKS:]),
            *(_trade_row(number, trades.get(number)) for number in made[-MAX_LINKS:]),
        ]
        self.rows.replace(sorted(rows, key=lambda row: row.at))


def _day_of(alert: Alert) -> tuple[str, date]:
    return alert.symbol, date_of(alert.at)


def _order_row(number: int, changes: list[BookChange]) -> LinkRow:
    if not changes:
        return LinkRow(order=number, what="Order", outcome=order_id(number))
    first, last = changes[0], changes[-1]
    lived = last.at - first.at
    if last.leaves:
        outcome = f"{last.leaves:,} open"
    elif not lived:
        outcome = f"{last.kind.capitalize()} at once"
    elif lived < 2 * MINUTE:
        outcome = f"{last.kind.capitalize()} after {lived / SECOND:.1f} s"
    else:
        outcome = f"{last.kind.capitalize()} at {clock_text(last.at)}"
    is_filled = last.kind is ChangeKind.FILLED and not last.leaves
    if not is_filled and any(change.trade for change in changes):
        outcome += ", part filled"
    if first.price and last.price and last.price != first.price:
        outcome = f"Moved to {readable(last.price)}. {outcome}"
    side = first.side.capitalize()
    return LinkRow(number, 0, first.at, side, first.leaves or None, first.price, outcome)


def _trade_row(number: int, trade: Trade | None) -> LinkRow:
    if trade is None:
        return LinkRow(trade=number, what="Trade", outcome=trade_id(number))
    outcome = f"{trade.buyer.owner.firm} from {trade.seller.owner.firm}"
    if trade.status is TradeStatus.CANCELLED:
        outcome = f"Cancelled: {outcome}"
    return LinkRow(0, number, trade.at, "Trade", trade.size, trade.price, outcome)


_TONES = {"Buy": "buy", "Sell": "sell"}
_COLUMNS: list[Column[LinkRow]] = [
    Column("Time", "00:00:00", lambda x: clock_text(x.at) if x.at else "", tone=muted),
    Column("What", "Trade", lambda x: x.what, tone=lambda x: _TONES.get(x.what, "text")),
    number_column("Shares", "00,000", lambda x: x.size),
    price_column("Price", lambda x: x.price),
    Column("Outcome", "Cancelled", lambda x: x.outcome, stretches=True),
    Column("ID", order_id(0), lambda x: x.id_text, tone=muted, export_only=True),
]
