"""The welcome of a first launch, and where each of its ways in leads."""

from datetime import time

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from app.host.host import Host
from app.store.folder import DataFolder
from app.window.launch import welcome_is_due
from engine.model.sessions import Session
from tests.support.design import design_faults
from tests.support.design.screens import SCREENS, repaint, show_on
from tests.support.screen import click, confirm, dialog_of, lay_out, press, settle
from tests.support.venue import market_options, options
from tests.ui.shell.test_small_screen import assert_fits
from ui.shell.preferences import PREFERENCES_FILE, Preferences
from ui.welcome.banner import Way


@pytest.fixture
async def host(stack, tmp_path):
    """A market in the opening call, as a first launch finds it."""
    market = market_options(start=time(8, 58), crowd=True)
    return await stack.enter_async_context(Host(options(tmp_path, market)).running())


def help_command(window):
    [menu] = [each.menu() for each in window.menus.actions() if each.text() == "&Help"]
    return next(action for action in menu.actions() if action.text() == "W&elcome")


async def choose(window, way):
    help_command(window).trigger()
    await click(window, window.welcome.banner.buttons[way])
    await lay_out(window)


def test_the_welcome_is_due_in_a_new_folder_until_it_is_dismissed(tmp_path):
    folder = DataFolder(tmp_path / "new")
    assert welcome_is_due(folder, keep=False)
    assert not folder.path.exists()

    assert welcome_is_due(folder, keep=True)
    folder.markets.mkdir()
    assert welcome_is_due(folder, keep=True)

    Preferences(folder.path / PREFERENCES_FILE).welcome_is_due = False
    assert not welcome_is_due(folder, keep=True)


@pytest.mark.parametrize("left", ["markets/jse-2026-03-02.sandown", PREFERENCES_FILE])
def test_the_welcome_is_not_due_in_a_folder_that_an_earlier_release_used(tmp_path, left):
    (tmp_path / left).parent.mkdir(exist_ok=True)
    (tmp_path / left).touch()

    assert not welcome_is_due(DataFolder(tmp_path), keep=True)


async def test_the_welcome_deals_a_client_order_and_is_dismissed_from_the_keyboard(window, host):
    assert window.welcome.banner is None

    await choose(window, Way.CLIENT_ORDER)
    await confirm(window)

    assert len(host.venue.state.parents) == 1
    assert window.desks.trader.blotter.clients.isVisible()
    banner = window.welcome.banner
    assert "Review" in banner.next_step.text()
    window.show_desk("connections")
    assert (banner.next_step.isVisible(), banner.buttons[Way.TOUR].isVisible()) == (False, True)
    banner.show_next_step("Some advice")
    await click(window, banner.back)
    QTest.keyClick(window.focusWidget(), Qt.Key.Key_Escape)
    assert not banner.isVisible()
    assert Preferences(host.folder.path / PREFERENCES_FILE).text("welcome") == "dismissed"


@pytest.mark.full_size
async def test_each_step_that_the_welcome_advises_works_in_the_opening_call(window, host):
    await choose(window, Way.OPERATIONS)
    await assert_fits(window)
    await press(window, Qt.Key.Key_F9)
    assert host.venue.state.listings["KRU"].phase.session is Session.HALT
    await press(window, Qt.Key.Key_F10)
    assert host.venue.state.listings["KRU"].phase.session is not Session.HALT

    await choose(window, Way.PROGRAM)
    await assert_fits(window)
    assert window.desks.connections.logins.chosen().comp_id == "ALPHA1"
    assert window.desks.connections.kit.isVisible()
    assert window.desks.connections.kit.isEnabled()
    await click(window, window.welcome.banner.manual)
    assert window.help.manual.page.address == ("docs/fix.md", "connecting")

    await choose(window, Way.CLASS)
    dialog_of(window).address.set("127.0.0.1")
    await confirm(window)
    await assert_fits(window)
    assert (window.desks.current_name, bool(host.hosting.address)) == ("class", True)
    window.show_desk("trader")
    await assert_fits(window)
    await choose(window, Way.CLASS)
    assert window.desks.current_name == "class"


@pytest.mark.full_size
async def test_the_welcome_stays_out_of_a_lesson_and_a_tour_and_returns_after_them(window):
    await choose(window, Way.LESSON)
    await assert_fits(window)
    QTest.keyClick(window.focusWidget(), Qt.Key.Key_Return)
    await settle(window)
    assert window.workspace.coach
    assert (window.welcome.isVisible(), help_command(window).isEnabled()) == (False, False)

    await window.lesson_service.leave()
    assert window.welcome.banner.buttons[Way.TOUR].isVisible()
    await click(window, window.welcome.banner.buttons[Way.TOUR])
    assert window.workspace.tour
    assert not window.welcome.isVisible()


@pytest.mark.full_size
async def test_a_seat_has_no_welcome(join_class):
    assert not help_command(await join_class("Ann")).isEnabled()


@pytest.mark.full_size
async def test_nothing_in_the_welcome_is_clipped_or_out_of_the_keyboard_s_reach(window):
    await show_on(window, SCREENS["720-large"])
    for way in None, Way.PROGRAM:
        await choose(window, way) if way else help_command(window).trigger()
        await repaint(window)
        assert design_faults(window.welcome, roomy=True) == []
    await show_on(window, SCREENS["720"])
