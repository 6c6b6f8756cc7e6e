import pytest
from msgspec.structs import replace

from app.classroom.lesson_reports import MAX_ANSWERS, MAX_TEXT_LENGTH, fitted
from app.classroom.seat_client import SeatClient
from app.gradebook.store import Gradebook
from app.training.lesson_service import LocalLessonService
from engine.model.orders import Side
from gateways.api.classroom import FROZEN, EndLesson, Freeze, RunLesson
from gateways.api.desk import UnansweredError
from gateways.api.training import Attempt, LessonReport, MarkedAnswer, Score
from tests.support.classroom import until
from tests.support.engine import order
from tests.support.grades import attempts_in

ATTEMPT = Attempt("pegs", "Pegs", 1, (Score("Peg", 1, met=True),), 0, 1, "KRU", (), (), ())


async def test_the_host_follows_a_seats_lesson_holds_it_and_gets_its_debrief(
    join, host, stack, tmp_path
):
    desks = []

    async def show(trader, _operations, _session):
        desks.append(trader)

    lessons = LocalLessonService(
        tmp_path / "seat", gradebook=Gradebook(None), show_lesson=show, show_own_market=None
    )
    stack.callback(lessons.close)
    connection = (await join("Ann")).connection
    seat = SeatClient(connection, lessons, lambda: None)
    connection.on_change = seat.refresh
    change, reports = host.instructor_service.change, host.hosting.classroom.reports

    await change(RunLesson("opening-price"))
    await until(lambda: reports)
    lessons.session.advance()
    await until(lambda: reports["Ann"].step == 1)
    await change(Freeze(on=True))
    await until(lambda: lessons.session.progress().held)

    assert (await desks[0].send(order("KRU", Side.BUY, 100, 10_000))).problem == FROZEN
    assert (await host.instructor_service.roll()).seats[0].report.step == 1
    await change(EndLesson())
    [attempt] = await until(lambda: attempts_in(host.gradebook, "Ann"))
    assert attempt.scores == lessons.session.progress().attempt.scores
    assert [grade.self_reported for grade in host.gradebook.grades_of("Ann")] == [True]
    await seat.end()
    assert not lessons.session.progress().held


async def test_what_a_seat_reports_is_kept_within_its_limits(join, host):
    ann, bob = [(await join(name)).trainee_service for name in ("Ann", "Bob")]
    await host.instructor_service.change(RunLesson("pegs"))
    for seat in ann, bob:
        await seat.paper(0)
    long = replace(ATTEMPT, prices=tuple((at, 10_000_000) for at in range(15_600)))
    answer = MarkedAnswer(1, "Why? " * 200, "a", "b", right=False)

    await ann.report(0, LessonReport(1, 2, (answer,) * 150))
    with pytest.raises(UnansweredError, match="250,000 bytes"):
        await ann.hand_in(0, 100, long)
    await ann.hand_in(0, 100, fitted(long))
    await bob.hand_in(0, 40, ATTEMPT)

    answers = (await host.instructor_service.roll()).seats[0].report.answers
    assert (len(answers), len(answers[0].question)) == (MAX_ANSWERS, MAX_TEXT_LENGTH)
    assert attempts_in(host.gradebook, "Ann")[0].prices == long.prices[::2]
    assert attempts_in(host.gradebook, "Bob") == []
    assert [grade.score for grade in host.gradebook.grades_of("Bob")] == [40]
