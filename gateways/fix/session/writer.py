"""The outgoing half of a FIX connection."""

from collections.abc import Callable
from typing import NamedTuple

from gateways.fix.session.message_store import MessageStore
from gateways.fix.wire.codec import Body, frame, render, timestamp
from gateways.fix.wire.message import Outgoing

ADMINISTRATIVE = frozenset("012345A")
"""The MsgTypes of the session layer, which are gap-filled and never sent again."""
MAX_OUTBOX = 500
"""How many messages are numbered before the socket shows whether it can take them."""


class Dialect(NamedTuple):
    """The parts of the header in which FIX dialects differ."""

    begin_string: str
    header: Body = ()
    """Extra fields that end every header."""
    milliseconds: bool = True
    """Whether SendingTime (52) has milliseconds."""


class Writer:
    """Numbers and frames messages. They wait in `outbox` until the journal has them."""

    def __init__(
        self,
        dialect: Dialect,
        sender: str,
        target: str,
        store: MessageStore,
        blocked: Callable[[], bool] = lambda: False,
    ) -> None:
        """`blocked` tells whether the socket is full, or has gone."""
        self.dialect = dialect
        self.outbox: list[bytes] = []
        self.last_sent = 0.0
        self._blocked = blocked
        self._store = store
        self._comp_ids = render([(49, sender), (56, target)])
        self._header = render(dialect.header)

    @property
    def has_room(self) -> bool:
        return len(self.outbox) < MAX_OUTBOX and not self._blocked()

    def send_admin(self, msg_type: str, body: Body, now: float) -> None:
        """Send a session message that has no place in the queue."""
        self.send(Outgoing(msg_type, render(body)), now)

    def send_unnumbered(self, msg_type: str, body: Body, now: float) -> None:
        """Answer a refused logon: counted from 1, and using up no number (Vol 02 §5.1)."""
        message = Outgoing(msg_type, render(body), self._stamp(now))
        self._write(len(self.outbox) + 1, message, now)

    def send(self, message: Outgoing, now: float) -> None:
        """Give a message its number. `SendQueue` says when an application message may have one."""
        stamped = Outgoing(message.type, message.body, self._stamp(now), message.possible_resend)
        kept = None if message.type in ADMINISTRATIVE else stamped
        self._write(self._store.number(kept), stamped, now)

    def send_again(self, number: int, message: Outgoing, now: float) -> None:
        self._write(number, message, now, again=True)

    def _write(self, number: int, message: Outgoing, now: float, again: bool = False) -> None:
        resend = "97=Y\x01" if message.possible_resend else ""
        if again:
            stamp = self._stamp(now)
            timing = f"43=Y\x01{resend}52={stamp}\x01122={message.sent_at or stamp}\x01"
        else:
            timing = f"{resend}52={message.sent_at}\x01"
        header = f"35={message.type}\x01{self._comp_ids}34={number}\x01{timing}{self._header}"
        self.outbox.append(frame(self.dialect.begin_string, header + message.body))
        self.last_sent = now

    def _stamp(self, now: float) -> str:
        stamp = timestamp(int(now * 1000))
        return stamp if self.dialect.milliseconds else stamp.partition(".")[0]
