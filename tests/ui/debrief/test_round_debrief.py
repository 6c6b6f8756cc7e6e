import pytest
from msgspec.structs import replace
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLabel, QWidget

from engine.model.orders import Side
from engine.model.sessions import Session
from engine.model.times import HOUR, MINUTE
from gateways.api.scores import (
    CriterionScore,
    Penalty,
    PenaltyKind,
    RoundResult,
    RoundTape,
    SeatFill,
    SeatScore,
    TurningPoint,
)
from gateways.api.training import Role
from ui.debrief.window import open_debrief
from ui.kit.theme import DEFAULT_SIZE, theme

Key = Qt.Key


def minute(number):
    return 10 * HOUR + number * MINUTE


def seat(name, earned, symbol, *penalties):
    criterion = CriterionScore("Price", 100, earned, f"<b>{name}</b> beat VWAP.")
    return SeatScore(name, Role.TRADER, "Trader", (criterion,), penalties, symbols=(symbol,))


BREAKER = Penalty("b", minute(4), PenaltyKind.BREAKER, "Tripped a breaker.", 30)
KRU = RoundTape(
    "KRU",
    prices=((minute(0), 10_000_000), (minute(6), 9_600_000)),
    fair_prices=((minute(0), 10_010_000), (minute(3), 9_500_000)),
    sessions=(
        (minute(-60), Session.CONTINUOUS),
        (minute(4), Session.VOLATILITY_AUCTION),
        (minute(6), Session.CONTINUOUS),
    ),
    fills=(
        SeatFill("Ann", minute(1), Side.BUY, 10_000_000, 100),
        SeatFill("Bob", minute(2), Side.SELL, 9_990_000, 500),
        SeatFill("Bob", minute(6), Side.SELL, 9_600_000, 200),
    ),
)
RESULT = RoundResult(
    "crash",
    "A crash",
    7,
    minute(0),
    minute(10),
    (seat("Bob", 90, "KRU", BREAKER), seat("Cy", 20, "MBK"), seat("Ann", 70, "KRU")),
    (KRU, RoundTape("MBK", (), (), (), ())),
    (
        TurningPoint(minute(4), "KRU", "A sale trips the breaker.", "Bob"),
        TurningPoint(minute(3), "", "Bad news."),
        TurningPoint(minute(5), "MBK", "Elsewhere."),
    ),
)


@pytest.fixture
def show(qtbot):
    theme.apply("dark", DEFAULT_SIZE)
    qtbot.addWidget(parent := QWidget())
    return lambda result: open_debrief(parent, result).debrief


def press(debrief, *keys):
    for key in keys:
        QTest.keyClick(debrief.ranking if debrief.ranking.isVisible() else debrief, key)


def scorecard(debrief):
    return [label.text() for label in debrief.scorecard.widget().findChildren(QLabel)]


def prices_of(item):
    return list(item.getData()[1])


def test_a_clicker_replays_the_turning_points_and_hides_what_came_later(show):
    debrief = show(RESULT)
    chart = debrief.chart
    assert prices_of(chart.fills) == [10_000_000, 9_990_000, 9_600_000]
    assert "Volatility auction" in [label.text for label in chart.labels.labels]

    press(debrief, Key.Key_PageDown)
    assert (debrief.moment.text(), debrief.caption.text()) == ("10:03:00  ·  1 of 2", "Bad news.")
    assert (prices_of(chart.price)[-1], prices_of(chart.fair_price)[-1]) == (10_000_000, 9_500_000)
    assert not chart.shades.isVisible()

    press(debrief, Key.Key_PageDown)
    assert prices_of(chart.picked_fills) == [9_990_000]
    press(debrief, Key.Key_PageDown)
    assert prices_of(chart.price)[-1] == 9_600_000


def test_a_seat_is_picked_out_with_its_marks_on_its_own_instrument(show):
    debrief = show(RESULT)
    assert [(x.seat, x.score) for x in debrief.ranking.seats] == [
        ("Ann", 70),
        ("Bob", 60),
        ("Cy", 20),
    ]

    press(debrief, Key.Key_Down, Key.Key_Down)
    assert prices_of(debrief.chart.picked_fills) == [9_990_000, 9_600_000]
    assert {"−30", "90 of 100", "<b>Bob</b> beat VWAP."} <= set(scorecard(debrief))

    waived = seat("Bob", 90, "KRU", replace(BREAKER, waiver="My fault"))
    debrief.show_result(replace(RESULT, seats=(waived, *RESULT.seats[1:])))
    assert {"Bob", "90", "Waived", "Reason: My fault"} <= set(scorecard(debrief))

    press(debrief, Key.Key_Down, Key.Key_Down)
    assert debrief.chart.shown.tape.symbol == "MBK"
    press(debrief, Key.Key_A)
    assert not debrief.scorecard.isVisible()


def test_a_session_has_the_name_that_the_desks_give_it(show):
    named = replace(KRU, session_names={Session.VOLATILITY_AUCTION: "Call"})

    labels = show(replace(RESULT, tapes=(named,))).chart.labels.labels

    assert "Call" in [label.text for label in labels]


def test_the_legend_names_the_fair_price_only_if_it_is_drawn(show):
    def legend(result):
        return [key.text()[2:] for key in show(result).legend.values() if key.isVisible()]

    assert legend(RESULT) == ["Price", "Fair price", "Bought", "Sold"]
    without = replace(RESULT, tapes=(replace(KRU, fair_prices=()),))
    assert legend(without) == ["Price", "Bought", "Sold"]


def test_a_single_seat_has_its_scorecard_and_no_ranking_even_with_no_tape(show):
    debrief = show(replace(RESULT, seats=RESULT.seats[:1], tapes=(), turning_points=()))

    press(debrief, Key.Key_Up, Key.Key_A, Key.Key_S, Key.Key_Right, Key.Key_F)

    assert (debrief.scorecard.isVisible(), debrief.ranking.isVisible()) == (True, False)
    assert debrief.window().isFullScreen()
