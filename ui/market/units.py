"""Sizes, prices and money, in the units that the market counts them in."""

from collections.abc import Callable, Iterable
from decimal import Decimal
from functools import partial

from engine.model.listing import Listing
from engine.model.prices import CENT, as_decimal, readable
from engine.model.reference.money import money_text, money_value
from engine.model.reference.profile import Profile
from ui.tables.columns import Column, R, plain
from ui.tables.formats import NumberFormat


class Units:
    """Converts the engine's shares and prices for display. On the IDX, the desks count lots."""

    def __init__(self, profile: Profile, listings: Iterable[Listing]) -> None:
        self._profile = profile
        self.name = profile.units.name
        """The unit of prices, such as "cents"."""
        self.lots = profile.units.lots
        """Whether the desks count lots."""
        self._lot_sizes = {x.symbol: x.instrument.lot for x in listings} if self.lots else {}
        self.size_title = "Lots" if self.lots else "Size"
        self.shares_title = "Shares" if self.lots else "Size"
        """The title of a size that is in shares on every market, as it is off the book."""
        self.counted_in = "lots" if self.lots else "shares"
        bare = partial(money_text, profile=profile, bare=True)
        value = partial(money_value, profile=profile)
        self.amount = NumberFormat(bare, value)
        """The format of a column of money, which leaves out the currency."""
        self.gain = NumberFormat(partial(bare, signed=True), value)
        """The format of a column of money that always shows its sign."""

    def caption(self, noun: str = "Price") -> str:
        """Return the label of a price field, with the short name of its unit."""
        return f"{noun}, {self._profile.units.short}"

    def money(self, value: int, *, signed: bool = False) -> str:
        """Return a size times a price as an amount with its currency."""
        return money_text(value, self._profile, signed=signed)

    def lot(self, symbol: str) -> int:
        """Return how many shares the desks count as one: a lot, or else a single share."""
        return self._lot_sizes.get(symbol, 1)

    def size(self, symbol: str, shares: int) -> str:
        """Return a size as the desks count it. A deal off the book may include part of a lot."""
        return readable(self._thousandths(symbol, shares))

    def size_value(self, symbol: str, shares: int) -> Decimal:
        """Return the number that `size` shows, for an export."""
        return as_decimal(self._thousandths(symbol, shares))

    def size_in_words(self, symbol: str, shares: int) -> str:
        """Return a size for use in a sentence: "1,200", or "12 lots"."""
        figure = self.size(symbol, shares)
        if not self.lots:
            return figure
        return "1 lot" if figure == "1" else f"{figure} lots"

    def size_column(
        self,
        title: str,
        sample: str,
        size_of: Callable[[R], tuple[str, int | None]],
        tone: Callable[[R], str] = plain,
    ) -> Column[R]:
        """Make a column of sizes. `size_of` gives a row's symbol and its number of shares."""

        def text(row: R) -> str:
            symbol, shares = size_of(row)
            return "" if shares is None else self.size(symbol, shares)

        def value(row: R) -> Decimal | None:
            symbol, shares = size_of(row)
            return None if shares is None else self.size_value(symbol, shares)

        return Column(title, sample, text, lambda row: size_of(row)[1], tone, value)

    def _thousandths(self, symbol: str, shares: int) -> int:
        """Return a size in thousandths, the scale of a price, so that it is written as one is."""
        return shares * CENT // self.lot(symbol)
