"""Arbitrates the A and B feeds: each message once, in its order. It has no socket and no clock."""

from collections.abc import Iterator

from gateways.fast.templates import Values

MAX_HELD = 250_000


class Sequencer:
    def __init__(self) -> None:
        self.expected: int | None = None
        """The next number to release. Until a recovery has set it, everything is held."""
        self.known = 0
        """The highest number that is known to have been sent."""
        self.resets = 0
        self.stranded: list[Values] = []
        """What was held behind a gap when the numbers were reset. Whoever reads this clears it."""
        self._held: dict[int, Values] = {}
        self._latest = self._reset_at = ""

    def offer(self, message: Values) -> bool:
        """Take a real-time message. False if it brought nothing new."""
        sent, beat = message["SendingTime"], message["MsgType"] == "0"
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
        """One range that covers every message missing up to a number."""
        if self.expected is None or self.expected > upto:
            return None
        last = next(
            (n for n in range(upto, self.expected, -1) if n not in self._held), self.expected
        )
        return self.expected, last

    def go_on_from(self, number: int) -> list[Values]:
        """Returns what was held from before it, in order."""
        self.expected = number
        return [self._held.pop(each) for each in sorted(self._held) if each < number]

    def skip(self) -> tuple[int, int]:
        """Give up on what is missing before the first message held. Returns its range."""
        first = self.expected or 1
        self.go_on_from(following := min(self._held, default=self.known + 1))
        return first, following - 1
