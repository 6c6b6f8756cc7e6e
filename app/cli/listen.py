"""`sandown feed listen`."""

import asyncio
import json
import sys
from collections import deque
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Literal

from rich.live import Live

from app.cli.level_one import screen
from app.cli.streams import discard, output_has_closed
from app.client.feeds import running_handlers
from app.store.folder import DataFolder
from app.system import interrupt_on_stop_signal, is_locked
from gateways.fast.display import describe
from gateways.fast.templates import Values

Style = Literal["table", "lines", "json"]

_FRAME_SECONDS = 0.25
"""Seconds."""


class _Printer:
    def __init__(self, style: Style, count: int | None) -> None:
        self.notes: deque[str] = deque(maxlen=3)
        self._style, self._remaining = style, count
        self._symbols: dict[str, str] = {}

    @property
    def finished(self) -> bool:
        """It has printed as many messages as were asked for, or nobody is reading them."""
        return self._remaining == 0 or output_has_closed()

    def on_message(self, message: Values) -> None:
        for name in message.get("SecurityAltIDs", []):
            if name["SecurityAltIDSource"] == "8":
                self._symbols[message["SecurityID"]] = name["SecurityAltID"]
        if self._style == "table":
            if message["MsgType"] == "B":
                self.notes.append(f"News: {message['Headline']}")
        elif not self.finished:
            self._print(message)

    def note(self, text: str) -> None:
        if self._style == "table":
            self.notes.append(text)
        else:
            print(text, file=sys.stderr, flush=True)

    def _print(self, message: Values) -> None:
        as_json = self._style == "json"
        line = json.dumps(message, default=str) if as_json else describe(message, self._symbols)
        self._remaining = self._remaining and self._remaining - 1
        print(line, flush=True)


def run(data: Path | None, comp_id: str | None, style: Style, count: int | None) -> None:
    with suppress(KeyboardInterrupt):
        asyncio.run(_listen(DataFolder(data), comp_id, _Printer(style, count), style == "table"))
    # What could not be written must not hold up the exit either.
    discard(sys.stdout)


async def _listen(folder: DataFolder, comp_id: str | None, printer: _Printer, table: bool) -> None:
    endpoints = folder.read_endpoints()
    with ExitStack() as stack:
        async with running_handlers(
            endpoints, comp_id, printer.on_message, printer.note
        ) as handlers:
            # A signal must stop it even while a full pipe holds up the loop.
            interrupt_on_stop_signal()
            printer.note(f"Listening to {' and '.join(handlers)}. Ctrl+C stops.")
            live = stack.enter_context(Live(auto_refresh=False, screen=True)) if table else None
            # On Windows the venue could not replace `endpoints.json` while this was reading it.
            while not printer.finished and is_locked(folder.path):
                if live:
                    live.update(screen(handlers, printer.notes, live.console.height), refresh=True)
                await asyncio.sleep(_FRAME_SECONDS)
    if not printer.finished:
        print("The venue has stopped.", file=sys.stderr)
