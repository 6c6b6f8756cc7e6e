import shutil

import pytest
from PySide6.QtCore import Qt

from app.host.host import Host
from app.window.launch import open_window
from gateways.api.classroom import (
    FROZEN,
    EndCase,
    Freeze,
    LeaveRound,
    RunCase,
    RunLesson,
    SendMessage,
    StartRound,
    Waive,
)
from gateways.api.training import LessonMode
from tests.support.classroom import until
from tests.support.screen import caught_up, click, close, dialog_of, press, settle
from tests.support.tasks import run_to, task_panel, texts
from tests.support.venue import options


async def change(host, wanted, *windows):
    assert await host.instructor_service.change(wanted) is None
    for window in windows:
        await caught_up(window)


async def test_a_seat_says_that_it_is_frozen_and_keeps_the_instructors_messages(join_class, host):
    ann = await join_class("Ann")

    await change(host, Freeze(True), ann)
    await change(host, SendMessage(None, "<b>Look</b> up"), ann)
    await change(host, SendMessage("Ann", "Well\ndone"), ann)
    assert (ann.banner.badge.text(), ann.banner.text.text()[: len(FROZEN)]) == ("FROZEN", FROZEN)
    assert ann.messages.badge.text() == "INSTRUCTOR TO ALL, 1 OF 2"
    assert ann.messages.text.text() == "<b>Look</b> up"

    for _ in range(2):
        await press(ann, Qt.Key.Key_F4)
        await caught_up(ann)
    await change(host, Freeze(False), ann)
    assert not ann.messages.isVisible()
    assert not ann.banner.isVisible()
    ann.menus.messages_wanted.emit()
    lines = dialog_of(ann).text.toPlainText().splitlines()
    assert (lines[1:3], lines[-1]) == (["Well", "done"], "<b>Look</b> up")


@pytest.mark.full_size
async def test_a_seat_in_a_lesson_says_that_it_is_frozen(join_class, host):
    ann = await join_class("Ann")
    await change(host, RunLesson(ann.lesson_service.cards()[0].id), ann)

    await change(host, Freeze(True), ann)

    assert ann.guide
    assert (ann.banner.isVisible(), ann.banner.badge.text()) == (True, "FROZEN")


@pytest.mark.full_size
async def test_both_windows_move_to_a_round_and_back(window, join_class, host, wire, drill):
    drill.write_text(drill.read_text().replace("minutes = 2", "minutes = 1"))
    ann = await join_class("Ann", wire.address)
    await ann.lesson_service.begin(ann.lesson_service.cards()[0].id, LessonMode.ATTEMPT)
    await click(window, window.tabs.buttons["class"])

    await change(host, RunCase("drill", 7, wait=True), ann)
    session, panel = host.hosting.rounds.session, await task_panel(ann)
    assert (ann.guide, panel.waiting.isVisible()) == (None, True)
    assert (window.case_banner.title.text(), window.case_guide) == ("A short drill", None)
    assert window.desks.current_name == "class"
    assert [x.text() for x in window.clock.speed.buttons.values()] == ["0×", "2×", "10×", "60×"]
    assert window.desks.views[0].clock.now == session.round.starts_at

    await change(host, StartRound(), ann)
    await run_to(session, 10)
    await task_panel(ann)
    await click(ann, panel.duties.buttons[0][0])
    wire.unplug()
    await until(lambda: ann.classes.seat.problem)
    wire.plug_in()
    await until(lambda: ann.case_guide.panel is not panel)
    panel = await task_panel(ann)
    assert ann.desks.trader.view.worked_parent is not None
    panel.tender.guard.stop()
    await click(ann, panel.tender.accept)

    await run_to(session, 20)
    await change(host, EndCase(), ann)
    await task_panel(ann)
    assert panel.score.text() == "95 of 100"
    [fine] = session.scores()["Ann"].penalties
    await change(host, Waive("Ann", fine.id, "The limit was unclear"), ann)
    await task_panel(ann)
    assert (panel.score.text(), texts(panel.penalties)[0][1]) == ("100 of 100", "Waived")

    await change(host, LeaveRound(), ann)
    await settle(window)
    for each in ann, window:
        assert (each.case_banner, each.desks.views[0].clock.now) == (None, host.venue.market.now)


@pytest.mark.full_size
async def test_a_seat_comes_back_to_its_task_after_a_restart_of_the_host(
    join_class, drill, tmp_path
):
    settings = options(tmp_path / "other", temporary=False, class_address="127.0.0.1")
    async with Host(settings).running() as host:
        shutil.copytree(drill.parent, host.folder.path / "cases")
        ann = await join_class("Ann", host.hosting.address, host.hosting.classroom.roster.code)
        await change(host, RunCase("drill", 7), ann)
        await run_to(host.hosting.rounds.session, 10)
        before = await task_panel(ann)
        terms = before.tender.terms.text()

    async with Host(settings).running() as host:
        await until(lambda: ann.case_guide and ann.case_guide.panel is not before)
        assert (await task_panel(ann)).tender.terms.text() == terms != ""
        window = await open_window(host)
        assert window.case_banner.title.text() == "A short drill"
        await close(window)
