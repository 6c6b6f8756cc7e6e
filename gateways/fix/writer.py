"""The outgoing half of a FIX connection."""

from typing import NamedTuple

from gateways.fix.codec import Body, frame, render, timestamp
from gateways.fix.ledger import Ledger
from gateways.fix.spool import Outgoing


class Dialect(NamedTuple):
    """What a protocol puts round every message."""

    begin_string: str
    header: Body = ()
    milliseconds: bool = True


class Writer:
    """Numbers and frames messages. They wait in `outbox` until the journal has them."""

    def __init__(self, dialect: Dialect, sender: str, target: str, ledger: Ledger) -> None:
        self.dialect = dialect
        self.outbox: list[bytes] = []
        self.last_sent = 0.0
        self._parties = render([(49, sender), (56, target)])
        self._header, self._ledger = render(dialect.header), ledger

    def admin(self, kind: str, body: Body, now: float) -> None:
        self._write(self._ledger.number(None), Outgoing(kind, render(body), self._stamp(now)), now)

    def unnumbered(self, kind: str, body: Body, now: float) -> None:
        """A refused logon is answered from message 1, and uses up no number (Vol 02 §5.1)."""
        self._write(len(self.outbox) + 1, Outgoing(kind, render(body), self._stamp(now)), now)

    def application(self, message: Outgoing, now: float) -> None:
        kept = Outgoing(message.type, message.body, self._stamp(now), message.possible_resend)
        self._write(self._ledger.number(kept), kept, now)

    def resend(self, first: int, last: int, now: float) -> None:
        """Gap fills stand in for administrative messages and for what has left the cache."""
        newest = self._ledger.next_out - 1
        last = min(last or newest, newest)
        for number, message in self._ledger.sent_between(first, last):
            self._gap_fill(first, number, now)
            self._write(number, message, now, again=True)
            first = number + 1
        self._gap_fill(first, last + 1, now)

    def _gap_fill(self, first: int, following: int, now: float) -> None:
        if first < following:
            fill = Outgoing("4", render([(36, following), (123, "Y")]), self._stamp(now))
            self._write(first, fill, now, again=True)

    def _write(self, number: int, message: Outgoing, now: float, again: bool = False) -> None:
        resend = "97=Y\x01" if message.possible_resend else ""
        timing = (
            f"43=Y\x01{resend}52={self._stamp(now)}\x01122={message.sent_at}\x01"
            if again
            else f"{resend}52={message.sent_at}\x01"
        )
        header = f"35={message.type}\x01{self._parties}34={number}\x01{timing}{self._header}"
        self.outbox.append(frame(self.dialect.begin_string, header + message.body))
        self.last_sent = now

    def _stamp(self, now: float) -> str:
        stamp = timestamp(int(now * 1000))
        return stamp if self.dialect.milliseconds else stamp.partition(".")[0]
