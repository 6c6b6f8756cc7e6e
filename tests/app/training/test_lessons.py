"""The lessons that ship can be passed and failed, and a faulty lesson is reported clearly."""

import re
from fractions import Fraction
from functools import partial
from typing import get_args

import pytest
from msgspec.structs import replace

from app.gradebook.store import Gradebook
from app.training.checking import check, play
from app.training.columns import TABLES
from app.training.formulas import Evaluator, FormulaError
from app.training.lesson import (
    Lesson,
    LessonAction,
    LessonEvent,
    LessonMarket,
    LessonStep,
    Objective,
)
from app.training.library import Library
from app.training.reading import read_lesson
from app.training.review import answers_in_tables
from gateways.api.errors import UserError
from gateways.api.training import PointerTarget
from tests.support.grades import attempts_in
from tests.support.lessons import EXAMPLE, SHIPPED, edit_example
from tests.support.paths import ROOT
from tests.support.processes import sandown

DOCS = ROOT / "docs"
SLOW = "find-the-spoofer", "marked-close", "alert-to-report"


@pytest.fixture
def edited(tmp_path):
    return partial(edit_example, tmp_path)


@pytest.mark.parametrize(
    "path",
    [
        pytest.param(path, marks=[pytest.mark.full_size] if path.stem in SLOW else [])
        for path in (*SHIPPED.values(), EXAMPLE)
    ],
    ids=lambda path: path.stem,
)
def test_the_solution_passes_and_each_mistake_and_doing_nothing_fail(path):
    lesson = read_lesson(path)

    def attempt(**how):
        return play(lesson, path.parent, 7, **how)[0]

    solution, player = play(lesson, path.parent, 7)
    assert solution.percent == 100
    assert player.answers_on_screen == set()
    assert answers_in_tables(player.run.progress().past) == set()
    assert all(step.explain for step in lesson.steps if step.answer is not None)
    failures = [attempt(idle=True), *(attempt(mistake=each) for each in lesson.mistakes)]
    assert len(failures) > 1
    assert failures[0].percent == 0
    for failure in failures:
        missed = [score for score in failure.scores if not score.met]
        assert missed
        assert all(score.advice for score in missed)
        assert "Nothing to explain" not in [score.why.title for score in missed if score.why]


def test_twenty_two_ship_in_four_courses(tmp_path):
    cards = Library(tmp_path).cards()

    assert [(card.course, card.role) for card in cards] == [
        *[("Sessions and circuit breakers", "trader")] * 8,
        ("Sessions and circuit breakers", "operations"),
        *[("For traders", "trader")] * 5,
        *[("For operations", "operations")] * 6,
        *[("On the IDX", "trader")] * 2,
    ]
    assert all(card.teaches for card in cards)


def test_a_seed_gives_the_same_attempt_and_another_seed_other_numbers():
    first, again, other = (play(read_lesson(EXAMPLE), DOCS, seed)[0] for seed in (1, 1, 2))

    assert first == again
    assert first.actions != other.actions


def test_a_mistake_s_debrief_has_the_engine_s_reason_and_no_depth():
    lesson = read_lesson(EXAMPLE)

    [score] = play(lesson, DOCS, 1, lesson.mistakes[0])[0].scores

    assert (
        score.why.reasons[1] == "It shares the best price with 1 order, and the oldest goes first."
    )


def test_an_answer_that_recurs_is_right_to_three_places(edited):
    path = edited(
        "[[steps]]", '[[steps]]\nid = "third"\ntext = "A third?"\nanswer = "100 / 3"\n\n[[steps]]'
    )

    attempt = play(read_lesson(path), path.parent, 1)[0]

    assert attempt.actions[0][1] == "A third? You said “33.333”"


def test_a_controller_s_time_to_react_is_measured():
    path = SHIPPED["announcement-halt"]

    assert play(read_lesson(path), path.parent, 1)[0].scores[0].reaction == 3_000


@pytest.mark.parametrize(
    ("old", "new", "fault"),
    [
        ("minutes = 1", "minutes = ", "line 3"),
        ("hint =", "hnit =", "unknown field `hnit`.*steps\\[1\\]"),
        ('point = "sales"', 'point = "sale"', "steps\\[2\\].point"),
        ('"orders()"', '"order()"', "line 28: steps\\[1\\].until: .* the nearest is 'orders'"),
        ('"orders()"', '"orders(sid=1)"', "the nearest is 'side'"),
        ("for {clip},", "for {clp},", "line 25: steps\\[1\\].text: .* the nearest is 'clip'"),
        ("for {clip},", "for {clip,", "a brace has no partner"),
        ('clip = "', 'bid = "', "'bid' has a meaning already"),
        ('step = "bid"', 'step = "bad"', "mistakes\\[1\\].step: there is no step 'bad'"),
        ('["KRU"]', '["KRU", "NONE"]', "market: NONE is not listed in jse"),
        (
            "{ buy = 5000,",
            "{ buy = 5000, sell = 1,",
            "events\\[1\\].do\\[1\\]: give exactly one of",
        ),
        ("{ buy = 5000,", "{ buy = -5,", "events\\[1\\].do\\[1\\]: the market refuses it"),
        ("{ buy = 5000,", '{ buy = 5, by = "NOBODY",', "there is no firm 'NOBODY'"),
        ('sell = "clip", after', 'action = "hlat", after', "the nearest is 'halt'"),
        (
            'sell = "clip", after',
            'action = "halt", symbol = 3, after',
            "events\\[2\\].do\\[1\\]: Expected",
        ),
        ('sell = "clip", after', 'action = "halt", dry_run = true, after', "no dry_run"),
        ('sell = "clip", after', "answer = 1, after", "only the learner answers"),
        ('sell = "clip", after', "set = {}, after", "set needs a name"),
        ('at = "bid + 1"', 'after = 600, at = "bid + 1"', "solve\\[1\\]: .* have no after"),
        ("seconds = 30", 'seconds = 30\nshow = "MBK"', "steps\\[2\\].show: MBK is not one of"),
        (
            'at = "bid + 1"',
            'at = "bid - 1"',
            "objectives\\[1\\]: on seed 1 the model solution does not meet",
        ),
        (
            'until = "orders()"',
            'until = "position < 0"',
            "steps\\[1\\]: on seed 1 the model solution does not complete",
        ),
        ('at = "bid" }', 'at = "bid + 2" }', "mistakes\\[1\\]: on seed 1 this mistake passes"),
        (
            'met = "position == clip and',
            'met = "not orders() or position == clip and',
            "doing nothing passes",
        ),
    ],
)
def test_a_faulty_lesson_is_reported_with_its_place_and_cause(edited, old, new, fault):
    path = edited(old, new)

    with pytest.raises(UserError, match=f"{re.escape(str(path))}.*{fault}"):
        check(path, [1])


@pytest.mark.parametrize(
    "formula",
    [
        "().__class__",
        "9 ** 9 ** 9",
        "'a' * 1000000000",
        "[1 for x in 'ab']",
        "open('f')",
        "min.x",
        "1 +" * 300 + "1",
        "lambda: 1",
    ],
)
def test_a_formula_cannot_run_code_or_run_long(formula):
    with pytest.raises(FormulaError):
        Evaluator({}.get, {}).value(formula)


def test_formulas_are_exact_and_what_is_missing_stays_missing():
    evaluator = Evaluator({"price": 10_000}.get, {})

    assert evaluator.value("price * 1.1 == 11000 and 0.1 + 0.2 == 0.3") is True
    assert evaluator.value("1 / 3") == Fraction(1, 3)
    assert [evaluator.value(x) for x in ("last + 1", "last < 1", "last >= 1", "1 / 0")] == [
        None,
        False,
        False,
        None,
    ]
    assert evaluator.text("{price * 1.03} and\n{last}") == "10,300 and –"


def test_a_user_s_course_comes_first_and_a_faulty_file_has_a_card(edited):
    folder = edited().parent
    edited("title =", "titel =", "broken")
    edited(name="pegs")
    (folder / "course.toml").write_text(
        '[[courses]]\ntitle = "Week one"\nlessons = ["runaway", "mine"]'
    )

    cards = {card.id: card for card in Library(folder).cards()}

    assert [(x.id, x.course) for x in cards.values()][:3] == [
        ("runaway", "Week one"),
        ("mine", "Week one"),
        ("trading-day", "Sessions and circuit breakers"),
    ]
    assert cards["pegs"].title == cards["mine"].title
    assert "titel" in cards["broken"].problem
    (folder / "course.toml").write_text('[[courses]]\ntitle = "Week one"\nlessons = ["gone"]')
    assert "'gone', which has no file" in Library(folder).cards()[-1].problem


def test_the_command_line_lists_and_checks(edited, tmp_path):
    edited()
    faulty = edited('at = "bid + 1"', 'at = "bid"', "faulty")

    listed = sandown("lesson", "list", "--data", tmp_path)
    good = sandown("lesson", "check", "mine", "--seeds", 2, "--data", tmp_path)
    bad = sandown("lesson", "check", faulty, "--data", tmp_path)

    assert len(listed.stdout.splitlines()) == 24
    assert (good.returncode, "on 2 seeds" in good.stdout) == (0, True)
    assert (bad.returncode, len(bad.stderr.splitlines())) == (1, 1)
    assert "faulty.toml, line" in bad.stderr


def test_an_attempt_comes_back_whole_from_the_gradebook(tmp_path):
    lesson = read_lesson(SHIPPED["opening-price"])
    attempt = replace(play(lesson, DOCS, 1, lesson.mistakes[0])[0], learner="Ann")
    assert attempt.scores[1].why.auction_table

    Gradebook(tmp_path).add_attempt(attempt)

    assert attempts_in(Gradebook(tmp_path)) == [attempt]


def test_the_guide_names_every_key_and_field():
    guide = set(
        re.findall(
            r"\w+",
            " ".join(re.findall(r"`([^`\n]+)`", (DOCS / "lesson-files.md").read_text("utf-8"))),
        )
    )
    keys = {
        x
        for part in (Lesson, LessonMarket, LessonEvent, LessonStep, LessonAction, Objective)
        for x in part.__struct_fields__
    }
    fields = {name for table in TABLES.values() for name in table}

    assert (keys | fields | set(get_args(PointerTarget))) - guide == {"", "operation"}
