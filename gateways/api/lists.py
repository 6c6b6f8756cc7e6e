"""Importing an instrument list: the user's choices, and the preview of the list read with them."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from enum import StrEnum, auto
from itertools import groupby
from typing import Literal, NamedTuple

from engine.model.prices import Price
from engine.model.reference.instruments import Instrument
from engine.model.wording import listed

Unpriced = Price | Literal["skip"]
"""The user's decision about a row: a price to give it, or "skip" to leave it out."""
RowKey = tuple[int, str]
"""A row's number and symbol. A decision needs both to match, in case the file has been edited."""


class PriceUnit(StrEnum):
    MAJOR = auto()
    """The currency itself, such as the rand."""
    MINOR = auto()
    """The unit that the market's prices count, such as the cent."""


@dataclass(frozen=True)
class ListChoices:
    """The user's choices about a list. Sandown infers from the file whatever is not chosen."""

    columns: Mapping[str, str | int] = field(default_factory=dict)
    """The heading or number (from 1) of each field's column. An empty heading means no column."""
    prices_in: PriceUnit | None = None
    unpriced: Unpriced | None = None
    """What to do with each row that has no price."""
    rows: Mapping[RowKey, Unpriced] = field(default_factory=dict)
    """Decisions about single rows, which apply even to a row that has a price."""
    digest: str | None = None
    """The digest of the file that was previewed. A file with any other is refused."""


class ListMessage(NamedTuple):
    """A fault, a warning or a note about a list."""

    text: str
    advice: str = ""
    """A sentence that names the command-line option which resolves the problem."""

    def __str__(self) -> str:
        return f"{self.text} {self.advice}".strip()


class ListRow(NamedTuple):
    number: int
    """The row's number, as a spreadsheet shows it."""
    symbol: str
    name: str
    instrument: Instrument | None = None
    """The row's instrument, or None if the row has a fault, has no price or is left out."""
    faults: tuple[ListMessage, ...] = ()
    unpriced: bool = False
    """Whether the file has no price in this row."""
    left_out: bool = False
    warnings: tuple[str, ...] = ()

    @property
    def key(self) -> RowKey:
        return self.number, self.symbol

    @property
    def lacks_price(self) -> bool:
        """Whether the row has no price, and the user has not yet decided what to do about that."""
        return not (self.instrument or self.faults or self.left_out)


@dataclass(frozen=True)
class ListPreview:
    """The result of reading a list with the user's choices."""

    headings: tuple[str, ...] = ()
    columns: Mapping[str, int] = field(default_factory=dict)
    """For each field that has a column, the index of that column among the headings."""
    defaults: Mapping[str, str] = field(default_factory=dict)
    """A description of the default that a field takes if it has no column."""
    unit: PriceUnit = PriceUnit.MINOR
    unit_names: Mapping[PriceUnit, str] = field(default_factory=dict)
    """The names of the market's price units, such as rand and cents."""
    rows: tuple[ListRow, ...] = ()
    fault: ListMessage | None = None
    """What is wrong with the file as a whole."""
    warnings: tuple[ListMessage, ...] = ()
    notes: tuple[ListMessage, ...] = ()
    """How the columns were read, and which defaults were used."""
    other_market: str | None = None
    """The built-in market that the list seems to be from, if it is not the chosen one."""
    digest: str | None = None

    @property
    def instruments(self) -> tuple[Instrument, ...]:
        return tuple(row.instrument for row in self.rows if row.instrument)

    @property
    def ready(self) -> bool:
        """Whether a market can be made from the list as it was read."""
        settled = all(row.instrument or row.left_out for row in self.rows)
        return bool(settled and self.instruments and not self.fault)


def rows_text(numbers: Iterable[int], limit: int | None = None) -> str:
    """Returns text such as "rows 2, 5 to 9 and 12", or a count if that has over `limit` parts."""
    ordered = sorted(set(numbers))
    parts: list[str] = []
    # Consecutive numbers all have the same difference from their positions in the list.
    for _, pairs in groupby(enumerate(ordered), lambda pair: pair[1] - pair[0]):
        run = [str(number) for _, number in pairs]
        parts += [f"{run[0]} to {run[-1]}"] if len(run) > 2 else run
    if limit is not None and len(parts) > limit:
        return f"{len(ordered):,} rows"
    noun = "rows" if len(ordered) > 1 else "row"
    return f"{noun} {listed(parts)}"
