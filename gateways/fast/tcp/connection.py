"""A replay or recovery client's socket, with the state of its logon."""

import asyncio
from collections.abc import Callable
from typing import Self

from gateways.auth.authenticator import Verification
from gateways.auth.logins import Login
from gateways.fast.tcp.service import Service
from gateways.fast.tcp.session import Session
from gateways.fast.templates import Values
from gateways.fast.wire import FastError
from gateways.net.sockets import Socket
from gateways.net.wiretap import Tap

MAX_REQUEST_BYTES = 8_192
MAX_TEXT_LENGTH = 255
"""The longest text in a request. Its ID may be repeated in thousands of answering messages."""
STALL_SECONDS = 30
"""How long a client may leave its messages unread before it is disconnected."""
_MAX_PARTS_A_TURN = 256
_TEMPLATE_NAMES = {
    "c": "SecurityDefinitionRequest",
    "V": "MarketDataRequest",
    "BW": "ApplicationMessageRequest",
}
"""The template that each request's MsgType must come in."""


class Connection(Socket):
    def __init__(
        self, service: Service, tap: Tap, opened: Callable[[Self], None], wake: Callable[[], None]
    ) -> None:
        super().__init__(opened, wake)
        self.service, self.tap = service, tap
        self.login: Login | None = None
        self.logon: tuple[Values, asyncio.Future[Verification]] | None = None
        """The client's Logon, and the verification of its password."""
        self.session: Session | None = None
        self._decoder = service.channel.codec.decoder()
        self._incomplete_bytes = 0
        """How many bytes were unread when decoding last found no whole message."""

    @property
    def done(self) -> bool:
        return self.closing or (self.session is not None and self.session.closed)

    @property
    def should_linger(self) -> bool:
        return self.session is not None and self.session.idled

    @property
    def logged_on(self) -> bool:
        return self.session is not None and not self.done

    @property
    def has_room(self) -> bool:
        """Whether more of an answer may be made. It is made only as fast as the client reads."""
        return not (
            self.congested or (self.session and len(self.session.outbox) >= _MAX_PARTS_A_TURN)
        )

    def read(self) -> tuple[Values, bytes] | None:
        """Returns the next whole message, if any, with a copy for the wiretap that decodes alone.

        A Reset is returned as a message with no fields.
        """
        if len(self.unread) == self._incomplete_bytes:
            return None
        decoder = self._decoder
        message = decoder.take(self.unread, MAX_REQUEST_BYTES)
        self._incomplete_bytes = len(self.unread) if message is None else 0
        if message is None or decoder.template is None:
            return None
        _check_lengths(message)
        name = _TEMPLATE_NAMES.get(message.get("MsgType", ""))
        if name not in (None, decoder.template.name):
            raise FastError(f"MsgType {message['MsgType']} needs the template {name}")
        return message, self.service.channel.codec.encode_alone(decoder.template.name, message)

    def flush(self, now: float) -> bool:
        outbox = []
        if self.session:
            outbox, self.session.outbox = self.session.outbox, []
        return self.write(outbox, now, 0, STALL_SECONDS)


def _check_lengths(values: Values) -> None:
    for name, value in values.items():
        if isinstance(value, list):
            for entry in value:
                _check_lengths(entry)
        elif isinstance(value, str) and len(value) > MAX_TEXT_LENGTH:
            raise FastError(f"{name} may have {MAX_TEXT_LENGTH} characters at most")
