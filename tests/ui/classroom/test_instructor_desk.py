import pytest
from PySide6.QtCore import QByteArray, Qt
from PySide6.QtWidgets import QDockWidget, QMainWindow

from engine.model.operations.instructor import ScenarioKind
from engine.model.orders import Side
from engine.model.times import clock_text
from gateways.api.classroom import FROZEN, RunLesson
from gateways.api.training import LessonReport, MarkedAnswer
from tests.support.classroom import until
from tests.support.screen import (
    cells,
    class_desk,
    click,
    click_cell,
    confirm,
    dialog_of,
    pick_from,
    settle,
    shown_columns,
    type_into,
)


async def ask_what_if(window, **typed):
    window.menus.teach.popup(window.pos())
    await pick_from(window, window.menus.teach, "&What if the tolerances were different…")
    dialog = dialog_of(window)
    for field, text in typed.items():
        type_into(getattr(dialog, field), text)
    return dialog


def bands(host):
    return {band.kind: str(band.percent) for band in host.venue.state.listings["KRU"].bands()}


@pytest.mark.full_size
@pytest.mark.parametrize("at", ["09:20:00", "09:20:42"])
async def test_the_same_shock_is_run_again_under_a_wider_band(window, host, script, at):
    await script.to(at)
    await settle(window)
    window.desks.instructor.start_scenario(ScenarioKind.SHOCK)
    await settle(window)
    await script.to("09:22")
    assert host.venue.state.listings["KRU"].session == "volatility_auction"

    dialog = await ask_what_if(window, dynamic="200")
    await click(window, dialog.again)
    assert "between 0 and 100" in dialog.note.text()
    assert host.bookmarks() == []
    type_into(dialog.dynamic, "8%")
    await click(window, dialog.again)
    await settle(window)

    assert bands(host)["dynamic"] == "8"
    assert host.venue.clock.speed > 0
    await host.runtime.desks()[1].retime(target=host.venue.clock.now + 30_000)
    listing = host.venue.state.listings["KRU"]
    assert listing.session == "continuous"
    assert listing.statistics.mark == 10_500_000
    last = host.venue.audit(2)
    assert {clock_text(entry.at) for entry in last} == {at}
    assert "class" not in window.desks.pages.built


@pytest.mark.full_size
async def test_an_instructor_who_has_joined_runs_a_shock_again(join_class, host, script):
    window = await join_class("", code=host.token)
    await script.to("09:20:42")
    window.desks.instructor.start_scenario(ScenarioKind.SHOCK)
    await until(window.desks.instructor.result.text)

    await click(window, (await ask_what_if(window, dynamic="8")).again)
    await until(lambda: host.venue.clock.speed)

    assert (bands(host)["dynamic"], host.venue.market.journal.branch) == ("8", 2)


async def test_tolerances_are_changed_and_undone_with_no_class(window, host):
    desk, before = await class_desk(window), bands(host)
    assert not desk.seats.isVisible()
    await click(window, desk.controls.way.buttons[Side.SELL])
    type_into(desk.controls.percent, "7")
    assert desk.controls.scenario_buttons[ScenarioKind.SHOCK].text() == "Shock ↓7%"

    dialog = await ask_what_if(window, dynamic="NaN")
    assert not dialog.again.isEnabled()
    await confirm(window)
    assert "as a percentage" in dialog.note.text()
    type_into(dialog.dynamic, "4,5")
    await confirm(window)
    desk.chart.refresh()
    await settle(window)
    assert bands(host) == before | {"dynamic": "4.5"}
    edges = desk.chart.plot.shown.edges
    assert [edge.price for edge in edges if edge.name == "dynamic"] == [9_550_000, 10_450_000]

    await click(window, (await ask_what_if(window)).restore)
    assert bands(host) == before


@pytest.mark.full_size
async def test_the_desk_follows_a_lesson_and_freezes_and_messages_the_seats(window, host, join):
    ann, bob = await join("Ann"), await join("Bob")
    await host.instructor_service.change(RunLesson("trading-day"))
    answer = MarkedAnswer(2, "When is the open?", "<b>8</b>", "9", right=False)
    await ann.trainee_service.paper(0)
    await ann.trainee_service.report(0, LessonReport(3, 7, (answer,), ("Read the clock",)))

    desk = await class_desk(window)
    await click_cell(window, desk.seats.table, 0, "Seat")
    assert cells(desk.seats.table, "Progress")[0] == ["Step 3 of 7, 1 wrong, 1 missed"]
    assert desk.holdings.progress.faults.text().splitlines() == [
        "Step 2: When is the open? Answered <b>8</b>, not 9.",
        "Missed: Read the clock",
    ]
    assert "Profit" not in shown_columns(desk.seats.table)

    other = MarkedAnswer(1, "When is the close?", "4", "5", right=False)
    await bob.trainee_service.paper(0)
    await bob.trainee_service.report(0, LessonReport(3, 7, (other, answer)))
    assert (await class_desk(window)).lesson.faults.text().splitlines() == [
        "2 of 2 wrong at step 2: When is the open?",
        "1 of 2 wrong at step 1: When is the close?",
        "1 of 2 missed: Read the clock",
    ]

    await click(window, desk.seats.freeze)
    assert (await bob.buy(100, 9_900)).problem == FROZEN
    await click(window, desk.seats.freeze)
    assert (await bob.buy(100, 9_900)).problem is None
    for button, text in (desk.seats.message, "Look again"), (desk.seats.message_all, "Hello"):
        await click(window, button)
        type_into(dialog_of(window).text, text)
        await confirm(window)
    for trainee, texts in (ann, ["Look again", "Hello"]), (bob, ["Hello"]):
        await trainee.sync()
        assert [message.text for message in trainee.connection.notice.messages] == texts


@pytest.mark.full_size
async def test_a_layout_with_no_place_for_the_controls_shows_every_panel(window):
    stored = QMainWindow()
    for name in "Lesson", "Leaderboard", "Seat":
        stored.addDockWidget(Qt.DockWidgetArea.RightDockWidgetArea, QDockWidget(objectName=name))
    desk = await class_desk(window)

    desk.restore_layout(QByteArray(stored.saveState()))
    await settle(window)
    assert all(x.isVisible() for x in (desk.controls, desk.exercises, desk.bookmarks, desk.chart))

    desk.docks[1].close()
    desk.restore_layout(desk.saveState())
    assert not desk.bookmarks.isVisible()
