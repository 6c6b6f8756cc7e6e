"""The words for a grade, which the window and the PDF share."""

from engine.model.wording import count
from gateways.api.classroom import LessonOutcome
from gateways.api.grade_grid import GradeCell, figure, finished_at, result_of
from gateways.api.gradebook import Grade


def verdict(grade: Grade) -> str:
    """Returns words such as "Passed, 85" or "Not finished"."""
    result = result_of(grade).capitalize()
    return result if grade.score is None else f"{result}, {figure(grade.score)}"


def tone_of(grade: Grade) -> str:
    if grade.score is None:
        return "muted"
    return "up" if grade.passed else "warning"


def time_text(grade: Grade) -> str:
    if finished := finished_at(grade):
        return f"{finished:%Y-%m-%d %H:%M}"
    return "" if grade.score is None else "No date"


def attempt_count(cell: GradeCell) -> int:
    return sum(grade.outcome is not LessonOutcome.NOT_ATTEMPTED for grade in cell.grades)


def cell_summary(cell: GradeCell) -> str:
    grade, attempts = cell.counted, attempt_count(cell)
    parts = (
        verdict(grade),
        time_text(grade),
        "Self-reported" if grade.self_reported else "",
        f"The best of {count(attempts, 'attempt')}" if attempts > 1 else "",
    )
    return " ".join(f"{part}." for part in parts if part)
