"""The window and the venue, on one thread."""

import asyncio
import logging
import sys
from collections.abc import Awaitable
from contextlib import suppress
from pathlib import Path

from PySide6.QtWidgets import QApplication
from qasync import QEventLoop

from app.host.host import Host
from app.setup.charter import Wishes
from app.setup.options import Options
from app.setup.profiles import BUILT_IN
from app.system import on_stop_signal
from gateways.errors import UserError
from ui.shell.markets import NewMarket
from ui.shell.preferences import Preferences
from ui.shell.window import Window

log = logging.getLogger(__name__)


class HostedMarkets:
    """The File menu's `Markets`."""

    def __init__(self, host: Host) -> None:
        self._host = host
        self.folder = host.folder.markets

    @property
    def profiles(self) -> dict[str, str]:
        given, in_use = self._host.options.wishes.market, self._host.venue.state.profile.name
        own = {given: Path(given).name} if given and given not in BUILT_IN else {}
        offered = own | {name: f"{name.upper()}, {place}" for name, place in BUILT_IN.items()}
        first = next(iter(own), in_use.lower())
        return dict(sorted(offered.items(), key=lambda each: each[0] != first))

    async def start_new(self, wanted: NewMarket) -> str | None:
        wishes = Wishes(
            wanted.market,
            wanted.instruments,
            wanted.day,
            wanted.start,
            wanted.seed,
            wanted.crowd,
        )
        return await _problem_of(self._host.start_new(wishes))

    async def open_stored(self, path: Path) -> str | None:
        return await _problem_of(self._host.open_stored(path))


async def open_window(host: Host, desk: str = "trader") -> Window:
    settings = None if host.options.temporary else host.folder.path / "window.ini"
    window = Window(HostedMarkets(host), Preferences(settings))
    window.tabs.set(desk)
    window.closed.connect(host.shut_down)

    async def sit() -> None:
        path = host.venue.market.journal.path
        await window.sit_at(*host.floor.desks(), path.stem if path else "Temporary market")

    host.on_new_floor = sit
    await sit()
    return window


def run_workstation(
    options: Options, desk: str, screenshot: Path | None, exit_after: float | None
) -> None:
    app = QApplication(["Sandown"])
    # The venue makes its last commit after the window has closed.
    app.setQuitOnLastWindowClosed(False)
    sys.excepthook = lambda *failure: log.error("The window failed", exc_info=failure)
    with (
        suppress(asyncio.CancelledError),
        asyncio.Runner(loop_factory=lambda: QEventLoop(app)) as runner,
    ):
        runner.run(_run(options, desk, screenshot, exit_after))


async def _run(
    options: Options, desk: str, screenshot: Path | None, exit_after: float | None
) -> None:
    host = Host(options)
    on_stop_signal(host.shut_down)
    async with host.running():
        window = await open_window(host, desk)
        with suppress(TimeoutError):
            await asyncio.wait_for(host.stopping.wait(), exit_after)
        saved = screenshot is None or window.grab().save(str(screenshot), "PNG")
        window.stand_up()
        window.close()
    if not saved:
        raise UserError(f"Cannot write the screenshot to {screenshot}.")


async def _problem_of(change: Awaitable[None]) -> str | None:
    try:
        await change
    except UserError as error:
        return str(error)
    return None
