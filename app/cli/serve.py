"""`sandown serve`: runs the venue with no window, and prints its endpoints."""

import asyncio
import sys
from contextlib import suppress

from app.host.host import Host
from app.setup.options import Options
from app.system import on_stop_signal
from engine.model.times import clock_text, local
from gateways.api.catch_up import CatchUp

_CLASS = "sandown join {host}:{port} --code {code} --seat NAME"
_BAR_WIDTH = 30


def run(options: Options, exit_after: float | None = None) -> None:
    with suppress(asyncio.CancelledError, KeyboardInterrupt):
        asyncio.run(_serve(options, exit_after))


async def _serve(options: Options, exit_after: float | None) -> None:
    host = Host(options)
    on_stop_signal(host.shut_down)
    if sys.stderr and sys.stderr.isatty():
        host.on_catch_up = _show_progress
    async with host.running():
        print(_summary(host), flush=True)
        with suppress(TimeoutError):
            await asyncio.wait_for(host.stopping.wait(), exit_after)


def _show_progress(progress: CatchUp) -> None:
    """Rewrites one line of the terminal, and at the end leaves it blank."""
    bar = ("#" * (_BAR_WIDTH * progress.percent // 100)).ljust(_BAR_WIDTH, "-")
    line = f"{clock_text(progress.now, 'minutes')} [{bar}] {progress.percent:3}%"
    print(" " * len(line) if progress.ended else line, end="\r", file=sys.stderr, flush=True)


def _summary(host: Host) -> str:
    endpoints, clock = host.endpoints(), host.venue.clock
    address = endpoints["host"]
    rows = [
        ("Market", str(host.venue.market.journal.path or "temporary")),
        ("Clock", f"{local(clock.now):%a %Y-%m-%d %H:%M:%S}, speed {clock.speed:g}"),
        *(row for adapter in host.runtime.gateways.values() for row in adapter.summary()),
        ("Control", f"http://{address}:{endpoints['control']['port']}/v1/"),
        *([("Class", _CLASS.format(**endpoints["class"]))] if "class" in endpoints else []),
        ("Details", str(host.folder.path / "endpoints.json")),
    ]
    return "\n".join(f"{label:<10} {text}" for label, text in rows)
