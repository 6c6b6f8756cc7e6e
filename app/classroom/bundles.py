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
    """Returns a lesson's title and bundle. Raises UserError if the lesson cannot even begin."""
    lesson = read_lesson(path)
    seed = secrets.randbelow(1_000_000)
    names = [path.name]
    with locating_errors(path):
        LessonRun(lesson, seed, path.parent).market.journal.close()
    if (profile := lesson.market.profile) not in BUILT_IN:
        files = read_profile(str(path.parent / profile)).files
        named = profile, files.instruments, files.firms, files.crowd
        names += [name for name in named if (path.parent / name).is_file()]
    _check_names(names)
    return lesson.title, LessonBundle(
        path.stem, seed, {name: read_text(path.parent / name) for name in names}
    )


def unpack(bundle: LessonBundle, folder: Path) -> Path:
    """Write a bundle's files into a folder. Returns the path of the lesson's file."""
    lesson_file = f"{bundle.lesson}.toml"
    _check_names([*bundle.files, lesson_file])
    for name, text in bundle.files.items():
        (folder / name).write_bytes(text.encode())
    return folder / lesson_file


def _check_names(names: list[str]) -> None:
    for name in names:
        if not _PLAIN_NAME.fullmatch(name):
            raise UserError(f"For a class, {name[:80]} must be in the lesson's own folder.")
