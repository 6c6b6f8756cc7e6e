"""Accepts a seat's WebSocket, reads its `Hello`, and limits connections and wrong codes."""

import asyncio
from collections import Counter, deque
from time import monotonic
from typing import Protocol

import msgspec
from aiohttp import web

from gateways.api.errors import UserError
from gateways.api.version import VERSION
from gateways.classroom.seat_connection import SeatConnection
from gateways.classroom.wire import Hello
from gateways.net.http import authenticate
from gateways.port import UnavailableError

MAX_WRONG_CODES, LOCKOUT_SECONDS = 10, 60
MAX_CONNECTIONS, MAX_FROM_ONE_ADDRESS = 500, 150
MAX_MESSAGE_BYTES = 262_144
HELLO_SECONDS = 5
_MAX_ADDRESSES = 4_096


class WrongCodeError(UserError):
    pass


class SeatRegistry(Protocol):
    """The class that seats join."""

    def has_seat_key(self, hello: Hello) -> bool:
        """Whether the hello has the key of the seat that it names."""

    async def admit(self, hello: Hello, connection: SeatConnection) -> None:
        """Give the connection a seat.

        Raises UserError if it is refused, or UnavailableError if a later try may succeed.
        """

    def leave(self, connection: SeatConnection) -> None: ...


class WrongCodes:
    """The times of each address's recent wrong join codes."""

    def __init__(self) -> None:
        self._wrong: dict[str, deque[float]] = {}

    def allows(self, address: str, now: float) -> bool:
        if len(self._wrong) >= _MAX_ADDRESSES:
            self._wrong = {
                source: tried
                for source, tried in self._wrong.items()
                if now - tried[-1] < LOCKOUT_SECONDS
            }
        if (times := self._wrong.get(address)) is None:
            return len(self._wrong) < _MAX_ADDRESSES
        return len(times) < MAX_WRONG_CODES or now - times[0] >= LOCKOUT_SECONDS

    def count(self, address: str, now: float) -> None:
        self._wrong.setdefault(address, deque(maxlen=MAX_WRONG_CODES)).append(now)


class SeatListener:
    def __init__(self, registry: SeatRegistry) -> None:
        self._registry, self._wrong_codes = registry, WrongCodes()
        self._connections = Counter[str]()
        self._admitting = asyncio.Lock()
        """Seats are admitted one at a time, so each wrong code is counted before the next try."""

    async def answer(self, request: web.Request) -> web.StreamResponse:
        address, transport = request.remote or "", request.transport
        if "Origin" in request.headers or transport is None:
            raise web.HTTPForbidden(text="A web page cannot take a seat.")
        connections = self._connections
        if connections.total() >= MAX_CONNECTIONS or connections[address] >= MAX_FROM_ONE_ADDRESS:
            raise web.HTTPServiceUnavailable(text="There are too many connections.")
        socket = web.WebSocketResponse(max_msg_size=MAX_MESSAGE_BYTES, compress=False, timeout=1)
        connection = SeatConnection(socket, address, transport.abort)
        connections[address] += 1
        try:
            await socket.prepare(request)
            if await self._greet(socket, connection):
                authenticate(request)
            await connection.serve()
        finally:
            self._connections -= Counter([address])
            self._registry.leave(connection)
        return socket

    async def _greet(self, socket: web.WebSocketResponse, connection: SeatConnection) -> bool:
        """Read the hello, and admit or dismiss the seat. Returns True if it is admitted."""
        try:
            hello = msgspec.json.decode(
                await socket.receive_bytes(timeout=HELLO_SECONDS), type=Hello
            )
        except (TimeoutError, TypeError, ValueError, RecursionError):
            connection.dismiss("The first message must be a hello.", final=False)
            return False
        try:
            async with self._admitting:
                await self._admit(hello, connection)
        except (UserError, UnavailableError) as error:
            connection.dismiss(str(error), final=isinstance(error, UserError))
            return False
        return True

    async def _admit(self, hello: Hello, connection: SeatConnection) -> None:
        if hello.version != VERSION:
            raise UserError(
                f"The host runs Sandown {VERSION}, and this computer runs {hello.version[:20]}. "
                "Both need the same version."
            )
        if not (
            self._registry.has_seat_key(hello)
            or self._wrong_codes.allows(connection.address, monotonic())
        ):
            raise UnavailableError("Too many wrong codes have been tried. Wait for a minute.")
        try:
            await self._registry.admit(hello, connection)
        except WrongCodeError:
            self._wrong_codes.count(connection.address, monotonic())
            raise
