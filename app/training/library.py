"""The lessons that ship, and the user's own, in the order of their courses."""

from functools import lru_cache
from pathlib import Path
from typing import Annotated

from msgspec import Meta

from app.setup.files import read_toml
from app.training.lesson import Lesson
from app.training.reading import read_lesson
from engine.reference.profile import Settings
from gateways.errors import UserError
from gateways.training import Card
from resources import path_of

COURSE = "course.toml"
MOST_LESSONS = 500
DEMO = path_of("training/demo.toml")
_BUILT_IN = path_of("training/lessons")


class _Course(Settings):
    title: Annotated[str, Meta(min_length=1, max_length=60)]
    lessons: tuple[str, ...]


class _Courses(Settings):
    courses: tuple[_Course, ...]


class Library:
    def __init__(self, folder: Path) -> None:
        """A user's lesson takes the place of one that ships under the same name."""
        self.folder = folder

    def paths(self) -> dict[str, Path]:
        own = sorted(self.folder.glob("*.toml"))[:MOST_LESSONS]
        return {x.stem: x for x in (*sorted(_BUILT_IN.glob("*.toml")), *own) if x.name != COURSE}

    def cards(self) -> list[Card]:
        """A file that is faulty has a card too, which says how."""
        paths, placed, faults = self.paths(), dict[str, str](), []
        for path in filter(Path.is_file, (self.folder / COURSE, _BUILT_IN / COURSE)):
            try:
                for name, title in _courses_in(path, paths).items():
                    placed.setdefault(name, title)
            except UserError as error:
                faults.append(Card(COURSE, "Your own", COURSE, problem=str(error)))
        rest = {name: "Your own" for name in paths if name not in placed}
        return [*(_card(x, course, paths[x]) for x, course in (placed | rest).items()), *faults]


def _courses_in(path: Path, known: dict[str, Path]) -> dict[str, str]:
    """Each lesson's course, in order."""
    courses = read_toml(path, _Courses).courses
    placed = {name.removesuffix(".toml"): each.title for each in courses for name in each.lessons}
    if missing := [name for name in placed if name not in known]:
        raise UserError(f"{path} names the lesson {missing[0][:60]!r}, which has no file.")
    return placed


def _card(name: str, course: str, path: Path) -> Card:
    try:
        stat = path.stat()
        lesson = _read(path, stat.st_mtime_ns, stat.st_size)
    except (UserError, OSError) as error:
        return Card(name, course, path.name, problem=str(error))
    return Card(name, course, lesson.title, lesson.desk, lesson.minutes, lesson.summary)


@lru_cache(maxsize=MOST_LESSONS)
def _read(path: Path, *version: int) -> Lesson:
    return read_lesson(path)
