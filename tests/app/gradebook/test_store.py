import pytest

from app.classroom.grades import ClassGrades
from app.gradebook.store import Gradebook
from gateways.api.classroom import LessonResult
from gateways.api.errors import UserError
from gateways.api.grade_grid import grid_of
from tests.support.grades import (
    attempt,
    attempts_in,
    class_of,
    ids_in,
    round_of,
    scores_in,
    seat_score,
)


@pytest.fixture
def gradebook():
    return Gradebook(None)


@pytest.fixture
def grades(gradebook):
    return ClassGrades(gradebook)


def test_the_earliest_of_the_best_attempts_counts_and_objectives_line_up(gradebook):
    for day, met in (2, False), (3, True), (4, True), (5, False):
        gradebook.add_attempt(attempt("Ann", True, met, day=day, size=day * 500))

    grid = grid_of(gradebook.contents())

    [queue], [ann] = grid.exercises, grid.rows
    assert ann.cells[queue].counted.finished.day == 3
    assert list(queue.objectives.values()) == ["Buy …", "Keep your place"]
    assert (ann.passes, ann.average) == (1, 100)


def test_a_waiver_changes_the_score_in_the_rounds_own_class_and_a_rival_is_no_trainee(
    gradebook, grades
):
    rival = seat_score("Rushing", 80, simulated=True)
    grades.add_round(class_of(Ann=0), round_of(seat_score("Ann", 55, fine=10), rival))
    [fined] = gradebook.grades_of("ann")

    waived = round_of(seat_score("Ann", 55, fine=10, waiver="My shock."), rival)
    grades.add_round(class_of(Bob=0), waived)

    [grade] = gradebook.grades_of("ann")
    assert [(x.score, x.passed) for x in (fined, grade)] == [(45, False), (55, True)]
    assert gradebook.debrief(grade.id) == (waived, waived.seats[0])
    assert scores_in(gradebook, 1) == {"Ann": {"VWAP": [55]}}
    assert set(ids_in(gradebook)) == {"Ann", "Bob"}


@pytest.mark.parametrize(("keep", "later"), [(True, "Thandi"), (False, "Seat 1")])
def test_a_renamed_trainee_keeps_their_seat_and_if_asked_their_old_name(
    gradebook, grades, keep, later
):
    grades.follow(roster := class_of(**{"Seat 1": None}))

    gradebook.rename(ids_in(gradebook)["Seat 1"], " Thandi ", keep_old_name=keep)
    roster.seats[0].results[0] = LessonResult(1, 50)
    grades.follow(roster)
    grades.follow(class_of(**{"Seat 1": 100}))

    assert scores_in(gradebook, 1) == {"Thandi": {"Queue": [50]}}
    assert scores_in(gradebook, 2) == {later: {"Queue": [100]}}


@pytest.mark.parametrize(
    ("name", "problem"), [(" ", "1 to 60"), ("A\0", "printable"), ("BOB", "Merge the two")]
)
def test_a_bad_name_is_refused(gradebook, grades, name, problem):
    grades.follow(class_of(Ann=0, Bob=0))

    with pytest.raises(UserError, match=problem):
        gradebook.rename(ids_in(gradebook)["Ann"], name)

    assert list(ids_in(gradebook)) == ["Ann", "Bob"]


def test_a_debrief_has_the_trainees_present_name(gradebook):
    gradebook.add_attempt(attempt("Ann", True, True))
    gradebook.add_round(round_of(seat_score("Bob", 60), seat_score("Ann", 70)))

    gradebook.rename(ids_in(gradebook)["Ann"], "Anna")

    lesson, (result, seat) = (gradebook.debrief(grade.id) for grade in gradebook.grades_of("Ann"))
    assert (lesson.learner, seat.seat, seat.score) == ("Anna", "Anna", 70)
    assert [each.seat for each in result.seats] == ["Bob", "Anna"]


def test_merged_trainees_share_their_attempts_and_their_names(gradebook):
    gradebook.add_attempt(attempt("Ann", True, False))
    gradebook.add_attempt(attempt("Anne", False, False, day=3))
    ids = ids_in(gradebook)

    gradebook.merge([ids["Anne"]], ids["Ann"])
    gradebook.add_attempt(attempt("anne", True, True, day=4))

    assert scores_in(gradebook) == {"Ann": {"Queue": [50, 0, 100]}}
    assert [x.learner for x in attempts_in(gradebook)] == ["Ann"] * 3
    assert len(gradebook.grades_of("Anne")) == 3


def test_only_new_work_brings_a_deleted_trainee_back(gradebook, grades):
    grades.follow(roster := class_of(Ann=50, Bob=100))
    grades.add_round(roster, result := round_of(seat_score("Ann", 60), seat_score("Bob", 70)))

    gradebook.delete([ids_in(gradebook)["Ann"]])
    roster.lessons.append("Stops")
    ClassGrades(gradebook).follow(roster)
    grades.add_round(roster, result)

    assert list(ids_in(gradebook)) == ["Bob"]
    assert gradebook.debrief(gradebook.grades_of("Bob")[1].id).result.seats == result.seats[1:]
    roster.seats[0].results[1] = LessonResult(1, 75)
    grades.follow(roster)
    assert scores_in(gradebook)["Ann"] == {"Stops": [75]}


def test_an_attempt_that_is_both_stored_here_and_handed_in_is_one_attempt(gradebook, grades):
    grades.follow(roster := class_of(Ann=50))

    grades.hand_in(roster, roster.seats[0], 0, attempt("Ann", True, False))
    gradebook.add_attempt(attempt("Ann", True, False))

    assert scores_in(gradebook) == {"Ann": {"Queue": [50]}}
