"""The built-in cases and the user's own."""

from functools import lru_cache
from pathlib import Path

from msgspec.structs import replace

from app.cases.reading import case_warnings, read_case
from app.training.reading import card_warning
from app.training.spelling import unknown_name_message
from gateways.api.cases import CaseCard
from gateways.api.errors import UserError
from resources import path_of

MAX_CASES = 200
BUILT_IN = path_of("training/cases")
_ORDER = BUILT_IN / "order.txt"
"""The IDs of the built-in cases, in the order in which they are offered."""


class CaseLibrary:
    """The cases on offer. One in the user's `folder` replaces a built-in one of the same name."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def paths(self) -> dict[str, Path]:
        """Returns each case's file by its ID, with the built-in cases first."""
        built_in = {path.stem: path for path in sorted(BUILT_IN.glob("*.toml"))}
        order = _ORDER.read_text("utf-8").split() if _ORDER.is_file() else []
        ordered = {name: built_in[name] for name in order if name in built_in}
        own = sorted(self.folder.glob("*.toml"))[:MAX_CASES]
        return ordered | built_in | {path.stem: path for path in own}

    def path_of(self, case: str) -> Path:
        """Returns a case's file. Raises UserError, which suggests the nearest ID."""
        paths = self.paths()
        if case not in paths:
            message = unknown_name_message("case", case, paths)
            raise UserError(f"{message[0].upper()}{message[1:]}.")
        return paths[case]

    def cards(self) -> list[CaseCard]:
        """Returns a card for each case. A faulty file has a card too, which gives the fault."""
        return [card_of(path) for path in self.paths().values()]


def card_of(path: Path) -> CaseCard:
    try:
        stat = path.stat()
        return _cached_card(path, stat.st_mtime_ns, stat.st_size)
    except (UserError, OSError) as error:
        return CaseCard(path.stem, path.name, problem=str(error))


@lru_cache(maxsize=MAX_CASES)
def _cached_card(path: Path, *version: int) -> CaseCard:
    """`version` is only part of the cache's key. The built-in cases are left for tests to lint."""
    case = read_case(path)
    warnings = [] if path.parent == BUILT_IN else case_warnings(case, path)
    return replace(case.card(path.stem), warning=card_warning("case", warnings))
