"""The gradebook as rows for a spreadsheet."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from engine.model.times import SECOND
from gateways.api.grade_grid import (
    SELF_REPORTED,
    WHICH_COUNTS,
    Exercise,
    GradeCell,
    GradeGrid,
    finished_at,
    objectives_by_key,
    result_of,
)
from gateways.api.gradebook import Grade
from gateways.api.spreadsheet import save_csv, save_xlsx
from gateways.api.training import Attempt

Rows = Iterator[Sequence[object]]
_OF_AN_EXERCISE = "score", "result", "date", "self-reported"


def save_grid_as_csv(path: Path, grid: GradeGrid) -> None:
    """Saves a row for each trainee, with every objective. Raises OSError if it cannot."""
    save_csv(path, _grid_rows(grid, with_objectives=True))


def save_grid_as_xlsx(path: Path, grid: GradeGrid) -> None:
    """Saves the grid, its objectives and every attempt. Raises OSError if it cannot."""
    notes = [
        ("Note", "Text"),
        ("Classes", grid.scope or "All"),
        ("Scores", f"A score is out of 100. {WHICH_COUNTS}"),
        ("Self-reported", SELF_REPORTED),
    ]
    sheets = {
        "Gradebook": _grid_rows(grid, with_objectives=False),
        "Objectives": _objective_rows(grid),
        "Attempts": _attempt_rows(grid),
        "Notes": iter(notes),
    }
    save_xlsx(path, sheets)


def lesson_result_rows(grid: GradeGrid, attempts: Mapping[int, Attempt]) -> Rows:
    """Yields a row for each objective of the grid's `attempts`, which are by their grades' IDs."""
    yield (
        *("learner", "finished", "lesson", "seed", "percent", "passed"),
        *("objective", "points", "earned", "seconds_to_react", "self_reported"),
    )
    grades = {x.id: x for row in grid.rows for cell in row.cells.values() for x in cell.grades}
    for grade_id in filter(grades.__contains__, attempts):
        attempt, self_reported = attempts[grade_id], grades[grade_id].self_reported
        finished = f"{attempt.finished:%Y-%m-%d %H:%M}" if attempt.finished else ""
        identity = attempt.learner, finished, attempt.title, attempt.seed
        result = attempt.percent, _yes_or_no(attempt.passed)
        for score in attempt.scores:
            seconds = None if score.reaction is None else score.reaction / SECOND
            objective = score.title, score.points, score.points if score.met else 0, seconds
            yield *identity, *result, *objective, _yes_or_no(self_reported)


def _grid_rows(grid: GradeGrid, *, with_objectives: bool) -> Rows:
    def titles(exercise: Exercise) -> Iterator[str]:
        objectives = exercise.objectives.values() if with_objectives else ()
        for part in *_OF_AN_EXERCISE, *(f"points for {title}" for title in objectives):
            yield f"{exercise.title}, {part}"

    def cells(exercise: Exercise, cell: GradeCell | None) -> Iterator[object]:
        grade = cell and cell.counted
        if grade:
            finished = finished_at(grade)
            yield _number(grade.score)
            yield from (result_of(grade), finished and finished.date(), _self_reported(grade))
        else:
            yield from (None for _ in _OF_AN_EXERCISE)
        if with_objectives:
            earned = objectives_by_key(grade) if grade else {}
            for key in exercise.objectives:
                yield _number(earned[key].earned) if key in earned else None

    yield ["Trainee", "Passes", "Average", *(x for each in grid.exercises for x in titles(each))]
    for row in grid.rows:
        figures = (x for each in grid.exercises for x in cells(each, row.cells.get(each)))
        yield [row.trainee.name, row.passes, _number(row.average), *figures]


def _objective_rows(grid: GradeGrid) -> Rows:
    yield "Trainee", "Exercise", "Objective", "Points", "Earned", "Date", "Self-reported"
    for row in grid.rows:
        for exercise in filter(row.cells.__contains__, grid.exercises):
            grade = row.cells[exercise].counted
            finished = finished_at(grade)
            for key, objective in objectives_by_key(grade).items():
                yield (
                    *(row.trainee.name, exercise.title, exercise.objectives[key]),
                    *(_number(objective.points), _number(objective.earned)),
                    *(finished and finished.date(), _self_reported(grade)),
                )


def _attempt_rows(grid: GradeGrid) -> Rows:
    yield (
        *("Trainee", "Exercise", "Kind", "Class", "Finished", "Score", "Result", "Counts"),
        *("Self-reported", "Starts", "Penalty points", "Seed", "Name at the time"),
    )
    for row in grid.rows:
        for exercise in filter(row.cells.__contains__, grid.exercises):
            cell = row.cells[exercise]
            for grade in cell.grades:
                yield (
                    *(row.trainee.name, exercise.title, exercise.kind.value),
                    *(grid.class_titles.get(grade.class_number), finished_at(grade)),
                    *(_number(grade.score), result_of(grade), _yes_or_no(grade is cell.counted)),
                    *(_self_reported(grade), grade.starts, _number(grade.penalties)),
                    *(grade.seed, grade.name),
                )


def _number(value: float | None) -> float | None:
    if value is None:
        return None
    value = round(value, 1)
    return int(value) if value % 1 == 0 else value


def _self_reported(grade: Grade) -> str | None:
    return None if grade.score is None else _yes_or_no(grade.self_reported)


def _yes_or_no(condition: bool) -> str:
    return "yes" if condition else "no"
