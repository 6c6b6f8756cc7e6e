"""The venue with no window."""

import asyncio
from contextlib import suppress
from typing import Any

from app.host.host import Host
from app.setup.options import Options
from app.system import on_stop_signal
from engine.model.times import local
from gateways.api.logins import GATEWAY_TITLES, Gateway
from gateways.auth.logins import VENUE_COMP_IDS

_CLASS = "sandown join {host}:{port} --code {code} --seat NAME"
_FEED = "A {a}, B {b}, replay port {replay}, recovery port {recovery}"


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
    feeds = {name: feed for name, feed in endpoints["fast"].items() if name != "templates"}
    rows = [
        ("Market", str(host.venue.market.journal.path or "temporary")),
        ("Clock", f"{local(clock.now):%a %Y-%m-%d %H:%M:%S}, speed {clock.speed:g}"),
        *((GATEWAY_TITLES[gateway], _gateway(endpoints, gateway)) for gateway in VENUE_COMP_IDS),
        *((f"FAST {name}", _FEED.format(**feed)) for name, feed in feeds.items()),
        ("Control", f"http://{address}:{endpoints['control']['port']}/v1/"),
        *([("Class", _CLASS.format(**endpoints["class"]))] if "class" in endpoints else []),
        ("Details", str(host.folder.path / "endpoints.json")),
    ]
    return "\n".join(f"{label:<10} {text}" for label, text in rows)


def _gateway(endpoints: dict[str, Any], gateway: Gateway) -> str:
    own = endpoints[gateway]
    logins = ", ".join(x["comp_id"] for x in endpoints["logins"] if x["gateway"] == gateway)
    return f"{endpoints['host']}:{own['port']}, TargetCompID {own['comp_id']}, logins {logins}"
