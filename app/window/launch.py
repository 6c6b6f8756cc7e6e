"""Runs the window and the venue on one thread, with asyncio on Qt's event loop."""

import asyncio
import logging
import os
import sys
from collections.abc import Callable, Coroutine
from contextlib import suppress
from pathlib import Path
from types import TracebackType
from typing import Any, NamedTuple, cast

from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QApplication
from qasync import QEventLoop

from app.host.catch_up import CatchUpCancelledError
from app.host.host import Host
from app.host.log_handlers import log_to_file
from app.setup.options import Options
from app.store.folder import DataFolder
from app.system import on_stop_signal, prevent_app_nap
from app.window.workstation import Workstation
from gateways.api.errors import UserError
from gateways.api.tours import TourRequest
from ui.shell.preferences import PREFERENCES_FILE, Preferences
from ui.shell.window import Window
from ui.welcome.progress import CatchUpDisplay

log = logging.getLogger(__name__)


class WindowOptions(NamedTuple):
    desk: str | None
    """The desk to open on, or None for the desk that the user was last on."""
    tour: TourRequest | None
    screenshot: Path | None
    exit_after: float | None


class _Application(QApplication):
    """An application that turns Qt's quit event, as from the macOS Dock, into a call of `stop`.

    Qt's own handling would end the event loop before the venue's last commit.
    """

    stop: Callable[[], None] | None = None
    """Begins an orderly shutdown. The loop ends when the main coroutine returns."""

    def event(self, event: QEvent) -> bool:
        if event.type() is not QEvent.Type.Quit or self.stop is None:
            return super().event(event)
        self.stop()
        return True


async def open_window(host: Host, desk: str | None = None) -> Window:
    """Opens a window on a running host, for tests, benchmarks and the manual's pictures."""
    workstation = Workstation(host.folder.path, host, desk)
    await workstation.open_current_workspace()
    return workstation.window


def run_workstation(options: Options, window_options: WindowOptions) -> None:
    """Runs a venue and its window until the user quits."""

    async def run() -> None:
        host = Host(options)
        _on_quit(host.shut_down)
        is_new_user = welcome_is_due(host.folder, keep=not options.temporary)
        Preferences(None if options.temporary else _preferences_file(host.folder)).apply_theme()
        progress = CatchUpDisplay()
        host.on_catch_up = progress.show
        with suppress(CatchUpCancelledError):
            async with host.running():
                workstation = Workstation(host.folder.path, host, window_options.desk)
                unattended = window_options.tour or window_options.screenshot
                workstation.window.welcome.wanted = is_new_user and not unattended
                if window_options.tour:
                    await workstation.tours.start(window_options.tour)
                else:
                    await workstation.open_current_workspace()
                progress.use_window(workstation.window)
                await _run_until_stopped(workstation, host.stopping, window_options)
                progress.cancel()

    on_qt_loop(run)


def run_seat(
    data: Path | None, address: str, name: str, code: str, window_options: WindowOptions
) -> None:
    """Runs a window that joins a class. With no venue, it opens no port and can share a folder."""

    async def run() -> None:
        stopping = asyncio.Event()
        folder = DataFolder(data)
        _on_quit(stopping.set)
        folder.path.mkdir(parents=True, exist_ok=True)
        welcome_is_due(folder, keep=True)
        with log_to_file(folder.log):
            workstation = Workstation(folder.path, None, window_options.desk)
            workstation.window.closed.connect(stopping.set)
            await workstation.take_seat(address, name, code)
            await _run_until_stopped(workstation, stopping, window_options)

    on_qt_loop(run)


def log_fault(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
    """Logs an exception that a Qt slot raised. The window and the market carry on."""
    log.error("A panel failed", exc_info=(kind, error, trace))


def on_qt_loop(run: Callable[[], Coroutine[Any, Any, None]]) -> None:
    """Creates the Qt application, and runs a coroutine to its end on Qt's event loop."""
    app = _Application(["Sandown"])
    prevent_app_nap()
    # The venue makes its last commit after the window has closed.
    app.setQuitOnLastWindowClosed(False)
    sys.excepthook = log_fault
    with (
        suppress(asyncio.CancelledError),
        asyncio.Runner(loop_factory=lambda: QEventLoop(app)) as runner,
    ):
        runner.run(run())


def _preferences_file(folder: DataFolder) -> Path:
    return folder.path / PREFERENCES_FILE


def welcome_is_due(folder: DataFolder, *, keep: bool) -> bool:
    """Whether the folder's user is new to Sandown, and has not dismissed the welcome.

    A folder is new if it has no preferences and no markets. With `keep`, that fact is stored, so
    that the welcome waits through a first launch that does not show it, such as a tour's.
    """
    file = _preferences_file(folder)
    if any(map(os.path.exists, (file, folder.markets))):
        return Preferences(file).welcome_is_due
    Preferences(file if keep else None).welcome_is_due = True
    return True


def _on_quit(stop: Callable[[], None]) -> None:
    """Has both a stop signal and Qt's quit event call `stop`."""
    on_stop_signal(stop)
    cast(_Application, QApplication.instance()).stop = stop


async def _run_until_stopped(
    workstation: Workstation, stopping: asyncio.Event, window_options: WindowOptions
) -> None:
    window, screenshot = workstation.window, window_options.screenshot
    with suppress(TimeoutError):
        await asyncio.wait_for(stopping.wait(), window_options.exit_after)
    saved = screenshot is None or window.grab().save(str(screenshot), "PNG")
    await workstation.close()
    if not saved:
        raise UserError(f"Cannot write the screenshot to {screenshot}.")
