"""A FIX client's socket, and how far it has come."""

import asyncio
from collections.abc import Callable
from typing import Self

from engine.operations.logins import Switch
from gateways.fix.account import Account
from gateways.fix.codec import Framer
from gateways.fix.message import Fields
from gateways.fix.session import Session
from gateways.fix.shapes import Shapes
from gateways.fix.writer import Writer
from gateways.guard import Proof
from gateways.sockets import Socket
from gateways.wiretap import Way

STALL_SECONDS = 5
MOST_UNSENT_MESSAGES = 500
"""Vol 02 §5.3. It applies once a client has taken nothing for `STALL_SECONDS`."""


class Connection(Socket):
    def __init__(
        self, opened: Callable[[Self], None], wake: Callable[[], None], shapes: Shapes
    ) -> None:
        super().__init__(opened, wake)
        self.framer = Framer(self.unread, shapes.read)
        self.account: Account | None = None
        self.logon: tuple[Fields, asyncio.Future[Proof]] | None = None
        """A Logon whose password is being checked."""
        self.writer: Writer | None = None
        self.session: Session | None = None

    @property
    def done(self) -> bool:
        return self.closing or (self.session is not None and self.session.closed)

    @property
    def sent_away(self) -> bool:
        return self.session is not None and self.session.sent_away

    def close(self) -> None:
        super().close()
        if self.session:
            self.session.close()

    def flush(self, now: float) -> bool:
        return self.write(self._outgoing(), now, MOST_UNSENT_MESSAGES, STALL_SECONDS)

    def _outgoing(self) -> list[bytes]:
        """What a silent line swallows has used its numbers, and can be asked for again."""
        if not (self.writer and self.writer.outbox):
            return []
        outbox, self.writer.outbox = self.writer.outbox, []
        if self.account is None:
            return outbox
        if self.account.login.has(Switch.SILENT) and self.session:
            return []
        self.account.tap.add_all(Way.OUT, outbox)
        return outbox
