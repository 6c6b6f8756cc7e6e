"""One QuickFIX session. This is the only module that needs the `quickfix` extra."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path
from threading import Event
from typing import Any

import quickfix as fix

from app.client.orders import Request
from gateways.fix.wire.codec import fields_of

_TIMEOUT_SECONDS = 20


class Initiator(fix.Application):  # type: ignore[misc]
    """The client's QuickFIX application. QuickFIX calls it from a thread of its own."""

    def __init__(self, password: str, receive: Callable[[dict[int, str]], None]) -> None:
        super().__init__()
        self.in_sync = False
        """Whether the session is logged on and has answered the venue's first Test Request."""
        self._password, self._receive = password, receive
        self._answered = Event()
        self._test_request_numbers = count(1)
        self._test_request_id = ""

    @contextmanager
    def running(self, settings_file: Path) -> Iterator[None]:
        settings, store = fix.SessionSettings(str(settings_file)), fix.MemoryStoreFactory()
        initiator = fix.SocketInitiator(self, store, settings)
        initiator.start()
        try:
            self._answered.wait(_TIMEOUT_SECONDS)
            yield
        finally:
            initiator.stop(not self.in_sync)

    def send(self, request: Request) -> bool:
        """Send a request, and wait for every message that it causes. False if the line was lost.

        A Test Request follows the request, and the Heartbeat that answers it marks the end.
        """
        message = _message(request.type, request.fields)
        message.setField(fix.TransactTime())
        for counter, entries in request.groups.items():
            for entry in entries:
                group = fix.Group(counter, next(iter(entry)))
                for tag, value in entry.items():
                    group.setField(tag, value)
                message.addGroup(group)
        self._answered.clear()
        self._test_request_id = f"mark{next(self._test_request_numbers)}"
        for outgoing in message, _message("1", {112: self._test_request_id}):
            fix.Session.sendToTarget(outgoing, self._session)
        return self._answered.wait(_TIMEOUT_SECONDS) and self.in_sync

    def onCreate(self, session: Any) -> None:
        self._session = session

    def onLogon(self, session: Any) -> None:
        pass

    def onLogout(self, session: Any) -> None:
        self.in_sync = False
        self._answered.set()

    def toAdmin(self, message: Any, session: Any) -> None:
        kind = message.getHeader().getField(35)
        if kind == "A":
            message.setField(fix.Password(self._password))
        elif kind == "0" and message.isSetField(112) and not self.in_sync:
            self.in_sync = True
            self._answered.set()

    def fromAdmin(self, message: Any, session: Any) -> None:
        fields = dict(fields_of(message.toString()))
        if fields[35] == "0" and fields.get(112) == self._test_request_id:
            self._answered.set()
        elif fields[35] in ("3", "5"):
            self._receive(fields)

    def toApp(self, message: Any, session: Any) -> None:
        pass

    def fromApp(self, message: Any, session: Any) -> None:
        self._receive(dict(fields_of(message.toString())))


def _message(kind: str, fields: dict[int, str]) -> Any:
    message = fix.Message()
    message.getHeader().setField(35, kind)
    for tag, value in fields.items():
        message.setField(tag, value)
    return message
