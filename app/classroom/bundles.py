"""A lesson's files, as they travel from the host to a seat."""

import re
import secrets
from pathlib import Path

from app.setup.files import read_text
from app.setup.profiles import BUILT_IN, read_profile
from app.training.reading import locating_errors, read_lesson
from app.training.run import LessonRun
from gateways.api.classroom import LessonBundle
from gateways.api.errors import UserError

_PLAIN_NAME = re.compile(r"[^./\\:\0][^/\\:\0]{0,200}")


def pack(path: Path) -> tuple[str, LessonBundle]:
    """Returns the title too. A lesson that cannot even begin is refused here."""
    lesson, seed, names = read_lesson(path), secrets.randbelow(1_000_000), [path.name]
    with locating_errors(path):
        LessonRun(lesson, seed, path.parent).market.journal.close()
    if (profile := lesson.market.profile) not in BUILT_IN:
        own = read_profile(str(path.parent / profile)).files
        named = profile, own.instruments, own.firms, own.crowd
        names += [name for name in named if (path.parent / name).is_file()]
    _check_names(names)
    return lesson.title, LessonBundle(
        path.stem, seed, {x: read_text(path.parent / x) for x in names}
    )


def unpack(bundle: LessonBundle, folder: Path) -> Path:
    """Returns the lesson's own file."""
    _check_names([*bundle.files, own := f"{bundle.lesson}.toml"])
    for name, text in bundle.files.items():
        (folder / name).write_bytes(text.encode())
    return folder / own


def _check_names(names: list[str]) -> None:
    for name in names:
        if not _PLAIN_NAME.fullmatch(name):
            raise UserError(f"For a class, {name[:80]} must be in the lesson's own folder.")
