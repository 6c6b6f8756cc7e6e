"""What is added to the gradebook. Recording the same submission twice changes nothing."""

from datetime import date

import msgspec
from msgspec import Struct

from app.gradebook.schema import key_of
from gateways.api.gradebook import ExerciseKind, Grade, ObjectiveGrade
from gateways.api.scores import RoundResult, SeatScore
from gateways.api.training import Attempt


class ClassList(Struct, frozen=True):
    """A class and its seats."""

    keys: tuple[str, ...]
    """Keys that no other class has. Two lists that share a key are of the same class."""
    seats: tuple[str, ...]
    day: date


class LessonEntry(Struct, frozen=True):
    source: str
    """Tells this entry from the others of its class, and is the same if it is sent again."""
    grade: Grade
    attempt: Attempt | None = None


class Submission(Struct, frozen=True):
    class_list: ClassList | None = None
    lessons: tuple[LessonEntry, ...] = ()
    round: RoundResult | None = None


def attempt_entry(attempt: Attempt, row: int = 0) -> LessonEntry:
    """Makes the entry of an attempt on this computer. `row` is its ID in `results.sqlite`."""
    grade = Grade(
        ExerciseKind.LESSON,
        attempt.lesson,
        attempt.title,
        attempt.learner,
        score=attempt.percent,
        passed=attempt.passed,
        finished=attempt.finished,
        seed=attempt.seed,
        objectives=objectives_of(attempt),
    )
    scores = msgspec.json.encode(grade.objectives)
    source = key_of(row, attempt.learner, attempt.lesson, attempt.seed, attempt.finished, scores)
    return LessonEntry(source, grade, attempt)


def objectives_of(attempt: Attempt) -> tuple[ObjectiveGrade, ...]:
    return tuple(
        ObjectiveGrade(score.title, score.points, score.points if score.met else 0)
        for score in attempt.scores
    )


def round_grade(result: RoundResult, seat: SeatScore) -> Grade:
    return Grade(
        ExerciseKind.CASE,
        result.case,
        result.title,
        seat.seat,
        score=seat.score,
        passed=seat.passed,
        finished=result.finished,
        seed=result.seed,
        objectives=tuple(
            ObjectiveGrade(each.title, each.points, each.earned) for each in seat.criteria
        ),
        penalties=sum(penalty.points for penalty in seat.penalties if not penalty.waiver),
    )
