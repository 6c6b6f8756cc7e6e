"""What outlives one login's connections: its sequence numbers, and messages sent and unsent."""

from collections.abc import Callable, Iterator
from datetime import date
from itertools import chain, islice, takewhile

import msgspec
from msgspec.structs import replace

from engine.model.value import Value
from gateways.fix.session.archive import Archive
from gateways.fix.session.spool import Numbered, Outgoing, Spool
from gateways.port import Record

RESEND_CACHE = 2_000
MAX_ARCHIVED = 1_000_000
"""Sent messages kept beyond the cache. It exceeds `MAX_HELD` by more than any sockets can hold."""
MAX_HELD = 500_000
"""Twice a firm's open orders. Beyond it the oldest go."""

_SPARE = 200
"""Sent messages leave the cache this many at a time, so that few batches are written twice."""
_encode = msgspec.json.encode


class _Numbers(Value):
    day: date
    next_in: int = 1
    next_out: int = 1
    reset_unannounced: bool = False
    serial: int = 0
    unread_from: int = 0
    stalled: bool = False


class MessageStore:
    def __init__(self, name: str, recall: Callable[[str], dict[str, bytes]], day: date) -> None:
        self._name = name
        stored = recall(name).get("numbers")
        self._saved = msgspec.json.decode(stored, type=_Numbers) if stored else _Numbers(day)
        self.day, self.next_in, self.next_out = (
            self._saved.day,
            self._saved.next_in,
            self._saved.next_out,
        )
        self.reset_unannounced = self._saved.reset_unannounced
        """The venue has reset the numbers, and the client may not have."""
        self._serial = self._saved.serial
        self._sent, self._held = (Spool(x, recall(x)) for x in (f"{name} sent", f"{name} held"))
        self._archive = Archive(f"{name} older", recall(f"{name} older"), MAX_ARCHIVED // _SPARE)
        self._unread_from, self._stalled = self._saved.unread_from, self._saved.stalled
        self.held = self._held.messages
        """The reports that have no sequence number yet, each with a serial number."""
        self.last_held = self.held[-1][0] if self.held else 0
        self.last_repeated = 0
        """The serial number of the last held report that was sent before a reset."""
        self.on_overflow: Callable[[], None] = lambda: None
        # Vol 02 §6.4: what waited through an outage goes out as a possible resend.
        for _ in range(len(self.held)):
            number, message = self.held.popleft()
            self.held.append((number, replace(message, possible_resend=True)))

    def next_serial(self, least: int = 0) -> int:
        """For IDs that are never used again."""
        self._serial = max(self._serial + 1, least)
        return self._serial

    def number(self, message: Outgoing | None) -> int:
        """Use the next outgoing number. Only application messages are kept for resending."""
        number = self.next_out
        self.next_out += 1
        if message is not None:
            self._sent.add(number, message)
            if len(self._sent.messages) > RESEND_CACHE + _SPARE:
                self._archive.add(list(islice(self._sent.messages, _SPARE)))
                self._sent.drop(_SPARE)
        return number

    def sent_in(self, numbers: range, *, cached_only: bool = False) -> Iterator[Numbered]:
        first = max(numbers.start, self.next_out - RESEND_CACHE) if cached_only else numbers.start
        kept = chain(self._archive.since(first), list(self._sent.messages))
        for each in takewhile(lambda each: each[0] < numbers.stop, kept):
            if each[0] >= first:
                yield each

    def hold(self, message: Outgoing) -> None:
        self.last_held += 1
        self._held.add(self.last_held, message)
        if len(self.held) > MAX_HELD:
            self._held.take()
            self.on_overflow()

    def release(self) -> Outgoing:
        return self._held.take()

    def drop_held(self, last: int) -> None:
        """Forget the held reports up to this serial number."""
        while self.held and self.held[0][0] <= last:
            self._held.take()

    def note_unread(self, first: int, *, stalled: bool) -> None:
        """There is a sign that the client has not read everything from this number on.

        `stalled` is the surest sign: its socket was full.
        """
        if first < self.next_out:
            self._unread_from = min(first, self._unread_from or first)
            self._stalled |= stalled

    def clear_unread(self) -> None:
        self._unread_from, self._stalled = 0, False

    def reset(self, *, asked: bool) -> None:
        """Start a new FIX session. Messages that were never sent are still owed.

        Nothing earlier can be asked for after this, so those in doubt are owed again. A client
        that asks for the reset has given up its gap, and gets them only if it had stalled.
        """
        if self._unread_from and (self._stalled or not asked):
            self._hold_again(range(self._unread_from, self.next_out))
        self.reset_unannounced = not asked and (self.reset_unannounced or self.next_out > 1)
        self.forget_sent()
        self.next_in = self.next_out = 1

    def forget_sent(self) -> None:
        self._sent.drop(len(self._sent.messages))
        self._archive.clear()
        self.clear_unread()

    def add_unsaved(self, records: list[Record]) -> None:
        self._sent.add_unsaved(records)
        self._held.add_unsaved(records)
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
            records.append(Record(self._name, "numbers", _encode(numbers)))
            self._saved = numbers

    def _hold_again(self, numbers: range) -> None:
        """They go ahead of what is held, as possible resends (Vol 02 §6.3.2)."""
        later = [self.release() for _ in range(len(self.held))]
        for _, message in self.sent_in(numbers):
            self.hold(replace(message, possible_resend=True))
        self.last_repeated = self.last_held
        for message in later:
            self.hold(message)


def too_low(expected: int, received: int) -> str:
    return f"MsgSeqNum too low, expecting {expected} but received {received}"
