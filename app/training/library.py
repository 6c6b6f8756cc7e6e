"""The built-in lessons and the user's own, in the order of their courses."""

from functools import lru_cache
from pathlib import Path
from typing import Annotated

from msgspec import Meta

from app.setup.files import read_toml
from app.training.lesson import Lesson
from app.training.reading import read_lesson, warnings_of
from app.training.spelling import KNOWN_VALUES
from engine.model.reference.profile import Settings
from gateways.api.errors import UserError
from gateways.api.training import LessonCard
from resources import path_of

COURSE = "course.toml"
MAX_LESSONS = 500
DEMO = path_of("training/demo.toml")
_BUILT_IN = path_of("training/lessons")


class _Course(Settings):
    title: Annotated[str, Meta(min_length=1, max_length=60)]
    lessons: Annotated[tuple[Annotated[str, Meta(max_length=300)], ...], Meta(max_length=1_000)]


class Courses(Settings):
    """The shape of a `course.toml`."""

    courses: Annotated[tuple[_Course, ...], Meta(max_length=1_000)]


class Library:
    """The lessons on offer. One in the user's `folder` replaces a built-in one of the same name."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def paths(self) -> dict[str, Path]:
        own = sorted(self.folder.glob("*.toml"))[:MAX_LESSONS]
        return {
            path.stem: path
            for path in (*sorted(_BUILT_IN.glob("*.toml")), *own)
            if path.name != COURSE
        }

    def cards(self) -> list[LessonCard]:
        """A card for each lesson, in order. A faulty file has a card too, which gives the fault."""
        paths = self.paths()
        courses: dict[str, str] = {}
        faults = []
        for path in filter(Path.is_file, (self.folder / COURSE, _BUILT_IN / COURSE)):
            try:
                for name, title in _courses_in(path, paths).items():
                    courses.setdefault(name, title)
            except UserError as error:
                faults.append(LessonCard(COURSE, "Your own", COURSE, problem=str(error)))
        unplaced = {name: "Your own" for name in paths if name not in courses}
        return [
            *(_card(name, course, paths[name]) for name, course in (courses | unplaced).items()),
            *faults,
        ]


def _courses_in(path: Path, known: dict[str, Path]) -> dict[str, str]:
    """The title of each lesson's course, by the lesson's name, in the file's order."""
    courses = read_toml(path, Courses).courses
    titles = {
        name.removesuffix(".toml"): course.title for course in courses for name in course.lessons
    }
    if missing := [name for name in titles if name not in known]:
        raise UserError(f"{path} names the lesson {missing[0][:60]!r}, which has no file.")
    return titles


def card_of(lesson: Lesson, path: Path, course: str = "") -> LessonCard:
    """A lesson's card, with its first warning.

    The built-in lessons are left for the tests to lint.
    """
    warnings = [] if path.parent in (_BUILT_IN, DEMO.parent) else warnings_of(lesson, path)
    warning = ""
    if warnings:
        first = warnings[0].partition(KNOWN_VALUES)[0]
        warning = f"This lesson may mark wrongly. {first} For more, run sandown lesson check."
    about = lesson.title, lesson.desk, lesson.minutes, lesson.summary
    return LessonCard(path.stem, course, *about, warning=warning)


def _card(name: str, course: str, path: Path) -> LessonCard:
    try:
        stat = path.stat()
        return _cached_card(path, course, stat.st_mtime_ns, stat.st_size)
    except (UserError, OSError) as error:
        return LessonCard(name, course, path.name, problem=str(error))


@lru_cache(maxsize=MAX_LESSONS)
def _cached_card(path: Path, course: str, *version: int) -> LessonCard:
    """`version` is only part of the cache's key, so that a file is read again once it changes."""
    return card_of(read_lesson(path), path, course)
