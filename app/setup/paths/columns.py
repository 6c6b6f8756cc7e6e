"""Works out which column of a file of bars or trades holds what, and which rows are a symbol's."""

from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from app.setup.lists.headings import columns_differ, ranked_columns
from app.setup.lists.price_units import PriceUnits
from app.setup.lists.sheets import Cell, Row, Sheet, cell_at, read_sheet
from app.setup.lists.words import PATH_HEADINGS, bare_symbol, letters
from engine.model.wording import listed
from gateways.api.errors import UserError

MAX_ROWS = 100_000
PRICE_FIELDS = "open", "high", "low", "close", "previous"

_MAX_NAMED_SYMBOLS = 4


class Table(NamedTuple):
    """The rows of one symbol's bars or trades, and the column of each field that they have."""

    headings: list[Cell]
    columns: Mapping[str, int]
    rows: list[Row]
    separator: str

    def cell(self, cells: list[Cell], field: str) -> Cell:
        return cell_at(cells, self.columns.get(field))

    def title(self, field: str) -> str:
        """The name by which a message refers to a field's column."""
        heading = " ".join(str(self.cell(self.headings, field)).split())[:40]
        return repr(heading) if heading else f"column {self.columns[field] + 1}"


def read_table(path: Path, symbol: str, units: PriceUnits) -> Table:
    """Read a file, and keep what it has for `symbol` if it has several. Raises UserError."""

    def ranks(field: str, cells: list[Cell]) -> dict[int, int]:
        return ranked_columns(PATH_HEADINGS[field], cells, units if field in PRICE_FIELDS else None)

    def score(cells: list[Cell]) -> int:
        return sum(bool(ranks(field, cells)) for field in PATH_HEADINGS if field != "symbol")

    sheet = read_sheet(path, score, MAX_ROWS)
    headings, rows = _headings_and_rows(path, sheet, symbol)
    columns = {}
    for field in PATH_HEADINGS:
        ranked = ranks(field, headings)
        best = [index for index, rank in ranked.items() if rank == min(ranked.values())]
        if field in PRICE_FIELDS and len(best) > 1 and columns_differ(best, rows):
            both = " and ".join(repr(str(headings[index])[:40]) for index in best[:2])
            raise UserError(f"{path} has two columns that could be the {field}: {both}. Keep one.")
        if best:
            columns[field] = best[0]
    if "date" not in columns and "time" not in columns and headings[:1] == [""]:
        # pandas gives no heading to the column of its index.
        columns = {"date": 0} | columns
    if "close" not in columns or not columns.keys() & {"date", "time"}:
        raise UserError(
            f"{path} needs a row of headings, with one such as Date or Time, "
            "and one such as Close or Price."
        )
    if (index := columns.pop("symbol", None)) is not None:
        priced = (cells for _, cells in rows if has_digit(cell_at(cells, columns["close"])))
        others = _other_symbols(path, [cell_at(cells, index) for cells in priced], symbol)
        rows = [row for row in rows if str(cell_at(row[1], index)) not in others]
    return Table(headings, columns, rows, sheet.separator)


def _headings_and_rows(path: Path, sheet: Sheet, symbol: str) -> tuple[list[Cell], list[Row]]:
    """Merge the three rows of headings that yfinance writes: Price, Ticker and Date.

    The columns of any other symbol lose their headings. Other files have one row of headings.
    """
    (_, headings), *rows = sheet.rows or [(0, list[Cell]())]
    tickers: list[Cell] = []
    if rows and letters(rows[0][1][0]) == "ticker":
        tickers = rows.pop(0)[1][1:]
    elif sheet.titles and sheet.titles[-1].lower().startswith("ticker "):
        tickers = [*sheet.titles[-1].split()[1:]]
    if not (tickers and rows and letters(headings[0]) in ("price", "")):
        return headings, rows
    others = _other_symbols(path, tickers, symbol)
    own = (
        "" if str(cell_at(tickers, index)) in others else heading
        for index, heading in enumerate(headings[1:])
    )
    index_heading = "" if has_digit(rows[0][1][0]) else rows.pop(0)[1][0]
    return [index_heading, *own], rows


def _other_symbols(path: Path, cells: list[Cell], symbol: str) -> set[str]:
    """The symbols in these cells whose prices are not wanted. Raises UserError if all are such."""
    present = {text: bare_symbol(text).upper() for text in dict.fromkeys(map(str, cells)) if text}
    names = list(dict.fromkeys(present.values()))
    if len(names) < 2:
        return set()
    if symbol.upper() not in names:
        shown = [repr(name[:20]) for name in names[:_MAX_NAMED_SYMBOLS]]
        more = ["others"] if len(names) > _MAX_NAMED_SYMBOLS else []
        raise UserError(f"{path} has prices of {listed(shown + more)}, not {symbol}. Keep one.")
    return {text for text, name in present.items() if name != symbol.upper()}


def has_digit(cell: Cell) -> bool:
    return any(map(str.isdigit, str(cell)))
