"""Reads an instrument list, as an exchange or a broker publishes it or in Sandown's own form.

`preview_list` reads a file as far as it can and says what it made of every row. The Import dialog
shows that, and `read_instruments` turns it into instruments or into one error message.
"""

import io
import logging
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from app.setup.lists.cells import FIELDS, PRICES, Conventions
from app.setup.lists.headings import OWN_HEADINGS, HeadingMatcher
from app.setup.lists.layout import Layout
from app.setup.lists.messages import file_fault, notes_about, refusal_message, warnings_about
from app.setup.lists.price_units import PriceUnits
from app.setup.lists.prices import PriceReader
from app.setup.lists.rows import RowReader, default_lot, default_segment
from app.setup.lists.sheets import read_sheet
from app.setup.profiles import read_profile
from engine.model.prices import Price, price_text
from engine.model.reference.instruments import Instrument
from engine.model.reference.profile import Profile
from gateways.api.errors import UserError
from gateways.api.lists import ListChoices, ListMessage, ListPreview
from gateways.api.spreadsheet import write_csv

_TEMPLATE_ROWS = 3
_NO_CHOICES = ListChoices()

log = logging.getLogger(__name__)


def read_instruments(
    path: Path, profile: Profile, choices: ListChoices = _NO_CHOICES
) -> tuple[Instrument, ...]:
    """Return a list's instruments, and log what was assumed or passed over.

    Raises a UserError that names every bad row.
    """
    preview = preview_list(path, profile, choices)
    if not preview.ready:
        raise UserError(refusal_message(path, preview))
    for remark in *preview.notes, *preview.warnings:
        log.warning("%s: %s", path.name, remark)
    return preview.instruments


def preview_list(path: Path, profile: Profile, choices: ListChoices = _NO_CHOICES) -> ListPreview:
    """Describe what each row would become.

    Raises UserError only if the file is not a table at all.
    """
    units = PriceUnits(profile)
    matcher = HeadingMatcher(choices.columns, units)
    sheet = read_sheet(path, matcher.score)
    if choices.digest not in (None, sheet.digest):
        raise UserError(f"{path.name} has changed since it was previewed.")
    layout = Layout(sheet, matcher, units)
    preview = ListPreview(
        headings=tuple(" ".join(str(heading).split())[:40] for heading in layout.headings),
        columns=layout.columns,
        defaults={
            "id": "counted from 1",
            "name": "the symbol",
            "segment": default_segment(profile),
            "lot": f"{default_lot(layout, profile):,}",
        },
        unit_names=units.names,
        fault=file_fault(path, layout),
        other_market=_other_market(layout.home_market(), profile),
        digest=sheet.digest,
    )
    if preview.fault:
        return preview
    try:
        return _with_rows(preview, layout, profile, choices)
    except ValueError as error:
        fault = ListMessage(f"{path}, column {layout.title('previous_close')}: {error}.")
        return replace(preview, fault=fault)


def template_rows(profile: Profile, examples: Path) -> list[Sequence[object]]:
    """The rows of a short list in Sandown's own form, for a user to add to."""
    first = preview_list(examples, profile).instruments[:_TEMPLATE_ROWS]
    return _table(first, (*OWN_HEADINGS, "lot", "adv"))


def as_csv(instruments: Iterable[Instrument]) -> str:
    """The list in Sandown's own form."""
    out = io.StringIO()
    write_csv(out, _table(instruments, FIELDS))
    return out.getvalue()


def _table(instruments: Iterable[Instrument], fields: Sequence[str]) -> list[Sequence[object]]:
    def cell(instrument: Instrument, field: str) -> object:
        value = getattr(instrument, field)
        if field == "gearing" and not instrument.underlying:
            return None
        if field == "fco":
            return "yes" if value else "no"
        return _unambiguous(value) if value and field in PRICES else value

    return [fields, *([cell(instrument, field) for field in fields] for instrument in instruments)]


def _unambiguous(price: Price) -> str:
    """A price as text. Three decimals could be read as thousands, so they get a fourth."""
    return f"{price_text(price)}0" if price % 10 else price_text(price)


def _other_market(origin: str | None, profile: Profile) -> str | None:
    """The built-in market that a list seems to be from, if its currency is not this profile's."""
    if origin is None or origin == profile.name.lower():
        return None
    return origin if read_profile(origin).currency != profile.currency else None


def _with_rows(
    preview: ListPreview, layout: Layout, profile: Profile, choices: ListChoices
) -> ListPreview:
    """Add the rows to a preview. Raises ValueError if the prices' heading names a wrong unit."""
    mark = layout.decimal_mark()
    prices = PriceReader(layout, profile, choices.prices_in, mark)
    conventions = Conventions(mark, layout.day_first(), layout.units.scale(prices.unit))
    reader = RowReader(layout, profile, choices, prices, conventions)
    preview = replace(preview, unit=prices.unit, rows=reader.read_all())
    if layout.own_form and preview.ready:
        preview = replace(preview, other_market=None)
    warnings = *warnings_about(preview, layout, profile), prices.warning, *reader.warnings()
    notes = tuple(notes_about(preview, layout, profile))
    return replace(preview, warnings=tuple(filter(None, warnings)), notes=notes)
