import json
import os
import subprocess
import sys
from datetime import time
from pathlib import Path

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from gateways.api.classroom import EndCase, RunCase
from gateways.api.lists import ListChoices
from gateways.api.tours import TourRequest
from tests.support.design import design_faults
from tests.support.design.screens import SCREENS, repaint
from tests.support.engine import MONDAY
from tests.support.screen import click, lay_out, press, settle
from tests.support.stage import trip
from tests.support.tours import write_tour
from ui.market_desk.wall import Display
from ui.market_desk.wall_controls import WallButtons
from ui.shell.markets import NewMarket


def wall_texts(window):
    return [text for _, text in window.wall.window.header.painted_texts()]


@pytest.mark.full_size
async def test_the_wall_fills_the_display_follows_a_rewind_and_goes_to_a_tile(window, script):
    await press(window, Qt.Key.Key_F11, Qt.KeyboardModifier.ShiftModifier)
    assert (window.wall.window, window.menus.wall_actions.displays[Display.SECOND].isChecked()) == (
        None,
        False,
    )

    await press(window, Qt.Key.Key_F11)
    wall = window.wall.window
    await script.to("09:08")
    await trip(script)
    await settle(window)
    assert wall.isFullScreen()
    assert wall.overview.stage.spotlight.card.summary.title == "KRU"
    wall.overview.refresh()
    await script.to("09:08:07")
    await settle(window)
    for card in wall.overview.stage.spotlight.card, wall.overview.auctions:
        assert "04:53" in [text for _, text in card.painted_texts()]
    await press(window, Qt.Key.Key_F, within=wall)
    assert not wall.overview.stage.spotlight.isVisible()
    assert not window.menus.wall_actions.follow.isChecked()
    assert not window.updatesEnabled()

    assert await window.workspace.rewinder.rewind(script.host.venue.clock.now - 127_000) is None
    await lay_out(window)
    tiles = wall.overview.stage.map.tiles
    assert window.wall.window is wall
    assert "09:06:00" in wall_texts(window)
    assert not tiles.looks["KRU"].stands_out

    QTest.mouseClick(tiles, Qt.MouseButton.LeftButton, pos=tiles.places.tiles["ETO"].center())
    assert (window.wall.window, window.desks.trader.view.symbol) == (None, "ETO")
    assert window.updatesEnabled()


@pytest.mark.full_size
async def test_the_wall_stays_up_through_a_round_a_tour_and_another_market(
    window, host, hosted, tmp_path
):
    window.show_desk("market")
    await click(window, window.desks.market.findChild(WallButtons).buttons[Display.SAME])
    wall, titles = window.wall.window, []

    async def check():
        await lay_out(window)
        assert window.wall.window is wall
        assert (
            wall.overview.stage.map.tiles.places.tiles.keys()
            == window.desks.views[0].listings.keys()
        )
        assert window.workspace.title in wall_texts(window)
        titles.append(window.workspace.title)

    wall.showNormal()
    wall.resize(1280, 720)
    await check()
    case = window.cases.cards()[0].id
    assert await host.instructor_service.change(RunCase(case, 7, wait=True)) is None
    await check()
    assert await host.instructor_service.change(EndCase()) is None
    await check()
    assert titles[0] == titles[2] != titles[1]

    idx = NewMarket(MONDAY, time(9, 5), 1, False, None, "idx", ListChoices())
    assert await window.workspace.markets.start_new(idx) is None
    await check()
    assert "BKRJ" in wall.overview.stage.map.tiles.looks
    assert await window.tours.begin(TourRequest(str(write_tour(tmp_path)), 1)) is None
    await check()
    later = wall.overview
    window.tours.go_to(0)
    await window.tours._finish_seek()
    await check()
    assert wall.overview is not later

    await press(window, Qt.Key.Key_Escape, within=wall)
    assert window.wall.window is None
    await window.tours.leave()


@pytest.mark.full_size
async def test_nothing_on_the_wall_is_clipped(window, script):
    window.wall.toggle(Display.SAME)
    wall = window.wall.window
    wall.showNormal()
    wall.resize(SCREENS["720"].size)
    await repaint(window, wall)
    assert design_faults(wall, roomy=True) == []

    await trip(script)
    await repaint(window, wall)
    assert design_faults(wall, roomy=True) == []


@pytest.mark.full_size
def test_a_second_display_can_be_unplugged_and_plugged_in_again(tmp_path):
    """Qt's screens are fixed as it starts, so `two_screens.py` runs in a process of its own."""
    screens = [
        {"name": "laptop", "x": 0, "y": 0, "width": 1366, "height": 768},
        {"name": "projector", "x": 1366, "y": 0, "width": 1920, "height": 1080},
    ]
    (tmp_path / "screens.json").write_text(json.dumps({"screens": screens}))
    here = Path(__file__)
    environment = {
        "QT_QPA_PLATFORM": "offscreen:configfile=screens.json",
        "PYTHONPATH": str(here.parents[3]),
    }
    ran = subprocess.run(
        [sys.executable, here.with_name("two_screens.py")],
        cwd=tmp_path,
        env=os.environ | environment,
        capture_output=True,
        text=True,
        timeout=120,
        check=False,
    )

    assert ran.stdout.splitlines() == [
        "projector 1920x1080, beside operations",
        "projector 1920x1080, beside trader",
        "no wall, beside trader",
        "projector 1920x1080, beside trader",
    ], ran.stderr
