import pytest
from msgspec.structs import replace
from PySide6.QtWidgets import QLabel, QPushButton, QWidget

from app.cases.reading import read_case
from engine.model.times import HOUR
from gateways.api.cases import CaseCard, RoundStage, RoundView
from resources import path_of
from tests.support.design import design_faults
from tests.support.design.screens import repaint
from tests.support.rounds import CASE, install_case, run_for
from tests.support.screen import (
    cells,
    class_desk,
    click,
    click_cell,
    confirm,
    dialog_of,
    settle,
    shown_columns,
    type_into,
)
from ui.classroom.case import TeachingNoteDialog
from ui.classroom.round import RoundPanel
from ui.debrief.window import DebriefWindow

pytestmark = pytest.mark.full_size


def timetable(desk):
    entries = desk.exercises.round.timetable
    return " ".join(entries.item(row).text() for row in range(entries.count()))


def shown_text(widget):
    return " ".join(label.text() for label in widget.findChildren(QLabel) if label.isVisible())


async def test_a_round_is_briefed_run_debriefed_and_run_again_from_the_desk(window, host, join):
    install_case(host.folder.path)
    ann = await join("Ann")
    desk = await class_desk(window)
    await click(window, desk.exercises.buttons["Case"])
    picker = desk.exercises.case
    picker.cases.setCurrentIndex(picker.cases.findData(CASE))
    await click(window, picker.note)
    assert dialog_of(window).text.toPlainText() == "SECRET NOTE"
    dialog_of(window).reject()

    await click(window, picker.brief)
    await click(window, (await class_desk(window)).exercises.round.start)
    session = host.hosting.rounds.session
    await session.venue.retime(0)
    await run_for(session, 1)
    [tender] = (await ann.case_seat.task()).tenders
    await ann.case_seat.answer_tender(tender.id, True, None)
    await run_for(session, 3)

    desk = await class_desk(window)
    assert desk.exercises.round.state.text().startswith("01:5")
    assert "Profit" not in shown_columns(desk.seats.table)
    assert "SECRET" not in timetable(desk) + shown_text(window)
    desk.exercises.round.reveal.click()
    assert "SECRET TIMETABLE" in timetable(desk)
    await click_cell(window, desk.seats.table, 0, "Seat")
    await repaint(window)
    assert design_faults(desk) == []
    await click(window, desk.holdings.progress.penalties.findChild(QPushButton))
    await confirm(window)
    assert dialog_of(window).note.text().startswith("Give a reason.")
    type_into(dialog_of(window).reason, "My slide was wrong")
    await confirm(window)
    assert [x.waiver for x in (await ann.case_seat.task()).penalties] == ["My slide was wrong"]

    await click(window, desk.exercises.round.end)
    await confirm(window)
    await click(window, (await class_desk(window)).exercises.round.debrief)
    projected = window.findChild(DebriefWindow)
    projected.debrief.ranking.pick("Ann")
    await settle(window)
    await repaint(window, projected)
    assert design_faults(projected) == []
    scorecard = projected.debrief.scorecard
    assert "Reason: My slide was wrong" in shown_text(scorecard)
    await click(window, scorecard.widget().findChild(QPushButton))
    await confirm(window)
    assert "−7" in shown_text(scorecard.widget())
    projected.close()

    desk = await class_desk(window)
    seed = (await host.instructor_service.roll()).round.seed
    await click(window, desk.exercises.buttons["Past rounds"])
    assert cells(desk.exercises.kept.table, "#", "Case") == [["1", "Secrets"]]
    await click(window, desk.exercises.kept.same_seed)
    await settle(window)
    again = (await host.instructor_service.roll()).round
    assert (again.number, again.seed, again.stage) == (2, seed, "briefing")
    desk = await class_desk(window)
    assert timetable(desk) == ""
    await click(window, desk.exercises.round.discard)
    assert (await class_desk(window)).bookmarks.isVisible()


def test_a_teaching_note_has_its_figures_and_wraps_to_the_dialog(qtbot):
    qtbot.addWidget(parent := QWidget())
    card = read_case(path_of("training/cases/vwap-order.toml")).card("vwap-order")
    listed = replace(card, teaching_note="Ask\nthem:\n1. Who\n   won?\n2. Why?\n\nEnd.")

    real, short = (TeachingNoteDialog(parent, x).text.toPlainText() for x in (card, listed))

    assert "moves the price by 0.4% at about that time" in real
    assert short == "Ask them:\n1. Who won?\n2. Why?\n\nEnd."


def test_the_time_left_is_on_the_wall_clock_as_at_the_seats(qtbot):
    qtbot.addWidget(panel := RoundPanel(None, print))
    card = CaseCard("tenders", "Tenders", minutes=12)

    panel.show_round(RoundView(1, card, 7, RoundStage.RUNNING, 0, HOUR, (), ()), HOUR // 2)

    assert panel.state.text().startswith("06:00 left")
