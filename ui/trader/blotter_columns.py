"""The columns of a firm's orders."""

from dataclasses import replace

from engine.model.events import AnyOrderEvent
from engine.model.prices import Price
from ui.market import order_words, words
from ui.market.order_columns import OrderColumns
from ui.market.view import MarketView
from ui.tables.columns import Column, muted, number_column, why_link


def _average(event: AnyOrderEvent) -> Price | None:
    return event.order.turnover // event.order.filled if event.order.filled else None


_Order = Column[AnyOrderEvent]
OPTIONAL_ORDERS = (
    "Via",
    "Order ID",
    "Parent",
    "Average",
    "Why",
    "Time",
    "Validity",
    "Type",
    "Account",
)


def firm_order_columns(view: MarketView) -> list[Column[AnyOrderEvent]]:
    """Return the columns of a table in which each row is an order's latest event."""
    shared = OrderColumns[AnyOrderEvent](view.units, lambda event: event.order)
    return [
        shared.time(lambda event: event.at),
        shared.symbol(),
        shared.side(),
        shared.size(),
        shared.price(),
        shared.type(),
        shared.validity(),
        replace(shared.filled(), flashes=True),
        number_column("Average", "00,000.0", _average, words.AVERAGE),
        shared.status(),
        shared.id(),
        _Order("Via", "ALPHA1", lambda x: x.order.owner.login or "desk", tone=muted),
        _Order(
            "Why",
            "It waits for a trade at 00,000",
            lambda x: order_words.cause(x, view),
            tone=muted,
            stretches=True,
            wraps=True,
        ),
        shared.entered_size(),
        *shared.booking(),
        why_link(),
    ]
