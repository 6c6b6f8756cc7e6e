"""The columns of a firm's orders and positions."""

from typing import NamedTuple

from engine.events import AnyOrderEvent
from engine.ids import order_id
from engine.prices import Price
from engine.times import date_of, local
from engine.trades.positions import Position
from ui.market import order_words, words
from ui.tables.columns import Column, muted, numbers, prices


class Holding(NamedTuple):
    symbol: str
    position: Position
    mark: Price

    @property
    def unrealised(self) -> int:
        return self.position.unrealised(self.mark)

    @property
    def profit(self) -> int:
        return self.position.realised + self.unrealised


def _signed(value: int) -> str:
    return words.money(value, signed=True)


def _entered(event: AnyOrderEvent) -> str:
    """The date, for an order from an earlier day."""
    then = local(event.order.entered_at)
    return f"{then:%H:%M:%S}" if then.date() == date_of(event.at) else f"{then.day} {then:%b}"


def _average(event: AnyOrderEvent) -> Price | None:
    return event.order.turnover // event.order.filled if event.order.filled else None


_Order = Column[AnyOrderEvent]
ORDERS: list[Column[AnyOrderEvent]] = [
    _Order("Time", "00:00:00", _entered, tone=muted, order=lambda x: x.order.entered_at),
    _Order("Symbol", "KRUC", lambda x: x.order.symbol, bold=True),
    _Order("Side", "Sell", lambda x: words.SIDES[x.order.side], tone=lambda x: x.order.side),
    numbers("Size", "000,000", lambda x: x.order.size),
    _Order("Price", "000,000", lambda x: order_words.price(x.order), lambda x: x.order.price),
    _Order("Type", "Stop 00,000", lambda x: order_words.kind(x.order), tone=muted, whole=True),
    _Order("Validity", "DAY", lambda x: order_words.validity(x.order), tone=muted, whole=True),
    numbers("Filled", "00,000", lambda x: x.order.filled, flashes=True),
    numbers("Average", "00,000.0", _average, words.to_the_cent),
    _Order(
        "Status",
        "Unelected",
        lambda x: order_words.status(x.order)[0],
        tone=lambda x: order_words.status(x.order)[1],
        chip=True,
    ),
    _Order("Order ID", "O00000000000", lambda x: order_id(x.order.id), tone=muted),
    _Order("Via", "ALPHA1", lambda x: x.order.owner.login or "desk", tone=muted),
    _Order("Why", "It waits for a trade at 00,000", order_words.cause, tone=muted, stretches=True),
]
OPTIONAL_ORDERS = ("Via", "Order ID", "Average", "Why", "Time")

_MONEY = "+0,000,000.00"
POSITIONS: list[Column[Holding]] = [
    Column[Holding]("Symbol", "KRUC", lambda x: x.symbol, bold=True),
    numbers(
        "Position",
        "Short 000,000",
        lambda x: x.position.size,
        lambda size: f"{'Long' if size > 0 else 'Short'} {abs(size):,}" if size else "Flat",
        lambda x: "buy" if x.position.size > 0 else "sell" if x.position.size else "muted",
    ),
    numbers("Average", "00,000.0", lambda x: x.position.average, words.to_the_cent),
    prices("Mark", lambda x: x.mark, flashes=True),
    numbers(
        "Realised",
        _MONEY,
        lambda x: x.position.realised,
        _signed,
        lambda x: words.direction(x.position.realised),
    ),
    numbers(
        "Unrealised",
        _MONEY,
        lambda x: x.unrealised,
        _signed,
        lambda x: words.direction(x.unrealised),
    ),
    numbers("Profit", _MONEY, lambda x: x.profit, _signed, lambda x: words.direction(x.profit)),
]
