"""A late start shows its progress, and can be cancelled."""

import asyncio
import os
from datetime import time
from types import SimpleNamespace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QWidget

from app.host.catch_up import CatchUpCancelledError
from app.host.host import Host
from app.window.markets import LocalMarketManager
from engine.model.times import HOUR, instant
from tests.support.design import design_faults
from tests.support.engine import MONDAY, THREE
from tests.support.platforms import posix_only
from tests.support.processes import MAIN, process
from tests.support.screen import settle
from tests.support.venue import market_options, options
from ui.shell.new_market import NewMarketDialog
from ui.welcome.progress import CatchUpDisplay, progress_text

LATE = "--instruments", THREE, "--date", "2026-03-02", "--start", "09:20", "--free-ports"


async def shown(display):
    async with asyncio.timeout(20):
        while display.dialog is None:  # noqa: ASYNC110
            await asyncio.sleep(0)
    return display.dialog


@pytest.mark.parametrize(
    ("percent", "seconds", "text"),
    [
        (2, 1, "2%"),
        (25, 6, "25%  ·  about 20 seconds left"),
        (10, 20, "10%  ·  about 3 minutes left"),
        (100, 30, "100%"),
    ],
)
def test_the_time_left_is_estimated_once_there_is_enough_to_go_by(percent, seconds, text):
    assert progress_text(percent, seconds) == text


async def test_progress_rises_to_the_start_and_only_then_are_there_endpoints(tmp_path):
    host, seen = Host(options(tmp_path, market_options(crowd=True, start=time(9, 16)))), []
    endpoints = tmp_path / "endpoints.json"
    host.on_catch_up = lambda x: seen.append((x.percent, x.now, x.ended, endpoints.exists()))

    async with host.running():
        assert endpoints.exists()

    assert seen == sorted(seen)
    assert seen[0][0] == 0
    assert seen[-1] == (100, instant(MONDAY, time(9, 16)), True, False)


async def test_quitting_a_late_launch_leaves_no_market_behind(qapp, tmp_path):
    host = Host(options(tmp_path, market_options(crowd=True, start=time(16, 30))))
    display = CatchUpDisplay()
    host.on_catch_up = display.show
    launch = asyncio.ensure_future(host.running().__aenter__())
    dialog = await shown(display)
    assert dialog.title.text() == "Running the market up to 16:30"
    assert design_faults(dialog, roomy=True) == []

    dialog.close()

    with pytest.raises(CatchUpCancelledError):
        await launch
    assert list(host.folder.markets.iterdir()) == []


@pytest.mark.full_size
async def test_a_new_market_can_be_cancelled_and_then_started_earlier(qapp, qtbot, host):
    qtbot.addWidget(window := QWidget())
    window.desks = SimpleNamespace(views=())
    window.show()
    (display := CatchUpDisplay()).use_window(window)
    host.on_catch_up, venue = display.show, host.venue
    (form := NewMarketDialog(window, LocalMarketManager(host), MONDAY)).open()
    form.instruments.setText(str(THREE))
    form.start.set(16 * HOUR)
    await settle(window)

    form.ok.click()
    QTest.keyClick(await shown(display), Qt.Key.Key_Escape)
    await settle(window)

    assert form.note.text() == "Cancelled. The present market carries on."
    assert (host.venue, len(host.folder.stored_markets()), display.dialog) == (venue, 1, None)
    form.start.set(9 * HOUR + HOUR // 3)
    await settle(window)
    form.ok.click()
    await shown(display)
    await settle(window)
    assert (host.venue.clock.now, display.dialog) == (instant(MONDAY, time(9, 20)), None)


@posix_only
@pytest.mark.full_size
def test_serve_shows_its_progress_only_on_a_terminal(tmp_path):
    emulator, terminal = os.openpty()
    with process(MAIN, "serve", "--data", tmp_path / "a", *LATE, stderr=terminal) as venue:
        assert venue.stdout.readline().startswith("Market")
        assert os.read(emulator, 100).startswith(b"00:00 [" + b"-" * 30 + b"]   0%\r")
    for descriptor in emulator, terminal:
        os.close(descriptor)

    with process(MAIN, "serve", "--data", tmp_path / "b", *LATE) as venue:
        assert venue.stdout.readline().startswith("Market")
        venue.terminate()
        assert venue.stderr.read() == ""
