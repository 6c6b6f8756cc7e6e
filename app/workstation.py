"""The window and the venue, on one thread."""

import asyncio
import logging
import sys
from collections.abc import Awaitable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from PySide6.QtWidgets import QApplication
from qasync import QEventLoop

from app.host.host import Host
from app.setup.charter import Wishes
from app.setup.options import Options
from app.setup.profiles import BUILT_IN
from app.system import on_stop_signal
from app.training.school import School
from app.training.sitting import Sitting
from engine.times import Instant
from gateways.clock import Bookmark
from gateways.desk.protocol import ControlDesk, TradingDesk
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

    async def save_as(self, path: Path) -> str | None:
        return await _problem_of(self._host.save_as(path))

    async def rewind(self, to: Instant | str) -> str | None:
        return await _problem_of(self._host.rewind(to))

    async def bookmark(self, name: str) -> str | None:
        return await _problem_of(self._host.bookmark(name))

    async def forget(self, bookmark: str) -> str | None:
        return await _problem_of(self._host.forget(bookmark))

    def bookmarks(self) -> list[Bookmark]:
        return self._host.bookmarks()


class Showing(NamedTuple):
    desk: str
    demo: bool
    screenshot: Path | None
    exit_after: float | None


async def open_window(host: Host, desk: str = "trader") -> Window:
    async def sit() -> None:
        path = host.venue.market.journal.path
        await window.sit_at(*host.floor.desks(), path.stem if path else "Temporary market")

    async def seat(trader: TradingDesk, operations: ControlDesk, sitting: Sitting) -> None:
        await window.sit_at(trader, operations, sitting.card.title, sitting)

    async def follow_host() -> None:
        """A script may change the user's market while a lesson has the desks."""
        if school.sitting is None:
            await sit()

    keep = not host.options.temporary
    preferences = Preferences(host.folder.path / "window.ini" if keep else None)
    school = School(host.folder.path, keep=keep, seat=seat, unseat=sit)
    school.learner = preferences.text("learner") or "Learner"
    window = Window(HostedMarkets(host), school, preferences)
    window.tabs.set(desk)
    window.closed.connect(host.shut_down)
    window.closed.connect(school.close)
    host.on_new_floor = follow_host
    await sit()
    return window


def run_workstation(options: Options, showing: Showing) -> None:
    app = QApplication(["Sandown"])
    # The venue makes its last commit after the window has closed.
    app.setQuitOnLastWindowClosed(False)
    sys.excepthook = lambda *failure: log.error("The window failed", exc_info=failure)
    with (
        suppress(asyncio.CancelledError),
        asyncio.Runner(loop_factory=lambda: QEventLoop(app)) as runner,
    ):
        runner.run(_run(options, showing))


async def _run(options: Options, showing: Showing) -> None:
    host, (desk, demo, screenshot, exit_after) = Host(options), showing
    on_stop_signal(host.shut_down)
    async with host.running():
        window = await open_window(host, desk)
        if demo:
            window.play_demo()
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
