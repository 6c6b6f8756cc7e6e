"""The columns that every desk's tables of trades choose from."""

from collections.abc import Callable
from typing import Generic

from engine.model.ids import trade_id
from engine.model.times import clock_text
from engine.model.trades.trade import Trade
from ui.market.units import Units
from ui.tables.columns import Column, R, chip_column, muted, number_column, plain, price_column


class TradeColumns(Generic[R]):
    """Makes columns for a table whose rows are of any type. `trade_of` gives a row's trade."""

    def __init__(self, units: Units, trade_of: Callable[[R], Trade]) -> None:
        self._units = units
        self._trade_of = trade_of

    def time(self) -> Column[R]:
        return Column("Time", "00:00:00", lambda x: clock_text(self._trade_of(x).at), tone=muted)

    def symbol(self) -> Column[R]:
        return Column(
            "Symbol", "KRUC", lambda row: self._trade_of(row).symbol, bold=True, no_elide=True
        )

    def price(self) -> Column[R]:
        return price_column("Price", lambda row: self._trade_of(row).price)

    def size(self) -> Column[R]:
        def size_of(row: R) -> tuple[str, int]:
            trade = self._trade_of(row)
            return trade.symbol, trade.size

        return self._units.size_column(self._units.size_title, "000,000", size_of)

    def value(self, tone: Callable[[R], str] = plain) -> Column[R]:
        def value_of(row: R) -> int:
            trade = self._trade_of(row)
            return trade.size * trade.price

        return number_column("Value", "00,000,000.00", value_of, self._units.amount, tone)

    def type(self, tone: Callable[[R], str] = muted) -> Column[R]:
        return Column("Type", "AT", lambda row: self._trade_of(row).type, tone=tone, no_elide=True)

    def status(self, status_of: Callable[[R], tuple[str, str]]) -> Column[R]:
        """Show the status and tone that `status_of` gives, which depend on who is looking."""
        return chip_column("Status", "Cancel asked", status_of)

    def id(self) -> Column[R]:
        return Column(
            "Trade ID", "T000000000 ", lambda row: trade_id(self._trade_of(row).id), tone=muted
        )
