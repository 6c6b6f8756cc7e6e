"""What outlives one login's connections: its sequence numbers, and messages sent and unsent."""

from collections import deque
from collections.abc import Callable, Iterator
from datetime import date

import msgspec
from msgspec.structs import replace

from engine.value import Value
from gateways.port import Record

RESEND_CACHE = 2_000
MOST_HELD = 500_000
"""Twice a firm's open orders. Beyond it the oldest go."""

_encode = msgspec.json.encode


class Outgoing(Value):
    type: str
    body: str
    sent_at: str = ""
    possible_resend: bool = False


class _Numbers(Value):
    day: date
    next_in: int = 1
    next_out: int = 1
    untold: bool = False
    serial: int = 0


class Ledger:
    def __init__(self, name: str, recall: Callable[[str], dict[str, bytes]], day: date) -> None:
        self._name, self._sent_space, self._held_space = name, f"{name} sent", f"{name} held"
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
        self._sent = dict(_stored(recall(self._sent_space)))
        # Vol 02 §6.4: what waited through an outage goes out as a possible resend.
        self._held = deque(
            (key, replace(message, possible_resend=True))
            for key, message in _stored(recall(self._held_space))
        )
        self._changes: list[Record] = []

    def next_serial(self, least: int = 0) -> int:
        """For IDs that are never used again."""
        self._serial = max(self._serial + 1, least)
        return self._serial

    def number(self, message: Outgoing | None) -> int:
        """Use the next outgoing number. Only application messages are kept for resending."""
        number = self.next_out
        self.next_out += 1
        if message is not None:
            self._sent[number] = message
            self._changes.append(Record(self._sent_space, str(number), _encode(message)))
        if self._sent.pop(number - RESEND_CACHE, None):
            self._changes.append(Record(self._sent_space, str(number - RESEND_CACHE), None))
        return number

    def sent_between(self, first: int, last: int) -> Iterator[tuple[int, Outgoing]]:
        cached = range(max(first, self.next_out - RESEND_CACHE), last + 1)
        return ((number, self._sent[number]) for number in cached if number in self._sent)

    def hold(self, message: Outgoing) -> None:
        key = self._held[-1][0] + 1 if self._held else 1
        self._held.append((key, message))
        self._changes.append(Record(self._held_space, str(key), _encode(message)))
        if len(self._held) > MOST_HELD:
            self.release()

    @property
    def holding(self) -> int:
        return len(self._held)

    def release(self) -> Outgoing:
        key, message = self._held.popleft()
        self._changes.append(Record(self._held_space, str(key), None))
        return message

    def reset(self, *, asked: bool) -> None:
        """Start a new FIX session. Messages that were never sent are still owed."""
        self.untold = not asked and (self.untold or self.next_out > 1)
        self._changes += [Record(self._sent_space, str(number), None) for number in self._sent]
        self._sent.clear()
        self.next_in = self.next_out = 1

    def unsaved(self) -> list[Record]:
        changes, self._changes = self._changes, []
        numbers = _Numbers(self.day, self.next_in, self.next_out, self.untold, self._serial)
        if numbers != self._saved:
            changes.append(Record(self._name, "numbers", _encode(numbers)))
            self._saved = numbers
        return changes


def _stored(records: dict[str, bytes]) -> list[tuple[int, Outgoing]]:
    keys = sorted(records, key=int)
    return [(int(key), msgspec.json.decode(records[key], type=Outgoing)) for key in keys]


def too_low(expected: int, received: int) -> str:
    return f"MsgSeqNum too low, expecting {expected} but received {received}"
