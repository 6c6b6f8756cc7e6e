"""The gradebook as a grid of trainees by exercise, which the window and every export share."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple

from msgspec.structs import replace

from gateways.api.classroom import LessonOutcome
from gateways.api.gradebook import (
    NO_CLASS,
    ExerciseKind,
    Grade,
    GradebookContents,
    ObjectiveGrade,
    Trainee,
)

WHICH_COUNTS = "The best attempt counts: a pass before a fail, then the score, then the earliest."
SELF_REPORTED = "Reported by the seat's own Sandown, and not checked by the host."
OUTSIDE_A_CLASS = "Outside a class"

ObjectiveKey = tuple[str, int]
"""An objective's title without its numbers, and how many before it have the same."""

_NUMBER = re.compile(r"(?<![^\W_])\d(?:[\d,.:]*\d)?")
_PROGRESS = list(LessonOutcome)


@dataclass(eq=False)
class Exercise:
    """A lesson or a case: one column of the grid."""

    kind: ExerciseKind
    id: str
    title: str
    objectives: dict[ObjectiveKey, str] = field(default_factory=dict)
    """The title of each objective. A number that differs between attempts is an ellipsis."""


class GradeCell(NamedTuple):
    grades: Sequence[Grade]
    """One trainee's attempts at one exercise, oldest first."""
    counted: Grade


class GradeRow(NamedTuple):
    trainee: Trainee
    cells: dict[Exercise, GradeCell]

    @property
    def passes(self) -> int:
        return sum(cell.counted.passed for cell in self.cells.values())

    @property
    def average(self) -> float | None:
        """The mean of the scores that count."""
        scores = [x.counted.score for x in self.cells.values() if x.counted.score is not None]
        return round(sum(scores) / len(scores), 1) if scores else None


class GradeGrid(NamedTuple):
    exercises: Sequence[Exercise]
    rows: Sequence[GradeRow]
    class_titles: dict[int, str]
    scope: str = ""
    """The title of the one class that the grid has, or empty if it has them all."""

    def named(self, text: str) -> "GradeGrid":
        """Returns the grid of the trainees whose names have every word of `text`."""
        words = text.casefold().split()
        rows = [row for row in self.rows if all(x in row.trainee.name.casefold() for x in words)]
        used = {exercise for row in rows for exercise in row.cells}
        return self._replace(exercises=[x for x in self.exercises if x in used], rows=rows)


def grid_of(contents: GradebookContents, class_number: int | None = None) -> GradeGrid:
    """Returns the grid of one class's work, or of everything. Its rows are in order of name."""
    ids = {(x.kind, x.title): x.exercise for x in contents.grades if x.exercise}
    exercises: dict[tuple[ExerciseKind, str, str], Exercise] = {}
    grades = defaultdict[int, dict[Exercise, list[Grade]]](lambda: defaultdict(list))
    seen: set[tuple[Exercise, tuple[str, ...]]] = set()
    for grade in _without_copies(contents.grades):
        if class_number not in (None, grade.class_number):
            continue
        known_id = grade.exercise or ids.get((grade.kind, grade.title), "")
        key = grade.kind, known_id, "" if known_id else grade.title
        if (exercise := exercises.get(key)) is None:
            exercise = exercises[key] = Exercise(grade.kind, known_id, grade.title)
        exercise.title = grade.title
        if (titles := (exercise, tuple(x.title for x in grade.objectives))) not in seen:
            seen.add(titles)
            _add_objectives(exercise, grade)
        grades[grade.trainee][exercise].append(grade)
    _tell_titles_apart(exercises.values())
    rows = [
        GradeRow(trainee, {x: _cell_of(each) for x, each in grades[trainee.id].items()})
        for trainee in sorted(contents.trainees, key=lambda trainee: trainee.name.casefold())
        if class_number is None or class_number in trainee.classes or trainee.id in grades
    ]
    class_titles = {NO_CLASS: OUTSIDE_A_CLASS, **dict(contents.classes)}
    scope = "" if class_number is None else class_titles.get(class_number, "")
    lessons_first = sorted(exercises.values(), key=lambda x: x.kind is ExerciseKind.CASE)
    return GradeGrid(lessons_first, rows, class_titles, scope)


def objectives_by_key(grade: Grade) -> dict[ObjectiveKey, ObjectiveGrade]:
    keyed: dict[ObjectiveKey, ObjectiveGrade] = {}
    for objective in grade.objectives:
        key = _NUMBER.sub("…", objective.title), 0
        while key in keyed:
            key = key[0], key[1] + 1
        keyed[key] = objective
    return keyed


def result_of(grade: Grade) -> str:
    """Returns "passed", "not passed", or the outcome of a lesson that has no score."""
    if grade.score is None:
        return grade.outcome.value
    return "passed" if grade.passed else "not passed"


def figure(number: float) -> str:
    """Writes a score or points to one decimal place, or to none if it is whole."""
    return f"{round(number, 1):g}"


def finished_at(grade: Grade) -> datetime | None:
    """Returns the time that the clock showed where the grade was recorded, without its zone."""
    return grade.finished and grade.finished.replace(tzinfo=None, microsecond=0)


def _cell_of(grades: list[Grade]) -> GradeCell:
    if len(grades) == 1:
        return GradeCell(grades, grades[0])
    if all(grade.finished for grade in grades):
        grades.sort(key=lambda grade: finished_at(grade) or datetime.min)
    best = max(grades, key=lambda x: (x.passed, _PROGRESS.index(x.outcome), x.score or 0))
    return GradeCell(grades, best)


def _without_copies(grades: Sequence[Grade]) -> Iterator[Grade]:
    """Joins a class's score to the attempt that a seat in the host's own data folder stored."""

    def run_of(grade: Grade) -> tuple[object, ...]:
        return grade.trainee, grade.exercise, grade.seed, grade.score

    own = {run_of(x): x for x in grades if x.class_number == NO_CLASS and x.seed is not None}
    copies = {x.id: own[run_of(x)] for x in grades if x.self_reported and run_of(x) in own}
    copied = {copy.id for copy in copies.values()}
    for grade in grades:
        if (copy := copies.get(grade.id)) and not grade.objectives:
            yield replace(
                copy, class_number=grade.class_number, starts=grade.starts, self_reported=True
            )
        elif grade.id not in copied:
            yield grade


def _add_objectives(exercise: Exercise, grade: Grade) -> None:
    for key, objective in objectives_by_key(grade).items():
        if exercise.objectives.setdefault(key, objective.title) != objective.title:
            exercise.objectives[key] = key[0]


def _tell_titles_apart(exercises: Iterable[Exercise]) -> None:
    exercises = list(exercises)
    titles = Counter(exercise.title for exercise in exercises)
    for exercise in exercises:
        if titles[exercise.title] > 1:
            exercise.title = f"{exercise.title} ({exercise.kind} {exercise.id})".replace(" )", ")")
