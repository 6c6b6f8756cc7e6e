"""`sandown feed listen`: follows the FAST feed, and shows it as a table, as lines or as JSON."""

import asyncio
import json
import sys
from collections import deque
from collections.abc import Callable
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any, Literal

from rich.live import Live

from app.cli.level_one import screen
from app.cli.streams import discard, output_has_closed
from app.client.feeds import running_handlers
from app.client.kit import read_kit_endpoints
from app.store.folder import DataFolder
from app.system import interrupt_on_stop_signal, is_locked
from gateways.fast.display import describe
from gateways.fast.templates import Values

Style = Literal["table", "lines", "json"]

_FRAME_SECONDS = 0.25


class _Printer:
    def __init__(self, style: Style, count: int | None) -> None:
        self.notes: deque[str] = deque(maxlen=3)
        self._style = style
        self._remaining = count
        self._symbols: dict[str, str] = {}

    @property
    def finished(self) -> bool:
        """Whether `--count` messages have been printed, or the output's reader has gone."""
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
        if self._remaining:
            self._remaining -= 1
        print(line, flush=True)


def run(
    data: Path | None, kit: Path | None, comp_id: str | None, style: Style, count: int | None
) -> None:
    """Follow the venue of the data folder until it stops, or that of a kit until interrupted."""
    folder = DataFolder(data)
    endpoints = read_kit_endpoints(kit) if kit else folder.read_endpoints()

    def is_running() -> bool:
        # Poll the folder's lock, not `endpoints.json`: on Windows, reading that file would keep the
        # venue from replacing it.
        return kit is not None or is_locked(folder.path)

    printer = _Printer(style, count)
    with suppress(KeyboardInterrupt):
        asyncio.run(_listen(endpoints, is_running, comp_id, printer, style == "table"))
    # Drop any unwritten output, so that a full pipe cannot hold up the exit.
    discard(sys.stdout)


async def _listen(
    endpoints: dict[str, Any],
    is_running: Callable[[], bool],
    comp_id: str | None,
    printer: _Printer,
    table: bool,
) -> None:
    with ExitStack() as stack:
        async with running_handlers(
            endpoints, comp_id, printer.on_message, printer.note
        ) as handlers:
            # A signal must stop the command even while a full pipe holds up the loop.
            interrupt_on_stop_signal()
            printer.note(f"Listening to {' and '.join(handlers)}. Ctrl+C stops.")
            live = stack.enter_context(Live(auto_refresh=False, screen=True)) if table else None
            while not printer.finished and is_running():
                if live:
                    live.update(screen(handlers, printer.notes, live.console.height), refresh=True)
                await asyncio.sleep(_FRAME_SECONDS)
    if not printer.finished:
        print("The venue has stopped.", file=sys.stderr)
