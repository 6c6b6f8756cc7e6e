"""When a message gets its sequence number, and which messages can be asked for again.

Every FIX gateway sends through this queue, and so follows one rule:

- A message is numbered only as it is written: when its socket has room, and everything that came
  before it has gone. Until then a report waits in the `MessageStore`, which outlives the
  connection and the process. Only a Logout by the venue does not wait for room, and it takes the
  queue with it.
- A numbered message counts as unread even once the socket has taken it, since the buffers at both
  ends may hold it. The one thing known is that TCP delivers in order: whatever a connection has
  carried reaches the client before the answer to its next request. So a Resend Request that starts
  within that run gets the last 2,000 messages, as Vol 02 §6.1 says. One that starts earlier comes
  from a client that had no chance to read that message, and it gets all that it asks for.
"""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from gateways.fix.session.archive import Numbered
from gateways.fix.session.message_store import MessageStore
from gateways.fix.session.writer import Writer
from gateways.fix.wire.message import Outgoing

MAX_REQUESTS = 1_000
"""How many of a client's requests may await their answers before the venue stops reading it."""


class _ConnectionMessages(NamedTuple):
    """Messages for this connection only, such as a Heartbeat or a download.

    Unlike held reports, they are dropped if the connection ends before they are sent.
    """

    after: int
    """The serial number of the last held report that goes first."""
    messages: Iterator[Outgoing]
    requested: bool
    """Whether it counts towards `MAX_REQUESTS`."""
    then: Callable[[float], None] | None
    """Called with the time, once the last of the messages has been sent."""


class SendQueue:
    def __init__(self, writer: Writer, store: MessageStore) -> None:
        self.in_sync = False
        """Whether reports may be sent. The session sets this from its phase."""
        self.unread_from = store.next_out
        """The first number that the client is counting on this connection to bring."""
        self._writer = writer
        self._store = store
        self._unbroken_from = store.next_out
        """This connection has carried every message from this number on."""
        self._resends: deque[Iterator[Numbered]] = deque()
        self._answers: deque[_ConnectionMessages] = deque()
        self._requests = self._resend_left = 0

    @property
    def ready(self) -> bool:
        """Whether a message is waiting only for room."""
        return bool(self._resends or self._answers or (self._store.held and self.in_sync))

    @property
    def resending(self) -> bool:
        return bool(self._resends)

    @property
    def full(self) -> bool:
        """Whether so many requests await their answers that no more should be read."""
        return self._requests + len(self._resends) >= MAX_REQUESTS

    @property
    def waiting(self) -> int:
        """About how many messages are `ready`. A download counts as one."""
        reports = len(self._store.held) if self.in_sync else 0
        return self._resend_left + len(self._answers) + reports

    def report(self, message: Outgoing, now: float) -> None:
        """Send a message that the login is owed even if this connection ends first."""
        if self.in_sync and not self.ready and self._writer.has_room:
            self._writer.send(message, now)
        else:
            self._store.hold(message)

    def answer(self, message: Outgoing, now: float, *, requested: bool = True) -> None:
        """Send a message that is of use on this connection only."""
        if not self.ready and self._writer.has_room:
            self._writer.send(message, now)
        else:
            self.add([message], requested=requested)

    def add(
        self,
        messages: Iterable[Outgoing],
        *,
        requested: bool = True,
        then: Callable[[float], None] | None = None,
    ) -> None:
        """Queue a long answer, whose messages are made only as they are sent."""
        self._answers.append(
            _ConnectionMessages(self._store.last_held, iter(messages), requested, then)
        )
        self._requests += requested

    def resend(self, first: int, last: int) -> None:
        """Queue the answer to a Resend Request, ahead of all else."""
        newest = self._store.next_out - 1
        numbers = range(first, min(last or newest, newest) + 1)
        kept = self._store.sent_in(numbers, cached_only=first >= self._unbroken_from)
        self._resends.append(self._with_gap_fills(numbers, kept))
        self._resend_left += len(numbers)
        self.unread_from = min(self.unread_from, first)

    def note_unwritten(self) -> None:
        """Record that the latest numbers were used, but the socket never carried them."""
        self._unbroken_from = self._store.next_out

    def send_next(self, now: float) -> None:
        """Send one message, or finish with an answer that has none left."""
        held, answers = self._store.held, self._answers
        if self._resends:
            if numbered := next(self._resends[0], None):
                self._writer.send_again(*numbered, now)
            else:
                self._resends.popleft()
        elif not answers or (self.in_sync and held and held[0][0] <= answers[0].after):
            self._writer.send(self._store.release(), now)
        elif message := next(answers[0].messages, None):
            self._writer.send(message, now)
        else:
            finished = answers.popleft()
            self._requests -= finished.requested
            if finished.then:
                finished.then(now)

    def close(self) -> None:
        """Drop all that ends with the connection. Held reports stay in the store."""
        self.in_sync = False
        self._resend_left = 0
        self._resends.clear()
        self._answers.clear()

    def _with_gap_fills(self, numbers: range, kept: Iterator[Numbered]) -> Iterator[Numbered]:
        """Yield the kept messages, with a gap fill for each run of numbers that has none."""
        following = numbers.start
        for number, message in kept:
            self._resend_left -= number + 1 - following
            if following < number:
                yield following, _gap_fill(number)
            yield number, message
            following = number + 1
        if following < numbers.stop:
            self._resend_left -= numbers.stop - following
            yield following, _gap_fill(numbers.stop)


def _gap_fill(following: int) -> Outgoing:
    return Outgoing("4", f"36={following}\x01123=Y\x01")
