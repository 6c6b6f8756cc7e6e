"""Attempts, rounds and classes for the gradebook's tests."""

from datetime import UTC, datetime

from app.classroom.roster import Roster, Seat, member_for
from gateways.api.classroom import LessonResult
from gateways.api.grade_grid import grid_of
from gateways.api.scores import CriterionScore, Penalty, PenaltyKind, RoundResult, SeatScore
from gateways.api.training import Attempt, Role, Score


def on(day):
    return datetime(2026, 3, day, 14, 30, tzinfo=UTC)


def attempt(learner, *met, day=2, lesson="queue", size=500):
    """An attempt whose objectives are worth a point each."""
    titles = f"Buy {size:,}", "Keep your place"
    scores = tuple(
        Score(title, 1, each, "" if each else "Bid sooner.")
        for title, each in zip(titles, met, strict=True)
    )
    prices, actions = ((0, 10_000_000), (60_000, 10_050_000)), ((30_000, "Bought"),)
    return Attempt(
        lesson, lesson.title(), day, scores, 0, 60_000, "KRU", prices, (), actions, learner, on(day)
    )


def seat_score(name, earned, *, fine=0, waiver="", simulated=False):
    criteria = (
        CriterionScore("Cost against VWAP", 70, earned - 30, "You paid 4 bp over VWAP."),
        CriterionScore("Completion", 30, 30),
    )
    penalty = Penalty("b1", 0, PenaltyKind.BREAKER, "You tripped a breaker.", fine, waiver)
    penalties = (penalty,) if fine else ()
    return SeatScore(name, Role.TRADER, "Trader", criteria, penalties, simulated=simulated)


def round_of(*seats, number=1, case="vwap"):
    return RoundResult(case, case.upper(), 7, 0, 60_000, seats, number=number, finished=on(number))


def class_of(**scores):
    """A class that has run the lesson Queue, with each seat's percentage."""
    seats = [
        Seat(member_for(name, (), ()), results={0: LessonResult(1, percent)})
        for name, percent in scores.items()
    ]
    return Roster(seats=seats, lessons=["Queue"])


def scores_in(gradebook, class_number=None):
    """Each trainee's scores, oldest first, by exercise. One with no score gives its outcome."""
    return {
        row.trainee.name: {
            exercise.title: [x.outcome.value if x.score is None else x.score for x in cell.grades]
            for exercise, cell in row.cells.items()
        }
        for row in grid_of(gradebook.contents(), class_number).rows
    }


def attempts_in(gradebook, learner=None):
    return [x for x in gradebook.attempts_by_grade().values() if learner in (None, x.learner)]


def ids_in(gradebook):
    return {trainee.name: trainee.id for trainee in gradebook.contents().trainees}
