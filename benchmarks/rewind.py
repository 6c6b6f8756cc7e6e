"""Times rewinds of the default market from 16:45, until the window has drawn the new branch."""

import asyncio
from datetime import time
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter

from app.host.host import Host
from app.setup.options import Options
from app.window.launch import on_qt_loop, open_window
from benchmarks.figures import say
from benchmarks.markets import MONDAY, market_options
from engine.model.times import instant

TARGETS = "16:30", "13:00", "09:30", "The original"


async def measure(data: str) -> None:
    options = Options(Path(data), market_options(time(16, 45)), speed=0, free_ports=True)
    async with Host(options).running() as host:
        window = await open_window(host)
        for target in TARGETS:
            await asyncio.sleep(1)
            began = perf_counter()
            await host.rewind(
                instant(MONDAY, time.fromisoformat(target)) if ":" in target else target
            )
            await asyncio.sleep(0)
            window.grab()
            say(f"To {target.lower()}", f"{perf_counter() - began:.1f} s")
        window.close_workspace()


if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        on_qt_loop(lambda: measure(scratch))
