"""A presenter drives a tour in the window, and takes its market over."""

import asyncio
from contextlib import closing
from pathlib import Path

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from app.store.journal import Journal
from app.tours.checking import play
from app.tours.library import TourLibrary
from engine.model.sessions import Session
from gateways.api.tours import TourRequest
from gateways.api.training import LessonMode
from tests.support.design import design_faults
from tests.support.design.screens import SCREENS, repaint, show_on
from tests.support.screen import cells, click, dialog_of, open_menu, pick_from, send_ticket, settle
from tests.support.tours import SMALL_TOUR, fingerprint, write_tour
from ui.incident.dialog import ReportDialog
from ui.market_desk.wall import Display
from ui.operations.erroneous_dialog import ErroneousTradesDialog
from ui.replay.window import ReplayWindow
from ui.review.window import ReviewWindow

Key = Qt.Key
TOUR_OF_TOOLS = """
title = "The tools"
briefing = ""
market = { symbols = ["KRU"], start = "09:05:00" }
steps = [
    { text = "Trades.", do = [{ trade = 5, at = 9990 }, { buy = 900, algo = "twap", by = "you" }] },
    { text = "A review.", desk = "operations", open = "review" },
    { text = "A replay.", open = "replay" },
    { text = "A report.", open = "report" },
    { text = "A client's review.", open = "client_review" },
]
"""
TOUR_OF_A_WAIT = """
title = "A wait"
briefing = ""
market = { symbols = ["KRU"], start = "09:05:00" }
steps = [
    { text = "Wait.", desk = "market", speed = 1, seconds = 60 },
    { text = "Wait more.", speed = 1, seconds = 60 },
    { chapter = "Later", text = "Here." },
]
"""


@pytest.fixture
async def tours(window, monkeypatch):
    """The window's tours, which do no work in the background while a test runs."""
    monkeypatch.setattr("app.tours.prepared_runs._DELAY", 600)
    yield window.tours
    await window.tours.leave()


async def until(window, condition):
    async with asyncio.timeout(60):
        while not condition():  # noqa: ASYNC110
            await asyncio.sleep(0)
    await settle(window)


async def begin(window, path, chapter=0):
    assert await window.tours.begin(TourRequest(str(path), chapter, waits=True)) is None
    window.tours.pause(True)
    window.activateWindow()
    await until(window, window.isActiveWindow)


async def present(window, *keys):
    """Presses keys at once, wherever the focus is, and pauses as soon as the tour has arrived."""
    for key in keys:
        QTest.keyClick(QApplication.focusWidget() or window, key)
    window.tours.pause(True)
    await until(window, lambda: not window.tours.progress().seeking)
    return window.tours.progress()


def played_through(path):
    """The market at the start of each chapter, when the tour is played from its beginning."""
    markets = {}
    for run in play(path):
        if run.chapter not in markets:
            markets[run.chapter] = fingerprint(run.market)
    return markets


def market_shown(window):
    market = window.tours.session.run.market
    assert window.desks.views[0].listings == market.state.listings
    return fingerprint(market)


async def test_next_and_back_show_the_market_that_playing_through_would(window, tours, tmp_path):
    markets = played_through(path := write_tour(tmp_path))
    await begin(window, path)
    window.desks.trader.ticket.focusNextChild()

    await present(window, Key.Key_PageDown, Key.Key_Right, Key.Key_Down, Key.Key_Up)
    await until(window, lambda: window.tour_guide.display.overlay.dialog)
    assert market_shown(window) == markets[2]
    assert window.tour_guide.display.overlay.dialog.windowTitle() == "Why?"

    await present(window, Key.Key_PageUp)
    assert market_shown(window) == markets[1]
    assert (window.tabs.value, window.desks.views[0].symbol) == ("operations", "MBK")
    assert window.tour_guide.banner.caption.text() == "Operations halts a share."
    assert window.tour_guide.display.pointer.highlight.target is window.desks.operations.announce
    assert window.tour_guide.display.overlay.dialog is None


@pytest.mark.full_size
@pytest.mark.parametrize("name", TourLibrary(Path(__file__).parent).paths())
async def test_each_tour_steps_forward_and_back(window, tours, tmp_path, name):
    await begin(window, TourLibrary(tmp_path).find(name))
    last = len(tours.progress().chapters) - 1
    seen = [(market_shown(window), tours.progress().step)]

    for chapter in range(1, last + 1):
        progress = await present(window, Key.Key_Right)
        assert (progress.chapter, progress.problem) == (chapter, "")
        assert window.tabs.value == progress.step.desk
        seen.append((market_shown(window), progress.step))

    for presses in last - 1, 1:
        progress = await present(window, *[Key.Key_Left] * presses)
        assert (market_shown(window), progress.step) == seen[progress.chapter]
    assert progress.chapter == 0


@pytest.mark.full_size
async def test_a_tour_waits_for_the_presenter_or_else_loops(window, tours, tmp_path):
    brief = SMALL_TOUR.replace('"auction"\nhold = 60', '"auction"\nspeed = 100\nseconds = 1')
    await begin(window, write_tour(tmp_path, brief), chapter=3)
    assert window.desks.views[0].listing.session is Session.CLOSING_AUCTION

    QTest.keyClick(window, Key.Key_Space)
    await until(window, lambda: tours.progress().waiting)
    assert (await present(window, Key.Key_Right)).chapter == 3
    assert window.tour_guide.banner.state.text() == "THE END"

    QTest.keyClick(window, Key.Key_C)
    await pick_from(window, open_menu(), "Wait for the presenter after each chapter")
    QTest.keyClick(window, Key.Key_B)
    await until(window, lambda: tours.progress().step.text == "Welcome.")
    assert tours.progress().chapter == 0


@pytest.mark.full_size
async def test_the_notes_have_a_window_of_their_own_that_takes_the_keys(window, tours, tmp_path):
    await show_on(window, SCREENS["720"])
    await begin(window, write_tour(tmp_path))

    await present(window, Key.Key_N)
    notes = window.tour_guide.notes
    await repaint(window, notes)
    assert notes.isWindow()
    assert (notes.notes.text(), notes.following.text()) == (
        "Say <b>this</b> of KRU.",
        "Next: A halt",
    )
    assert design_faults(notes) + design_faults(window.tour_guide.banner) == []

    notes.activateWindow()
    await until(window, notes.isActiveWindow)
    await present(window, Key.Key_Right, Key.Key_Right, Key.Key_Right)
    assert (notes.isVisible(), notes.chapter.text()) == (True, "4 of 4  ·  The close")
    assert (await present(window, Key.Key_F5)).chapter == 0


@pytest.mark.full_size
async def test_a_faulty_tour_says_why_and_loses_nothing(window, tours, tmp_path):
    own = window.workspace
    window.play_tour(str(write_tour(tmp_path, "title = 3")))
    await settle(window)
    assert "small.toml" in dialog_of(window).text()
    assert window.workspace is own
    dialog_of(window).close()

    await begin(window, write_tour(tmp_path, SMALL_TOUR.replace('"MBK"\ndo', '"{1 / 0}"\ndo')))
    await present(window, Key.Key_Right)
    assert "steps[3].show" in window.tour_guide.banner.caption.text()
    assert (await present(window, Key.Key_F5)).problem == ""


@pytest.mark.full_size
async def test_a_step_opens_its_tool_over_the_desks_and_under_the_caption(window, tours, tmp_path):
    await show_on(window, SCREENS["720"])
    await begin(window, write_tour(tmp_path, TOUR_OF_TOOLS))
    overlay, shown = window.tour_guide.display.overlay, {}

    for _ in range(4):
        progress = await present(window, Key.Key_Right)
        await until(window, lambda: overlay.dialog)
        shown[progress.step.window] = type(overlay.dialog)
        assert overlay.rect().contains(overlay.dialog.geometry())
        if progress.step.window == "review":
            await until(window, overlay.dialog.table.rows.rowCount)

    assert shown == {
        "review": ErroneousTradesDialog,
        "replay": ReplayWindow,
        "report": ReportDialog,
        "client_review": ReviewWindow,
    }
    assert overlay.parent() is window.desks


@pytest.mark.full_size
async def test_taking_over_leaves_a_whole_workstation(window, tours, host, tmp_path):
    own_runtime, own_market = host.runtime, fingerprint(host.venue.market)
    await begin(window, write_tour(tmp_path), chapter=1)
    shown = market_shown(window)

    QTest.keyClick(window, Key.Key_Escape)
    await settle(window)

    taken = tours.taken.host
    assert fingerprint(taken.venue.market)[0] == shown[0]
    assert (window.tabs.value, window.desks.views[0].symbol) == ("operations", "MBK")
    assert all(tab.isEnabled() for tab in window.tabs.buttons.values())
    endpoints = await window.workspace.operations.connections.endpoints()
    assert endpoints == taken.runtime.endpoints() != host.runtime.endpoints()
    address = "127.0.0.1", taken.endpoints()["fix"]["port"]
    _, writer = await asyncio.open_connection(*address)
    writer.close()
    assert await window.workspace.markets.save_as(tmp_path / "tour.sandown") is None
    with closing(Journal(tmp_path / "tour.sandown")) as saved:
        assert saved.load_exchange().state.listings["MBK"].session is Session.HALT

    assert await window.workspace.rewinder.rewind(shown[0]) is None
    await settle(window)
    assert window.desks.views[0].listing.session is not Session.HALT

    await click(window, window.tour_guide.taken_banner.leave)
    assert (window.workspace.tour, host.runtime) == (None, own_runtime)
    assert fingerprint(host.venue.market) == own_market
    with pytest.raises(ConnectionRefusedError):
        await asyncio.open_connection(*address)


@pytest.mark.full_size
async def test_a_taken_market_outlasts_a_lesson_and_gives_the_keys_back(window, tours, host):
    (folder := host.folder.path / "tours").mkdir()
    write_tour(folder)
    window.menus.tours.popup(window.pos())
    await pick_from(window, window.menus.tours, "A small tour\t3 min")
    await click(window, window.tour_guide.banner.take)
    await send_ticket(window, 7, 9_500)

    assert await window.lesson_service.begin("large-order", LessonMode.ATTEMPT) is None
    assert await window.lesson_service.leave() is None
    window.show_desk("trader")
    await settle(window)

    assert ["7"] in cells(window.desks.trader.blotter.orders, "Size")
    search = window.desks.operations.orders.search
    search.clear()
    QTest.keyClicks(search, "b. c")
    assert search.text() == "b. c"
    await click(window, window.tour_guide.taken_banner.replay)
    assert (tours.taken, tours.progress().chapter) == (None, 0)


@pytest.mark.full_size
async def test_a_slow_seek_says_where_it_is_going_on_the_wall_too(
    window, tours, tmp_path, monkeypatch
):
    monkeypatch.setattr("app.tours.service._SLOW_SEEK", 0)
    monkeypatch.setattr("app.tours.session.JUMP_SLICE", 0)
    await begin(window, write_tour(tmp_path, TOUR_OF_A_WAIT))
    window.wall.toggle(Display.SAME)
    captions = window.tour_guide.banner.caption, window.wall.window.caption
    assert [x.text() for x in captions if x.isVisible()] == ["Wait."] * 2
    said = []
    window.tour_guide.captioned.connect(lambda: said.append([x.text() for x in captions]))

    await present(window, Key.Key_Right)

    assert ["Going to “Later”… The market is at 09:06."] * 2 in said
    assert said[-1] == ["Here."] * 2
    await tours.leave()
    assert not window.wall.window.caption.isVisible()
