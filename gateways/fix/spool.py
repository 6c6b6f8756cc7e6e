"""Numbered messages that join at the back and leave at the front, and are stored in batches."""

from collections import deque
from itertools import islice, takewhile

import msgspec

from engine.value import Value
from gateways.port import Record

_BATCH = 100


class Outgoing(Value):
    type: str
    body: str
    sent_at: str = ""
    possible_resend: bool = False


Numbered = tuple[int, Outgoing]

_encode = msgspec.json.Encoder().encode
_decode = msgspec.json.Decoder(list[Numbered]).decode


class Spool:
    """Each record holds messages of one commit, under the number of the last."""

    def __init__(self, space: str, stored: dict[str, bytes]) -> None:
        self._space = space
        self._batches = deque(sorted(map(int, stored)))
        self.messages = deque(x for last in self._batches for x in _decode(stored[str(last)]))
        self._new, self._shortened = 0, False
        self._changes: list[Record] = []

    def add(self, number: int, message: Outgoing) -> None:
        self.messages.append((number, message))
        self._new += 1

    def take(self) -> Outgoing:
        """The oldest."""
        oldest = self.messages[0][1]
        self.drop(1)
        return oldest

    def drop(self, many: int) -> None:
        for _ in range(many):
            number = self.messages.popleft()[0]
            if not self._batches:
                self._new -= 1
            elif number == self._batches[0]:
                self._changes.append(Record(self._space, str(self._batches.popleft()), None))
                self._shortened = False
            else:
                self._shortened = True

    def unsaved(self) -> list[Record]:
        changes, self._changes = self._changes, []
        if self._shortened:
            last, self._shortened = self._batches[0], False
            changes.append(self._record([*takewhile(lambda x: x[0] <= last, self.messages)]))
        if self._new:
            new, self._new = [*islice(reversed(self.messages), self._new)][::-1], 0
            for start in range(0, len(new), _BATCH):
                changes.append(self._record(batch := new[start : start + _BATCH]))
                self._batches.append(batch[-1][0])
        return changes

    def _record(self, batch: list[Numbered]) -> Record:
        return Record(self._space, str(batch[-1][0]), _encode(batch))
