"""The host's end of one seat's connection. It serves the calls that the seat's rights allow."""

import asyncio
import logging
import re
from collections.abc import Callable, Coroutine, Mapping
from functools import partial
from time import monotonic, perf_counter
from typing import Any

import msgspec
from aiohttp import WSMsgType, web
from msgspec import Raw
from msgspec.structs import asdict

from gateways.api.classroom import Notice, SeatRole
from gateways.api.desk import Desk, Reply, UnansweredError
from gateways.classroom import wire
from gateways.classroom.outbox import Outbox
from gateways.classroom.rights import RIGHTS
from gateways.classroom.wire import Service

ORDERS_A_SECOND, MESSAGES_A_SECOND, BURST_SECONDS = 50, 200, 4
SHARE_OF_HOST = 0.1
"""The largest share of the host's time that one trader's queries, other than lookups, may take."""
LOOKUPS_A_SECOND = 5
MAX_BARS_SECONDS = 1
"""The most that a query for bars or a debrief is charged, since each may wait for the disk."""
MAX_BEATS_BEHIND = 10
MAX_TRADER_BYTES = 2_000
MAX_REPORT_BYTES = 250_000
"""The limit for a lesson's progress or debrief, in place of `MAX_TRADER_BYTES`."""

_NINETEEN_DIGITS = re.compile(rb"[0-9]{19}")
_REPORTS = "report", "hand_in"
_DESKS = Service.TRADER, Service.OPERATIONS

log = logging.getLogger(__name__)


class RateLimiter:
    """A budget of seconds, which each message spends and passing time refills."""

    def __init__(self) -> None:
        self._free_at = -float("inf")

    def spend(self, seconds: float, now: float) -> float:
        """Charge for a message. Returns how many seconds to wait before reading the next."""
        self._free_at = max(self._free_at, now - BURST_SECONDS) + seconds
        return max(self._free_at - now, 0)


class SeatConnection:
    def __init__(
        self, socket: web.WebSocketResponse, address: str, abort: Callable[[], None]
    ) -> None:
        """`abort` breaks the connection at once."""
        self.address = address
        self.name = ""
        self.role = SeatRole.TRADER
        self._socket = socket
        self._abort = abort
        self._services: Mapping[Service, Any] = {}
        self._streams: dict[Service, tuple[int, Desk]] = {}
        """The stream's ID and the desk, for each desk that the seat has open."""
        self._outbox = Outbox(partial(self._drop, "it is not reading what it is sent"))
        self._beats = self._echoed = 0
        self._ended = False
        self._calls: set[asyncio.Task[None]] = set()
        self._lookup: asyncio.Task[None] | None = None
        """The trader's latest lookup of an earlier day."""

    def seat(self, name: str, role: SeatRole, services: Mapping[Service, object]) -> None:
        """Give the seat its role and services in place of any others, and welcome it."""
        self._close_services()
        if not self._ended:
            self.name, self.role, self._services = name, role, services
            self._outbox.put(wire.Welcome(name, role))

    def notify(self, notice: Notice) -> None:
        self._outbox.put(wire.Noticed(notice))

    def dismiss(self, why: str, *, final: bool = True) -> None:
        """Tell the seat why it must leave, and ignore whatever else it sends."""
        self._end()
        self._outbox.put(wire.Dismissed(why, final))
        self._outbox.end()

    def beat(self) -> None:
        """Send a heartbeat, or drop the seat if it has not echoed the earlier ones."""
        self._beats += 1
        if self._beats - self._echoed > MAX_BEATS_BEHIND:
            self._drop(f"it is {MAX_BEATS_BEHIND} seconds behind")
        else:
            self._outbox.put(wire.Beat(self._beats))

    async def serve(self) -> None:
        """Read, write and send heartbeats until either side ends the connection."""
        work = self._read(), self._outbox.drain_into(self._socket.send_bytes), self._send_beats()
        tasks = [asyncio.create_task(coroutine) for coroutine in work]
        try:
            finished, _ = await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
            for task in finished:
                task.result()
        finally:
            self._end()
            for task in tasks:
                task.cancel()

    async def _send_beats(self) -> None:
        while self._beats - self._echoed <= MAX_BEATS_BEHIND:
            await asyncio.sleep(wire.BEAT_SECONDS)
            self.beat()

    async def _read(self) -> None:
        limiter = RateLimiter()
        async for frame in self._socket:
            cost = 1 / MESSAGES_A_SECOND
            if frame.type is WSMsgType.ERROR:
                return
            if not self._ended:
                cost = max(cost, await self._handle(frame.data))
            # Even with no wait, the other seats get a turn.
            await asyncio.sleep(limiter.spend(cost, monotonic()))

    async def _handle(self, data: bytes | str) -> float:
        """Handle one message. Returns the seconds to charge to the seat's rate limit."""
        try:
            message = wire.from_seat(data)
        except (ValueError, RecursionError) as error:
            self.dismiss(f"The host cannot read this seat's message: {error}.")
            return 0
        match message:
            case wire.Beat(number):
                self._echoed = min(number, self._beats)
            case wire.Close(stream):
                for service, (stream_id, _) in list(self._streams.items()):
                    if stream_id == stream:
                        self._close(service)
            case wire.Call(method="send"):
                self._start(self._answer(message))
                return 1 / ORDERS_A_SECOND
            case wire.Call() if self.role is not SeatRole.TRADER:
                self._start(self._answer(message))
            case wire.Call(method="look_up"):
                # Reading a day takes many turns, and the trader's orders must not wait for it.
                # They do wait behind a second lookup, but the window sends one at a time.
                if self._lookup:
                    await asyncio.wait([self._lookup])
                self._lookup = self._start(self._answer(message))
                return 1 / LOOKUPS_A_SECOND
            case wire.Call(method="bars" | "hand_in"):
                return min(await self._answer_at_once(message), MAX_BARS_SECONDS)
            case _:
                # No Open and no other query waits, so the time taken is the host's work.
                return await self._answer_at_once(message)
        return 0

    async def _answer_at_once(self, request: wire.Open | wire.Call) -> float:
        """Answer before the next message is read. Returns the seconds to charge for it."""
        began = perf_counter()
        await self._answer(request)
        return (perf_counter() - began) / SHARE_OF_HOST

    def _start(self, answering: Coroutine[Any, Any, None]) -> asyncio.Task[None]:
        task = asyncio.create_task(answering)
        self._calls.add(task)
        task.add_done_callback(self._calls.discard)
        return task

    async def _answer(self, request: wire.Open | wire.Call) -> None:
        value, failure = None, None
        try:
            value = await (
                self._open(request) if isinstance(request, wire.Open) else self._call(request)
            )
        except (PermissionError, msgspec.DecodeError, UnicodeError) as error:
            failure = f"The host refused it: {error}."
        except UnansweredError as error:
            failure = str(error)
        except Exception as error:
            log.exception("A request of the seat %s failed", self.name)
            failure = f"The host failed: {error!r}."
        if not self._ended:
            self._outbox.put(wire.Result(request.id, Raw(wire.encode(value)), failure))

    async def _open(self, request: wire.Open) -> object:
        service = request.service
        if not self._may_call(service, "open"):
            raise PermissionError(f"this seat has no {service} desk")
        self._close(service)
        desk: Desk = self._services[service]
        self._streams[service] = request.id, desk
        return await desk.open(partial(self._outbox.gather, request.id, service is Service.TRADER))

    async def _call(self, call: wire.Call) -> object:
        """Check a call against the seat's rights and limits, and make it."""
        signature = wire.signatures(call.service).get(call.method)
        data = bytes(call.arguments)
        if signature is None or not self._may_call(call.service, call.method):
            raise PermissionError(f"this seat may not call {call.service}.{call.method[:40]}")
        if call.method in _REPORTS:
            if len(data) > MAX_REPORT_BYTES:
                raise PermissionError(f"a lesson's report may have {MAX_REPORT_BYTES:,} bytes")
        elif self.role is SeatRole.TRADER and (
            len(data) > MAX_TRADER_BYTES or _NINETEEN_DIGITS.search(data)
        ):
            raise PermissionError(
                f"a request may have {MAX_TRADER_BYTES:,} bytes, and a number 18 digits"
            )
        arguments = asdict(signature.arguments.decode(data))
        for argument in arguments.values():
            if RIGHTS[self.role].may_pass(argument):
                continue
            if call.method == "act" and RIGHTS[SeatRole.INSTRUCTOR].may_pass(argument):
                return Reply("Only the instructor may do that.")
            raise PermissionError(f"this seat may not send {type(argument).__name__}")
        return await getattr(self._services[call.service], call.method)(**arguments)

    def _may_call(self, service: Service, method: str) -> bool:
        return service in self._services and RIGHTS[self.role].may_call(service, method)

    def _close(self, service: Service) -> None:
        if opened := self._streams.pop(service, None):
            stream, desk = opened
            self._outbox.forget(stream)
            desk.close()

    def _close_services(self) -> None:
        self._services = {}
        for service in _DESKS:
            self._close(service)

    def _end(self) -> None:
        self._ended = True
        self._close_services()

    def _drop(self, why: str) -> None:
        if not self._ended:
            log.warning("The seat %s was dropped, because %s.", self.name, why)
        self._end()
        self._abort()
