"""Copies a case's file with another title, instrument, length, sizes, shocks and weights.

Only the changed values are rewritten, so the copy keeps its comments. A case's speed follows from
its `minutes`, so a new length rescales the timetable and leaves each time of day as it was.
"""

import re
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path, PureWindowsPath
from tempfile import NamedTemporaryFile

from app.cases.case import Case
from app.cases.library import CaseLibrary
from app.cases.players.strategy import Strategy
from app.cases.reading import read_case
from app.cases.round import CaseRound
from app.cases.seats import simulated_entrant
from app.cases.toml_text import KeyPath, TomlText
from app.setup.files import read_text
from app.training.lesson_market import definition_of
from gateways.api.case_service import CaseExistsError, CaseNumber, CaseSettings
from gateways.api.errors import UserError

_MAX_NAME_LENGTH = 60


def settings_of(path: Path) -> CaseSettings:
    """Returns what a copy of a case can change. Raises UserError if the file is faulty."""
    case, text = read_case(path), TomlText(read_text(path))
    numbers = _numbers_of(case, text)
    sizes, shocks, weights = (
        tuple(number for key, number in numbers.items() if key[0] == table)
        for table in ("sizes", "shocks", "roles")
    )
    instruments = tuple(_instruments_for(case, path.parent))
    symbol = case.market.symbols[0]
    return CaseSettings(case.title, symbol, case.minutes, sizes, shocks, weights, instruments)


def save_copy(
    source: Path, settings: CaseSettings, library: CaseLibrary, *, overwrite: bool
) -> Path:
    """Saves a copy in the user's folder, once a round of it has been opened. Raises UserError."""
    target = library.folder / f"{_file_stem(settings.title)}.toml"
    text = _changed_text(source, settings)
    try:
        library.folder.mkdir(parents=True, exist_ok=True)
        # The draft is beside the copy, so that it finds a profile of the user's own.
        with NamedTemporaryFile(dir=library.folder, suffix=".draft", delete=False) as file:
            draft = Path(file.name)
        try:
            draft.write_bytes(text.encode())
            _try_out(draft)
            if not overwrite:
                _refuse_to_replace(target, library)
            target.write_bytes(draft.read_bytes())
        finally:
            draft.unlink()
    except OSError as error:
        raise UserError(f"Cannot write {target}: {error.strerror}.") from error
    return target


def _numbers_of(case: Case, text: TomlText) -> dict[KeyPath, CaseNumber]:
    """A size or a shock is labelled by the comment on its line, or else by its name."""
    numbers: dict[KeyPath, CaseNumber] = {}
    for table, figures in ("sizes", case.sizes), ("shocks", case.shocks):
        for name, value in figures.items():
            label = text.comment_on((table, name)) or name.replace("_", " ").capitalize()
            numbers[table, name] = CaseNumber(label.removesuffix("."), value)
    for role_index, role in enumerate(case.roles):
        for index, criterion in enumerate(role.criteria):
            weight = CaseNumber(criterion.title, criterion.points, role.title)
            numbers["roles", role_index, "criteria", index, "points"] = weight
    return numbers


def _instruments_for(case: Case, folder: Path) -> Iterator[tuple[str, str]]:
    """Yields the case's own instrument and its alternatives, or else the others of its segment."""
    market = case.market
    definition = definition_of(market, folder)
    listed = {x.symbol: x for x in definition.instruments} if definition else {}
    if (own := listed.get(market.symbols[0])) is None:
        raise UserError(f"{market.symbols[0]} is not listed in {market.profile}.")
    for x in listed.values():
        is_alike = (x.segment, x.sub_type) == (own.segment, own.sub_type)
        if x is own or (x.symbol in market.alternatives if market.alternatives else is_alike):
            yield x.symbol, x.name


def _changed_text(source: Path, settings: CaseSettings) -> str:
    case = read_case(source)
    if settings.symbol not in dict(_instruments_for(case, source.parent)):
        raise UserError(f"This case cannot be set in {settings.symbol}.")
    text = TomlText(_with_symbol(read_text(source), case, settings.symbol))
    before = _numbers_of(case, text)
    after = *settings.sizes, *settings.shocks, *settings.weights
    if len(before) != len(after):
        raise UserError(f"{source} has changed. Open the form again.")
    values: dict[KeyPath, str | float] = {
        ("title",): settings.title,
        ("minutes",): settings.minutes,
    }
    for (key, old), new in zip(before.items(), after, strict=True):
        if key[0] == "roles" and (new.value < 0 or new.value % 1):
            raise UserError(f"The weight of “{old.label}” must be a whole number, 0 or more.")
        if key[0] == "sizes" and new.value <= 0 < old.value:
            raise UserError(f"“{old.label}” must be above zero.")
        if new.value != old.value:
            values[key] = new.value
    return text.with_values(values)


def _with_symbol(text: str, case: Case, symbol: str) -> str:
    """Renames the case's first instrument. If the case has the new one too, they change places."""
    old = case.market.symbols[0]
    names = {old: symbol}
    if symbol in (*case.market.symbols, *case.market.alternatives):
        names[symbol] = old
    return re.sub(rf"\b({'|'.join(map(re.escape, names))})\b", lambda found: names[found[0]], text)


def _file_stem(title: str) -> str:
    words = re.findall(r"[^\W_]+", title.lower())
    if not (stem := "-".join(words)[:_MAX_NAME_LENGTH].rstrip("-")):
        raise UserError("Give the copy a title, with a letter or a digit in it.")
    return f"{stem}-case" if PureWindowsPath(stem).is_reserved() else stem


def _try_out(draft: Path) -> None:
    """Reads the draft and opens a round of it, as a class would. Raises UserError."""
    try:
        case = read_case(draft)
        entrant = simulated_entrant(1, case.desks[0], Strategy.NOTHING)
        with closing(CaseRound.create(draft, case, 1, [entrant])) as opened:
            if opened.faults:
                raise UserError(opened.faults[0])
    except UserError as error:
        cause = re.sub(rf"\A{re.escape(str(draft))}(, line \d+)?: ", "", str(error))
        cause = re.sub(r"\A`?minutes`?", "the length", cause)
        raise UserError(f"Nothing was saved, because the copy would be faulty: {cause}") from error


def _refuse_to_replace(target: Path, library: CaseLibrary) -> None:
    if target.exists():
        raise CaseExistsError(f"You already have {target.name}. Change the title, or replace it.")
    if target.stem in library.paths():
        raise CaseExistsError(
            "A copy with this title would take the place of a built-in case. "
            "Change the title, or replace it."
        )
