"""A tour's market after the user has taken it over: a temporary host, on ports of its own."""

import asyncio
import dataclasses
from collections.abc import Awaitable, Callable
from contextlib import ExitStack, closing
from functools import partial
from pathlib import Path

from msgspec.structs import replace

from app.host.host import Host
from app.host.loading import rewound_market
from app.setup.options import Options
from app.store.journal import Journal

FOLDER = "tour"
"""The folder, inside the data folder, that has this host's `endpoints.json`."""


class TakenMarket:
    """Runs beside the user's own host, whose market, ports, clients and class it leaves alone."""

    def __init__(self, journal: Journal, own: Options, data: Path, speed: float) -> None:
        """The market owns `journal` from now on. Its logins and limits are those of `own`."""
        options = dataclasses.replace(
            own,
            data=data / FOLDER,
            speed=speed,
            first_speed=None,
            temporary=True,
            free_ports=True,
            class_address=None,
            config=replace(own.config, feeds={}),
        )
        self._journal = ExitStack()
        self._journal.enter_context(closing(journal))
        self.host = Host(options, partial(rewound_market, journal, None, self._journal))
        self._task: asyncio.Task[None]

    async def start(self, on_stop: Callable[[], Awaitable[object]]) -> None:
        """Opens the ports, or raises UserError. `on_stop` is awaited before they close again."""
        started = asyncio.get_running_loop().create_future()

        async def run() -> None:
            with self._journal:
                async with self.host.running():
                    started.set_result(None)
                    await self.host.stopping.wait()
                    await on_stop()

        self._task = asyncio.create_task(run())
        await asyncio.wait([started, self._task], return_when=asyncio.FIRST_COMPLETED)
        if not started.done():
            await self._task

    async def close(self) -> None:
        self.host.shut_down()
        await self._task
