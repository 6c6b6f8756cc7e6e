"""A learner who does the wrong, lazy or unexpected thing is marked fairly, and told the truth."""

import pytest

from app.training.formulas import value_text
from tests.support.lessons import SHIPPED, Learner, edit_example

ASK_AGAIN = "Give a number, such as 10,250."
ANNOUNCE = {"action": "announce", "headline": "Note", "text": "A note."}


def at(lesson, step_id):
    return Learner(SHIPPED[lesson]).go_to(step_id)


def missed(attempt):
    return [number for number, score in enumerate(attempt.scores, 1) if not score.met]


@pytest.fixture
def ask(tmp_path):
    """Opens a question in a market whose last price is 9,933, and whose mid is 9,933.5."""

    def ask(answer, keys=""):
        path = edit_example(tmp_path, "between(9000, 11000, 100)", "9933")
        question = f'[[steps]]\nid = "q"\ntext = "Well?"\nanswer = "{answer}"\n{keys}\n[[steps]]'
        text = path.read_text().replace("[[steps]]", question, 1).replace("history = true", "")
        opening = '[[events]]\ndo = [{ trade = 1, at = "base" }, { buy = 1, at = "base - 4" }]\n'
        path.write_text(text + opening)
        return Learner(path).go_to("q")

    return ask


def takes(learner, texts):
    """What the open question makes of each text."""
    verdicts = {text: learner.run.judge(text) for text in texts}
    return {text: x if isinstance(x, str) else x.right for text, x in verdicts.items()}


def test_the_chart_s_price_answers_a_question_about_the_breaker(ask):
    learner = ask("last * 1.03")

    assert learner.says("10,231") is True
    assert "Right: “10,230.99”." in learner.heard


@pytest.mark.parametrize(
    ("answer", "keys", "right", "wrong"),
    [
        ("last * 1.03", "", ["10230.99", "10,231.0", "10230"], ["10,232", "10,229", "10230.5"]),
        ("100 / 3", "", ["33", "33.3", "33.33", "33.333333"], ["34", "33.2"]),
        ("2.5", "", ["2.5", "2,5", "2.50 %"], ["2", "3", "25"]),
        ("2", "", ["2", "2.", "2.0", "2 times", "+2"], ["1", "3", "2.01", "-2"]),
        ("0 - 5", "", ["-5", "−5 cents", "- 5"], ["5"]),
        ("(bid + offer) / 2", "", ["9,933.5"], ["9,933", "9,934"]),
        ("2400000", "", ["2.4m", "2,4 million shares", "2400k", "2.400.000"], ["2.4", "2m"]),
        ("241", "within = 5", ["236", "246 bps"], ["235", "246.1"]),
        ("10.5", "within = 0", ["10.5"], ["10", "11"]),
        ("session", "", ["Continuous", " continuous. "], ["halt"]),
        ("'opening_auction'", "", ["Opening auction"], ["opening"]),
        ("time(clock('9:30'))", "", ["9:30", "09:30:00", "09h30"], ["09:30:01"]),
    ],
)
def test_an_answer_has_a_fair_tolerance(ask, answer, keys, right, wrong):
    verdicts = takes(ask(answer, keys), right + wrong)

    assert verdicts == dict.fromkeys(right, True) | dict.fromkeys(wrong, False)


def test_a_number_is_read_as_people_type_it(ask):
    typed = ["10250", "10 250", "10\N{NO-BREAK SPACE}250", "10.250", "10'250", "10,250c"]
    typed += ["10 250,00", "10,250 cents", "R102.50", "R 102,50", "102.5 rand", "１０２５０"]
    unread = ["", "ten", "10,250 or 10,251", "1e4", "10,25,0", "10250 bananas", "$10,250"]

    verdicts = takes(ask("10250"), [*typed, *unread, "102.50"])

    assert verdicts == dict.fromkeys(typed, True) | dict.fromkeys(unread, ASK_AGAIN) | {
        "102.50": False
    }


def test_a_step_is_left_out_unless_its_condition_holds(tmp_path):
    path = edit_example(tmp_path, 'text = "Here', 'when = "orders()"\ntext = "Here')

    assert "Here comes the seller." in Learner(path).go_to(None).heard
    assert Learner(path).go_to("bid").skip().run.finished


def test_sweeping_the_book_in_two_halves_pays_too_much():
    learner = at("large-order", "buy")

    learner.do(*[{"buy": "target / 2", "at": 12_000}] * 2)
    paid = value_text(learner.value("round((orders().average / base - 1) * 10000)"))
    attempt = learner.go_to(None).finish()

    assert not attempt.passed
    assert f"paid {paid} basis points" in attempt.scores[1].advice


def test_whoever_trips_the_static_breaker_the_coach_tells_one_story():
    own = at("static-breaker", "buy").do({"buy": "(below + 1) * clip", "at": "edge"}).go_to(None)
    other = Learner(SHIPPED["static-breaker"]).go_to(None)

    assert "tripped it" in " ".join(own.heard)
    assert "Your own order has started" in " ".join(own.heard)
    assert "buyer" not in " ".join(own.heard)
    assert "That buyer has started" in " ".join(other.heard)


def test_an_order_in_another_s_auction_is_not_taken_for_tripping_it():
    learner = at("static-breaker", "buy").do({"buy": "below * clip", "at": "edge - 1"}).wait(31)

    learner.do({"buy": 1, "at": "base"})

    assert learner.go_to(None).finish().passed


@pytest.mark.parametrize(
    ("lesson", "step", "acts", "lost"),
    [
        ("large-order", "moved", [{"buy": 1, "at": "base"}], [1]),
        ("trading-day", "sell", [{"sell": "size / 2", "at": "bid + 1"}], [2]),
        ("auction-extensions", "supply", [{"sell": "short + 100", "at": "base + 30"}], [1]),
        ("parked-orders", "timed", [{"buy": "one", "at": "base - 30"}], [1]),
        ("parked-orders", "intraday", [{"buy": "two", "tif": "GFX"}], [2]),
        (
            "the-close",
            "auction",
            [{"buy": 100}, {"buy": "one", "at": "base + 100", "tif": "ATC"}],
            [1],
        ),
        ("futures-close-out", "sell", [{"sell": 100}, {"sell": "size", "tif": "GFA"}], [1]),
        (
            "book-over",
            "over",
            [{x: "block", "at": "base - 3", "ehl": True} for x in ("buy", "sell")],
            [1],
        ),
        ("erroneous-trades", "line", [{"action": "halt", "market": "JSE"}], [2]),
        ("runaway", "stop", [{"action": "mass_cancel", "symbol": "KRU"}], [2]),
        ("runaway", "enough", [{"action": "reinstate_member", "firm": "{culprit}"}], [3]),
        ("announcement-halt", "halt", [{"action": "pause", "symbol": "KRU"}], [2]),
        ("announcement-halt", "tell", [{"action": "resume", "symbol": "{share}"}], [4]),
        ("segment-outage", "meanwhile", [{"action": "resume", "segment": "ZA02"}], [4]),
    ],
)
def test_a_wrong_move_loses_its_own_objective_and_no_other(lesson, step, acts, lost):
    assert missed(at(lesson, step).do(*acts).go_to(None).finish()) == lost


def test_only_the_learner_s_announcement_to_everyone_tells_the_market():
    learner = at("announcement-halt", "tell").do(ANNOUNCE | {"firm": "BRAVO"})

    assert learner.run.step.id == "tell"
    assert missed(learner.skip().go_to(None).finish()) == [3]


def test_suspending_the_wrong_firm_and_finishing_early_earns_nothing():
    learner = at("runaway", "stop").wait(5).do({"action": "suspend_member", "firm": "DUIKER"})

    assert learner.finish().percent == 0


@pytest.mark.parametrize("lesson", ["mistyped-order", "stop-cascade"])
def test_finishing_at_the_first_step_earns_nothing(lesson):
    assert Learner(SHIPPED[lesson]).skip().finish().percent == 0


@pytest.mark.parametrize(
    ("lesson", "step", "untrue"),
    [
        ("announcement-halt", "halt", "re-opening call"),
        ("segment-outage", "halt", "re-opens"),
        ("stop-cascade", "stop", "ahead of yours"),
        ("block-trade", "report", "It is pending"),
        ("erroneous-trades", "cancel", "have been told"),
    ],
)
def test_the_coach_does_not_speak_of_a_skipped_step_as_done(lesson, step, untrue):
    assert untrue not in " ".join(at(lesson, step).skip().go_to(None).heard)


def test_filling_the_call_early_does_not_leave_the_lesson_waiting_for_an_extension():
    learner = at("auction-extensions", "short").do({"sell": "short", "at": "base"}).go_to(None)

    assert "needed no market order extension" in " ".join(learner.heard)


def test_the_engine_agrees_with_the_answers_to_the_suppositions():
    cross = at("the-close", "cross").do(
        {"buy": 20_000, "at": "close + 20", "by": "BRAVO"},
        {"sell": 100, "at": "close - 20", "by": "CEDAR"},
    )
    peg = at("pegs", "small").do({"buy": "mrs + 10000", "at": "offer", "by": "BRAVO"})

    assert cross.value("trades(buyer='BRAVO', seller='CEDAR').price == close")
    assert peg.value("trades(buyer='BRAVO', seller='ALPHA', price=base + rise).size == mrs + 10000")
