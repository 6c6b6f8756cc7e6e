"""The HTTP server of the control API and of a class, with a bound on its idle connections.

aiohttp keeps a connection open for as long as its client stays silent, and each takes one of the
process's open files. Enough of them would leave none for a FIX logon.
"""

import asyncio
import socket
from time import monotonic
from typing import cast

from aiohttp import web

MAX_UNAUTHENTICATED = 48
"""How many connections may be open that have shown no token and taken no seat."""
MAX_KEPT_OPEN = 64
"""Beyond this many authenticated connections, each further one is closed after its reply."""
AUTHENTICATION_SECONDS = 10
_GRACE_SECONDS = 0.25
"""The least time that a connection gets to authenticate, however many others are waiting."""


class HttpServer:
    def __init__(self, app: web.Application) -> None:
        app[_SERVER] = self
        self._runner = web.AppRunner(app, access_log=None, shutdown_timeout=1)
        self._unauthenticated: dict[asyncio.Transport, tuple[float, asyncio.TimerHandle]] = {}
        """When each unauthenticated connection opened, and the timer to close it, oldest first."""
        self._kept: set[asyncio.Transport] = set()
        self._accepting: asyncio.Task[None] | None = None

    async def start(self, listener: socket.socket) -> None:
        """Start accepting connections on `listener`, which is closed when the server closes."""
        await self._runner.setup()
        listener.setblocking(False)
        listener.listen(socket.SOMAXCONN)
        self._accepting = asyncio.create_task(self._accept(listener))
        self._accepting.add_done_callback(lambda _: listener.close())

    async def close(self) -> None:
        if self._accepting:
            self._accepting.cancel()
            await asyncio.wait([self._accepting])
            await self._runner.cleanup()

    def opened(self, transport: asyncio.Transport) -> None:
        timer = asyncio.get_running_loop().call_later(AUTHENTICATION_SECONDS, transport.abort)
        self._unauthenticated[transport] = monotonic(), timer

    def closed(self, transport: asyncio.Transport) -> None:
        self._stop_waiting(transport)
        self._kept.discard(transport)

    def keeps_open(self, transport: asyncio.Transport) -> bool:
        """Count a connection as authenticated. False if there are too many to keep it open."""
        self._stop_waiting(transport)
        if len(self._kept) < MAX_KEPT_OPEN and not transport.is_closing():
            self._kept.add(transport)
        return transport in self._kept

    def _stop_waiting(self, transport: asyncio.Transport) -> None:
        if waiting := self._unauthenticated.pop(transport, None):
            waiting[1].cancel()

    async def _accept(self, listener: socket.socket) -> None:
        loop, handlers = asyncio.get_running_loop(), self._runner.server
        assert handlers is not None
        while True:
            try:
                await self._make_room()
                accepted, _ = await loop.sock_accept(listener)
                await loop.connect_accepted_socket(
                    lambda: _TrackedProtocol(self, handlers()), accepted
                )
            except OSError:
                # The process is out of open files, or the client has gone already.
                await asyncio.sleep(_GRACE_SECONDS)

    async def _make_room(self) -> None:
        """Close the oldest unauthenticated connections until they are within their limit.

        Meanwhile new connections wait in the system's queue, where they take no open file.
        """
        while len(self._unauthenticated) > MAX_UNAUTHENTICATED:
            oldest, (opened_at, _) = next(iter(self._unauthenticated.items()))
            if (left := opened_at + _GRACE_SECONDS - monotonic()) > 0:
                await asyncio.sleep(left)
            else:
                self._stop_waiting(oldest)
                oldest.abort()


_SERVER = web.AppKey("server", HttpServer)


def authenticate(request: web.Request) -> bool:
    """Lift the time limit from the request's connection. False if it must close after its reply."""
    transport = request.transport
    return transport is not None and request.app[_SERVER].keeps_open(transport)


class _TrackedProtocol(asyncio.Protocol):
    """Wraps aiohttp's protocol, to tell the server when the connection opens and closes."""

    def __init__(self, server: HttpServer, handler: asyncio.Protocol) -> None:
        self._server, self._handler = server, handler

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self._transport = cast(asyncio.Transport, transport)
        self._server.opened(self._transport)
        self._handler.connection_made(transport)

    def connection_lost(self, exc: Exception | None) -> None:
        self._server.closed(self._transport)
        self._handler.connection_lost(exc)

    def data_received(self, data: bytes) -> None:
        self._handler.data_received(data)

    def eof_received(self) -> bool | None:
        return self._handler.eof_received()

    def pause_writing(self) -> None:
        self._handler.pause_writing()

    def resume_writing(self) -> None:
        self._handler.resume_writing()
