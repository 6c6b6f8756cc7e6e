"""Works out which column of an instrument list holds which field."""

import re
from collections.abc import Mapping

from app.setup.lists.cells import FIELDS, PRICES, field_with_name
from app.setup.lists.price_units import PriceUnits, words_of
from app.setup.lists.sheets import Cell, Row
from app.setup.lists.words import HEADINGS, letters

OWN_HEADINGS = ("id", "symbol", "name", "segment", "previous_close")
"""A list that has all these headings is in Sandown's own form."""

_QUALIFIER = re.compile(r"\([^%)]*\)|\[[^%\]]*\]|\b(10|30|60|90) ?d(ays?)?\b|\b3 ?m(onths?)?\b")
"""A remark in brackets, or a period such as "30 day", that may come with a heading."""
_DATE = re.compile(r"(as at |as of |on |per )?[0-9]{1,4}[-/. ]\w{1,9}[-/. ][0-9]{2,4}")
_WEIGHTS = {"symbol": 4, "previous_close": 2, "name": 1}
"""What each field's heading adds to a row's score as the row of headings."""


class ColumnError(Exception):
    """The column of a field cannot be identified."""

    def __init__(self, field: str, cause: str) -> None:
        super().__init__(cause)
        self.field = field


def is_own_form(headings: list[Cell]) -> bool:
    return set(OWN_HEADINGS) <= set(map(field_with_name, headings))


def field_with_heading(name: str) -> str | None:
    """The field that has this name or heading, so that "price" is `previous_close`."""
    return next((field for field, known in HEADINGS.items() if letters(name) in known), None)


def column_title(field: str, heading: Cell) -> str:
    """The name by which a message refers to a field's column."""
    spelt = " ".join(str(heading).split())[:40]
    return field if not spelt or field_with_name(spelt) == field else repr(spelt)


class HeadingMatcher:
    """Matches headings with fields, by the user's choices first and then by their words."""

    def __init__(self, chosen: Mapping[str, str | int], units: PriceUnits) -> None:
        self._chosen, self._units = chosen, units

    def score(self, cells: list[Cell]) -> int:
        """How much a row looks like the headings. Sandown's own form outscores every other."""
        if is_own_form(cells):
            return 100
        return sum(
            weight
            for field, weight in _WEIGHTS.items()
            if self._matching(field, cells) or self._candidates(field, cells)
        )

    def assign(
        self, headings: list[Cell], rows: list[Row]
    ) -> tuple[dict[str, int], list[ColumnError]]:
        """Return each field's column index, and an error for each that cannot be identified."""
        columns: dict[str, int] = {}
        errors = []
        # The user's choices take their columns first.
        for field in sorted(HEADINGS, key=lambda field: field not in self._chosen):
            try:
                if field in self._chosen:
                    index = self._chosen_column(field, headings)
                else:
                    index = self._best_column(field, headings, rows, set(columns.values()))
            except ColumnError as error:
                errors.append(error)
            else:
                if index is not None:
                    columns[field] = index
        if "underlying" not in columns and "gearing" not in self._chosen:
            # In a list of shares, Gearing is a company's ratio of debt to equity.
            columns.pop("gearing", None)
        return {field: columns[field] for field in FIELDS if field in columns}, errors

    def _matching(self, field: str, headings: list[Cell]) -> list[int]:
        """The columns whose heading is the one that the user chose for a field."""
        chosen = self._chosen.get(field)
        if not isinstance(chosen, str):
            return []
        # An exact match outranks one by letters alone.
        for spelling in str.strip, letters:
            wanted = spelling(chosen)
            indexes = [
                index for index, heading in enumerate(headings) if spelling(str(heading)) == wanted
            ]
            if wanted and indexes:
                return indexes
        return []

    def _chosen_column(self, field: str, headings: list[Cell]) -> int | None:
        """The column that the user named or numbered for a field, or None if they chose to read
        none.
        """
        chosen = str(self._chosen[field])
        indexes = self._matching(field, headings)
        if len(indexes) > 1:
            raise ColumnError(field, f"has the column {chosen[:40]!r} twice")
        if indexes or not chosen:
            return next(iter(indexes), None)
        if chosen in map(str, range(1, len(headings) + 1)):
            return int(chosen) - 1
        present = ", ".join(repr(str(heading)[:40]) for heading in headings if heading != "")
        raise ColumnError(field, f"has no column {chosen[:40]!r}. Its headings are {present}")

    def _best_column(
        self, field: str, headings: list[Cell], rows: list[Row], taken: set[int]
    ) -> int | None:
        """The column, of those not `taken`, whose heading ranks best for the field."""
        own_form = is_own_form(headings)
        if own_form:
            ranks = {
                index: 0
                for index, heading in enumerate(headings)
                if field_with_name(heading) == field
            }
        else:
            ranks = self._candidates(field, headings)
        ranks = {index: rank for index, rank in ranks.items() if index not in taken}
        top = min(ranks.values(), default=0)
        best = [index for index, rank in ranks.items() if rank == top]
        if len(best) > 1 and own_form:
            raise ColumnError(field, f"has the column {field} twice")
        if field == "lot" and not own_form:
            best = [
                index
                for index in best
                if letters(headings[index]) != "lot" or _holds_lot_sizes(index, rows)
            ]
        if field in ("symbol", "previous_close") and columns_differ(best, rows):
            both = " and ".join(repr(str(headings[index])[:40]) for index in best[:2])
            what = "symbols" if field == "symbol" else "prices"
            raise ColumnError(field, f"has two columns that could be the {what}: {both}")
        return next(iter(best), None)

    def _candidates(self, field: str, headings: list[Cell]) -> dict[int, int]:
        return ranked_columns(HEADINGS[field], headings, self._units if field in PRICES else None)


def ranked_columns(
    known: Mapping[str, int], headings: list[Cell], units: PriceUnits | None = None
) -> dict[int, int]:
    """The rank of each column whose heading is a `known` one. Lower is better.

    With `units`, the column is one of prices, whose heading may name their unit.
    """
    spelt = enumerate(_spellings(known, str(heading)[:80], units) for heading in headings)
    return {
        index: known[spelling]
        for index, spellings in spelt
        for spelling in spellings
        if spelling in known
    }


def _spellings(known: Mapping[str, int], heading: str, units: PriceUnits | None) -> set[str]:
    """A heading's spellings: as it is, and without a date, a unit or a remark in brackets."""
    plain = _DATE.sub(" ", _QUALIFIER.sub(" ", heading.lower()))
    spellings = {letters(heading), letters(plain)}
    if units and not re.search(r"[%0-9]", plain):
        words = words_of(_DATE.sub(" ", _QUALIFIER.sub(" ", heading)))
        kept = (
            word for word in words if word not in ("in", "dalam") and not units.is_unit_word(word)
        )
        spellings.add("".join(kept))
    parts = re.split(r"[/\r\n]+", heading)
    if len(parts) == 2:
        # A heading in two languages names the field twice, which "Price / Book" does not.
        first, second = (_spellings(known, part, units) & known.keys() for part in parts)
        if second:
            spellings |= first
    return spellings


def columns_differ(columns: list[int], rows: list[Row]) -> bool:
    """Whether these columns have different cells in any row."""
    return any(len({str(cells[index : index + 1]) for index in columns}) > 1 for _, cells in rows)


def _holds_lot_sizes(column: int, rows: list[Row]) -> bool:
    """Whether a column called Lot holds lot sizes.

    A broker's Lot column may instead count the lots held or traded, which are seldom round numbers.
    """
    filled = [str(cell) for _, cells in rows for cell in cells[column : column + 1] if cell != ""]
    unround = [cell for cell in filled if not re.fullmatch(r"(1|2|25|5)[0., ]*", cell)]
    return len(set(unround)) < 2 or 2 * len(unround) < len(filled)
