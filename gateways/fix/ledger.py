"""What outlives one login's connections: its sequence numbers, and messages sent and unsent."""

from collections.abc import Callable, Iterator
from datetime import date

import msgspec
from msgspec.structs import replace

from engine.value import Value
from gateways.fix.spool import Numbered, Outgoing, Spool
from gateways.port import Record

RESEND_CACHE = 2_000
MOST_HELD = 500_000
"""Twice a firm's open orders. Beyond it the oldest go."""

_SPARE = 200
"""Sent messages leave the cache this many at a time, so that few batches are written twice."""
_encode = msgspec.json.encode


class _Numbers(Value):
    day: date
    next_in: int = 1
    next_out: int = 1
    untold: bool = False
    serial: int = 0


class Ledger:
    def __init__(self, name: str, recall: Callable[[str], dict[str, bytes]], day: date) -> None:
        self._name = name
        stored = recall(name).get("numbers")
        self._saved = msgspec.json.decode(stored, type=_Numbers) if stored else _Numbers(day)
        self.day, self.next_in, self.next_out = (
            self._saved.day,
            self._saved.next_in,
            self._saved.next_out,
        )
        self.untold = self._saved.untold
        """The venue has reset the numbers, and the client may not have."""
        self._serial = self._saved.serial
        self._sent, self._held = (Spool(x, recall(x)) for x in (f"{name} sent", f"{name} held"))
        self.held = self._held.messages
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
                self._sent.drop(_SPARE)
        return number

    def sent_between(self, first: int, last: int) -> Iterator[Numbered]:
        first = max(first, self.next_out - RESEND_CACHE)
        return (each for each in self._sent.messages if first <= each[0] <= last)

    def hold(self, message: Outgoing) -> None:
        self._held.add(self.held[-1][0] + 1 if self.held else 1, message)
        if len(self.held) > MOST_HELD:
            self._held.take()

    def release(self) -> Outgoing:
        return self._held.take()

    def reset(self, *, asked: bool) -> None:
        """Start a new FIX session. Messages that were never sent are still owed."""
        self.untold = not asked and (self.untold or self.next_out > 1)
        self._sent.drop(len(self._sent.messages))
        self.next_in = self.next_out = 1

    def add_unsaved(self, records: list[Record]) -> None:
        self._sent.add_unsaved(records)
        self._held.add_unsaved(records)
        numbers = _Numbers(self.day, self.next_in, self.next_out, self.untold, self._serial)
        if numbers != self._saved:
            records.append(Record(self._name, "numbers", _encode(numbers)))
            self._saved = numbers


def too_low(expected: int, received: int) -> str:
    return f"MsgSeqNum too low, expecting {expected} but received {received}"
