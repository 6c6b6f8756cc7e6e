"""Starts the reference handler on each of the feeds that `endpoints.json` names."""

import asyncio
from collections.abc import AsyncIterator, Callable
from contextlib import AsyncExitStack, asynccontextmanager
from pathlib import Path
from socket import socket
from typing import Any

from app.client.feed_handler.handler import FeedHandler
from app.client.feed_handler.requests import ChannelClient
from app.client.kit import login_of, password_of
from app.setup.config import address_of
from app.system import feed_receiver, interface_towards
from gateways.api.errors import UserError
from gateways.api.logins import Gateway
from gateways.fast.codec import Codec
from gateways.fast.templates import Values, read_templates


@asynccontextmanager
async def running_handlers(
    endpoints: dict[str, Any],
    comp_id: str | None = None,
    on_message: Callable[[Values], object] = lambda _: None,
    on_note: Callable[[str], object] = lambda _: None,
) -> AsyncIterator[dict[str, FeedHandler]]:
    """Run a handler for each market within the context, and give the handlers by market."""
    groups, host = dict(endpoints["fast"]), endpoints["host"]
    login = login_of(endpoints, comp_id, Gateway.FAST)
    if login["gateway"] != Gateway.FAST:
        raise UserError(f"{login['comp_id']} is not a login of the feed.")
    templates = read_templates(Path(groups.pop("templates")))
    codec = Codec(templates, all(group["length_prefix"] for group in groups.values()))
    client = ChannelClient(codec, host, login["comp_id"], password_of(login))
    handlers = {
        market: FeedHandler(f"{market}LVL1P", group, client, on_message, on_note)
        for market, group in groups.items()
    }
    async with AsyncExitStack() as stack:
        for market, handler in handlers.items():
            for feed in "ab":
                receiver = _join(groups[market][feed], host)
                transport, _ = await asyncio.get_running_loop().create_datagram_endpoint(
                    lambda handler=handler: handler,  # type: ignore[misc]
                    sock=receiver,
                )
                stack.callback(transport.close)
        tasks = await stack.enter_async_context(asyncio.TaskGroup())
        for handler in handlers.values():
            stack.callback(tasks.create_task(handler.run()).cancel)
        yield handlers


def _join(address: str, host: str) -> socket:
    try:
        return feed_receiver(*address_of(address), interface_towards(host))
    except OSError as error:
        raise UserError(
            f"Cannot listen to {address}: {error.strerror}. Where multicast is not available, "
            "give the venue unicast addresses for its feeds in a --config file."
        ) from error
