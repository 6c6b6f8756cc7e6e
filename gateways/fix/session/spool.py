"""Numbered messages that join at the back and leave at the front, and are stored in batches."""

from collections import deque
from itertools import takewhile

import msgspec

from engine.model.value import Value
from gateways.port import Record

_BATCH = 100


class Outgoing(Value):
    type: str
    body: str
    sent_at: str = ""
    possible_resend: bool = False


Numbered = tuple[int, Outgoing]

encode_batch = msgspec.json.Encoder().encode
decode_batch = msgspec.json.Decoder(list[Numbered]).decode


class Spool:
    """Each record holds messages of one commit, under the number of the last."""

    def __init__(self, space: str, stored: dict[str, bytes]) -> None:
        self._space = space
        self._batches = deque(sorted(map(int, stored)))
        self.messages = deque(x for last in self._batches for x in decode_batch(stored[str(last)]))
        self._new: list[Numbered] = []
        self._shortened = False
        self._changes: list[Record] = []

    def add(self, number: int, message: Outgoing) -> None:
        self.messages.append(numbered := (number, message))
        self._new.append(numbered)
        if len(self._new) == _BATCH:
            self._store_new()

    def take(self) -> Outgoing:
        """The oldest."""
        oldest = self.messages[0][1]
        self.drop(1)
        return oldest

    def drop(self, many: int) -> None:
        for _ in range(many):
            number = self.messages.popleft()[0]
            if not self._batches:
                del self._new[0]
            elif number == self._batches[0]:
                self._changes.append(Record(self._space, str(self._batches.popleft()), None))
                self._shortened = False
            else:
                self._shortened = True

    def add_unsaved(self, records: list[Record]) -> None:
        if self._shortened:
            last, self._shortened = self._batches[0], False
            self._store([*takewhile(lambda each: each[0] <= last, self.messages)])
        if self._new:
            self._store_new()
        if self._changes:
            records += self._changes
            self._changes = []

    def _store_new(self) -> None:
        self._store(self._new)
        self._batches.append(self._new[-1][0])
        self._new = []

    def _store(self, batch: list[Numbered]) -> None:
        self._changes.append(Record(self._space, str(batch[-1][0]), encode_batch(batch)))
