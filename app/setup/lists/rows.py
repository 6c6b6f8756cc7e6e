"""Turns the rows of an instrument list into instruments, and says what is wrong with each."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from functools import partial
from itertools import count
from typing import Any

from app.setup.lists.cells import Conventions, sector_named, segment_named, value_of
from app.setup.lists.layout import Layout
from app.setup.lists.prices import PriceReader, UnitError
from app.setup.lists.sheets import Cell, Row
from app.setup.lists.split_numbers import Split, splits_in
from app.setup.lists.underlyings import with_underlyings
from app.setup.lists.words import NO_VALUE, bare_symbol, letters
from engine.model.prices import CENT, as_decimal, readable
from engine.model.reference.instruments import Instrument
from engine.model.reference.profile import Profile, Segment
from engine.model.sessions import Session
from engine.model.ticks import Ticks
from gateways.api.lists import ListChoices, ListMessage, ListRow, PriceUnit, rows_text

_QUOTE_IT = "in CSV, quote a value with a comma"
_ROOM_IN_TICKS = 5
"""How many ticks from the price a default segment's dynamic breaker must be, at least."""
_MAX_NAMED_ROWS = 8
_LARGE_NUMBERS = "mrs", "adv", "shares", "face_value"


def default_segment(profile: Profile, price: Decimal | None = None) -> str:
    """The first segment whose circuit breakers leave a share at this price room to trade."""
    segments = profile.segments
    roomy = (
        code for code, segment in segments.items() if price is None or _has_room(segment, price)
    )
    return next(roomy, next(iter(segments)))


def _has_room(segment: Segment, price: Decimal) -> bool:
    tolerance = segment.tolerances.get(Session.CONTINUOUS)
    tick = Ticks(CENT, segment.ticks).at(int(price * CENT))
    return tolerance is None or price * CENT * tolerance.dynamic / 100 >= _ROOM_IN_TICKS * tick


def default_lot(layout: Layout, profile: Profile) -> int:
    return 1 if layout.own_form else profile.units.lot


class RowReader:
    """Reads each row of a list once, in order."""

    def __init__(
        self,
        layout: Layout,
        profile: Profile,
        choices: ListChoices,
        prices: PriceReader,
        conventions: Conventions,
    ) -> None:
        self._layout, self._profile, self._choices = layout, profile, choices
        self._prices, self._conventions = prices, conventions
        self._first_use: dict[tuple[str, object], int] = {}
        """The number of the first row that has each ID and each symbol."""
        self._warnings: dict[str, dict[int, str]] = defaultdict(dict)
        """For each kind of warning, its detail in each row."""
        self._splits = self._find_splits()
        given = {self._value_or_none("id", layout.cell(cells, "id")) for _, cells in layout.rows}
        self._free_ids = (number for number in count(1) if number not in given)

    def read_all(self) -> tuple[ListRow, ...]:
        """Read every row. Afterwards `warnings` sums up what was passed over."""
        layout = self._layout

        def warn(number: int, cause: str) -> None:
            self._ignore("underlying", number, cause)

        rows = list(map(self._read, layout.rows))
        infer = "underlying" not in {*layout.columns, *self._choices.columns}
        linked = with_underlyings(rows, self._profile, warn, infer=infer)
        return tuple(row._replace(warnings=self._warnings_in(row.number)) for row in linked)

    def _warnings_in(self, number: int) -> tuple[str, ...]:
        return tuple(
            f"{kind}: {rows[number]}." for kind, rows in self._warnings.items() if number in rows
        )

    def _ignore(self, field: str, number: int, cause: str) -> None:
        self._warnings[f"The column {self._layout.title(field)} is ignored"][number] = cause

    def _read(self, row: Row) -> ListRow:
        number, cells = row
        layout = self._layout
        faults = list(self._shape_faults(row))
        symbol = layout.cell(cells, "symbol")
        if isinstance(symbol, str) and not layout.own_form:
            symbol = bare_symbol(symbol)
        shown = ListRow(number, str(symbol)[:40], str(layout.cell(cells, "name"))[:80])
        choice = self._choices.rows.get(shown.key)
        price: Decimal | ValueError | None
        try:
            price = self._prices.read(cells)
        except ValueError as error:
            price = error
        if price is None:
            shown = shown._replace(unpriced=True)
            choice = self._choices.unpriced if choice is None else choice
        if choice == "skip" and (shown.key in self._choices.rows or not faults):
            return shown._replace(left_out=True)

        values = self._values(row, symbol, faults)
        try:
            if isinstance(choice, int):
                price = as_decimal(choice)
            if isinstance(price, ValueError):
                raise price
            if price is not None:
                values["previous_close"] = self._previous_close(number, price, values)
        except UnitError as error:
            major = layout.units.names[PriceUnit.MAJOR]
            advice = f"If the prices are in {major}, add --prices-in major."
            faults.append(self._fault("previous_close", error, advice))
        except ValueError as error:
            faults.append(self._fault("previous_close", error))
        return shown._replace(
            instrument=None if faults or price is None else Instrument(**values),
            faults=tuple(faults),
        )

    def warnings(self) -> Iterator[ListMessage]:
        """Yield one message for each kind of warning, with its rows and the first row's detail."""
        for kind, rows in self._warnings.items():
            first = min(rows)
            example = f", such as row {first}" if len(rows) > 1 else ""
            yield ListMessage(
                f"{kind} in {rows_text(rows, _MAX_NAMED_ROWS)}{example}: {rows[first]}."
            )

    def _values(self, row: Row, symbol: Cell, faults: list[ListMessage]) -> dict[str, Any]:
        """Read every field of a row but the price, and add what is wrong to `faults`."""
        number, cells = row
        layout = self._layout
        # A gearing of 0 stands for none, until `with_underlyings` gives it a default.
        values: dict[str, Any] = {"lot": default_lot(layout, self._profile), "gearing": 0}
        for field in layout.columns:
            cell = symbol if field == "symbol" else layout.cell(cells, field)
            if field == "previous_close" or (field != "symbol" and cell == ""):
                continue
            try:
                values[field] = self._value(number, field, cell)
            except ValueError as error:
                if field == "symbol" or (layout.own_form and field in ("id", "segment")):
                    faults.append(self._fault(field, error))
                elif not NO_VALUE.fullmatch(str(cell)) and cell not in ("0", 0):
                    self._ignore(field, number, str(error))
        values.setdefault("name", values.get("symbol"))
        return values if "id" in values else values | {"id": next(self._free_ids)}

    def _value(self, number: int, field: str, cell: Cell) -> Any:
        """Read one cell, and check it against the profile and the earlier rows.

        Raises ValueError.
        """
        if cell == "":
            raise ValueError("it is empty")
        value = value_of(field, cell, self._conventions)
        profile = self._profile
        if field in ("id", "symbol"):
            first = self._first_use.setdefault((field, value), number)
            if first != number:
                raise ValueError(f"{value} is in row {first} too")
        elif field == "lot" and value > profile.limits.order_size:
            raise ValueError(f"it may be {profile.limits.order_size:,} at most")
        elif field == "sector":
            return sector_named(value, profile)
        return self._segment(value) if field == "segment" else value

    def _segment(self, name: str) -> str | None:
        """The code of the named segment. Raises ValueError for an unknown name.

        Where no segment is called the main board, that name gives None, which means the default.
        """
        main = ("mainboard",) if self._layout.own_form else ("mainboard", "main")
        code = segment_named(name, self._profile)
        if code is None and letters(name) not in main:
            known = ", ".join(self._profile.segments)
            raise ValueError(f"it must be one of {known}, not {name[:40]!r}")
        return code

    def _previous_close(self, number: int, price: Decimal, values: dict[str, Any]) -> int:
        """Put the price on its segment's tick.

        If the row has no segment, add the default to `values`.
        """
        values["segment"] = values.get("segment") or default_segment(self._profile, price)
        ticks = Ticks(values.get("tick", CENT), self._profile.segments[values["segment"]].ticks)
        close = self._prices.on_tick(price, ticks)
        if close != round(price * CENT):
            detail = f"{readable(round(price * CENT))} becomes {readable(close)}"
            self._warnings["The price is rounded to the tick"][number] = detail
        return close

    def _shape_faults(self, row: Row) -> Iterator[ListMessage]:
        """Yield a fault if a row's cells have shifted from under their own headings."""
        number, cells = row
        layout = self._layout
        stray = layout.stray_cell(cells)
        if stray is not None:
            found = f"{str(cells[stray])[:40]!r} is under no heading ({_QUOTE_IT})"
            yield ListMessage(f"column {stray + 1}: {found}")
        elif number in self._splits:
            split = self._splits[number]
            if split.certain:
                title = layout.title_at(split.column)
                yield ListMessage(
                    f"column {title}: {split.number} has become two cells ({_QUOTE_IT})"
                )
            else:
                detail = f"{split.number} is read as two cells ({_QUOTE_IT})"
                self._warnings["The columns may have shifted"][number] = detail

    def _find_splits(self) -> dict[int, Split]:
        """Find the numbers that a comma may have split in two, by their rows.

        Only a split that may have changed the price can refuse its row. Any other gets a warning.
        """
        layout = self._layout
        if layout.separator != ",":
            return {}
        fields = {index: field for field, index in layout.columns.items()}
        price = layout.columns.get("previous_close", -1)
        up_to_price = [index for index in range(price + 1) if index == price or index not in fields]
        optional = [index for index, field in fields.items() if field in _LARGE_NUMBERS]
        splits: dict[int, Split] = {}
        for index in *up_to_price, *optional:
            fits = partial(self._fits, fields.get(index + 1))
            for split in splits_in(layout.rows, index, len(layout.headings), fits):
                certain = split.certain and index in up_to_price
                if certain or split.row not in splits:
                    splits[split.row] = split._replace(certain=certain)
        return splits

    def _fits(self, field: str | None, cell: Cell) -> bool | None:
        """True if a cell is a field's usual value, False if it cannot be one, or else None."""
        if field is None:
            return None
        if (value := self._value_or_none(field, cell)) is None:
            return False
        is_usual = field in ("id", "symbol", "name") or (
            field in ("lot", "days_traded") and value == 100
        )
        return True if is_usual else None

    def _value_or_none(self, field: str, cell: Cell) -> Any:
        try:
            return value_of(field, cell, self._conventions) if cell != "" else None
        except ValueError:
            return None

    def _fault(self, field: str, cause: object, advice: str = "") -> ListMessage:
        return ListMessage(f"column {self._layout.title(field)}: {cause}", advice)
