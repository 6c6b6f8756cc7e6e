"""Merges the A and B feeds, to give each message once and in order. It has no socket or clock."""

from collections.abc import Iterator

from gateways.fast.templates import Values

MAX_HELD = 250_000


class Sequencer:
    def __init__(self) -> None:
        self.expected: int | None = None
        """The next number to release. Until a recovery has set it, every message is held."""
        self.known = 0
        """The highest number that is known to have been sent."""
        self.resets = 0
        """How many times the feed's numbers have started again at 1."""
        self.stranded: list[Values] = []
        """The messages that were held behind a gap at the last reset.

        The reader clears this list.
        """
        self._held: dict[int, Values] = {}
        self._latest = self._reset_at = ""

    def offer(self, message: Values) -> bool:
        """Take a real-time message. Returns False if it is a duplicate or out of date."""
        sent = message["SendingTime"]
        beat = message["MsgType"] == "0"
        number = message["ApplNewSeqNum"] - 1 if beat else message["ApplSeqNum"]
        # A day's last messages and the next day's first can be sent in one millisecond.
        if sent < self._reset_at or (sent == self._reset_at and number > self.known + 1):
            return False
        # A late or doubled message was sent before the highest one. A lower number that was sent
        # after it means a new day or a restart.
        if sent > self._latest and number < self.known + (not beat):
            self.stranded = self.go_on_from(2**32)
            self.expected, self.known, self._reset_at = 1, 0, sent
            self.resets += 1
        if number >= self.known:
            self.known, self._latest = number, max(sent, self._latest)
        return beat or self.fill(message)

    def fill(self, message: Values) -> bool:
        """Hold a message until its turn. Returns False if it is held or was released already."""
        number = message["ApplSeqNum"]
        if number < (self.expected or 0) or number in self._held:
            return False
        if len(self._held) >= MAX_HELD:
            self._held.clear()
        self._held[number] = message
        return True

    def release(self) -> Iterator[Values]:
        while self.expected is not None and self.expected in self._held:
            self.expected += 1
            yield self._held.pop(self.expected - 1)

    def gap(self, upto: int) -> tuple[int, int] | None:
        """Returns one range that covers every missing message up to a number, if any is missing."""
        if self.expected is None or self.expected > upto:
            return None
        last = next(
            (n for n in range(upto, self.expected, -1) if n not in self._held), self.expected
        )
        return self.expected, last

    def go_on_from(self, number: int) -> list[Values]:
        """Make `number` the next to release. Removes and returns the earlier messages, in order."""
        self.expected = number
        return [self._held.pop(held) for held in sorted(self._held) if held < number]

    def skip(self) -> tuple[int, int]:
        """Give up on the messages that are missing before the first one held.

        Returns their range.
        """
        first = self.expected or 1
        following = min(self._held, default=self.known + 1)
        self.go_on_from(following)
        return first, following - 1
