"""The prices of an instrument list: which unit they are in, and what each one comes to."""

import re
from contextlib import suppress
from decimal import Decimal

from app.setup.instrument_columns import number_of
from app.setup.list_words import NO_VALUE
from app.setup.price_units import PriceUnits
from app.setup.sheets import Cell
from engine.prices import CENT, Price, price_text
from engine.reference.profile import Profile
from engine.reference.ticks import Ticks
from gateways.lists import PriceUnit, Remark

_TITLE = re.compile(r"(?i)\b(?:prices?(?: are)?(?: quoted)? in|harga dalam) ([\w$ ]{1,20})")
_ROUNDED_FROM = 1_000
"""A fraction of a lower price is more likely the sign of a wrong unit or decimal mark."""
_NOISE = Decimal("0.001")


class UnitError(ValueError):
    """A price would be right if it were in the market's other unit."""


class Prices:
    """The user's choice of unit outranks a cell's sign, and that outranks the heading."""

    def __init__(
        self, profile: Profile, units: PriceUnits, chosen: PriceUnit | None, mark: str | None
    ) -> None:
        self._profile, self._units, self._chosen, self._mark = profile, units, chosen, mark
        self.unit = chosen if chosen in units.names and chosen else PriceUnit.MINOR
        """The unit of a price that has no sign of its own."""
        self._settled = chosen is not None or len(units.names) == 1

    def settle(
        self, heading: str, titles: list[str], cells: list[tuple[Cell, str]], own_form: bool
    ) -> Remark | None:
        """Finds the unit, and returns a warning if it is in doubt. Raises ValueError.

        Each cell comes with what its row has in a column of currencies.
        """
        in_titles = " ".join(found for title in titles for found in _TITLE.findall(title))
        named = self._units.named_in(heading) or self._units.named_in(in_titles * (not own_form))
        names = self._units.names
        if self._chosen and named in names and named not in (None, self.unit):
            return Remark(f"Prices are read in {names[self.unit]}, though the list says otherwise.")
        if named or self._settled:
            self.unit, self._settled = named if named and not self._chosen else self.unit, True
            return None
        bare = [cell for cell, currency in cells if not (currency or self._split(cell)[1])]
        if signs := {self._sign_of(*each) for each in cells} - {None}:
            self.unit = signs.pop() or self.unit if len(signs) == 1 else self.unit
        return self._guess(bare, own_form)

    def read(self, cell: Cell, currency: str) -> Decimal | None:
        """The price in the market's unit, or None if the cell has none. Raises ValueError."""
        if isinstance(cell, ValueError) and "#N/A" not in str(cell):
            raise cell
        text, sign = self._split(cell)
        if isinstance(cell, ValueError) or NO_VALUE.fullmatch(str(text)):
            return None
        try:
            named = self._units.named_in(sign or currency)
            if (number := number_of(text, self._mark)) is None or number < 0:
                raise ValueError("it must be a number above zero, with up to three decimal places")
        except ValueError as error:
            raise ValueError(f"{error}, not {str(cell)[:40]!r}") from error
        return number * self._units.scale(self._chosen or named or self.unit) or None

    def on_tick(self, number: Decimal, ticks: Ticks, *, exact: bool) -> Price:
        """Unless it must be `exact`, a price goes to the nearest tick. Raises ValueError."""
        most, unit = self._profile.limits.price_cents, self._profile.units.name
        if not 0 < number <= most:
            raise ValueError(f"it must be a number above zero, and {most:,} {unit} at most")
        price = round(number * CENT)
        nearest = min(max(ticks.nearest(price), ticks.at(0)), ticks.floor(most * CENT))
        if nearest == number * CENT:
            return nearest
        whole = abs(number - round(number)) < _NOISE <= number
        if not exact and nearest and (whole or (self._settled and number >= _ROUNDED_FROM)):
            return nearest
        error = ValueError if whole or self._settled else UnitError
        raise error(
            f"it must be in {unit}, and a multiple of the tick, {price_text(ticks.at(price))}"
        )

    def _split(self, cell: Cell) -> tuple[Cell, str]:
        return self._units.split(cell) if isinstance(cell, str) else (cell, "")

    def _sign_of(self, cell: Cell, currency: str) -> PriceUnit | None:
        with suppress(ValueError):
            return self._units.named_in(self._split(cell)[1] or currency)
        return None

    def _guess(self, cells: list[Cell], own_form: bool) -> Remark | None:
        """Prices are whole cents, so a list in which most have two decimals is in rand."""
        numbers: list[Decimal] = []
        for cell in cells:
            with suppress(ValueError):
                numbers += filter(None, [number_of(cell, self._mark)])
        if not numbers:
            return None
        minor, major = (self._units.names[each] for each in (PriceUnit.MINOR, PriceUnit.MAJOR))
        scale = self._units.scale(PriceUnit.MAJOR)
        broken = [x for x in numbers if x != int(x) and x * scale == int(x * scale)]
        if own_form and not all(x.as_tuple().exponent == -2 for x in numbers):
            return None
        if self.unit is PriceUnit.MINOR and (own_form or 2 * len(broken) < len(numbers)):
            text = f"The list does not name its prices' unit, so they are read in {minor}."
            return Remark(text, f"If they are in {major}, add --prices-in major.")
        self.unit, self._settled = PriceUnit.MAJOR, True
        text = f"The list does not name its prices' unit, and they look like {major}."
        return Remark(text, f"If they are in {minor}, add --prices-in minor.")
