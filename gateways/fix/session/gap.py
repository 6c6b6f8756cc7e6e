"""A gap in a client's sequence numbers, and when to send a Resend Request for it (Vol 02 §5.2.1).

Messages that were on their way when the venue asked are no reason to ask again. The venue asks
again when the client's answer has a gap in it, or when the client may have dropped the request.
"""

from math import inf

ASK_AGAIN_SECONDS = 5
"""After this long, any message from beyond the gap repeats the request."""
ANSWER_SECONDS = 0.5
"""How long a client has to show that it acted on a request that crossed one of its own."""


class Gap:
    def __init__(self) -> None:
        self.end = 0
        """The highest number seen beyond the gap, or 0 while there is no gap."""
        self.logout_follows = False
        """Whether a Logout lies beyond the gap, to be confirmed once the gap is filled."""
        self._ask_at = inf
        self._asked_at = 0.0
        self._asked_for = 0
        self._last_seen = 0
        self._garbled = False

    def widen(self, number: int, expected: int, now: float, *, resent: bool = False) -> None:
        """Record a message from beyond the gap, and decide whether to ask for the gap again."""
        answer_failed = (
            number <= self._last_seen
            or expected != self._asked_for
            or (self._garbled and not resent)
        )
        if not self.end or answer_failed or now - self._asked_at >= ASK_AGAIN_SECONDS:
            self._ask_at = -inf
            self._asked_for = expected
        self.end = max(self.end, number)
        self._last_seen = number
        self._garbled = False

    def note_garbled(self) -> None:
        self._garbled = True

    def note_resend(self, now: float) -> None:
        """Record that the client has asked for a resend, and so has a gap of its own.

        Some engines drop a Resend Request that is beyond their gap, so the venue soon asks again.
        """
        if self.end:
            self._ask_at = min(self._ask_at, now + ANSWER_SECONDS)

    def note_request(self, now: float) -> None:
        """Record that the venue has sent its Resend Request."""
        self._ask_at = inf
        self._asked_at = now

    def is_due(self, expected: int, now: float) -> bool:
        """Whether to send a Resend Request. A client that has begun to answer gets no other."""
        return now >= self._ask_at and expected == self._asked_for

    def close(self) -> None:
        self.end = 0
        self._ask_at = inf
