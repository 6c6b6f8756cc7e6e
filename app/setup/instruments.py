"""Instrument lists, as an exchange or a broker publishes them or in Sandown's own form.

`preview_list` reads a file as far as it can and says what it made of every row. The Import dialog
shows that, and `read_instruments` turns it into instruments or one message. `docs/lists.md` has
the rules.
"""

import io
import logging
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from app.setup.instrument_columns import FIELDS, PRICES, Conventions
from app.setup.list_headings import OWN_HEADINGS, Headings, column_title
from app.setup.list_layout import Layout
from app.setup.list_prices import Prices
from app.setup.list_rows import RowReader, default_lot, default_segment
from app.setup.price_units import PriceUnits
from app.setup.profiles import BUILT_IN, read_profile
from app.setup.sheets import read_sheet
from engine.prices import Price, price_text, readable
from engine.reference.instruments import Instrument
from engine.reference.profile import Profile
from engine.wording import listed
from gateways.errors import UserError
from gateways.lists import ListChoices, ListPreview, PriceUnit, Remark, rows_text
from gateways.spreadsheet import write_csv

MOST_INSTRUMENTS = 5_000
_MOST_CAUSES = 20
"""A message gives the causes of so many faults, and names the rows of the rest."""
_TEMPLATE_ROWS = 3
_NO_CHOICES = ListChoices()

log = logging.getLogger(__name__)


def read_instruments(
    path: Path, profile: Profile, choices: ListChoices = _NO_CHOICES
) -> tuple[Instrument, ...]:
    """Logs what was assumed or passed over. Raises a UserError that names every bad row."""
    preview = preview_list(path, profile, choices)
    if not preview.ready:
        raise UserError(_refusal(path, preview))
    for remark in *preview.notes, *preview.warnings:
        log.warning("%s: %s", path.name, remark)
    return preview.instruments


def preview_list(path: Path, profile: Profile, choices: ListChoices = _NO_CHOICES) -> ListPreview:
    """Raises UserError only if the file cannot be read as a table at all."""
    units = PriceUnits(profile)
    matcher = Headings(choices.columns, units)
    sheet = read_sheet(path, matcher.score)
    if choices.digest not in (None, sheet.digest):
        raise UserError(f"{path.name} has changed since it was previewed.")
    layout = Layout(sheet, matcher, units)
    preview = ListPreview(
        headings=tuple(" ".join(str(each).split())[:40] for each in layout.headings),
        columns=layout.columns,
        defaults={
            "id": "counted from 1",
            "name": "the symbol",
            "segment": default_segment(profile),
            "lot": f"{default_lot(layout, profile):,}",
        },
        unit_names=units.names,
        fault=_fault_in(path, layout),
        other_market=_other_market(layout.origin(), profile),
        digest=sheet.digest,
    )
    if preview.fault:
        return preview
    try:
        return _with_rows(preview, layout, profile, choices)
    except ValueError as error:
        fault = Remark(f"{path}, column {layout.title('previous_close')}: {error}.")
        return replace(preview, fault=fault)


def template(profile: Profile, examples: Path) -> list[Sequence[object]]:
    """The rows of a short list in Sandown's own form, for a user to add to."""
    first = preview_list(examples, profile).instruments[:_TEMPLATE_ROWS]
    return _table(first, (*OWN_HEADINGS, "lot", "adv"))


def as_csv(instruments: Iterable[Instrument]) -> str:
    """The list in Sandown's own form."""
    write_csv(out := io.StringIO(), _table(instruments, FIELDS))
    return out.getvalue()


def _table(instruments: Iterable[Instrument], fields: Sequence[str]) -> list[Sequence[object]]:
    def cell(instrument: Instrument, field: str) -> object:
        value = getattr(instrument, field)
        if field == "fco":
            return "yes" if value else "no"
        return _unambiguous(value) if value and field in PRICES else value

    return [fields, *([cell(each, field) for field in fields] for each in instruments)]


def _unambiguous(price: Price) -> str:
    """Three decimals could be taken for thousands, so they get a fourth."""
    return price_text(price) + "0" * (price % 10 != 0)


def _fault_in(path: Path, layout: Layout) -> Remark | None:
    """What keeps every row from being read."""
    for error in layout.errors:
        return Remark(f"{path} {error}.", f"Choose one with --column {error.field}=HEADING.")
    if "symbol" not in layout.columns:
        return Remark(
            f"{path} needs a row of headings, with one for symbols, such as Code or Kode Saham.",
            "Name any other with --column symbol=HEADING.",
        )
    if not 0 < (rows := len(layout.rows)) <= MOST_INSTRUMENTS:
        return Remark(f"{path} lists {rows:,} instruments, not 1 to {MOST_INSTRUMENTS:,}.")
    return None


def _other_market(origin: str | None, profile: Profile) -> str | None:
    if origin is None or origin == profile.name.lower():
        return None
    return origin if read_profile(origin).currency != profile.currency else None


def _with_rows(
    preview: ListPreview, layout: Layout, profile: Profile, choices: ListChoices
) -> ListPreview:
    """Raises ValueError if the heading of the prices names another market's currency."""
    prices = Prices(layout, profile, choices.prices_in, mark := layout.decimal_mark())
    conventions = Conventions(mark, layout.day_first(), layout.units.scale(prices.unit))
    reader = RowReader(layout, profile, choices, prices, conventions)
    preview = replace(preview, unit=prices.unit, rows=tuple(map(reader.read, layout.rows)))
    if layout.own_form and preview.ready:
        preview = replace(preview, other_market=None)
    warnings = [
        *_market_warning(preview),
        prices.warning,
        _lot_warning(layout, profile),
        *reader.warnings(),
    ]
    if layout.passed_over:
        warnings.append(Remark(f"There is no instrument in {rows_text(layout.passed_over)}."))
    return replace(
        preview,
        warnings=tuple(filter(None, warnings)),
        notes=tuple(_notes(preview, layout, profile)),
    )


def _market_warning(preview: ListPreview) -> Iterator[Remark]:
    if market := preview.other_market:
        yield Remark(
            f"This looks like a list of {market.upper()} shares, from {BUILT_IN[market]}.",
            f"To trade it by that exchange's rules, add --market {market}.",
        )


def _lot_warning(layout: Layout, profile: Profile) -> Remark | None:
    if not layout.own_form or profile.units.lot == 1 or "" not in layout.column("lot"):
        return None
    return Remark(
        f"A row with no lot trades in lots of 1, since the list is in Sandown's own form. "
        f"The usual lot on {profile.name} is {profile.units.lot:,}."
    )


def _notes(preview: ListPreview, layout: Layout, profile: Profile) -> Iterator[Remark]:
    if not layout.own_form:
        read = [f"{layout.title(x)} as {x}" for x in layout.columns if layout.title(x) != x]
        yield from [Remark(f"Sandown reads {listed(read)}.")] * bool(read)
        used = [f"{x} is {text}" for x, text in preview.defaults.items() if x not in layout.columns]
        yield from [Remark(f"By default, {listed(used)}.")] * bool(used)
    if "segment" not in layout.columns:
        usual = preview.defaults["segment"]
        if others := [
            x.number for x in preview.rows if x.instrument and x.instrument.segment != usual
        ]:
            yield Remark(
                f"The price is too low for the circuit breakers of {usual} in "
                f"{rows_text(others, limit=8)}, so the segment there is a wider one."
            )
    if unread := [repr(heading) for heading in layout.unread()]:
        subject = f"column {unread[0]} is" if len(unread) == 1 else f"columns {listed(unread)} are"
        yield Remark(f"The {subject} not read.")
    unpriced = [row for row in preview.rows if row.unpriced]
    if skipped := [row.number for row in unpriced if row.left_out]:
        yield Remark(f"For want of a price, Sandown leaves out {rows_text(skipped)}.")
    given = defaultdict(list)
    for row in unpriced:
        if row.instrument:
            given[row.instrument.previous_close].append(row.number)
    for price, numbers in given.items():
        amount = f"{readable(price)} {profile.units.name}"
        yield Remark(f"For want of a price, Sandown gives {amount} to {rows_text(numbers)}.")


def _refusal(path: Path, preview: ListPreview) -> str:
    """One line that names every bad row, and then the options that would help."""
    elsewhere = [str(each) for each in _market_warning(preview)]
    if preview.fault:
        return " ".join([str(preview.fault), *elsewhere])
    rows: dict[Remark, list[int]] = defaultdict(list)
    for row in preview.rows:
        for fault in [_no_price(preview)] if row.lacks_price else row.faults:
            rows[fault].append(row.number)
    if not rows:
        return f"{path} has no row with a price, so nothing is left to list."
    causes = list(rows.items())
    parts = [f"{rows_text(numbers)}, {fault.text}" for fault, numbers in causes[:_MOST_CAUSES]]
    if rest := [number for _, numbers in causes[_MOST_CAUSES:] for number in numbers]:
        parts.append(f"and more in {rows_text(rest)}")
    advice = dict.fromkeys(fault.advice for fault in rows if fault.advice)
    return " ".join([f"{path}, {'; '.join(parts)}.", *advice, *elsewhere])


def _no_price(preview: ListPreview) -> Remark:
    default = f"--unpriced PRICE, in {preview.unit_names[PriceUnit.MINOR]}"
    if (index := preview.columns.get("previous_close")) is None:
        advice = f"Name one with --column previous_close=HEADING, or add {default}."
        return Remark("previous_close: the list has no column of prices", advice)
    advice = f"Leave out the rows that have none with --unpriced skip, or add {default}."
    return Remark(
        f"column {column_title('previous_close', preview.headings[index])}: there is no price",
        advice,
    )
