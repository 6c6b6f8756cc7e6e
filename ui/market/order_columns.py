"""The columns that every desk's tables of orders choose from."""

from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal
from typing import Generic, TypeVar

from engine.model.ids import order_id, parent_id
from engine.model.orders import Order
from engine.model.prices import as_decimal
from engine.model.times import Instant
from ui.market import order_words, words
from ui.market.account_columns import account_columns
from ui.market.units import Units
from ui.tables.columns import Column, R, chip_column, muted

T = TypeVar("T")


class OrderColumns(Generic[R]):
    """Makes columns for a table whose rows are of any type. `order_of` gives a row's order."""

    def __init__(self, units: Units, order_of: Callable[[R], Order]) -> None:
        self._units = units
        self._order_of = order_of

    def time(self, now_of: Callable[[R], Instant], title: str = "Time") -> Column[R]:
        """Show when an order was entered, as a date if that was before the day of `now_of`."""
        return Column(
            title,
            "00:00:00",
            lambda row: order_words.entry_time(self._order_of(row), now_of(row)),
            tone=muted,
            sort_by=lambda row: self._order_of(row).entered_at,
        )

    def symbol(self) -> Column[R]:
        return Column("Symbol", "KRUC", self._of(lambda x: x.symbol), bold=True, no_elide=True)

    def firm(self) -> Column[R]:
        return Column("Firm", "HADEDA", self._of(lambda x: x.owner.firm), no_elide=True)

    def side(self) -> Column[R]:
        text = self._of(lambda order: words.SIDES[order.side])
        return Column("Side", "Sell", text, tone=self._of(lambda order: order.side))

    def size(self) -> Column[R]:
        """Show an order's size and, if that has changed, the size that it was entered with."""
        bare = self._sizes(self._units.size_title, "000,000", lambda order: order.size)

        def text(row: R) -> str:
            order = self._order_of(row)
            if order.entered_size == order.size:
                return bare.text(row)
            return f"{bare.text(row)} (was {self._units.size(order.symbol, order.entered_size)})"

        return replace(bare, text=text, copied=bare.text)

    def entered_size(self) -> Column[R]:
        """Give exports the size at entry, since their sizes are bare numbers."""
        entered = self._sizes("Entered size", "000,000", lambda order: order.entered_size)
        return replace(entered, export_only=True)

    def filled(self) -> Column[R]:
        return self._sizes("Filled", "00,000", lambda order: order.filled)

    def leaves(self) -> Column[R]:
        return self._sizes(self._units.size_title, "00,000", lambda order: order.leaves)

    def price(self) -> Column[R]:
        return Column(
            "Price",
            "000,000",
            self._of(order_words.price),
            number=self._of(lambda order: order.price),
            value=self._of(_price_value),
        )

    def type(self) -> Column[R]:
        return Column("Type", "Stop 00,000", self._of(order_words.kind), tone=muted, no_elide=True)

    def validity(self) -> Column[R]:
        return Column("Validity", "DAY", self._of(order_words.validity), tone=muted, no_elide=True)

    def status(self) -> Column[R]:
        return chip_column("Status", "Unelected", self._of(order_words.status))

    def id(self) -> Column[R]:
        text = self._of(lambda order: order_id(order.id))
        return Column("Order ID", "O00000000000", text, tone=muted, no_elide=True)

    def booking(self) -> list[Column[R]]:
        """Show whose order it is: its account, its capacity and any parent order."""
        parent = self._of(lambda order: parent_id(order.parent) if order.parent else "")
        return [
            *account_columns(self._order_of),
            Column("Parent", "P00000000000", parent, tone=muted, no_elide=True),
        ]

    def _sizes(self, title: str, sample: str, shares_of: Callable[[Order], int]) -> Column[R]:
        size_of = self._of(lambda order: (order.symbol, shares_of(order)))
        return self._units.size_column(title, sample, size_of)

    def _of(self, read: Callable[[Order], T]) -> Callable[[R], T]:
        """Turn a function of an order into a function of a row."""
        order_of = self._order_of
        return lambda row: read(order_of(row))


def _price_value(order: Order) -> Decimal | None:
    return None if order.price is None else as_decimal(order.price)
