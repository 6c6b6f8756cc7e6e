"""The reports that a login is owed, which outlive its connections and the venue's process."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from datetime import date
from typing import Any, Generic, TypeVar

from gateways.order_entry.spool import MessageT, Spool
from gateways.port import Record


class ReportStore(ABC, Generic[MessageT]):
    """Holds one login's unsent reports. A subclass adds a protocol's numbers and resends."""

    def __init__(self, held: Spool[MessageT], day: date) -> None:
        self.day = day
        """The market day that the sequence numbers belong to. The subclass saves it with them."""
        self._held = held
        self.held = held.messages
        """The reports that have not been sent, oldest first, each with a serial number."""
        self.last_held = self.held[-1][0] if self.held else 0
        """The serial number of the newest report that was held."""
        self.on_overflow: Callable[[], None] = lambda: None
        """Called whenever a report is dropped to keep within `max_held`."""
        # Vol 02 §6.4: what waited through an outage goes out as a possible resend.
        for _ in range(len(self.held)):
            serial, report = self.held.popleft()
            self.held.append((serial, self.as_possible_resend(report)))

    @property
    @abstractmethod
    def max_held(self) -> int:
        """How many reports may be held before the oldest are dropped."""

    @property
    @abstractmethod
    def next_numbers(self) -> tuple[int | None, int | None]:
        """The next incoming and outgoing sequence numbers, where the protocol has them."""

    @abstractmethod
    def as_possible_resend(self, report: MessageT) -> MessageT:
        """Return the report, marked as one that the client may have had before."""

    @abstractmethod
    def reset(self) -> None:
        """Start the sequence numbers again. Held reports are still owed."""

    @abstractmethod
    def forget_sent(self) -> None:
        """Forget the messages that have been sent, so that none of them is sent again."""

    def hold(self, report: MessageT) -> None:
        self.last_held += 1
        self._held.add(self.last_held, report)
        if len(self.held) > self.max_held:
            self._held.take()
            self.on_overflow()

    def release(self) -> MessageT:
        """Remove and return the oldest held report."""
        return self._held.take()

    def drop_held(self, last: int) -> None:
        """Forget the held reports up to and including this serial number."""
        while self.held and self.held[0][0] <= last:
            self._held.take()

    def add_unsaved(self, records: list[Record]) -> None:
        """Append to `records` whatever has changed since the last call."""
        self._held.add_unsaved(records)


StoreT = TypeVar("StoreT", bound=ReportStore[Any])
