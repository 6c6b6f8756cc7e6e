"""`sandown serve`: runs the venue with no window, and prints its endpoints."""

import asyncio
from contextlib import suppress

from app.host.host import Host
from app.setup.options import Options
from app.system import on_stop_signal
from engine.model.times import local

_CLASS = "sandown join {host}:{port} --code {code} --seat NAME"


def run(options: Options, exit_after: float | None = None) -> None:
    with suppress(asyncio.CancelledError, KeyboardInterrupt):
        asyncio.run(_serve(options, exit_after))


async def _serve(options: Options, exit_after: float | None) -> None:
    host = Host(options)
    on_stop_signal(host.shut_down)
    async with host.running():
        print(_summary(host), flush=True)
        with suppress(TimeoutError):
            await asyncio.wait_for(host.stopping.wait(), exit_after)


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
