"""What can be made to go wrong with a real-time feed."""

from enum import StrEnum, auto

from engine.model.value import Value


class FeedName(StrEnum):
    A = auto()
    B = auto()


class FeedFaults(Value):
    """Each share is a percentage of the datagrams."""

    lose: float = 0
    duplicate: float = 0
    delay: float = 0
    stopped: bool = False

    @property
    def summary(self) -> str:
        shares = {"loses": self.lose, "duplicates": self.duplicate, "delays": self.delay}
        faults = ", ".join(f"{verb} {share:g}%" for verb, share in shares.items() if share)
        return "stopped" if self.stopped else faults or "sound"
