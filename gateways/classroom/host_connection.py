"""A seat's end of the connection. It reconnects by itself, and never sends a request twice."""

import asyncio
import os
import re
import secrets
from collections.abc import Callable
from contextlib import suppress
from http import HTTPStatus
from itertools import count
from typing import Any

import aiohttp
import msgspec
from msgspec import Raw

from gateways.api.classroom import Notice
from gateways.api.desk import DeskSnapshot, EndpointHealth, UnansweredError, Update
from gateways.api.errors import UserError
from gateways.api.version import VERSION
from gateways.classroom import wire

SILENT_SECONDS = 8
"""How long the host may be silent before the connection counts as lost."""
RETRY_SECONDS = 0.1, 0.5, 1.0
"""The waits before each attempt to reconnect. The last wait is repeated."""
_MAX_MESSAGE_BYTES = 256_000_000
_LOST = "The connection to the class is lost. Sandown is trying again."
_IN_FLIGHT = (
    "The connection was lost before the host answered. The request was carried out once or not "
    "at all, and is not sent again. The blotter will show which."
)
_ADDRESS = re.compile(r"(?:http://)?(?P<address>[\w.-]{1,253}:(?P<port>[0-9]{1,5}))/?", re.ASCII)
_SNAPSHOT_DECODER = msgspec.json.Decoder(DeskSnapshot)

Listener = Callable[[Update | None], None]
"""Receives a desk's updates, and None when the connection is lost."""


class HostConnection:
    def __init__(self, address: str, name: str, code: str) -> None:
        """Raises UserError unless `address` is HOST:PORT."""
        parsed = _ADDRESS.fullmatch(address)
        if not (parsed and 0 < int(parsed["port"]) < 2**16):
            raise UserError(f"Give the address as HOST:PORT, not {address[:80]!r}.")
        self.address = parsed["address"]
        self.welcome: wire.Welcome | None = None
        self.notice = Notice()
        self.problem: str | None = "Connecting…"
        """Why the seat is not connected, or None while it is."""
        self.ended = False
        self.on_welcome: Callable[[], object] = lambda: None
        self.on_change: Callable[[], object] = lambda: None
        """Called when `notice` changes or the connection is lost."""
        self._hello = wire.Hello(VERSION, name, code, secrets.token_urlsafe(24))
        self._ids = count(1)
        self._waiting: dict[int, asyncio.Future[wire.Result]] = {}
        self._streams: dict[int, Listener] = {}
        self._outgoing: asyncio.Queue[bytes] = asyncio.Queue()
        self._first_attempt_done = asyncio.Event()
        self._task: asyncio.Task[None] | None = None

    @property
    def link(self) -> EndpointHealth:
        return EndpointHealth("Class", self.address, not self.problem, self.problem or "Connected")

    async def connect(self) -> wire.Welcome:
        """Join the class, or raise UserError. The seat reconnects only after a first success."""
        self._task = asyncio.create_task(self._stay_connected())
        await self._first_attempt_done.wait()
        if self.welcome is None:
            await self._task
            raise UserError(self.problem)
        return self.welcome

    async def close(self) -> None:
        self.on_welcome = self.on_change = lambda: None
        if self._task:
            self._task.cancel()
            await asyncio.wait([self._task])
        self._on_lost("You have left the class.", final=True)

    async def call(self, service: wire.Service, method: str, **arguments: object) -> Any:
        """Call a method on the host. Raises UnansweredError if it is refused or gets no answer."""
        request = wire.Call(next(self._ids), service, method, Raw(wire.encode(arguments)))
        return wire.signatures(service)[method].result.decode(await self._ask(request))

    async def open(self, service: wire.Service, listener: Listener) -> tuple[int, DeskSnapshot]:
        """Open a desk on the host. Returns the ID of its stream of updates, and its snapshot."""
        stream = next(self._ids)
        self._streams[stream] = listener
        try:
            return stream, _SNAPSHOT_DECODER.decode(await self._ask(wire.Open(stream, service)))
        except BaseException:
            self.close_stream(stream)
            raise

    def close_stream(self, stream: int) -> None:
        if self._streams.pop(stream, None) and not self.problem:
            self._outgoing.put_nowait(wire.encode(wire.Close(stream)))

    async def _ask(self, request: wire.Call | wire.Open) -> Raw:
        if self.problem:
            raise UnansweredError(self.problem)
        self._waiting[request.id] = reply = asyncio.get_running_loop().create_future()
        self._outgoing.put_nowait(wire.encode(request))
        result: wire.Result = await reply
        if result.failure:
            raise UnansweredError(result.failure)
        return result.value

    async def _stay_connected(self) -> None:
        failures = 0
        timeout = aiohttp.ClientTimeout(total=SILENT_SECONDS)
        async with aiohttp.ClientSession(timeout=timeout) as session:
            while not self.ended:
                try:
                    dismissed = await self._run_connection(session)
                except (aiohttp.ClientError, OSError, TimeoutError, ValueError) as error:
                    unreached = f"Cannot reach a class at {self.address}: {_cause(error)}."
                    dismissed = wire.Dismissed(_LOST if self.welcome else unreached, final=False)
                failures = failures + 1 if self.problem else 0
                final = dismissed.final or self.welcome is None
                self._on_lost(dismissed.why if final else _LOST, final=final)
                await asyncio.sleep(0 if final else RETRY_SECONDS[min(failures, 2)])

    async def _run_connection(self, session: aiohttp.ClientSession) -> wire.Dismissed:
        """Connect, and handle the host's messages until it dismisses the seat or hangs up."""
        async with session.ws_connect(
            f"http://{self.address}{wire.PATH}",
            max_msg_size=_MAX_MESSAGE_BYTES,
            timeout=aiohttp.ClientWSTimeout(ws_receive=SILENT_SECONDS, ws_close=0.2),
        ) as socket:
            await socket.send_bytes(wire.encode(self._hello))
            self._outgoing = asyncio.Queue()
            writer = asyncio.create_task(self._write(socket))
            try:
                while (frame := await socket.receive()).type is aiohttp.WSMsgType.BINARY:
                    if isinstance(message := wire.from_host(frame.data), wire.Dismissed):
                        return message
                    self._handle(message)
            finally:
                writer.cancel()
        raise ConnectionError("it hung up")

    async def _write(self, socket: aiohttp.ClientWebSocketResponse) -> None:
        with suppress(ConnectionError):
            while True:
                await socket.send_bytes(await self._outgoing.get())

    def _handle(self, message: object) -> None:
        match message:
            case wire.Updated(stream, update) if stream in self._streams:
                self._streams[stream](update)
            case wire.Result():
                reply = self._waiting.pop(message.id, None)
                if reply and not reply.done():
                    reply.set_result(message)
            case wire.Beat():
                self._outgoing.put_nowait(wire.encode(message))
            case wire.Noticed(notice):
                self.notice = notice
                self.on_change()
            case wire.Welcome():
                self.welcome, self.problem = message, None
                self._first_attempt_done.set()
                self.on_welcome()

    def _on_lost(self, why: str, *, final: bool) -> None:
        self.problem, self.ended = why, final
        waiting, self._waiting = self._waiting, {}
        for reply in waiting.values():
            if not reply.done():
                reply.set_exception(UnansweredError(_IN_FLIGHT))
        for listener in list(self._streams.values()):
            listener(None)
        self._first_attempt_done.set()
        self.on_change()


def _cause(error: Exception) -> str:
    """Returns why the host could not be reached, in words for the trainee."""
    if isinstance(error, aiohttp.ClientConnectorDNSError):
        return "there is no computer of that name"
    if isinstance(error, aiohttp.ClientResponseError):
        busy = error.status == HTTPStatus.SERVICE_UNAVAILABLE
        return "it has too many connections" if busy else "what answers there is not Sandown"
    if isinstance(getattr(error, "os_error", None), ConnectionRefusedError):
        # Windows gives this error the number of "invalid argument".
        return "connection refused"
    if isinstance(error, OSError) and error.errno:
        return os.strerror(error.errno).lower()
    return str(error) or "it does not answer"
