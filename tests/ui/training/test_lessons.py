"""Lessons are taken as a learner would: by reading the screen, and by clicks and keys."""

import asyncio
import re
from io import BytesIO

import pytest
from msgspec.structs import replace
from pypdf import PdfReader
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QFileDialog

from app.gradebook.store import Gradebook
from app.training.reading import read_lesson
from engine.model.operations.alert_reviews import Conclusion
from engine.model.prices import CENT
from gateways.api.grade_grid import SELF_REPORTED
from gateways.api.training import CourseEntry, LessonMode
from tests.support.chart import drawn
from tests.support.fix import new_order
from tests.support.grades import attempts_in
from tests.support.ladder import painted
from tests.support.lessons import edit_example
from tests.support.screen import (
    cells,
    click,
    click_cell,
    confirm,
    dialog_of,
    open_tab,
    press,
    settle,
    type_into,
)
from tests.support.training import pick, statuses
from ui.kit.widgets import Label
from ui.replay.window import ReplayWindow
from ui.training import debrief

pytestmark = pytest.mark.full_size


@pytest.fixture(autouse=True)
def _seeded_and_hurried(monkeypatch):
    """Makes each step that only runs the clock, at more than 1×, run at the highest speed."""
    monkeypatch.setattr("app.training.lesson_service.secrets.randbelow", lambda _: 4)
    monkeypatch.setattr(
        "app.training.lesson_service.read_lesson", lambda path: hurried(read_lesson(path))
    )


def hurried(lesson):
    steps = (replace(x, speed=3_600) if x.speed > 1 and not x.solve else x for x in lesson.steps)
    return replace(lesson, steps=tuple(steps))


async def until(window, shown):
    async with asyncio.timeout(30):
        while not shown():
            await asyncio.sleep(0)
            await settle(window)


async def coach_says(window, pattern):
    """Waits until the coach's text matches the pattern, and returns the pattern's groups."""
    text = window.guide.panel.text
    await until(window, lambda: re.search(pattern, text.text()))
    return re.search(pattern, text.text()).groups()


def number(text):
    return int(text.replace(",", ""))


async def choose(window, title, button="begin"):
    await click(window, window.tabs.buttons["training"])
    await pick(window, title)
    await click(window, getattr(window.desks.training.lesson, button))


async def begin(window, title):
    await choose(window, title)
    await until(window, lambda: window.guide)
    await click(window, window.guide.panel.main)


async def answer(window, text):
    panel = window.guide.panel
    if panel.options:
        await click(window, next(x for x in panel.options if x.accessibleName().startswith(text)))
    else:
        type_into(panel.entry, text)
        QTest.keyClick(panel.entry, Qt.Key.Key_Return)
        await settle(window)


async def buy(window, size, price):
    form = window.desks.trader.ticket.form
    await press(window, Qt.Key.Key_B, Qt.KeyboardModifier.ControlModifier)
    type_into(form.quantity, str(size))
    type_into(form.price, str(price))
    await click(window, window.desks.trader.ticket.send)


async def start_the_large_order(window):
    await begin(window, "Work a large order")
    [supposed] = await coach_says(window, r"the next trade is at ([\d,]+)\.")
    await answer(window, str(number(supposed) * 103 // 100))
    [target] = await coach_says(window, r"Now buy all ([\d,]+),")
    await settle(window)
    shown = painted(window.desks.trader.ladder, "offer")
    return number(target), sorted((price, number(size)) for price, [size] in shown.items())


async def save(window, button, path):
    await click(window, button)
    dialog_of(window).selectFile(str(path))
    dialog_of(window).accept()
    await settle(window)


async def test_a_trader_s_lesson_is_passed_by_clicks_and_keys(window, tmp_path):
    await click(window, window.tabs.buttons["training"])
    type_into(window.desks.training.learner, "=Desk 4")
    target, offers = await start_the_large_order(window)
    assert window.guide.highlight.target is window.desks.trader.ticket

    await buy(window, offers[0][1], offers[0][0])
    await buy(window, target - offers[0][1], offers[0][0])
    await window.guide.coach.venue.retime(3_600)
    await coach_says(window, "When does the dynamic reference move")
    await answer(window, "After each order")
    await coach_says(window, "Passed, with 100%")
    await click(window, window.guide.panel.main)

    desk = window.desks.training
    assert (window.guide, desk.isVisible(), desk.lesson.debrief.verdict.text()) == (
        None,
        True,
        "Passed, 100%",
    )
    assert statuses(desk)["Work a large order"] == "Passed"
    assert f"Buy {offers[0][1]:,} KRU at {offers[0][0]:,}" in desk.lesson.debrief.text.toPlainText()
    assert [x.learner for x in attempts_in(Gradebook(tmp_path))] == ["=Desk 4"]
    type_into(desk.learner, "Desk 5")
    assert desk.progress.text().startswith("0 of ")


async def test_an_idx_lesson_is_passed_in_lots(window):
    await begin(window, "Lots, ticks and auto-rejection")
    [shares] = await coach_says(window, r"wants ([\d,]+) shares")
    await answer(window, f"{number(shares) // 100} lots")
    await coach_says(window, "Which of these prices")
    await answer(window, "1,985")
    [cap] = await coach_says(window, r"will pay ([\d,]+) at most")
    await buy(window, number(shares) // 100, number(cap) // 10 * 10)
    await coach_says(window, "A seller is on the way")
    await window.guide.coach.venue.retime(3_600)
    [close] = await coach_says(window, r"closed at ([\d,]+)\.")
    await answer(window, f"Rp {number(close) * 8 // 10}")
    await coach_says(window, "near its upper limit")
    await answer(window, "It is rejected")
    [lots] = await coach_says(window, r"wants (\d+) lots")
    await buy(window, lots, window.desks.views[0].listing.price_limits.high // CENT)
    await coach_says(window, "Others bid")
    await window.guide.coach.venue.retime(3_600)

    assert await coach_says(window, r"(\w+), with (\d+)%") == ("Passed", "100")


async def test_an_operations_lesson_is_passed_by_clicks_and_keys(window):
    await begin(window, "Halt for an announcement")
    [symbol] = await coach_says(window, r"Halt (\w+), with the reason")
    desk = window.desks.operations
    tiles, row = desk.board.tiles, cells(desk.board.table, "Symbol").index([symbol])

    QTest.mouseClick(
        tiles.viewport(),
        Qt.MouseButton.LeftButton,
        pos=tiles.visualRect(tiles.model().index(row, 0)).center(),
    )
    QTest.keyClicks(desk.control.reason, "Ann")
    await press(window, Qt.Key.Key_F9)
    await coach_says(window, "Announce the halt")
    await open_tab(window, "News")
    type_into(desk.announce.headline, "Halted")
    type_into(desk.announce.text, "News is on its way.")
    await click(window, desk.announce.send)
    await coach_says(window, f"Resume {symbol}")
    await press(window, Qt.Key.Key_F10)
    await coach_says(window, "Passed, with 100%")
    await click(window, window.guide.panel.main)

    assert re.search(
        r"within 30 seconds \(it took \d+\.\d seconds\)",
        window.desks.training.lesson.debrief.text.toPlainText(),
    )


async def test_a_mistake_is_debriefed_with_its_why_and_saved_as_a_pdf(window, tmp_path):
    target, offers = await start_the_large_order(window)

    await buy(window, target, offers[-1][0])
    await coach_says(window, "When does the dynamic reference move")
    await answer(window, "Only after")
    await coach_says(window, "Not passed, with 0%")
    await click(window, window.guide.panel.main)

    lesson = window.desks.training.lesson.debrief
    assert "What went wrong: Do not trip the breaker" in lesson.text.toPlainText()
    assert "the dynamic breaker is 3%" in lesson.text.toPlainText()
    await save(window, lesson.save, path := tmp_path / "debrief.pdf")
    assert path.read_bytes().startswith(b"%PDF")
    assert b"/Subtype /Image" in path.read_bytes()
    extracted = "\n".join(page.extract_text() for page in PdfReader(path).pages)
    assert extracted.startswith("Work a large order\nLearner, 20")
    assert f"Buy {target:,} KRU at {offers[-1][0]:,}" in extracted
    assert set(lesson.text.toPlainText().split()) <= set(extracted.split())
    handed_in = debrief.pdf_of(lesson.timeline.attempt, self_reported=True)
    assert SELF_REPORTED in " ".join(PdfReader(BytesIO(handed_in)).pages[0].extract_text().split())
    marked = replace(lesson.timeline.attempt, actions=((0, "<img src=x>"),))
    assert "<img" not in debrief.html_of(marked)


async def test_the_user_s_market_keeps_its_state_and_its_clients(window, host, script, client):
    await script.buy(10, at=9_990, firm="ALPHA")
    endpoints = host.endpoints()

    _, offers = await start_the_large_order(window)
    await buy(window, 1, offers[0][0])
    assert (await client.ask("D", new_order()))[39] == "0"
    assert [name for name, tab in window.tabs.buttons.items() if tab.isEnabled()] == ["trader"]
    await click(window, window.guide.leave)

    assert [order.size for order in host.venue.state.orders.values()] == [10, 100]
    assert (host.venue.state.today.trades, host.endpoints()) == ({}, endpoints)
    assert cells(window.desks.training.lesson.attempts.table, "Score") == []
    await click(window, window.tabs.buttons["trader"])
    assert cells(window.desks.trader.blotter.orders, "Size") == [["10"]]


async def test_a_missed_question_stays_and_can_be_looked_back_at(window):
    await begin(window, "Predict the opening price")
    await coach_says(window, "surplus")
    panel, surplus = window.guide.panel, window.guide.coach.run.right_answer
    past = panel.past_step

    await answer(window, "1")
    await until(window, past.isVisible)

    shown = [label.text() for label in past.findChildren(Label) if label.isVisible()]
    assert {"✗  You said: 1", f"✓  The answer: {surplus}", f"{surplus} offered"} <= set(shown)
    assert ("surplus" in past.text.text(), panel.entry.isVisible()) == (True, False)
    await press(window, Qt.Key.Key_Return, within=window.focusWidget())
    await coach_says(window, "What will the opening price be")
    assert not past.isVisible()
    type_into(panel.entry, "10")
    await click(window, panel.earlier)
    assert [label.text() for label in past.findChildren(Label) if label.isVisible()] == shown
    await click(window, panel.earlier)
    assert (panel.step_label.text(), panel.earlier.isEnabled()) == ("Briefing", False)
    await click(window, panel.resume)
    assert (panel.step_label.text(), panel.entry.text(), past.isVisible()) == (
        "Step 2 of 6",
        "10",
        False,
    )


async def test_an_answer_that_is_no_number_is_asked_for_again(window):
    await begin(window, "Work a large order")
    await coach_says(window, "the next trade is at")

    await answer(window, "ten")

    assert window.guide.panel.feedback.text() == "Give a number, such as 10,250."
    assert window.guide.panel.step_label.text() == "Step 1 of 3"


async def test_the_wrong_order_is_met_with_advice_and_a_time_can_be_typed_over_all(window):
    await begin(window, "Parked orders and times in force")
    size, price = await coach_says(window, r"Bid for ([\d,]+) at ([\d,]+),")
    panel, form = window.guide.panel, window.desks.trader.ticket.form

    await buy(window, size, price)
    await until(window, panel.feedback.isVisible)
    assert ("ends at 11:55:00" in panel.feedback.text(), panel.step_label.text()) == (
        True,
        "Step 1 of 7",
    )
    form.tif.set("GTT")
    await settle(window)
    QTest.keyClick(form.time, Qt.Key.Key_A, Qt.KeyboardModifier.ControlModifier)
    QTest.keyClicks(form.time, "11:55")
    await buy(window, size, price)

    await coach_says(window, "The second says")
    assert not panel.feedback.isVisible()


async def test_a_stray_key_neither_ends_a_lesson_nor_moves_its_clock(window):
    await begin(window, "The static breaker")
    await coach_says(window, "had opened at")
    await answer(window, "1")
    await click(window, window.guide.panel.main)
    await coach_says(window, "Buy every share")

    await press(window, Qt.Key.Key_Space, within=window.focusWidget())
    await press(window, Qt.Key.Key_Period, Qt.KeyboardModifier.ControlModifier)

    assert dialog_of(window).text() == "The lesson keeps the clock."
    assert (window.guide.panel.step_label.text(), window.clock.time.text()) == (
        "Step 2 of 5",
        "09:20:00",
    )


async def test_the_model_solution_plays_itself_and_is_not_kept(window, monkeypatch):
    monkeypatch.setattr("app.training.lesson_session.THINKING_SECONDS", 0)
    monkeypatch.setattr("app.training.auto_player.THINKING_SECONDS", 0)
    monkeypatch.setattr("app.training.auto_player._LETTERS_READ_PER_SECOND", 10**9)

    await choose(window, "Book-over and cross", "watch")
    await coach_says(window, "Passed, with 100%")

    assert [status for [status] in cells(window.desks.trader.blotter.orders, "Status")] == [
        "Filled"
    ] * 4
    assert attempts_in(window.lesson_service.gradebook) == []
    await click(window, window.guide.panel.again)
    assert (window.guide.coach.mode, window.guide.panel.step_label.text()) == (
        LessonMode.ATTEMPT,
        "Briefing",
    )


async def test_a_faulty_file_says_why_on_the_desk(window, tmp_path):
    (tmp_path / "lessons").mkdir()
    (tmp_path / "lessons" / "mine.toml").write_text("title = 3")

    await choose(window, "mine.toml")

    assert window.guide is None
    assert "title" in window.desks.training.lesson.summary.text()


async def test_a_lesson_with_a_misspelt_value_opens_with_a_warning(window, tmp_path):
    edit_example(tmp_path, 'met = "', "met = \"not sessions(session='banana') and ")

    await click(window, window.tabs.buttons["training"])
    window.desks.training.path.select(CourseEntry("mine"))
    assert "no session 'banana'" in window.desks.training.lesson.warning.text()
    await click(window, window.desks.training.lesson.begin)

    assert "no session 'banana'" in window.guide.panel.feedback.text()
    await click(window, window.guide.panel.main)
    await coach_says(window, "Bid for")
    assert not window.guide.panel.feedback.isVisible()


async def test_the_breaker_s_question_cannot_be_read_off_the_chart(window):
    await begin(window, "Work a large order")
    await coach_says(window, "upper line")
    chart = window.desks.trader.chart

    scene = (await drawn(window, chart)).shown
    tags = [scene.price_text(each.price) for each in (*scene.levels, *scene.edges)]

    assert len(scene.edges) == 4
    assert window.guide.coach.run.right_answer not in tags


async def test_a_second_enter_does_not_answer_a_question_that_is_not_yet_shown(window):
    await begin(window, "Predict the opening price")
    await coach_says(window, "surplus")
    panel, run = window.guide.panel, window.guide.coach.run
    window.desks.views[0].blockSignals(True)

    await answer(window, run.right_answer)
    await until(window, lambda: run.step_number == 2)
    QTest.keyClick(panel.entry, Qt.Key.Key_Return)
    await window.guide.coach.venue.retime(0)

    assert (run.step_number, list(run.script.answers)) == (2, ["now"])


async def test_enter_starts_the_lesson_under_the_cursor_and_not_an_attempt_s(window):
    await begin(window, "A stop cascade")
    await coach_says(window, "Enter one order")
    await click(window, window.guide.panel.finish)
    await coach_says(window, "Not passed")
    await click(window, window.guide.panel.main)
    desk = window.desks.training
    await pick(window, "The trading day")

    await press(window, Qt.Key.Key_Return, within=desk.path)

    assert window.guide.title.text() == "The trading day"


async def open_alert(window, words):
    """Clicks the alert whose row has these words, and returns the Alert tab."""
    alerts = window.desks.operations.alerts
    titles = [column.title for column in alerts.table.rows.columns]
    row = next(n for n, row in enumerate(cells(alerts.table, *titles)) if words in " ".join(row))
    await click_cell(window, alerts.table, row, "About")
    return alerts.detail


async def look_at_the_replay(window, detail, then):
    await click(window, detail.replay)
    await coach_says(window, then)
    window.findChild(ReplayWindow).close()
    await settle(window)


async def record(window, detail, conclusion):
    await click(window, detail.record)
    dialog = dialog_of(window)
    await click(window, dialog.finding.buttons[conclusion])
    type_into(dialog.reason, "Seen for myself.")
    await confirm(window)


async def write_report(window, detail, path):
    """Saves a report with an account, and returns its text."""
    await click(window, detail.report)
    dialog = dialog_of(window)
    dialog.account.setPlainText("My own account.")
    await click(window, dialog.ok)
    await until(window, lambda: dialog.findChild(QFileDialog))
    dialog.findChild(QFileDialog).selectFile(str(path))
    dialog.findChild(QFileDialog).accept()
    await coach_says(window, "assed, with")
    return " ".join(PdfReader(path).pages[0].extract_text().split())


async def test_the_spoofer_is_found(window):
    await begin(window, "Find the spoofer")
    detail = await open_alert(window, "Layering")
    await click(window, detail.acknowledge)
    await coach_says(window, "Open the replay")
    await settle(window)
    assert window.guide.highlight.target is detail.replay

    await look_at_the_replay(window, detail, "really want to do")
    await answer(window, window.guide.coach.run.right_answer)
    await coach_says(window, "apart")
    await answer(window, "Its size was on one side")
    await coach_says(window, "Record your finding")
    await record(window, detail, Conclusion.ABUSE)
    await coach_says(window, "CEDAR's bid")
    await record(window, await open_alert(window, "Unusual order"), Conclusion.NO_CASE)

    assert await coach_says(window, r"(\w+), with (\d+)%") == ("Passed", "100")


async def test_a_marked_close_is_reviewed(window, tmp_path):
    await begin(window, "Review a marked close")
    await coach_says(window, "It closed at")
    detail = await open_alert(window, "Marking the close")
    await look_at_the_replay(window, detail, "Which position would gain")
    await answer(window, window.guide.coach.run.right_answer)
    await coach_says(window, "this case different")
    await answer(window, "It came in the last seconds")
    await record(window, detail, Conclusion.ABUSE)

    assert "My own account." in await write_report(window, detail, tmp_path / "close.pdf")
    assert window.guide.panel.text.text() == "Passed, with 100%."


async def test_a_mistyped_order_is_taken_from_alert_to_report(window, tmp_path):
    await begin(window, "From alert to report")
    venue, desk = window.guide.coach.venue, window.desks.operations
    await venue.retime(target=venue.clock.now + 5_000)
    await coach_says(window, "has bid far too much")
    detail = await open_alert(window, "Unusual order")
    await click(window, detail.review)
    await until(window, dialog_of(window).ok.isEnabled)
    await confirm(window)
    await coach_says(window, "Why do those stand")
    await answer(window, "Their prices were plausible")
    desk.result_line.draft_notice()
    await click(window, desk.announce.send)
    await coach_says(window, "Record your finding")
    await record(window, await open_alert(window, "Unusual order"), Conclusion.ERROR)

    assert "My own account." in await write_report(window, detail, tmp_path / "error.pdf")
    assert window.guide.panel.text.text() == "Passed, with 100%."
