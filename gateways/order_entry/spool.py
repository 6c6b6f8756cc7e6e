"""A first-in, first-out queue of numbered messages that is stored with the market."""

from collections import deque
from collections.abc import Callable
from itertools import takewhile
from typing import Generic, TypeVar

import msgspec

from gateways.port import Record

MessageT = TypeVar("MessageT")
"""An outgoing message in a protocol's own form. msgspec must be able to write it as JSON."""
BatchDecoder = Callable[[bytes], list[tuple[int, MessageT]]]

_MAX_BATCH = 100

encode_batch = msgspec.json.Encoder().encode


class Spool(Generic[MessageT]):
    """Each record holds a batch of one commit's messages, under the number of the last of them."""

    def __init__(
        self, space: str, stored: dict[str, bytes], decode_batch: BatchDecoder[MessageT]
    ) -> None:
        self._space = space
        self._batch_ends = deque(sorted(map(int, stored)))
        self.messages = deque(
            numbered for last in self._batch_ends for numbered in decode_batch(stored[str(last)])
        )
        self._unbatched: list[tuple[int, MessageT]] = []
        self._first_batch_shortened = False
        self._unsaved: list[Record] = []

    def add(self, number: int, message: MessageT) -> None:
        numbered = number, message
        self.messages.append(numbered)
        self._unbatched.append(numbered)
        if len(self._unbatched) == _MAX_BATCH:
            self._end_batch()

    def take(self) -> MessageT:
        """Remove and return the oldest message."""
        _, oldest = self.messages[0]
        self.drop(1)
        return oldest

    def drop(self, count: int) -> None:
        """Remove this many of the oldest messages."""
        for _ in range(count):
            number, _ = self.messages.popleft()
            if not self._batch_ends:
                del self._unbatched[0]
            elif number == self._batch_ends[0]:
                self._unsaved.append(Record(self._space, str(self._batch_ends.popleft()), None))
                self._first_batch_shortened = False
            else:
                self._first_batch_shortened = True

    def add_unsaved(self, records: list[Record]) -> None:
        """Append to `records` whatever has changed since the last call."""
        if self._first_batch_shortened:
            self._first_batch_shortened = False
            last = self._batch_ends[0]
            self._save(list(takewhile(lambda numbered: numbered[0] <= last, self.messages)))
        if self._unbatched:
            self._end_batch()
        if self._unsaved:
            records += self._unsaved
            self._unsaved = []

    def _end_batch(self) -> None:
        self._save(self._unbatched)
        self._batch_ends.append(self._unbatched[-1][0])
        self._unbatched = []

    def _save(self, batch: list[tuple[int, MessageT]]) -> None:
        self._unsaved.append(Record(self._space, str(batch[-1][0]), encode_batch(batch)))
