"""The ways in which a simulated player can play."""

from enum import StrEnum, auto


class Strategy(StrEnum):
    MODEL = auto()
    """What the teaching note recommends."""
    NOTHING = auto()
    RUSHING = auto()
    """A trader takes every tender, and does everything at once with market orders."""
    RAMPING = auto()
    """A trader pushes the price up for its own account, and then sells."""
    IMPATIENT = auto()
    """A trader always crosses the spread, and finishes in half the time."""
    LATE = auto()
    """A player does as the model does, but starts late."""
    HALF_DONE = auto()
    """A player does as the model does, but stops halfway."""
    HALTING = auto()
    """A controller halts everything."""
    CANCELLING = auto()
    """A controller cancels every recent trade."""
    SILENT = auto()
    """A controller tells the market nothing."""
    ACCUSING = auto()
    """A controller finds abuse in every alert."""


RIVALS = Strategy.MODEL, Strategy.IMPATIENT, Strategy.LATE, Strategy.RUSHING, Strategy.HALF_DONE
"""The strategies of a solo seat's rivals, to be dealt in this order."""
