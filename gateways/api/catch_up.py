"""The progress of a market that is being run up to the moment at which it opens."""

from dataclasses import dataclass

from engine.model.times import Instant


@dataclass
class CatchUp:
    """The host updates this as the market runs, and whoever shows it may set `cancelled`."""

    target: Instant
    now: Instant
    percent: int = 0
    """An estimate of how much of the work is done."""
    cancelled: bool = False
    ended: bool = False
    """Whether the run is over: the market has arrived, or the run failed or was cancelled."""
