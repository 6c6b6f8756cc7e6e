"""`sandown feed listen`."""

import asyncio
import json
import os
import signal
import sys
from collections import deque
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Literal

from rich.live import Live

from app.cli.level_one import screen
from app.client.feeds import following
from app.store.folder import DataFolder
from gateways.fast.display import describe
from gateways.fast.templates import Values

Style = Literal["table", "lines", "json"]

_FRAME = 0.25
"""Seconds."""


class _Printer:
    def __init__(self, style: Style, count: int | None) -> None:
        self.done = asyncio.Event()
        self.notes: deque[str] = deque(maxlen=3)
        self._style, self._left = style, count
        self._symbols: dict[str, str] = {}

    def heard(self, message: Values) -> None:
        for name in message.get("SecurityAltIDs", []):
            if name["SecurityAltIDSource"] == "8":
                self._symbols[message["SecurityID"]] = name["SecurityAltID"]
        if self._style == "table":
            if message["MsgType"] == "B":
                self.notes.append(f"News: {message['Headline']}")
        elif not self.done.is_set():
            self._print(message)

    def note(self, text: str) -> None:
        if self._style == "table":
            self.notes.append(text)
        else:
            print(text, file=sys.stderr, flush=True)

    def _print(self, message: Values) -> None:
        as_json = self._style == "json"
        line = json.dumps(message, default=str) if as_json else describe(message, self._symbols)
        self._left = self._left and self._left - 1
        try:
            print(line, flush=True)
        except BrokenPipeError:
            self._left = 0
        if self._left == 0:
            self.done.set()


def run(data: Path | None, comp_id: str | None, style: Style, count: int | None) -> None:
    with suppress(KeyboardInterrupt):
        asyncio.run(_listen(DataFolder(data), comp_id, _Printer(style, count), style == "table"))
    # What could not be written must not hold up the exit either.
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


async def _listen(folder: DataFolder, comp_id: str | None, printer: _Printer, table: bool) -> None:
    endpoints = folder.read_endpoints()
    with ExitStack() as stack:
        async with following(endpoints, comp_id, printer.heard, printer.note) as handlers:
            # These must work while a full pipe holds up the loop.
            for number in signal.SIGINT, signal.SIGTERM:
                signal.signal(number, signal.default_int_handler)
            printer.note(f"Listening to {' and '.join(handlers)}. Ctrl+C stops.")
            live = stack.enter_context(Live(auto_refresh=False, screen=True)) if table else None
            while not printer.done.is_set() and folder.is_served_by(endpoints["pid"]):
                if live:
                    live.update(screen(handlers, printer.notes, live.console.height), refresh=True)
                with suppress(TimeoutError):
                    await asyncio.wait_for(printer.done.wait(), _FRAME)
    if not printer.done.is_set():
        print("The venue has stopped.", file=sys.stderr)
