"""The columns of a firm's orders and positions."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from engine.model.events import AnyOrderEvent
from engine.model.prices import Price
from engine.model.trades.positions import Position
from ui.market import order_words, words
from ui.market.order_columns import OrderColumns
from ui.market.units import Units
from ui.market.view import MarketView
from ui.tables.columns import Column, muted, number_column, price_column, why_link


class Holding(NamedTuple):
    """A position, with the price that it is valued at."""

    symbol: str
    position: Position
    mark: Price

    @property
    def unrealised(self) -> int:
        return self.position.unrealised(self.mark)

    @property
    def profit(self) -> int:
        return self.position.realised + self.unrealised


def _average(event: AnyOrderEvent) -> Price | None:
    return event.order.turnover // event.order.filled if event.order.filled else None


_Order = Column[AnyOrderEvent]
OPTIONAL_ORDERS = ("Via", "Order ID", "Average", "Why", "Time", "Validity")
_MONEY = "+0,000,000.00"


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
        ),
        shared.entered_size(),
        why_link(),
    ]


def position_columns(units: Units) -> list[Column[Holding]]:
    def held(holding: Holding) -> str:
        size = holding.position.size
        figure = units.size_in_words(holding.symbol, abs(size))
        return f"{'Long' if size > 0 else 'Short'} {figure}" if size else "Flat"

    def gain(title: str, gain_of: Callable[[Holding], int]) -> Column[Holding]:
        return number_column(
            title, _MONEY, gain_of, units.gain, lambda x: words.direction(gain_of(x))
        )

    return [
        Column[Holding]("Symbol", "KRUC", lambda x: x.symbol, bold=True, no_elide=True),
        Column[Holding](
            "Position",
            "Short 000,000",
            held,
            lambda x: x.position.size,
            lambda x: "buy" if x.position.size > 0 else "sell" if x.position.size else "muted",
            value=lambda x: units.size_value(x.symbol, x.position.size),
            copied=lambda x: units.size(x.symbol, x.position.size),
        ),
        number_column("Average", "00,000.0", lambda x: x.position.average, words.AVERAGE),
        price_column("Mark", lambda x: x.mark, flashes=True),
        gain("Realised", lambda x: x.position.realised),
        gain("Unrealised", lambda x: x.unrealised),
        gain("Profit", lambda x: x.profit),
    ]
