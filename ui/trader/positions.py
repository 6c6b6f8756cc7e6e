"""The table of a firm's positions by account. Only the house's positions show a profit."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import NamedTuple

from engine.model.orders import Capacity
from engine.model.prices import Price
from engine.model.trades.accounts import AccountPosition
from engine.model.trades.positions import Position
from ui.kit.widgets import Label
from ui.market import words
from ui.market.account_columns import account_columns
from ui.market.trader_view import TraderView
from ui.market.units import Units
from ui.market.view import Changes, MarketView
from ui.tables.columns import Column, chip_column, number_column, price_column
from ui.tables.table import Table


class Holding(NamedTuple):
    """An `AccountPosition`, with the price that it is valued at."""

    symbol: str
    account: str
    capacity: Capacity | None
    house: bool
    position: Position
    mark: Price

    @property
    def key(self) -> tuple[str, str, bool]:
        return self.symbol, self.account, self.house

    @property
    def unrealised(self) -> int:
        return self.position.unrealised(self.mark)

    @property
    def profit(self) -> int:
        return self.position.realised + self.unrealised


class HoldingsTable(Table[Holding]):
    def __init__(self, view: MarketView, empty_text: str) -> None:
        super().__init__(_columns(view.units), lambda holding: holding.key, empty_text)
        self._listings = view.listings
        self.optional_columns = "Holder", "Realised", "Unrealised", "Mark"
        self.rows.tooltip = _describe

    def valued(self, positions: Iterable[AccountPosition]) -> list[Holding]:
        listings = self._listings
        return [
            Holding(
                held.symbol,
                held.account,
                held.capacity,
                held.house,
                held.position,
                listings[held.symbol].statistics.mark,
            )
            for held in positions
        ]


class PositionsTable(HoldingsTable):
    """A trader's own firm's positions. `profit` is a label with the house's total."""

    def __init__(self, view: TraderView) -> None:
        super().__init__(view, "Once you have traded, your positions and profit will appear here.")
        self._accounts = view.accounts
        self._house_accounts = view.accounts.house_accounts
        self._profits: dict[tuple[str, str, bool], int] = {}
        self.rows.is_own = lambda _: True
        self.profit = Label(role="caption")
        self.profit.setToolTip("The house's profit and loss. Clients' positions do not count.")
        self._units = view.units

    def refresh(self, changes: Changes) -> None:
        """Revalue the positions that have traded or whose prices have moved, and show the total."""
        accounts, rows = self._accounts, self.rows
        if changes.reset or accounts.house_accounts is not self._house_accounts:
            self._house_accounts = accounts.house_accounts
            holdings = self.valued(accounts.all())
            rows.replace(holdings)
        else:
            symbols = changes.symbols | {trade.symbol for trade in changes.trades.values()}
            holdings = self.valued(x for name in sorted(symbols) for x in accounts.in_symbol(name))
            rows.put(holding for holding in holdings if holding != rows.get(holding.key))
        self._profits |= {holding.key: holding.profit for holding in holdings if holding.house}
        total = sum(self._profits.values())
        profit = self._units.money(total, signed=True)
        self.profit.show_text(f"P&L {profit}" if self._profits else "", words.direction(total))


def _describe(holding: Holding) -> str:
    if holding.house:
        return "The house's position: traded as principal, in the firm's own account."
    return "A client's position. Any gain or loss is the client's, and is not in the firm's P&L."


def _gain_column(title: str, units: Units, gain_of: Callable[[Holding], int]) -> Column[Holding]:
    """Make a column of the house's gains, in which a client's cell is empty."""
    return number_column(
        title,
        "+0,000,000.00",
        lambda x: gain_of(x) if x.house else None,
        units.gain,
        lambda x: words.direction(gain_of(x)) if x.house else "muted",
    )


def _columns(units: Units) -> list[Column[Holding]]:
    def held(holding: Holding) -> str:
        size = holding.position.size
        figure = units.size_in_words(holding.symbol, abs(size))
        return f"{'Long' if size > 0 else 'Short'} {figure}" if size else "Flat"

    account: list[Column[Holding]] = account_columns(lambda x: x)
    profit = _gain_column("Profit", units, lambda x: x.profit)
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
        _gain_column("Realised", units, lambda x: x.position.realised),
        _gain_column("Unrealised", units, lambda x: x.unrealised),
        replace(profit, text=lambda x: profit.text(x) or "the client's", copied=profit.text),
        *account,
        chip_column(
            "Holder", "House", lambda x: ("House", "accent") if x.house else ("Client", "muted")
        ),
    ]
