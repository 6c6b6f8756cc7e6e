"""An instrument list's columns and rows, and how it writes its numbers and dates."""

from collections.abc import Iterable, Iterator

from app.setup.lists.cells import COUNTS, PRICES, day_comes_first
from app.setup.lists.headings import HeadingMatcher, column_title, is_own_form
from app.setup.lists.numerals import decimal_mark, is_whole, readings
from app.setup.lists.price_units import PriceUnits, words_of
from app.setup.lists.sheets import Cell, Sheet, cell_at
from app.setup.lists.words import (
    CURRENCY_HEADINGS,
    FOOTER_WORDS,
    INDONESIAN,
    MARKET_SIGNS,
    NO_VALUE,
    bare_symbol,
    letters,
)
from app.setup.ranges import LIST

_SAMPLED_ROWS = 200


class Layout:
    """A sheet with its columns matched to fields, and with only the rows that are instruments."""

    def __init__(self, sheet: Sheet, matcher: HeadingMatcher, units: PriceUnits) -> None:
        (_, self.headings), *rows = sheet.rows or [(0, list[Cell]())]
        self.separator, self.titles, self.units = sheet.separator, sheet.titles, units
        self.own_form = is_own_form(self.headings)
        self.columns, self.errors = matcher.assign(self.headings, rows)
        self._headed_columns = [
            index for index, heading in enumerate(self.headings) if heading != ""
        ]
        currencies = (
            index
            for index, heading in enumerate(self.headings)
            if letters(heading) in CURRENCY_HEADINGS
        )
        self._currency_column = None if self.own_form else next(currencies, None)
        remarks = {number for number, cells in rows if self._is_not_an_instrument(cells)}
        self.skipped_numbers = remarks if len(remarks) < len(rows) else set()
        """The numbers of the rows that are footers, remarks or the headings again."""
        self.skipped_rows = [cells for number, cells in rows if number in self.skipped_numbers]
        self.rows = [row for row in rows if row[0] not in self.skipped_numbers]
        self._is_indonesian = any(INDONESIAN.search(str(heading)) for heading in self.headings)

    def cell(self, cells: list[Cell], field: str) -> Cell:
        return cell_at(cells, self.columns.get(field))

    def column(self, field: str) -> list[Cell]:
        return [self.cell(cells, field) for _, cells in self.rows]

    def currency(self, cells: list[Cell]) -> str:
        return str(cell_at(cells, self._currency_column))

    def title(self, field: str) -> str:
        """The name by which a message refers to a field's column."""
        return column_title(field, self.cell(self.headings, field))

    def title_at(self, index: int) -> str:
        field = next(
            (name for name, column in self.columns.items() if column == index), str(index + 1)
        )
        return column_title(field, self.headings[index])

    def unread_headings(self) -> list[str]:
        """The headings of the columns that no field has."""
        read = {*self.columns.values(), self._currency_column}
        return [
            str(heading)[:40]
            for index, heading in enumerate(self.headings)
            if heading != "" and index not in read
        ]

    def stray_cell(self, cells: list[Cell]) -> int | None:
        """The index of a cell that is under no heading, and so may have been pushed along by a
        comma.

        A published list may number its rows in a first column with no heading, so only cells after
        its last heading count. In a published workbook none counts, since a comma cannot split its
        cells.
        """
        if not (self.own_form or self.separator):
            return None
        start = 0 if self.own_form else self._headed_columns[-1] + 1
        spare = set(range(start, len(cells))).difference(
            self._headed_columns, self.columns.values()
        )
        return min((index for index in spare if cells[index] != ""), default=None)

    def home_market(self) -> str | None:
        """The built-in market whose shares these seem to be, if any."""
        sample = [cells for _, cells in self.rows[:_SAMPLED_ROWS]]
        unit_words = words_of(str(self.cell(self.headings, "previous_close")))
        for market, sign in MARKET_SIGNS.items():
            matching_rows = sum(
                any(sign.fullmatch(str(cell)[:100]) for cell in cells) for cells in sample
            )
            if 2 * matching_rows >= len(sample) > 0 or any(map(sign.fullmatch, unit_words)):
                return market
        return "idx" if self._is_indonesian and not self.own_form else None

    def day_first(self) -> bool | None:
        return day_comes_first(self.column("listed_on"))

    def decimal_mark(self) -> str | None:
        """The file's decimal mark, or None if its numbers do not show it.

        The fields' own numbers decide. In a published list, the other columns' numbers are tried
        next.
        """
        usual = {",": ".", ";": ","}.get(self.separator)
        if self.own_form:
            return decimal_mark(self._numerals(), usual)
        usual = "," if self._is_indonesian else usual
        prices = [
            self._without_sign(cell)
            for cell in self.column("previous_close")
            if isinstance(cell, str)
        ]
        if len(self.units.names) == 1 and (mark := _mark_of_whole_numbers(prices, usual)):
            return mark
        others = (
            cell
            for _, cells in self.rows[:_SAMPLED_ROWS]
            for cell in cells
            if isinstance(cell, str)
        )
        shown = ((self._without_sign(text).strip("-+% "), False) for text in others)
        return decimal_mark(self._numerals(), usual) or decimal_mark(shown, usual)

    def _heading_texts(self) -> list[str]:
        return [str(self.headings[index]) for index in self._headed_columns]

    def _without_sign(self, text: str) -> str:
        """The text without its currency sign."""
        return self.units.split(text)[0]

    def _numerals(self) -> Iterator[tuple[str, bool]]:
        """Yield the text of each count and price, and whether it has to be whole.

        A count has to be whole, and so does a close whose tick is 1.
        """
        for _, cells in self.rows:
            tick_is_one = str(self.cell(cells, "tick")) in ("", "1")
            whole = (*COUNTS, "previous_close") if tick_is_one else COUNTS
            for field in COUNTS + PRICES:
                cell = self.cell(cells, field)
                if isinstance(cell, str) and not cell.isdecimal():
                    yield self._without_sign(cell), field in whole

    def _is_not_an_instrument(self, cells: list[Cell]) -> bool:
        """Whether a row is a footer, a section title, a remark or the headings again."""
        filled = [str(cell) for cell in cells if cell != ""]
        if len(filled) == len(self._headed_columns) and filled == self._heading_texts():
            return True
        symbol = str(self.cell(cells, "symbol"))
        is_symbol = LIST["symbol"].accepts(bare_symbol(symbol))
        if FOOTER_WORDS.match(filled[0]):
            # A company's name may begin with "Total", and so may its symbol.
            is_summary = FOOTER_WORDS.fullmatch(symbol) and self.cell(cells, "name") == ""
            return bool(is_summary or not is_symbol)
        if len(filled) == 1 and len(self.headings) > 1:
            return not (is_symbol and symbol.isupper())
        if is_symbol or any(readings(self._without_sign(text)) for text in filled):
            return False
        is_sentence = " " in filled[0] and len(cells) < len(self.headings)
        return is_sentence or all(
            NO_VALUE.fullmatch(str(self.cell(cells, field))) for field in ("symbol", "name")
        )


def _mark_of_whole_numbers(texts: Iterable[str], usual: str | None) -> str | None:
    """The decimal mark that makes ambiguous prices whole, if the file bears it out.

    Where a currency has no smaller unit, 7.050 and 7,050 can only be thousands.
    """
    ambiguous = [by_mark for by_mark in map(readings, texts) if len(set(by_mark.values())) > 1]
    marks = {max(by_mark, key=by_mark.__getitem__) for by_mark in ambiguous}
    borne_out = usual in marks or not all(is_whole(min(by_mark.values())) for by_mark in ambiguous)
    return marks.pop() if len(marks) == 1 and borne_out else None
