"""The last messages of each login, and how fast they come, for the Connections panel."""

import logging
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from heapq import nlargest
from itertools import count, islice, repeat, takewhile
from time import monotonic, time
from typing import Any

from engine.model.value import Value
from gateways.api.wiretap import Direction, DissectedMessage, WireMessage

MAX_KEPT = 500
"""How many messages each tap keeps."""
MAX_READ = 200
"""The most messages that one query returns."""

log = logging.getLogger(__name__)


class _Captured(Value):
    number: int
    at: float
    direction: Direction
    payload: Any


class Meter:
    """Measures a rate.

    Add to `total`, and `rate` is its growth a second, over at least a second.
    """

    def __init__(self) -> None:
        self.total = self._counted = self._rate = 0
        self._counted_at = monotonic()

    @property
    def rate(self) -> int:
        if (elapsed := monotonic() - self._counted_at) >= 1:
            self._rate = round((self.total - self._counted) / elapsed)
            self._counted_at, self._counted = self._counted_at + elapsed, self.total
        return self._rate


class Tap:
    """The latest messages of one login or endpoint.

    Messages are kept raw, which is cheap, and are dissected only when someone looks at them.
    """

    def __init__(
        self, name: str, numbers: Iterator[int], dissect: Callable[[Any], DissectedMessage]
    ) -> None:
        self.name = name
        self.meters = {direction: Meter() for direction in Direction}
        self.last_refusal: str | None = None
        """The exact cause of the latest refusal, for the operator. A client is often told less."""
        self._numbers, self._dissect = numbers, dissect
        self._captured: deque[_Captured] = deque(maxlen=MAX_KEPT)

    def add(self, direction: Direction, payload: Any) -> None:
        self.meters[direction].total += 1
        self._captured.append(_Captured(next(self._numbers), time(), direction, payload))

    def add_all(self, direction: Direction, payloads: Sequence[Any]) -> None:
        self.meters[direction].total += len(payloads)
        numbers = islice(self._numbers, len(payloads))
        self._captured += map(_Captured, numbers, repeat(time()), repeat(direction), payloads)

    def refused(self, why: str) -> None:
        self.last_refusal = why
        self.add(Direction.NOTE, DissectedMessage("Refused", summary=why, refusal=True))

    def closed(self, why: str) -> None:
        """Record why a connection was closed. The same cause is not logged twice in a row."""
        if why != self.last_refusal:
            log.warning("The connection of %s was closed: %s", self.name, why)
        self.refused(why)

    def note(self, text: str) -> None:
        self.add(Direction.NOTE, DissectedMessage("Note", summary=text))

    def since(self, number: int) -> Iterator[_Captured]:
        """Yield the messages numbered after `number`, newest first."""
        return takewhile(lambda captured: captured.number > number, reversed(self._captured))

    def wire_message(self, captured: _Captured) -> WireMessage:
        message = (
            captured.payload
            if captured.direction is Direction.NOTE
            else self._dissect(captured.payload)
        )
        return WireMessage(captured.number, captured.at, self.name, captured.direction, message)


class Wiretap:
    """All of a venue's taps. Their messages are numbered in one sequence."""

    def __init__(self) -> None:
        self._numbers = count(1)
        self._taps: list[Tap] = []
        self._busy: set[Tap] = set()

    def tap(
        self, name: str, dissect: Callable[[Any], DissectedMessage], *, busy: bool = False
    ) -> Tap:
        """Make a tap. A `busy` tap would crowd out the others, so it is read only when named."""
        tap = Tap(name, self._numbers, dissect)
        self._taps.append(tap)
        if busy:
            self._busy.add(tap)
        return tap

    def messages(self, names: tuple[str, ...], after: int) -> list[WireMessage]:
        """Returns the newest `MAX_READ` messages numbered after `after`, oldest first.

        They come from the named taps or, with no names, from every tap that is not busy.
        """
        taps = (tap for tap in self._taps if tap.name in names or not (names or tap in self._busy))
        candidates = ((captured, tap) for tap in taps for captured in tap.since(after))
        newest = nlargest(MAX_READ, candidates, key=lambda pair: pair[0].number)
        return [tap.wire_message(captured) for captured, tap in reversed(newest)]
