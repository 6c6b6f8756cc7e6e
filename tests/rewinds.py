"""Times rewinds of the built-in market, with its window open, from the end of a whole day."""

import asyncio
import os
from datetime import time
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter

from PySide6.QtWidgets import QApplication
from qasync import QEventLoop

from app.host.host import Host
from app.window.launch import open_window
from engine.times import instant
from tests.support.engine import MONDAY
from tests.support.screen import close, settle
from tests.support.venue import options, wishes

TARGETS = "16:30", "15:00", "13:00", "11:00", "09:30", "The original"


async def main(data):
    wished = wishes(instruments=None, crowd=True, start=time(16, 45))
    async with Host(options(data, wished)).running() as host:
        window = await open_window(host)
        for target in TARGETS:
            await settle(window)
            began = perf_counter()
            await host.rewind(
                instant(MONDAY, time.fromisoformat(target)) if ":" in target else target
            )
            await settle(window)
            window.grab()
            print(f"To {target}: {perf_counter() - began:.1f} s")
        await close(window)


if __name__ == "__main__":
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    app = QApplication([])
    with (
        TemporaryDirectory() as folder,
        asyncio.Runner(loop_factory=lambda: QEventLoop(app)) as runner,
    ):
        runner.run(main(Path(folder)))
