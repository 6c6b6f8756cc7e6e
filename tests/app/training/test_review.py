"""A missed question stays open, and an instructor can follow a lesson while it runs."""

import asyncio

import pytest

from app.training.checking import check, play
from app.training.lesson_session import LessonSession
from app.training.library import Library, card_of
from app.training.reading import read_lesson
from app.training.run import LessonRun
from engine.model.actions import SetInstructorSettings
from gateways.api.classroom import FROZEN
from gateways.api.training import Awaiting, CourseEntry, LessonMode
from tests.support.lessons import SHIPPED, Learner, edit_example

CALL = """
title = "A call"
briefing = "Read the book."
[market]
symbols = ["KRU"]
start = "08:50:00"
depth = true
[[events]]
do = [{ buy = 700, at = 10010 }, { sell = 400, at = 10010 }]
[[steps]]
id = "surplus"
text = "What is the surplus?"
point = "depth"
answer = 300
speed = 60
[[steps]]
id = "volume"
text = "What is the volume?"
hint = "It is the smaller side."
point = "depth"
answer = 400
[[objectives]]
title = "Read the book"
met = "right('surplus') and right('volume')"
[[objectives]]
title = "Get one right"
met = "right('surplus') or right('volume')"
[[mistakes]]
title = "Guesses"
step = "surplus"
do = [{ answer = 1 }]
"""


@pytest.fixture
def call(tmp_path):
    (path := tmp_path / "call.toml").write_text(CALL)
    return path


def misses(learner, text="1"):
    assert learner.run.answer(text) is None
    return learner.wait(0).run.progress()


def test_a_missed_question_stays_with_its_reason_and_table_until_the_learner_goes_on():
    learner = Learner(SHIPPED["opening-price"]).go_to("now")
    question, surplus = learner.run.progress().text, learner.value("6 * unit")

    shown = misses(learner)

    review = shown.review
    assert (shown.step, shown.awaiting, review.text) == (1, Awaiting.REVIEW, question)
    assert (review.answer.given, review.answer.expected) == ("1", f"{surplus:,}")
    assert "are offered there" in review.explanation
    assert -surplus in [row.surplus for row in review.auction_table.candidates]
    assert learner.run.answer(str(surplus)) == "No question is open."
    shown = learner.skip().run.progress()
    assert (shown.step, shown.review, shown.past[1]) == (2, None, review)
    assert [score.met for score in learner.go_to(None).finish().scores] == [False, True, True]


def test_only_the_first_of_two_quick_answers_counts(call):
    learner = Learner(call).go_to("surplus")

    learner.run.answer("1")
    misses(learner, "300")

    assert learner.run.script.answers == {"surplus": False}


def test_a_file_that_asks_for_no_table_gets_one_only_where_no_question_follows(call):
    learner = Learner(call).go_to("surplus")

    assert misses(learner).review.auction_table is None
    assert learner.run.speed == 0
    last = misses(learner.skip())

    assert (last.awaiting, last.review.auction_table.chosen.volume) == (Awaiting.NOTHING, 400)
    assert last.review.explanation == "It is the smaller side."


def test_the_check_notes_a_table_that_gives_a_later_answer_away(call):
    call.write_text(CALL.replace("speed = 60", "table = true"))

    assert "steps[1].table: it shows the answer of steps[2]" in check(call, [1])[-1]


def test_an_objective_is_missed_as_soon_as_it_cannot_be_met(call):
    learner = Learner(call).go_to("surplus")

    misses(learner)

    report = learner.run.report()
    assert (report.step, report.steps, report.missed) == (1, 2, ("Read the book",))
    assert [(x.question, x.given, x.right) for x in report.answers] == [
        ("What is the surplus?", "1", False)
    ]


def test_an_action_is_missed_once_the_step_at_which_it_is_due_has_passed():
    learner = Learner(SHIPPED["book-over"]).go_to("over")
    assert learner.run.report().missed == ()

    [missed] = learner.skip().run.report().missed

    assert missed.startswith("Book over")


@pytest.mark.full_size
@pytest.mark.parametrize("name", [x for x in SHIPPED if "due =" in SHIPPED[x].read_text("utf-8")])
def test_the_model_solution_is_never_reported_to_have_missed_anything(name):
    learner = Learner(SHIPPED[name])

    for step in learner.run.lesson.steps:
        if step.id and step.when is None:
            assert learner.go_to(step.id).run.report().missed == ()

    assert learner.go_to(None).run.report().missed == ()


@pytest.mark.full_size
@pytest.mark.parametrize("name", ["announcement-halt", "erroneous-trades", "runaway"])
def test_a_slow_controller_gets_no_alert_about_a_blameless_firm(name):
    path = SHIPPED[name]

    run = play(read_lesson(path), path.parent, 2, idle=True)[1].run

    culprit = {"erroneous-trades": "GANNET"}.get(name) or run.script.value("", "culprit")
    assert {alert.firm for alert in run.market.history.alerts.values()} <= {"", culprit}


async def test_a_held_lesson_stands_still_and_then_goes_on(call):
    lesson = read_lesson(call)
    run = LessonRun(lesson, 1, call.parent)
    session = LessonSession(run, card_of(lesson, call), LessonMode.ATTEMPT, lambda _: None)
    reports = asyncio.Queue()
    session.on_report = reports.put_nowait
    _, controller = await session.open()
    session.advance()
    while (await reports.get()).step == 0:
        pass

    session.hold(True)
    await session.venue.retime()
    session.advance()
    refusals = (
        session.answer("300"),
        (await controller.act(SetInstructorSettings(revealed=False))).problem,
    )
    await session.venue.retime()

    assert refusals == (FROZEN, FROZEN)
    assert (session.venue.clock.speed, run.step_number, session.progress().held) == (0, 1, True)
    session.hold(False)
    await session.venue.retime()
    assert (session.venue.clock.speed, session.answer("300")) == (60, None)
    assert [answer.right for answer in (await reports.get()).answers] == [True]
    session.close()


def test_a_course_names_cases_among_its_lessons_or_after_them(tmp_path):
    folder = edit_example(tmp_path).parent
    (tmp_path / "cases").mkdir()
    for name in "crash", "mine", "spare":
        (tmp_path / "cases" / f"{name}.toml").touch()
    course = '[[courses]]\ntitle = "Week one"\nlessons = ["crash", "mine"]\ncases = ["mine"]'
    (folder / "course.toml").write_text(course)

    first, *_, last = Library(folder).courses()

    assert first.entries == (
        CourseEntry("crash", True),
        CourseEntry("mine"),
        CourseEntry("mine", True),
    )
    assert (last.title, last.entries[-1]) == ("Your own", CourseEntry("spare", True))
    (folder / "course.toml").write_text(course.replace('["mine"]', '["pegs"]'))
    assert "the case 'pegs', which has no file" in Library(folder).cards()[-1].problem
