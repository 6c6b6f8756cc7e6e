"""What Sandown tells the user about an instrument list as a whole."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from pathlib import Path

from app.setup.lists.headings import column_title
from app.setup.lists.layout import Layout
from app.setup.lists.words import letters
from app.setup.profiles import BUILT_IN
from engine.model.prices import readable
from engine.model.reference.profile import Profile
from engine.model.wording import listed
from gateways.api.lists import ListMessage, ListPreview, PriceUnit, rows_text

MAX_INSTRUMENTS = 5_000
_MAX_CAUSES = 20
"""How many faults a refusal explains. It only names the rows of the rest."""


def file_fault(path: Path, layout: Layout) -> ListMessage | None:
    """The fault that keeps the whole file from being read, if there is one."""
    if error := next(iter(layout.errors), None):
        return ListMessage(f"{path} {error}.", f"Choose one with --column {error.field}=HEADING.")
    if "symbol" not in layout.columns:
        return ListMessage(
            f"{path} needs a row of headings, with one for symbols, such as Code or Kode Saham.",
            "Name any other with --column symbol=HEADING.",
        )
    rows = len(layout.rows)
    if not 0 < rows <= MAX_INSTRUMENTS:
        return ListMessage(f"{path} lists {rows:,} instruments, not 1 to {MAX_INSTRUMENTS:,}.")
    return None


def warnings_about(preview: ListPreview, layout: Layout, profile: Profile) -> Iterator[ListMessage]:
    if preview.other_market:
        yield _other_market(preview.other_market)
    if layout.own_form and profile.units.lot != 1 and "" in layout.column("lot"):
        yield ListMessage(
            "A row with no lot trades in lots of 1, since the list is in Sandown's own form. "
            f"The usual lot on {profile.name} is {profile.units.lot:,}."
        )
    if not layout.own_form and letters(layout.cell(layout.headings, "lot")) == "lot":
        usual = profile.units.lot
        if rows := [
            row.number for row in preview.rows if row.instrument and row.instrument.lot != usual
        ]:
            yield ListMessage(
                f"The column Lot is read as the shares in a lot, so the lot is not {usual:,} in "
                f"{rows_text(rows, limit=8)}.",
                "If it counts lots held or traded, add --column lot= to read no column.",
            )
    if layout.skipped_numbers:
        yield ListMessage(f"There is no instrument in {rows_text(layout.skipped_numbers)}.")


def notes_about(preview: ListPreview, layout: Layout, profile: Profile) -> Iterator[ListMessage]:
    """Yield notes on how the list was read, for the command line.

    The Import dialog shows as much.
    """
    if not layout.own_form:
        yield from _columns_and_defaults(preview, layout)
    if unread := [repr(heading) for heading in layout.unread_headings()]:
        subject = f"column {unread[0]} is" if len(unread) == 1 else f"columns {listed(unread)} are"
        yield ListMessage(f"The {subject} not read.")
    if "underlying" not in layout.columns and (
        warrants := [
            row.number for row in preview.rows if row.instrument and row.instrument.underlying
        ]
    ):
        yield ListMessage(
            f"The warrant follows the share that it names in {rows_text(warrants, limit=8)}."
        )
    outcomes = defaultdict(list)
    for row in preview.rows:
        if row.unpriced and row.left_out:
            outcomes["leaves out"].append(row.number)
        elif row.unpriced and row.instrument:
            price = readable(row.instrument.previous_close)
            outcomes[f"gives {price} {profile.units.name} to"].append(row.number)
    for outcome, numbers in outcomes.items():
        yield ListMessage(f"For want of a price, Sandown {outcome} {rows_text(numbers)}.")


def refusal_message(path: Path, preview: ListPreview) -> str:
    """The error for a list that is refused: every bad row, then the options that would help."""
    elsewhere = [str(_other_market(preview.other_market))] if preview.other_market else []
    if preview.fault:
        return " ".join([str(preview.fault), *elsewhere])
    rows: dict[ListMessage, list[int]] = defaultdict(list)
    for row in preview.rows:
        for fault in [_no_price(preview)] if row.lacks_price else row.faults:
            rows[fault].append(row.number)
    if not rows:
        return f"{path} has no row with a price, so nothing is left to list."
    return " ".join([bad_rows_message(path, rows), *elsewhere])


def bad_rows_message(path: Path, rows: Mapping[ListMessage, list[int]]) -> str:
    """Name the rows that have each fault, and then give the faults' advice."""
    causes = list(rows.items())
    parts = [f"{rows_text(numbers)}, {fault.text}" for fault, numbers in causes[:_MAX_CAUSES]]
    if rest := [number for _, numbers in causes[_MAX_CAUSES:] for number in numbers]:
        parts.append(f"and more in {rows_text(rest)}")
    advice = dict.fromkeys(fault.advice for fault in rows if fault.advice)
    return " ".join([f"{path}, {'; '.join(parts)}.", *advice])


def _columns_and_defaults(preview: ListPreview, layout: Layout) -> Iterator[ListMessage]:
    read = [
        f"{layout.title(field)} as {field}"
        for field in layout.columns
        if layout.title(field) != field
    ]
    if read:
        yield ListMessage(f"Sandown reads {listed(read)}.")
    defaults = {
        field: text for field, text in preview.defaults.items() if field not in layout.columns
    }
    if defaults:
        phrases = [f"{field} is {text}" for field, text in defaults.items()]
        yield ListMessage(f"By default, {listed(phrases)}.")
    if usual := defaults.get("segment"):
        rows = [
            row.number for row in preview.rows if row.instrument and row.instrument.segment != usual
        ]
        if rows:
            yield ListMessage(
                f"The price is too low for the circuit breakers of {usual} in "
                f"{rows_text(rows, limit=8)}, so the segment there is a laxer one."
            )


def _other_market(market: str) -> ListMessage:
    return ListMessage(
        f"This looks like a list of {market.upper()} shares, from {BUILT_IN[market]}.",
        f"To trade it by that exchange's rules, add --market {market}.",
    )


def _no_price(preview: ListPreview) -> ListMessage:
    default = f"--unpriced PRICE, in {preview.unit_names[PriceUnit.MINOR]}"
    if (index := preview.columns.get("previous_close")) is None:
        advice = f"Name one with --column previous_close=HEADING, or add {default}."
        return ListMessage("previous_close: the list has no column of prices", advice)
    title = column_title("previous_close", preview.headings[index])
    advice = f"Leave out the rows that have none with --unpriced skip, or add {default}."
    return ListMessage(f"column {title}: there is no price", advice)
