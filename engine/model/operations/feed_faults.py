"""Faults that Market Operations can inject into a real-time feed, to test a client's recovery."""

from enum import StrEnum, auto

from engine.model.value import Value


class FeedName(StrEnum):
    A = auto()
    B = auto()


class FeedFaults(Value):
    """The percentages of its datagrams that a feed loses, duplicates and delays."""

    lose: float = 0
    duplicate: float = 0
    delay: float = 0
    stopped: bool = False
    """Whether the feed sends nothing at all."""

    @property
    def summary(self) -> str:
        shares = {"loses": self.lose, "duplicates": self.duplicate, "delays": self.delay}
        faults = ", ".join(f"{verb} {share:g}%" for verb, share in shares.items() if share)
        return "stopped" if self.stopped else faults or "sound"
