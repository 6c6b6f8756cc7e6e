"""In the lessons on abuse and errors, each kind of wrong conduct loses its own marks."""

import pytest

from app.training.reading import read_lesson
from gateways.api.errors import UserError
from tests.support.lessons import SHIPPED, Learner, edit_example

SPOOF = "alerts(kind='layering', firm=culprit)"
full_size = pytest.mark.full_size


def missed_after(lesson, step, *actions):
    learner = Learner(SHIPPED[lesson]).go_to(step).do(*actions)
    scores = learner.go_to(None).finish().scores
    return [number for number, score in enumerate(scores, 1) if not score.met]


@full_size
@pytest.mark.parametrize(
    ("step", "action", "missed"),
    [
        ("stop", {"action": "halt", "symbol": "CLR"}, []),
        ("stop", {"action": "suspend_member", "firm": "{culprit}"}, [2]),
        ("stop", {"action": "halt", "segment": "ZA03"}, [3]),
        ("stop", {"action": "suspend_member", "firm": "IMPALA"}, [3]),
        ("finding", {"alert": "alerts(kind='order')", "conclusion": "error"}, [4]),
    ],
    ids=["halts the share", "skips the review", "halts its segment", "blames a seller", "no note"],
)
def test_an_error_is_handled_no_more_widely_than_it_needs(step, action, missed):
    assert missed_after("alert-to-report", step, action) == missed


@full_size
def test_a_report_that_is_written_before_the_cancellations_does_not_count():
    learner = Learner(SHIPPED["alert-to-report"]).go_to("stop")
    learner.do({"use": "report", "note": "Early."}).wait(30)

    assert learner.go_to("report").run.step.id == "report"
    assert learner.finish().scores[-1].met is False


@full_size
@pytest.mark.parametrize(
    ("action", "missed"),
    [
        ({"action": "suspend_member", "firm": "{culprit}"}, []),
        ({"action": "suspend_member", "firm": "DUIKER"}, [4]),
        ({"action": "halt", "symbol": "TSL"}, [4]),
        ({"action": "cancel_trades", "symbol": "TSL", "since": "09:12:00"}, [4]),
        ({"action": "mass_cancel", "firm": "CEDAR"}, [3]),
        ({"alert": SPOOF, "conclusion": "error", "note": "A slip."}, [2]),
    ],
)
def test_a_spoof_calls_for_a_finding_and_harms_no_bystander(action, missed):
    assert missed_after("find-the-spoofer", "finding", action) == missed


@pytest.mark.parametrize(
    ("action", "fault"),
    [
        ('use = "replay"', "only the learner uses a tool"),
        ('alert = "alerts()"', "alert needs a status, a conclusion or a note"),
        ('alert = "alerts(knid=1)", note = "x"', "the nearest is 'kind'"),
    ],
)
def test_a_faulty_use_or_review_is_explained(tmp_path, action, fault):
    with pytest.raises(UserError, match=fault):
        read_lesson(edit_example(tmp_path, 'sell = "clip", after', f"{action}, after"))


def test_a_lesson_s_invented_history_raises_no_alert():
    assert Learner(SHIPPED["erroneous-trades"]).value("alerts().count") == 0


def test_a_lesson_may_have_a_number_called_alerts(tmp_path):
    path = edit_example(tmp_path, 'clip = "', 'alerts = 3\nclip = "')

    assert Learner(path).value("alerts + alerts().count") == 3
