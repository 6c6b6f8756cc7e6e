"""The outgoing half of a FIX connection."""

from typing import NamedTuple

from gateways.fix.codec import Body, frame, render, timestamp
from gateways.fix.ledger import Ledger, Outgoing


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
        self._write(self._ledger.number(None), Outgoing(kind, render(body)), now)

    def unnumbered(self, kind: str, body: Body, now: float) -> None:
        """A refused logon is answered from message 1, and uses up no number (Vol 02 §5.1)."""
        self._write(len(self.outbox) + 1, Outgoing(kind, render(body)), now)

    def application(self, message: Outgoing, now: float) -> None:
        kept = Outgoing(message.type, message.body, self._stamp(now), message.possible_resend)
        self._write(self._ledger.number(kept), message, now)

    def resend(self, first: int, last: int, now: float) -> None:
        """Gap fills stand in for administrative messages and for what has left the cache."""
        newest = self._ledger.next_out - 1
        last = min(last or newest, newest)
        for number, message in self._ledger.sent_between(first, last):
            self._gap_fill(first, number, now)
            self._write(number, message, now, original=message.sent_at)
            first = number + 1
        self._gap_fill(first, last + 1, now)

    def _gap_fill(self, first: int, following: int, now: float) -> None:
        if first < following:
            fill = Outgoing("4", render([(36, following), (123, "Y")]))
            self._write(first, fill, now, original=self._stamp(now))

    def _write(
        self, number: int, message: Outgoing, now: float, original: str | None = None
    ) -> None:
        text = "".join(
            (
                f"35={message.type}\x01{self._parties}34={number}\x01",
                "43=Y\x01" if original else "",
                "97=Y\x01" if message.possible_resend else "",
                f"52={self._stamp(now)}\x01",
                f"122={original}\x01" if original else "",
                self._header,
                message.body,
            )
        )
        self.outbox.append(frame(self.dialect.begin_string, text))
        self.last_sent = now

    def _stamp(self, now: float) -> str:
        stamp = timestamp(int(now * 1000))
        return stamp if self.dialect.milliseconds else stamp.partition(".")[0]
