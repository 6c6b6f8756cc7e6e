"""The gateways' TCP ports. Each is opened when a market first needs it, and then stays open."""

import asyncio
import socket
from collections.abc import Callable, Iterable
from functools import partial

from app.runtime.addresses import Addresses

_ACCEPTED_AT_ONCE = 2
"""How many connections asyncio accepts from a port in one go.

The number is small because a gateway can close surplus connections only between such batches.
"""


class CloseAtOnce(asyncio.Protocol):
    """Closes each connection to the port of a market group that the current market lacks."""

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        transport.close()


class Listeners:
    def __init__(
        self, addresses: Addresses, protocol_for: Callable[[str], asyncio.Protocol]
    ) -> None:
        self._addresses = addresses
        self._protocol_for = protocol_for
        self._sockets: dict[str, socket.socket] = {}
        self._servers: dict[str, asyncio.Server] = {}

    def bind(self, names: Iterable[str]) -> None:
        """Open the ports, or raise UserError if one is taken. Clients wait until `serve`."""
        for name in names:
            if name not in self._sockets:
                self._sockets[name] = self._addresses.listen(name)

    async def serve(self) -> None:
        """Start accepting connections on each port that has been bound since the last call."""
        loop = asyncio.get_running_loop()
        for name in self._sockets.keys() - self._servers.keys():
            factory = partial(self._protocol_for, name)
            listener = self._sockets[name]
            self._servers[name] = await loop.create_server(
                factory, sock=listener, backlog=_ACCEPTED_AT_ONCE
            )
            # asyncio also used `backlog` for the system's queue, which must be longer.
            listener.listen(socket.SOMAXCONN)

    def close(self) -> None:
        for name, listener in self._sockets.items():
            (self._servers.get(name) or listener).close()
