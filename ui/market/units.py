"""Sizes, prices and money, in the units that the market counts them in."""

from collections.abc import Callable, Iterable
from typing import Any, TypeVar

from engine.model.listing import Listing
from engine.model.prices import CENT, readable
from engine.model.reference.money import money_text
from engine.model.reference.profile import Profile
from ui.tables.columns import Column

R = TypeVar("R")


class Units:
    def __init__(self, profile: Profile, listings: Iterable[Listing]) -> None:
        self._profile, self.name, self.lots = profile, profile.units.name, profile.units.lots
        self._lot_sizes = {x.symbol: x.instrument.lot for x in listings} if self.lots else {}
        self.size_title = "Lots" if self.lots else "Size"
        self.shares_title = "Shares" if self.lots else "Size"
        self.counted_in = "lots" if self.lots else "shares"

    def caption(self, noun: str = "Price") -> str:
        return f"{noun}, {self._profile.units.short}"

    def money(self, value: int, *, bare: bool = False, signed: bool = False) -> str:
        return money_text(value, self._profile, bare=bare, signed=signed)

    def amount(self, value: int) -> str:
        """For a column, whose currency is understood."""
        return self.money(value, bare=True)

    def gain(self, value: int) -> str:
        """An amount with its sign."""
        return self.money(value, bare=True, signed=True)

    def lot(self, symbol: str) -> int:
        """The shares in one of what the desks count."""
        return self._lot_sizes.get(symbol, 1)

    def size(self, symbol: str, shares: int) -> str:
        """What was dealt off the book may be part of a lot."""
        return readable(shares * CENT // self.lot(symbol))

    def size_in_words(self, symbol: str, shares: int) -> str:
        """For a sentence."""
        figure = self.size(symbol, shares)
        return f"{figure} lot{'s' * (figure != '1')}" if self.lots else figure

    def column(
        self, title: str, sample: str, of: Callable[[R], tuple[str, int | None]], **style: Any
    ) -> Column[R]:
        """`of` gives a row's symbol and shares."""

        def text(row: R) -> str:
            symbol, shares = of(row)
            return "" if shares is None else self.size(symbol, shares)

        return Column(title, sample, text, lambda row: of(row)[1], **style)
