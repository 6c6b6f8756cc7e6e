"""A lesson can enter a client's order, and can read the market's indices."""

from fractions import Fraction

import pytest

from app.training.reading import read_lesson
from engine.model.prices import CENT
from gateways.api.errors import UserError
from tests.support.lessons import Learner

LESSON = """
title = "Two shares"
briefing = ""
market = {{ symbols = ["KRU", "MBK"], start = "10:00" }}
steps = [{{ text = "Look." }}]
events = [{{ do = [{action}] }}]
"""


def lesson_with(folder, action):
    (path := folder / "mine.toml").write_text(LESSON.format(action=action), "utf-8")
    return path


def test_an_order_with_an_algo_is_a_clients_order_that_is_worked_until_it_expires(tmp_path):
    action = """{ buy = 900, at = 10100, algo = "twap", expires = "clock('10:03')", by = "you" }"""
    learner = Learner(lesson_with(tmp_path, action)).do({"sell": 5000, "at": 10000, "by": "BRAVO"})

    learner.wait(180)

    [parent] = learner.run.market.state.parents.values()
    assert (parent.owner.firm, parent.limit, parent.filled) == ("ALPHA", 10_100 * CENT, 900)
    assert learner.value("trades(buyer='ALPHA').count") > 1


def test_an_algo_with_no_order_is_refused(tmp_path):
    with pytest.raises(UserError, match="algo needs buy or sell"):
        read_lesson(lesson_with(tmp_path, '{ trade = 900, at = 10100, algo = "twap" }'))


def test_the_indices_follow_the_trades(tmp_path):
    learner = Learner(lesson_with(tmp_path, "{ trade = 100, at = 9800 }"))

    main = [learner.value(f"indices().first.{field}") for field in ("name", "points", "percent")]
    assert main == ["All Share", Fraction("990.52"), Fraction("-0.95")]
    assert learner.value("indices(name='Energy').percent") == -2
    assert learner.value("indices(decliners=1, advancers=0).count") == 2
