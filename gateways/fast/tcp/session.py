"""A logged-on replay or recovery session. It is given messages and the time, and has no socket."""

from collections import deque
from collections.abc import Callable

from gateways.api.wiretap import Direction
from gateways.auth.session_status import SessionStatus
from gateways.fast.caches import Packet
from gateways.fast.codec import sending_time
from gateways.fast.tcp.service import Answer, BusinessRejectError, Service
from gateways.fast.templates import Message, Values
from gateways.net.wiretap import Tap

IDLE_SECONDS = 5
MAX_WAITING = 10
"""The most requests that a session may have unanswered."""


class Session:
    def __init__(
        self, service: Service, tap: Tap, count_request: Callable[[], bool], now: float
    ) -> None:
        """`count_request` counts a request, and returns False if it is over the daily limit."""
        self.service, self.tap = service, tap
        self.outbox: list[bytes] = []
        self.closed = False
        self.idled = False
        """Whether the session was logged out for being idle."""
        self._count_request = count_request
        self._active_at = now
        self._has_asked = False
        self._waiting: deque[Values] = deque()
        self._answering: tuple[Values, Answer] | None = None

    @property
    def busy(self) -> bool:
        return bool(self._answering or self._waiting)

    def receive(self, message: Values, now: float) -> None:
        """Handle a client's message.

        A Heartbeat and a Reset, which has no MsgType, get no answer.
        """
        kind, service = message.get("MsgType"), self.service
        try:
            if kind == "5":
                self.log_out(SessionStatus.LOGOUT_COMPLETE, "Logout complete", now)
            elif kind in service.requests:
                self._active_at = now
                self._has_asked = True
                if service.cancels(message):
                    self._cancel(message, now)
                else:
                    self._queue(message)
            elif kind not in ("0", None):
                raise BusinessRejectError(
                    f"The {service.kind} channel does not take that.", 3, None
                )
        except BusinessRejectError as error:
            self._reject(message, error, now)

    def work(self, now: float) -> None:
        """Send the next part of an answer."""
        if self._answering is None:
            request = self._waiting.popleft()
            self._answering = request, self.service.answer(request)
        request, answer = self._answering
        self._active_at = now
        try:
            self.send(next(answer), now)
        except StopIteration:
            self._answering = None
        except BusinessRejectError as error:
            self._answering = None
            self._reject(request, error, now)

    def tick(self, now: float, *, still_sending: bool = False) -> None:
        """Log the client out if the session has been idle for `IDLE_SECONDS`."""
        if still_sending or self.busy:
            self._active_at = now
        elif now - self._active_at >= IDLE_SECONDS:
            self.idled = True
            self.log_out(
                SessionStatus.OTHER, "Log out due to inactivity" if self._has_asked else "c", now
            )

    def log_on(self, status: SessionStatus, now: float) -> None:
        self.send(("Logon", {"MsgType": "A", "SessionStatus": int(status)}), now)

    def log_out(self, status: SessionStatus, text: str, now: float) -> None:
        self.send(("Logout", {"MsgType": "5", "SessionStatus": int(status), "Text": text}), now)
        self.closed = True

    def send(self, part: Message | Packet, now: float) -> None:
        channel = self.service.channel
        if not isinstance(part, Packet):
            template, values = part
            header = sending_time(now)
            if channel.codec.has_field(template, "ApplID"):
                header["ApplID"] = channel.appl_id
            # A replayed message keeps the time at which it was first sent.
            part = Packet(0, 1, channel.codec.encode_alone(template, header | values))
        self.outbox.append(part.data)
        self.service.meters[Direction.OUT].total += part.messages
        for index in range(part.messages):
            self.tap.add(Direction.OUT, (part.data, index))

    def _queue(self, request: Values) -> None:
        if len(self._waiting) + bool(self._answering) >= MAX_WAITING:
            raise BusinessRejectError(f"{MAX_WAITING} requests are waiting already.", 0, "400")
        if not self._count_request():
            text = f"Today's {self.service.daily_limit:,} requests are used up."
            raise BusinessRejectError(text, 0, "450")
        self._waiting.append(request)

    def _cancel(self, message: Values, now: float) -> None:
        request_id = self._id(message)
        if waiting := next(
            (request for request in self._waiting if self._id(request) == request_id), None
        ):
            self._waiting.remove(waiting)
        elif (
            self._answering
            and self._id(self._answering[0]) == request_id
            and self.service.cancellable_midway
        ):
            self._answering = None
        else:
            raise BusinessRejectError("No request with that ID can be cancelled now.", 1, None)
        for confirmation in self.service.confirm_cancellation(message):
            self.send(confirmation, now)

    def _id(self, request: Values) -> tuple[str, str | None]:
        """Returns a request's MsgType, and its ID if it has one."""
        ids = (request.get(name) for name in ("ApplReqID", "SecurityReqID", "MDReqID"))
        return request["MsgType"], next(filter(None, ids), None)

    def _reject(self, request: Values, error: BusinessRejectError, now: float) -> None:
        kind, request_id = self._id(request)
        self.tap.refused(str(error))
        about = {"BusinessRejectRefID": request_id, "RefTagID": error.tag, "RefMsgType": kind}
        why = {"BusinessRejectReason": error.reason, "Text": error.code}
        self.send(("BusinessMessageReject", {"MsgType": "j", **about, **why}), now)
