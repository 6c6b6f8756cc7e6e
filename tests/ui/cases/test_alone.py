import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from gateways.api.cases import TenderStatus
from gateways.api.training import Role
from tests.support.classroom import until
from tests.support.screen import click, confirm, press, send_ticket, settle, type_into
from tests.support.tasks import run_to, task_panel, texts
from ui.debrief.window import DebriefWindow

Key, Modifier = Qt.Key, Qt.KeyboardModifier


async def start(window, seconds, desk=None):
    assert await window.cases.begin("drill", desk, 7) is None
    panel, session = await task_panel(window), window.cases.solo.session
    await click(window, panel.controls.start)
    await run_to(session, seconds)
    return await task_panel(window), session


async def test_a_tender_is_answered_from_the_keyboard_and_a_half_typed_order_stays(window):
    panel, session = await start(window, 1)
    size, card = window.desks.trader.ticket.form.quantity, panel.tender
    type_into(size, "12")
    size.setFocus()

    await run_to(session, 10)
    await task_panel(window)
    assert card.terms.text().startswith("Buy 500 KRU at ")
    assert card.distance.text().endswith("in your favour")
    assert (card.countdown.text(), card.waiting.text()) == ("00:25", "Next: Sell 500 KRU")
    assert "Tender, 00:25 left: Buy 500 KRU" in window.case_banner.news.text()
    assert window.focusWidget() is size

    card.guard.stop()
    card.guard.setInterval(60_000)
    await press(window, Key.Key_F2)
    await press(window, Key.Key_F2, Modifier.ShiftModifier)
    assert card.problem.text() == "This tender has just arrived. Read it, and answer again."

    card.guard.stop()
    await press(window, Key.Key_F2)
    assert window.focusWidget() is card.price
    QTest.keyClicks(card.price, "20000")
    await press(window, Key.Key_Return, within=card.price)
    statuses = [tender.status for tender in session.task_of("Learner").tenders]
    assert statuses == [TenderStatus.ACCEPTED, TenderStatus.LOST]
    assert not card.isVisible()
    assert (window.focusWidget(), size.text()) == (size, "12")


@pytest.mark.full_size
async def test_a_case_is_played_from_its_briefing_to_the_gradebook(window, host):
    assert await window.cases.begin("drill", None, 7) is None
    panel, session = await task_panel(window), window.cases.solo.session
    assert panel.briefing.text().startswith("Buy 1,000 <b>KRU</b> for a client in 2 minutes.")
    assert texts(panel.scheme) == [("Take a block", "60"), ("Turn up", "40")]
    assert (panel.time_left.text(), window.focusWidget()) == ("02:00 left", panel.controls.start)
    assert window.case_banner.note.text() == "This market is the case's own. Yours is untouched."

    await press(window, Key.Key_Return, within=panel.controls.start)
    await until(lambda: session.venue.clock.speed == 1)
    await press(window, Key.Key_P, Modifier.ControlModifier)
    await until(lambda: session.venue.clock.speed == 0)
    await run_to(session, 10)
    await task_panel(window)
    panel.tender.guard.stop()
    await click(window, panel.tender.accept)
    await click(window, panel.duties.buttons[0][0])
    await send_ticket(window, 100)
    await run_to(session, 55)
    await task_panel(window)
    assert texts(panel.duties)[0][1] == "10%"
    assert texts(panel.news) == [("10:00:50  A <i>seller</i> is coming.", "")]
    assert [figure for _, figure in texts(panel.limits) + texts(panel.penalties)] == ["125%", "−5"]
    panel.read_standings()
    await settle(window)
    assert any(name.endswith("Learner (you)") for name, _ in texts(panel.leaderboard))

    await run_to(session, 120)
    await until(lambda: session.result)
    await task_panel(window)
    assert panel.score.text() == "95 of 100"
    assert texts(panel.criteria) == [("Take a block", "60 of 60"), ("Turn up", "40 of 40")]
    await click(window, panel.debrief)
    assert window.findChild(DebriefWindow).windowTitle() == "Debrief: A short drill"

    await click(window, panel.controls.same_seed)
    assert (window.cases.solo.seed, window.cases.solo.session.result) == (7, None)
    await click(window, window.case_banner.leave)
    assert (window.cases.solo, window.desks.current_name) == (None, "training")
    assert [grade.score for grade in host.gradebook.grades_of("Learner")] == [95]
    assert not host.venue.state.orders


@pytest.mark.full_size
async def test_a_round_that_is_ended_early_is_marked_but_not_kept(window, host):
    panel, session = await start(window, 1)

    await click(window, panel.controls.end)
    await confirm(window)
    await until(lambda: session.result)
    await task_panel(window)

    assert panel.score.text() == "40 of 100"
    assert panel.verdict.text().startswith("You ended the round early")
    assert host.gradebook.grades_of("Learner") == []


@pytest.mark.full_size
async def test_a_round_leaves_the_users_layout_and_fields_as_they_were(window):
    type_into(window.desks.trader.ticket.form.quantity, "777")
    window.desks.trader.places.sales.close()

    await start(window, 1)
    assert window.desks.trader.places.sales.isVisible()
    window.desks.trader.places.news.close()
    type_into(window.desks.trader.ticket.form.quantity, "5")
    await click(window, window.case_banner.leave)
    assert "It will not be marked" in await confirm(window)

    await click(window, window.tabs.buttons["trader"])
    trader = window.desks.trader
    assert (trader.places.sales.isVisible(), trader.places.news.isVisible()) == (False, True)
    assert trader.ticket.form.quantity.text() == "777"


@pytest.mark.full_size
async def test_the_learner_may_choose_the_operations_desk(window):
    panel, _ = await start(window, 1, Role.OPERATIONS)

    assert (window.desks.current_name, window.desks.trader) == ("operations", None)
    assert panel.role.text() == "Controller"
    assert await window.cases.begin("absent") == "There is no case 'absent'."
    assert window.case_guide.panel is panel


@pytest.mark.full_size
async def test_a_robots_logins_are_copied_and_last_into_the_next_round(join_class, drill, tmp_path):
    window = await join_class("Ann")
    (folder := tmp_path / "seat Ann" / "cases").mkdir()
    (folder / drill.name).write_text("robots = true\n" + drill.read_text())
    panel, session = await start(window, 1)
    logins = session.task_of("Ann").endpoints

    await click(window, panel.logins.copy)
    panel.logins.save_kit(tmp_path / "kit")
    await settle(window)
    assert await window.cases.solo.again(same_seed=False) is None

    assert "Password" in dict(logins)
    assert QApplication.clipboard().text().splitlines() == [f"{x}: {y}" for x, y in logins]
    assert (tmp_path / "kit" / "robot.py").is_file()
    assert window.cases.solo.session.task_of("Ann").endpoints == logins
