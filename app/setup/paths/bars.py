"""Turns the rows of a file into bars in order of time, and names every row that cannot be one."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from app.setup.lists.cells import day_comes_first, number_of
from app.setup.lists.messages import bad_rows_message
from app.setup.lists.numerals import decimal_mark, readings
from app.setup.lists.price_units import PriceUnits
from app.setup.lists.sheets import Cell, Row
from app.setup.lists.words import FOOTER_WORDS, NO_VALUE
from app.setup.paths.columns import PRICE_FIELDS, Table, has_digit
from app.setup.paths.stamps import Stamp, date_in, names_utc, stamp_in
from engine.model.times import DAY, HOUR, Instant, instant
from gateways.api.errors import UserError
from gateways.api.lists import ListMessage

MAX_STEP = 20
"""How many times the price before it a price may be. A larger step is taken for a wrong unit."""

_SAMPLED_ROWS = 2_000


class Bar(NamedTuple):
    """One row of a file. A trade is a bar that has only a close."""

    row: int
    at: Instant
    """The time on the file's own clock."""
    offset: int | None
    close: Decimal
    open: Decimal | None = None
    high: Decimal | None = None
    low: Decimal | None = None
    previous: Decimal | None = None
    """The close of the day before, if the row has it."""

    @property
    def prices(self) -> list[Decimal]:
        """The prices in the order in which they are played. A falling bar has its high first."""
        falls = self.open is not None and self.close < self.open
        extremes = (self.high, self.low) if falls else (self.low, self.high)
        return [price for price in (self.open, *extremes, self.close) if price]


class Bars(NamedTuple):
    bars: list[Bar]
    dated: bool
    """Whether the file plainly shows its dates."""
    skipped: list[int]
    """The numbers of the rows that have no price."""


class _Entry(NamedTuple):
    row: int
    stamp: Stamp
    prices: dict[str, Decimal]


class BarReader:
    def __init__(self, path: Path, table: Table, units: PriceUnits) -> None:
        self._path, self._table, self._units = path, table, units
        self._fields = [field for field in PRICE_FIELDS if field in table.columns]
        self._stamp_fields = [field for field in ("date", "time") if field in table.columns]
        self._in_utc = any(names_utc(table.title(field)) for field in self._stamp_fields)
        self._faults: dict[ListMessage, list[int]] = defaultdict(list)
        self._skipped: list[int] = []
        self._mark = self._decimal_mark()
        self._price = cache(self._read_price)

    def read(self) -> Bars:
        """Read every row. Raises a UserError that names each bad one."""
        entries = [entry for row in self._table.rows if (entry := self._entry(row))]
        dates, dated = self._dates(entries)
        bars = [bar for entry in entries if (bar := self._bar(entry, dates))]
        if bars and bars[0].at > bars[-1].at:
            bars.reverse()
        if not any(dates):
            self._check_one_day(bars)
        bars = self._without_repeats(sorted(bars, key=lambda bar: bar.at))
        self._check_steps(bars)
        if self._faults:
            by_first_row = sorted(self._faults.items(), key=lambda fault: min(fault[1]))
            raise UserError(bad_rows_message(self._path, dict(by_first_row)))
        return Bars(list(_with_opens(bars)), dated, self._skipped)

    def _decimal_mark(self) -> str:
        """The decimal mark that the prices show, or else the one that keeps them closest together.

        Only the ratios of prices matter, so 4,512 among others like it may be read either way.
        """
        rows = self._table.rows
        sample = rows[:: len(rows) // _SAMPLED_ROWS + 1]
        cells = (self._table.cell(cells, field) for _, cells in sample for field in self._fields)
        texts = {self._units.split(cell)[0] for cell in cells if isinstance(cell, str)}

        def spread(mark: str) -> Decimal:
            numbers = [number for text in texts if (number := readings(text).get(mark))]
            return max(numbers) / min(numbers) if numbers else Decimal("Infinity")

        return decimal_mark(((text, False) for text in texts), None) or min(".,", key=spread)

    def _read_price(self, cell: Cell) -> Decimal | None:
        """A cell's price, or None if it has none. Raises ValueError."""
        if isinstance(cell, ValueError):
            raise cell
        if NO_VALUE.fullmatch(str(cell)):
            return None
        bare = self._units.split(cell)[0] if isinstance(cell, str) else cell
        if (price := number_of(bare, self._mark)) is None or price < 0:
            raise ValueError(f"it must be a price, not {str(cell)[:40]!r}")
        return price or None

    def _entry(self, row: Row) -> _Entry | None:
        """Read a row's cells. Returns None for a row that has a fault or no price."""
        number, cells = row
        table = self._table
        if table.separator == "," and any(cell != "" for cell in cells[len(table.headings) :]):
            cause = "it has more cells than there are headings"
            self._faults[ListMessage(cause, "In CSV, quote a value with a comma.")].append(number)
            return None
        if self._has_no_price(cells):
            self._skipped.append(number)
            return None
        stamp, prices, sound = Stamp(), {}, True
        for field in *self._stamp_fields, *self._fields:
            try:
                if field in self._stamp_fields:
                    stamp = self._stamp(table.cell(cells, field), field, stamp)
                elif price := self._price(table.cell(cells, field)):
                    prices[field] = price
            except ValueError as error:
                self._fault(number, field, str(error))
                sound = False
        return _Entry(number, stamp, prices) if sound else None

    def _has_no_price(self, cells: list[Cell]) -> bool:
        """Whether a row is a footer, more headings, or a time at which nothing traded."""
        close = self._table.cell(cells, "close")
        try:
            is_unpriced = self._price(close) is None
        except ValueError:
            stamps = (self._table.cell(cells, field) for field in self._stamp_fields)
            is_unpriced = not any(map(has_digit, (close, *stamps)))
        first = next(cell for cell in cells if cell != "")
        return is_unpriced or bool(FOOTER_WORDS.match(str(first)))

    def _stamp(self, cell: Cell, field: str, earlier: Stamp) -> Stamp:
        """Read a date or a time, and add it to what the row's earlier column gave."""
        if cell == "" and field == "time" and earlier.day:
            return earlier
        if isinstance(cell, ValueError) or cell == "":
            raise ValueError(str(cell) or "it is empty")
        try:
            stamp = stamp_in(str(cell), time_expected=field == "time")
        except ValueError as error:
            raise ValueError(f"{error}, not {str(cell)[:40]!r}") from error
        if earlier.day and stamp.clock is None:
            raise ValueError(f"it must be a time of day such as 09:30, not {str(cell)[:40]!r}")
        return stamp._replace(day=earlier.day or stamp.day)

    def _dates(self, entries: list[_Entry]) -> tuple[dict[str, date | None], bool]:
        """Read each date's text, and say whether the dates are plain.

        Where no date shows whether its day or its month is first, the order of the rows may show
        it. If both readings give one order they give one path, and the closer dates are taken.
        """
        texts = [text for text in dict.fromkeys(entry.stamp.day for entry in entries) if text]
        shown = day_comes_first(texts)
        first, second = (
            {text: date_in(text, day_first) for text in texts}
            for day_first in ((True, False) if shown is None else (shown, shown))
        )
        if first == second:
            return first, bool(texts)
        read = [text for text in texts if first[text] or second[text]]
        options = [
            (max(days) - min(days), days[0] < days[-1], dates)
            for dates in (first, second)
            if len(days := [day for text in read if (day := dates[text])]) == len(read)
            and sorted(days) in (days, days[::-1])
        ]
        if len({oldest_first for _, oldest_first, _ in options}) != 1:
            example = next(text for text in texts if first[text] != second[text])
            raise UserError(
                f"{self._path} does not show whether the day or the month is first in "
                f"{example[:40]!r}. Write its dates as YYYY-MM-DD."
            )
        return min(options, key=lambda option: option[0])[2], len(read) > 1

    def _bar(self, entry: _Entry, dates: dict[str, date | None]) -> Bar | None:
        stamp, prices = entry.stamp, entry.prices
        day = dates.get(stamp.day)
        if day is None and (stamp.day or any(dates.values())):
            wrong = f", not {stamp.day[:40]!r}" if stamp.day else ""
            cause = f"it must have a date such as 2020-03-12{wrong}"
            self._fault(entry.row, self._stamp_fields[0], cause)
            return None
        if "high" in prices and prices["high"] < prices.get("low", 0):
            self._fault(entry.row, "high", "it is below the low")
            return None
        at = (instant(day) if day else 0) + (stamp.clock or 0)
        offset = 0 if self._in_utc and stamp.offset is None else stamp.offset
        return Bar(entry.row, at, offset, **prices)

    def _check_one_day(self, bars: list[Bar]) -> None:
        """Name each row at which a file that has no dates starts another day."""
        for earlier, later in pairwise(bars):
            if later.at < earlier.at - HOUR:
                cause = "the time goes back by over an hour, and there is no date to say why"
                self._fault(later.row, self._stamp_fields[-1], cause)

    def _without_repeats(self, bars: list[Bar]) -> list[Bar]:
        """Drop a bar that repeats another, and name one that contradicts it.

        Trades may share a time of day.
        """
        timed = any(bar.at % DAY for bar in bars)
        kept = bars[:1]
        for bar in bars[1:]:
            last = kept[-1]
            if bar.at != last.at or (len(bar.prices) == 1 and timed):
                kept.append(bar)
            elif bar.prices != last.prices:
                cause = f"row {last.row} has the same date and time, with other prices"
                self._fault(bar.row, self._stamp_fields[-1], cause)
        return kept

    def _check_steps(self, bars: list[Bar]) -> None:
        """Name each row whose prices are so far from the last sound row's as to be in another unit.

        Yahoo's prices for the JSE change between rand and cents in this way.
        """
        sound = next(iter(bars), None)
        for bar in bars:
            assert sound is not None
            prices = sound.close, *bar.prices, bar.previous or bar.close
            if max(prices) <= MAX_STEP * min(prices):
                sound = bar
            else:
                cause = f"a price is over {MAX_STEP} times above or below row {sound.row}'s close"
                self._faults[ListMessage(cause, "Put every price in one unit.")].append(bar.row)

    def _fault(self, number: int, field: str, cause: str) -> None:
        title = self._table.title(field).removeprefix("column ")
        self._faults[ListMessage(f"column {title}: {cause}")].append(number)


def _with_opens(bars: list[Bar]) -> Iterator[Bar]:
    """Give each bar that has a range but no open the price in its range nearest the last close."""
    for earlier, bar in pairwise(bars[:1] + bars):
        if bar.open is None and bar.high and bar.low:
            last = bar.previous if bar is earlier and bar.previous else earlier.close
            yield bar._replace(open=min(max(last, bar.low), bar.high))
        else:
            yield bar
