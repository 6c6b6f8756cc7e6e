"""What outlives a FIX login's connections: its sequence numbers, and messages sent and unsent."""

from collections.abc import Callable, Iterator
from datetime import date
from itertools import chain, islice

import msgspec
from msgspec.structs import replace

from engine.model.value import Value
from gateways.fix.session.archive import Archive, Numbered, decode_batch
from gateways.fix.wire.message import Outgoing
from gateways.order_entry.report_store import ReportStore
from gateways.order_entry.spool import Spool
from gateways.port import Record

RESEND_CACHE = 2_000
"""How many of the latest messages any Resend Request may ask for (Vol 02 §6.1)."""
MAX_ARCHIVED = 1_000_000
"""Sent messages kept beyond the cache: `MAX_HELD`, and more than any socket's buffers can hold."""
MAX_HELD = 500_000
"""Unsent reports kept for one login, which is twice a firm's limit of open orders."""

_PAGE = 200
"""Sent messages leave the cache this many at a time, so that few batches are written twice."""


class _Numbers(Value):
    """The stored form of a `MessageStore`'s counters."""

    day: date
    next_in: int = 1
    next_out: int = 1
    reset_unannounced: bool = False
    serial: int = 0
    unread_from: int = 0
    stalled: bool = False


class MessageStore(ReportStore[Outgoing]):
    def __init__(
        self, name: str, read_records: Callable[[str], dict[str, bytes]], today: date
    ) -> None:
        """`name` begins the names of the store's four spaces of records."""
        stored = read_records(name).get("numbers")
        saved = msgspec.json.decode(stored, type=_Numbers) if stored else _Numbers(today)
        held, sent, older = f"{name} held", f"{name} sent", f"{name} older"
        super().__init__(Spool(held, read_records(held), decode_batch), saved.day)
        self.next_in = saved.next_in
        self.next_out = saved.next_out
        self.reset_unannounced = saved.reset_unannounced
        """Whether the venue has reset the numbers, and the client may not know of it."""
        self.last_repeated = 0
        """The serial number of the last held report that had been sent before a reset."""
        self._name = name
        self._saved = saved
        self._serial = saved.serial
        self._unread_from = saved.unread_from
        self._stalled = saved.stalled
        self._sent = Spool(sent, read_records(sent), decode_batch)
        self._archive = Archive(older, read_records(older), MAX_ARCHIVED // _PAGE)

    @property
    def max_held(self) -> int:
        return MAX_HELD

    @property
    def next_numbers(self) -> tuple[int, int]:
        return self.next_in, self.next_out

    def as_possible_resend(self, report: Outgoing) -> Outgoing:
        return replace(report, possible_resend=True)

    def next_serial(self, least: int = 0) -> int:
        """Return a number that this login has never been given, for use in an ID."""
        self._serial = max(self._serial + 1, least)
        return self._serial

    def number(self, message: Outgoing | None) -> int:
        """Use up the next outgoing number, and keep the message, if there is one, for resending."""
        number = self.next_out
        self.next_out += 1
        if message is not None:
            self._sent.add(number, message)
            if len(self._sent.messages) > RESEND_CACHE + _PAGE:
                self._archive.add(list(islice(self._sent.messages, _PAGE)))
                self._sent.drop(_PAGE)
        return number

    def sent_in(self, numbers: range, *, cached_only: bool = False) -> Iterator[Numbered]:
        """Yield the messages that were sent with these numbers, and are still kept."""
        first = max(numbers.start, self.next_out - RESEND_CACHE) if cached_only else numbers.start
        for number, message in chain(self._archive.since(first), list(self._sent.messages)):
            if number >= numbers.stop:
                return
            if number >= first:
                yield number, message

    def note_unread(self, first: int, *, stalled: bool) -> None:
        """Record a sign that the client has not read the messages from number `first` on.

        `stalled` is the surest sign: the client's socket was full.
        """
        if first < self.next_out:
            self._unread_from = min(first, self._unread_from or first)
            self._stalled |= stalled

    def clear_unread(self) -> None:
        self._unread_from = 0
        self._stalled = False

    def reset(self, *, by_client: bool = False) -> None:
        """Start both sequence numbers again at 1. Reports that were never sent are still owed.

        Nothing earlier can be asked for after this, so the messages that the client may not have
        read are held again. A client that asks for the reset has given up its gap, and gets them
        only if it had stalled.
        """
        if self._unread_from and (self._stalled or not by_client):
            self._hold_again(range(self._unread_from, self.next_out))
        self.reset_unannounced = not by_client and (self.reset_unannounced or self.next_out > 1)
        self.forget_sent()
        self.next_in = self.next_out = 1

    def forget_sent(self) -> None:
        self._sent.drop(len(self._sent.messages))
        self._archive.clear()
        self.clear_unread()

    def add_unsaved(self, records: list[Record]) -> None:
        self._sent.add_unsaved(records)
        super().add_unsaved(records)
        self._archive.add_unsaved(records)
        numbers = _Numbers(
            self.day,
            self.next_in,
            self.next_out,
            self.reset_unannounced,
            self._serial,
            self._unread_from,
            self._stalled,
        )
        if numbers != self._saved:
            records.append(Record(self._name, "numbers", msgspec.json.encode(numbers)))
            self._saved = numbers

    def _hold_again(self, numbers: range) -> None:
        """Hold sent messages as possible resends, ahead of what is held now (Vol 02 §6.3.2)."""
        never_sent = [self.release() for _ in range(len(self.held))]
        for _, message in self.sent_in(numbers):
            self.hold(self.as_possible_resend(message))
        self.last_repeated = self.last_held
        for message in never_sent:
            self.hold(message)


def too_low_text(expected: int, received: int) -> str:
    return f"MsgSeqNum too low, expecting {expected} but received {received}"
