"""The window fits a 1280x720 screen, less a window's frame and a task bar."""

import pytest
from PySide6.QtCore import QPoint, QSize, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QTableView

from app.host.host import Host
from engine.model.orders import Side
from engine.model.requests import NewParent
from gateways.api.training import LessonMode
from tests.support.design import design_faults
from tests.support.design.screens import repaint
from tests.support.screen import lay_out
from tests.support.venue import market_options, options
from ui.trader.blotter import Tab

ROOM = QSize(1264, 632)
"""What Windows leaves: 8 pixels go at each side and below, 32 to the title and 48 to the bar."""


async def resize(window, size):
    window.resize(size)
    await lay_out(window)


async def assert_fits(window):
    await resize(window, ROOM)
    assert window.minimumSizeHint().expandedTo(ROOM) == window.size() == ROOM
    page = window.desks.pages[window.desks.current_name]
    assert page.minimumSizeHint().expandedTo(page.size()) == page.size()
    tables = [table for table in page.findChildren(QTableView) if table.visibleRegion()]
    assert [table for table in tables if table.horizontalScrollBar().maximum()] == []
    await repaint(window)
    assert design_faults(window) == []


async def assert_every_desk_fits(window):
    """The Trader desk has all that it can open: two ladders, and a client order being worked."""
    for name in window.desks.pages:
        if window.tabs.buttons[name].isEnabled():
            window.show_desk(name)
            await assert_fits(window)
    if window.workspace.offers_trader_desk:
        window.show_desk("trader")
        desk = window.desks.trader
        desk.centre.show_ladder()
        desk.show_pinned(desk.pinned_ladder)
        desk.blotter.tabs.buttons[Tab.CLIENTS].click()
        view = desk.view
        terms = {"symbol": view.symbol, "side": Side.SELL, "size": 100_000, "account": "87654321"}
        reply = await view.desk.send(NewParent(owner=view.member.owner(), **terms))
        view.work(next(iter(view.parents), None))
        await assert_fits(window)
        assert (reply.problem, desk.banner.isVisible()) == (None, True)


def panel_sizes(window):
    return [dock.size() for dock in window.desks.trader.docked()]


async def test_every_desk_fits_in_a_volatility_auction(window, script):
    await script.trade(10, at=10_400)

    await assert_every_desk_fits(window)


@pytest.mark.full_size
async def test_every_desk_fits_on_the_idx(window, host):
    await host.start_new(market_options(market="idx", instruments=None))

    await assert_every_desk_fits(window)


@pytest.mark.full_size
async def test_a_class_seat_fits(window, stack, tmp_path):
    school = await stack.enter_async_context(Host(options(tmp_path / "school")).running())
    await school.host_class(None, fresh=True)
    code = school.hosting.classroom.roster.code
    assert await window.classes.join(school.hosting.address, "Thandi", code) is None

    await assert_every_desk_fits(window)
    await window.classes.leave()


@pytest.mark.full_size
@pytest.mark.parametrize(
    ("lesson", "mode"),
    [("large-order", LessonMode.ATTEMPT), ("runaway", LessonMode.ATTEMPT)],
)
async def test_a_lesson_fits(window, lesson, mode):
    assert await window.lesson_service.begin(lesson, mode, 1) is None

    await assert_every_desk_fits(window)
    await window.lesson_service.leave()


async def test_a_shrunken_window_has_the_default_sizes_and_a_restored_one_the_users(window):
    desk, large = window.desks.trader, QSize(1920, 1080)
    await resize(window, ROOM)
    desk.restore_layout(None)
    standard = panel_sizes(window)
    await resize(window, large)
    separator = desk.places.watch.geometry().topRight() + QPoint(3, 100)
    QTest.mouseMove(desk, separator)
    QTest.mousePress(desk, Qt.MouseButton.LeftButton, pos=separator)
    QTest.mouseMove(desk, separator + QPoint(300, 0))
    await lay_out(window)
    QTest.mouseRelease(desk, Qt.MouseButton.LeftButton, pos=separator + QPoint(300, 0))
    dragged = panel_sizes(window)

    await resize(window, ROOM)
    assert panel_sizes(window) == standard
    await resize(window, large)

    assert panel_sizes(window) == dragged
    assert desk.places.watch.width() > 780
