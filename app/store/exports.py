"""A stored market's orders, trades and audit trail, as rows for a spreadsheet."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from app.store.journal import Journal
from engine.model.events import OrderEvent, TradeEvent
from engine.model.ids import order_id, trade_id
from engine.model.orders import Order
from engine.model.prices import Price, as_decimal
from engine.model.times import Instant, local
from engine.model.trades.trade import Trade

Rows = Iterator[Sequence[object]]


def orders(journal: Journal) -> Rows:
    """Each order as it last stood, and the size with which it was entered."""
    latest: dict[int, Order] = {}
    entered: dict[int, int] = {}
    for event in journal.events():
        if isinstance(event, OrderEvent):
            latest[event.order.id] = event.order
            # An order of the second format did not keep its first size, but its first event did.
            entered.setdefault(event.order.id, event.order.entered_size)
    yield (
        *("id", "entered", "symbol", "firm", "trader", "login", "client_id", "account", "side"),
        *("type", "tif", "price", "stop_price", "size", "filled", "status", "entered_size"),
    )
    for order in latest.values():
        who = (
            order.owner.firm,
            order.owner.trader,
            order.owner.login,
            order.client_id,
            order.account,
        )
        terms = (
            order.side,
            order.type,
            order.tif,
            _cents(order.price),
            _cents(order.stop_price),
            order.size,
        )
        outcome = order.filled, order.status, entered[order.id]
        yield order_id(order.id), _time(order.entered_at), order.symbol, *who, *terms, *outcome


def trades(journal: Journal) -> Rows:
    latest: dict[int, Trade] = {}
    for event in journal.events():
        if isinstance(event, TradeEvent):
            latest[event.trade.id] = event.trade
    yield (
        *("id", "time", "symbol", "type", "price", "size"),
        *("buyer", "seller", "buy_order", "sell_order", "status"),
    )
    for trade in (trade for trade in latest.values() if trade.executed):
        firms = trade.buyer.owner.firm, trade.seller.owner.firm
        ids = (
            order_id(party.order) if party.order else None for party in (trade.buyer, trade.seller)
        )
        yield (
            trade_id(trade.id),
            _time(trade.at),
            trade.symbol,
            trade.type,
            _cents(trade.price),
            trade.size,
            *firms,
            *ids,
            trade.status,
        )


def audit(journal: Journal) -> Rows:
    yield "time", "author", "action", "target", "reason", "result", "outcome", "touched"
    for entry in journal.audit():
        result = "done" if entry.done else "refused"
        yield (
            _time(entry.at),
            entry.author,
            entry.action,
            entry.target,
            entry.reason,
            result,
            entry.outcome,
            entry.touched,
        )


def _cents(price: Price | None) -> Decimal | None:
    return None if price is None else as_decimal(price)


def _time(at: Instant) -> str:
    return local(at).isoformat(" ", "milliseconds")
