"""The built-in lessons and the user's own, and the courses that order them and the cases."""

from collections.abc import Container
from functools import lru_cache
from pathlib import Path
from typing import Annotated

from msgspec import Meta

from app.setup.files import read_toml
from app.training.lesson import Lesson
from app.training.reading import card_warning, read_lesson, warnings_of
from engine.model.reference.profile import Settings
from gateways.api.errors import UserError
from gateways.api.training import Course, CourseEntry, LessonCard
from resources import path_of

COURSE = "course.toml"
MAX_LESSONS = 500
_BUILT_IN = path_of("training/lessons")


_Names = Annotated[tuple[Annotated[str, Meta(max_length=300)], ...], Meta(max_length=1_000)]


class _Course(Settings):
    title: Annotated[str, Meta(min_length=1, max_length=60)]
    lessons: _Names = ()
    """Lessons and cases, in order. A name that a lesson and a case share means the lesson."""
    cases: _Names = ()
    summary: Annotated[str, Meta(max_length=400)] = ""


class Courses(Settings):
    """The shape of a `course.toml`."""

    courses: Annotated[tuple[_Course, ...], Meta(max_length=1_000)]


def files_of(built_in: Path, folder: Path) -> dict[str, Path]:
    """The lessons' or cases' files by name. One in the user's `folder` replaces a built-in one."""
    own = sorted(folder.glob("*.toml"))[:MAX_LESSONS]
    return {
        path.stem: path for path in (*sorted(built_in.glob("*.toml")), *own) if path.name != COURSE
    }


class Library:
    """The lessons on offer, and the courses that put them and the cases in order.

    `folder` has the user's lessons, and the user's cases are in `cases` beside it.
    """

    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def paths(self) -> dict[str, Path]:
        return files_of(_BUILT_IN, self.folder)

    def cards(self) -> list[LessonCard]:
        """A card for each lesson, in order. A faulty file has a card too, which gives the fault."""
        paths = self.paths()
        placed, faults = self._placed(paths)
        cards = [
            _card(x.id, course.title, paths[x.id]) for x, course in placed.items() if not x.is_case
        ]
        return cards + faults

    def courses(self) -> list[Course]:
        """The courses that have anything in them. Those with one title make one course."""
        placed, faults = self._placed(self.paths())
        placed |= {CourseEntry(fault.id): _UNPLACED for fault in faults}
        entries: dict[str, list[CourseEntry]] = {}
        summaries: dict[str, str] = {}
        for entry, course in placed.items():
            entries.setdefault(course.title, []).append(entry)
            summaries[course.title] = summaries.get(course.title) or course.summary
        return [Course(title, tuple(own), summaries[title]) for title, own in entries.items()]

    def _placed(
        self, lessons: dict[str, Path]
    ) -> tuple[dict[CourseEntry, _Course], list[LessonCard]]:
        """Each lesson and case with the first course that names it, and a card for each fault."""
        cases = files_of(_BUILT_IN.parent / "cases", self.folder.parent / "cases")
        known = dict.fromkeys(
            [*map(CourseEntry, lessons), *(CourseEntry(name, is_case=True) for name in cases)]
        )
        placed: dict[CourseEntry, _Course] = {}
        faults = []
        for path in filter(Path.is_file, (self.folder / COURSE, _BUILT_IN / COURSE)):
            try:
                for entry, course in _courses_in(path, known).items():
                    placed.setdefault(entry, course)
            except UserError as error:
                faults.append(LessonCard(COURSE, _UNPLACED.title, COURSE, problem=str(error)))
        return placed | {entry: _UNPLACED for entry in known if entry not in placed}, faults


_UNPLACED = _Course("Your own")


def _courses_in(path: Path, known: Container[CourseEntry]) -> dict[CourseEntry, _Course]:
    """The course of each lesson and case that a file names, in the file's order."""
    courses = {}
    for course in read_toml(path, Courses).courses:
        for kind, names in ("lesson", course.lessons), ("case", course.cases):
            for name in (name.removesuffix(".toml") for name in names):
                is_lesson = kind == "lesson" and CourseEntry(name) in known
                if (entry := CourseEntry(name, is_case=not is_lesson)) not in known:
                    raise UserError(f"{path} names the {kind} {name[:60]!r}, which has no file.")
                courses[entry] = course
    return courses


def card_of(lesson: Lesson, path: Path, course: str = "") -> LessonCard:
    """A lesson's card, with its first warning.

    The built-in lessons are left for the tests to lint.
    """
    warnings = [] if path.parent == _BUILT_IN else warnings_of(lesson, path)
    warning = card_warning("lesson", warnings)
    about = lesson.title, lesson.desk, lesson.minutes, lesson.summary
    return LessonCard(path.stem, course, *about, warning=warning, teaches=lesson.teaches)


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
