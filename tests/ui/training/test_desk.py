"""The Training desk shows a learner's way through the courses."""

import pytest
from pypdf import PdfReader
from PySide6.QtCore import Qt
from PySide6.QtPrintSupport import QPrintDialog
from PySide6.QtWidgets import QApplication

from gateways.api.scores import CriterionScore, RoundResult, SeatScore
from gateways.api.training import Attempt, Role, Score
from tests.support.classroom import until
from tests.support.screen import cells, click, click_cell, dialog_of, press, settle, type_into
from tests.support.training import pick, statuses
from ui.debrief.window import DebriefWindow
from ui.gradebook.window import GradebookWindow
from ui.kit.widgets import Label


def attempt(lesson, *met, title="A lesson", learner="Learner"):
    scores = tuple(Score(f"Objective {n}", 1, each) for n, each in enumerate(met, 1))
    return Attempt(lesson, title, 1, scores, 0, 60_000, "KRU", (), (), (), learner)


async def training_desk(window, *attempts):
    for each in attempts:
        window.gradebook.add_attempt(each)
    await click(window, window.tabs.buttons["training"])
    return window.desks.training


def texts(widget):
    return [label.text() for label in widget.findChildren(Label) if label.isVisible()]


async def test_the_path_shows_what_is_passed_and_what_comes_next(window):
    desk = await training_desk(
        window,
        attempt("trading-day", True),
        attempt("trading-day", False),
        attempt("opening-price", True, False),
        attempt("auction-extensions", True, learner="Someone else"),
    )

    assert list(statuses(desk).values())[:3] == ["Passed", "Best 50% · Next", ""]
    assert (desk.lesson.title.text(), desk.lesson.begin.text()) == (
        "Predict the opening price",
        "Try again",
    )
    await press(window, Qt.Key.Key_Right, within=desk.path)
    assert "When market orders extend a call" in texts(desk.lesson)
    await click(window, desk.lesson.next)
    assert desk.path.selected.title == "Predict the opening price"
    type_into(desk.learner, "someone else")
    assert list(statuses(desk).values())[:3] == ["Next", "", "Passed"]


@pytest.mark.full_size
async def test_the_next_thing_is_in_the_course_that_was_last_worked_on(window):
    desk = await training_desk(window, attempt("erroneous-trades", True))

    assert desk.path.selected.title == "Stop a runaway algorithm"


@pytest.mark.full_size
async def test_a_past_attempt_opens_its_own_debrief_even_with_no_file(window):
    gone = attempt("gone", True, title="<b>Gone")
    desk = await training_desk(window, attempt("pegs", False), attempt("pegs", True), gone)
    panel, table = desk.lesson, desk.lesson.attempts.table
    assert cells(table, "Score") == [["✓ 100%"], ["✓ 100%"], ["0%"]]

    await click_cell(window, table, 2, "Score")

    assert (desk.path.selected.card.id, panel.debrief.verdict.text()) == ("pegs", "Not passed, 0%")
    await click(window, panel.tabs.buttons["about"])
    await click_cell(window, table, 0, "Score")
    assert (desk.path.selected, panel.title.text(), panel.begin.isEnabled()) == (
        None,
        "<b>Gone",
        False,
    )
    assert "Objective 1" in panel.debrief.text.toPlainText()


@pytest.mark.full_size
async def test_the_handout_is_saved_or_printed_and_the_gradebook_opens(window, tmp_path):
    desk = await training_desk(window)

    async def choose(number):
        await click(window, desk.handout)
        menu = QApplication.activePopupWidget()
        menu.actions()[number].trigger()
        menu.close()
        await settle(window)

    await choose(1)
    dialog_of(window).selectFile(str(saved := tmp_path / "saved.pdf"))
    dialog_of(window).accept()
    await settle(window)
    await choose(0)
    dialog = window.findChild(QPrintDialog)
    dialog.printer().setOutputFileName(str(printed := tmp_path / "printed.pdf"))
    dialog.done(QPrintDialog.DialogCode.Accepted)
    await click(window, desk.gradebook)

    for path in saved, printed:
        assert "09:00–16:50" in PdfReader(path).pages[0].extract_text()
    assert window.findChild(GradebookWindow).isVisible()


@pytest.mark.full_size
async def test_a_case_is_started_alone_at_the_chosen_desk(window):
    desk = await training_desk(window)
    await pick(window, "A flash crash")
    assert (desk.lesson.begin.text(), desk.lesson.watch.isVisible()) == ("Start the case", False)

    await click(window, desk.lesson.desk.buttons[Role.OPERATIONS])
    await click(window, desk.lesson.begin)
    await until(lambda: window.case_guide)
    await settle(window)

    assert (window.cases.solo.card.id, window.desks.current_name) == ("flash-crash", "operations")


@pytest.mark.full_size
async def test_a_case_s_score_is_on_the_path_with_its_debrief(window):
    seat = SeatScore("Learner", Role.TRADER, "Trader", (CriterionScore("Cost", 100, 62.5),))
    window.gradebook.add_round(RoundResult("vwap-order", "VWAP", 1, 0, 60_000, (seat,)))
    desk = await training_desk(window)

    desk.read("vwap-order")
    await settle(window)

    assert statuses(desk)[desk.path.selected.title] == "Passed, 62.5"
    assert "62.5 of 100" in texts(desk.lesson.debrief)
    await click(window, desk.lesson.debrief.replay)
    assert window.findChild(DebriefWindow).debrief.result.case == "vwap-order"
