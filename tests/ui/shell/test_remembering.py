"""The window restores the layouts and fields that the user left on the desks."""

from dataclasses import replace

import pytest
from PySide6.QtCore import QByteArray, QSettings, Qt

from app.host.host import Host
from app.window.launch import open_window
from app.window.workstation import saved_speed
from engine.model.operations.news import Urgency
from gateways.api.tours import TourRequest
from gateways.api.training import LessonMode
from tests.support.screen import (
    cells,
    click,
    close,
    fill_ticket,
    lay_out,
    open_tab,
    settle,
    type_into,
)
from tests.support.venue import market_options, options
from ui.trader.blotter import Tab


async def customise(window):
    desk = window.desks.trader
    desk.view.select_symbol("ETO")
    await fill_ticket(window, 700, 2_345, side="sell", tif="GTC", account="87654321")
    await click(window, desk.ticket.form.own.capacity.buttons["A"])
    await click(window, desk.chart.toolbar.interval.buttons["1d"])
    desk.chart.toolbar.choose_scale("static")
    await click(window, desk.blotter.tabs.buttons[Tab.POSITIONS])
    desk.market_watch.table.horizontalHeader().setSortIndicator(0, Qt.SortOrder.AscendingOrder)
    desk.resizeDocks([desk.docks[0], desk.docks[2]], [800, 330], Qt.Orientation.Horizontal)
    await lay_out(window)


def as_seen(window):
    desk = window.desks.trader
    return {
        "order": (desk.ticket.send.text(), desk.ticket.form.tif.value),
        "account and capacity": desk.ticket.form.own.value,
        "chart": (desk.chart.toolbar.interval.value, desk.chart.toolbar.scale),
        "blotter": desk.blotter.positions.isVisible(),
        "watch": cells(desk.market_watch.table, "Symbol"),
        "panels": [dock.size().toTuple() for dock in desk.docks],
        "window": window.size().toTuple(),
    }


async def a_lesson(window, host):
    assert await window.lesson_service.begin("runaway", LessonMode.ATTEMPT, 1) is None
    await lay_out(window)
    await click(window, window.guide.leave)
    window.show_desk("trader")


async def the_demo(window, host):
    assert await window.tours.begin(TourRequest()) is None
    window.show_desk("operations")
    await click(window, window.tour_guide.banner.leave)
    assert window.tabs.value == "trader"


async def a_rewind(window, host):
    await host.bookmark("Here")
    await host.rewind("Here")


@pytest.mark.parametrize("going_away", [a_lesson, the_demo, a_rewind])
async def test_the_desk_is_as_it_was_left(window, host, going_away):
    await customise(window)
    before = as_seen(window)

    await going_away(window, host)
    await lay_out(window)

    assert as_seen(window) == before


async def test_a_class_has_its_own_account_and_leaves_the_user_s_desk_as_it_was(
    window, stack, tmp_path
):
    school = await stack.enter_async_context(Host(options(tmp_path / "school")).running())
    await school.host_class(None, fresh=True)
    await customise(window)
    before = as_seen(window)
    window.show_desk("operations")

    hosting = school.hosting
    assert (
        await window.classes.join(hosting.address, "Thandi", hosting.classroom.roster.code) is None
    )
    desk = window.desks.trader
    assert desk.ticket.form.account.text() == desk.view.member.account
    desk.chart.toolbar.choose_scale("price")
    await window.classes.leave()

    assert window.tabs.value == "operations"
    window.show_desk("trader")
    await lay_out(window)
    assert as_seen(window) == before


async def test_the_pause_desk_name_and_draft_come_back_after_a_quit(qapp, qtbot, tmp_path):
    qapp.setQuitOnLastWindowClosed(False)
    launch = options(tmp_path, speed=10)
    async with Host(launch).running() as host:
        window = await open_window(host, "operations")
        desk = window.desks.operations
        await click(window, window.clock.speed.buttons[60])
        await click(window, window.clock.speed.buttons[0])
        type_into(desk.audit.author, "Naledi, M")
        await open_tab(window, "News")
        type_into(desk.announce.headline, "@Halt, lifted")
        desk.announce.text.setPlainText("Trading resumes\nat 10:00 – café")
        desk.announce.urgency.set(Urgency.FLASH)
        desk.announce.audience.setCurrentText("To the firm BRAVO")
        window.menus.wall_actions.follow.trigger()
        await close(window)
        left_at = host.venue.clock.now

    assert saved_speed(replace(launch, new=True)) is None
    async with Host(replace(launch, first_speed=saved_speed(launch))).running() as host:
        window = await open_window(host, None)
        await settle(window)
        assert (host.venue.clock.speed, host.venue.clock.now) == (0, left_at)
        desk = window.desks.operations
        assert (window.tabs.value, desk.announce.isVisible()) == ("operations", True)
        assert not window.wall.follows_story
        await click(window, desk.announce.send)

        [entry], [event] = host.venue.audit(10), desk.view.news
        assert (entry.author, entry.target) == ("Naledi, M", "to BRAVO: @Halt, lifted")
        assert (event.news.text, event.news.urgency) == ("Trading resumes\nat 10:00 – café", 1)
        window.clock.stop_or_run()
        await settle(window)
        assert host.venue.clock.speed == 60
        await close(window)


async def test_a_desk_that_is_asked_for_outranks_the_one_that_was_left(qapp, qtbot, host):
    await close(await open_window(host, "operations"))

    window = await open_window(host, "connections")

    assert window.tabs.value == "connections"
    await close(window)


async def test_a_new_market_keeps_the_user_s_settings_but_not_the_old_one_s_order(window, host):
    await customise(window)

    await host.start_new(market_options())
    await settle(window)

    desk = window.desks.trader
    assert desk.chart.toolbar.interval.value == "1d"
    assert desk.ticket.send.text() == "Buy 100 KRU at 10,000"


@pytest.mark.parametrize(
    ("stored", "size"),
    [
        (b"\xff{", 100),
        (
            b'{"jse-2026-03-02 JSE 10000001": {"ticket/quantity": "300",'
            b' "desk": "gone", "symbol": "GONE", "ticket/type": "iceberg",'
            b' "chart/span": "7", "watch/sort": "-Gone", "news/audience": "["}}',
            300,
        ),
    ],
)
async def test_what_cannot_be_restored_is_passed_over(qapp, qtbot, host, stored, size):
    file = QSettings(str(host.folder.path / "window.ini"), QSettings.Format.IniFormat)
    file.setValue("fields", QByteArray(stored))
    file.sync()

    window = await open_window(host, None)
    await settle(window)

    assert window.desks.trader.ticket.send.text() == f"Buy {size} KRU at 10,000"
    assert window.desks.trader.isVisible()
    await close(window)
