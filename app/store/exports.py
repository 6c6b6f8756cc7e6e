"""A stored market's orders, trades and audit trail, as rows for a spreadsheet."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from app.store.journal import Journal
from engine.model.events import OrderEvent, TradeEvent
from engine.model.ids import order_id, parent_id, trade_id
from engine.model.orders import Order
from engine.model.prices import Price, as_decimal
from engine.model.times import Instant, local
from engine.model.trades.trade import Trade

Rows = Iterator[Sequence[object]]


def orders(journal: Journal) -> Rows:
    """Yield a heading, then each order in its last state with the size that it was entered with."""
    latest: dict[int, Order] = {}
    entered: dict[int, int] = {}
    for event in journal.events():
        if isinstance(event, OrderEvent):
            latest[event.order.id] = event.order
            # The second format did not store the entered size, so take it from the first event.
            entered.setdefault(event.order.id, event.order.entered_size)
    yield (
        *("id", "entered", "symbol", "firm", "trader", "login", "client_id", "account", "side"),
        *("type", "tif", "price", "stop_price", "size", "filled", "status", "entered_size"),
        *("capacity", "parent"),
    )
    for order in latest.values():
        owner = order.owner
        entry = order_id(order.id), _time(order.entered_at), order.symbol
        who = owner.firm, owner.trader, owner.login, order.client_id, order.account
        terms = order.side, order.type, order.tif, _cents(order.price), _cents(order.stop_price)
        outcome = order.size, order.filled, order.status, entered[order.id]
        parent = parent_id(order.parent) if order.parent else None
        yield *entry, *who, *terms, *outcome, order.capacity, parent


def trades(journal: Journal) -> Rows:
    """Yield a heading, then each executed trade in its last state."""
    latest: dict[int, Trade] = {}
    for event in journal.events():
        if isinstance(event, TradeEvent):
            latest[event.trade.id] = event.trade
    yield (
        *("id", "time", "symbol", "type", "price", "size"),
        *("buyer", "seller", "buy_order", "sell_order", "status"),
        *("buy_account", "buy_capacity", "sell_account", "sell_capacity"),
    )
    for trade in latest.values():
        if trade.executed:
            parties = trade.buyer, trade.seller
            terms = trade.symbol, trade.type, _cents(trade.price), trade.size
            firms = (party.owner.firm for party in parties)
            ids = (order_id(party.order) if party.order else None for party in parties)
            booked = (value for party in parties for value in (party.account, party.capacity))
            yield trade_id(trade.id), _time(trade.at), *terms, *firms, *ids, trade.status, *booked


def audit(journal: Journal) -> Rows:
    """Yield a heading, then each entry of the audit trail."""
    yield "time", "author", "action", "target", "reason", "result", "outcome", "touched"
    for entry in journal.audit():
        result = "done" if entry.done else "refused"
        request = entry.author, entry.action, entry.target, entry.reason
        yield _time(entry.at), *request, result, entry.outcome, entry.touched


def _cents(price: Price | None) -> Decimal | None:
    return None if price is None else as_decimal(price)


def _time(at: Instant) -> str:
    return local(at).isoformat(" ", "milliseconds")
