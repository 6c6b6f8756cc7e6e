"""Works out which unit a list's prices are in, and reads each price in the market's unit."""

import re
from contextlib import suppress
from decimal import Decimal

from app.setup.lists.cells import number_of
from app.setup.lists.layout import Layout
from app.setup.lists.numerals import is_whole
from app.setup.lists.sheets import Amount, Cell
from app.setup.lists.words import NO_VALUE
from app.setup.ranges import LIST
from engine.model.prices import CENT, Price, price_text
from engine.model.reference.profile import Profile
from engine.model.ticks import Ticks
from gateways.api.lists import ListMessage, PriceUnit

_UNIT_IN_TITLE = re.compile(
    r"(?i)\b(?:prices?(?: are)?(?: quoted)? in |prices \(|harga dalam )([\w$ ]{1,20})"
)
_PER_LOT = re.compile(r"(?i)(?:\bper|/)[ _]*lot\b")
_MIN_PRICE_TO_ROUND = 1_000
"""The lowest price whose fraction is rounded. Below it, a fraction suggests a wrong unit."""
_NOISE = Decimal("0.001")
"""A price this near to a whole number is taken to be that number."""


class UnitError(ValueError):
    """A price would be right if it were in the market's other unit."""


class PriceReader:
    """Reads the price of each row in the market's own unit.

    The user's choice of unit outranks a cell's currency sign, which outranks the heading.
    """

    def __init__(
        self, layout: Layout, profile: Profile, chosen: PriceUnit | None, decimal_mark: str | None
    ) -> None:
        """Raises ValueError if the list says that its prices are in another currency or per lot."""
        self._layout, self._units, self._profile = layout, layout.units, profile
        self._chosen = chosen
        self._decimal_mark = decimal_mark
        self.unit = PriceUnit.MINOR
        """The unit of a price that has no currency sign of its own."""
        self._unit_in_doubt = False
        self.warning: ListMessage | None = None
        heading = str(layout.cell(layout.headings, "previous_close"))
        if _PER_LOT.search(heading):
            raise ValueError("it must be for one share, and is for a lot")
        self._heading_unit = self._units.named_in(heading)
        named = self._named_unit()
        if len(self._units.names) > 1:
            self._choose_unit(named)

    def read(self, cells: list[Cell]) -> Decimal | None:
        """A row's price in the market's unit, or None if it has none. Raises ValueError."""
        cell = self._layout.cell(cells, "previous_close")
        if isinstance(cell, ValueError) and "#N/A" not in str(cell):
            raise cell
        text, sign = self._split(cells)
        if isinstance(cell, ValueError) or NO_VALUE.fullmatch(str(text)):
            return None
        try:
            named = self._units.named_in(sign)
            number = number_of(text, self._decimal_mark)
            if number is None or number < 0:
                raise ValueError(f"it must be {LIST['previous_close'].description}")
        except ValueError as error:
            raise ValueError(f"{error}, not {str(cell)[:40]!r}") from error
        return number * self._units.scale(self._chosen or named or self.unit) or None

    def on_tick(self, number: Decimal, ticks: Ticks) -> Price:
        """Return the price on a tick, rounded to the nearest if the list is a published one.

        Raises ValueError if the price is out of range, or is off the tick and may not be rounded.
        """
        highest = self._profile.limits.price_cents
        unit = self._profile.units.name
        if not 0 < number <= highest:
            raise ValueError(f"it must be a number above zero, and {highest:,} {unit} at most")
        price = round(number * CENT)
        nearest = min(max(ticks.nearest(price), ticks.at(0)), ticks.floor(highest * CENT))
        nearly_whole = abs(number - round(number)) < _NOISE <= number
        may_round = nearly_whole or (number >= _MIN_PRICE_TO_ROUND and not self._unit_in_doubt)
        if nearest == number * CENT or (nearest and may_round and not self._layout.own_form):
            return nearest
        error = UnitError if self._unit_in_doubt and not nearly_whole else ValueError
        tick = price_text(ticks.at(price))
        number_text = f"{number.normalize():f}"
        raise error(f"it must be in {unit}, and a multiple of the tick, {tick}, not {number_text}")

    def _named_unit(self) -> PriceUnit | None:
        """The unit that the heading names, or else the row below it, a title or a footer."""
        layout = self._layout
        remarks = [] if layout.own_form else layout.skipped_rows
        titles = [] if layout.own_form else layout.titles + [str(cells[0]) for cells in remarks]
        in_titles = " ".join(words for title in titles for words in _UNIT_IN_TITLE.findall(title))
        below = " ".join(str(layout.cell(cells, "previous_close")) for cells in remarks[:1])
        below = below if re.fullmatch(r"\(?\w+\)?", below) else ""
        return self._heading_unit or self._units.named_in(below) or self._units.named_in(in_titles)

    def _split(self, cells: list[Cell]) -> tuple[Cell, str]:
        """A row's price without its currency sign, and the words that give its unit."""
        cell = self._layout.cell(cells, "previous_close")
        sign = ""
        if isinstance(cell, str):
            cell, sign = self._units.split(cell)
        elif isinstance(cell, Amount) and not self._layout.own_form:
            sign = self._units.own_words(cell.sign)
        currency = self._layout.currency(cells)
        if currency and self._heading_unit is PriceUnit.MINOR:
            # Prices under "Close (c)" are in cents, though their currency is ZAR.
            currency += f" {self._profile.units.name}"
        return cell, sign or currency

    def _choose_unit(self, named: PriceUnit | None) -> None:
        """Set `unit`, from the user's choice, the unit that the list names, or the prices
        themselves.
        """
        signed: set[PriceUnit] = set()
        bare: list[Decimal] = []
        for _, cells in self._layout.rows:
            text, sign = self._split(cells)
            with suppress(ValueError):
                if unit := self._units.named_in(sign):
                    signed.add(unit)
                elif number := number_of(text, self._decimal_mark):
                    bare.append(number)
        if self._chosen:
            self.unit = self._chosen
            if {named, *signed} - {None, self._chosen}:
                name = self._units.names[self.unit]
                self.warning = ListMessage(
                    f"Prices are read in {name}, though the list says otherwise."
                )
        elif named:
            self.unit = named
        else:
            self.unit = PriceUnit.MAJOR if signed == {PriceUnit.MAJOR} else PriceUnit.MINOR
            if bare:
                self._guess_unit(bare)

    def _guess_unit(self, numbers: list[Decimal]) -> None:
        """Guess the unit of prices that have no currency sign, and set a warning about the guess.

        Prices are whole cents, so a list in which at least half have one or two decimals is in
        rand.
        """
        minor, major = (self._units.names[unit] for unit in (PriceUnit.MINOR, PriceUnit.MAJOR))
        scale = self._units.scale(PriceUnit.MAJOR)
        own_form = self._layout.own_form
        fractional = [
            number for number in numbers if not is_whole(number) and is_whole(number * scale)
        ]
        unnamed = "The list does not name its prices' unit"
        if self.unit is PriceUnit.MAJOR or (2 * len(fractional) >= len(numbers) and not own_form):
            self.unit = PriceUnit.MAJOR
            advice = f"If they are in {minor}, add --prices-in minor."
            self.warning = ListMessage(f"{unnamed}, and they look like {major}.", advice)
            return
        self._unit_in_doubt = True
        if not own_form or all(map(self._looks_major, numbers)):
            advice = f"If they are in {major}, add --prices-in major."
            self.warning = ListMessage(f"{unnamed}, so they are read in {minor}.", advice)

    def _looks_major(self, number: Decimal) -> bool:
        """Whether a price is written as 175.00 is, or a workbook shows it with a currency sign."""
        sign = self._units.own_words(number.sign) if isinstance(number, Amount) else ""
        has_decimals = number.as_tuple().exponent == -self._profile.units.decimals
        return has_decimals or self._units.named_in(sign) is PriceUnit.MAJOR
