"""Following a real day: the preview of a user's file of bars or trades."""

from dataclasses import dataclass


@dataclass(frozen=True)
class PathPreview:
    """What the crowd would follow, or why it cannot."""

    symbols: tuple[str, ...] = ()
    """The symbols of the market, any of which can follow the file."""
    symbol: str = ""
    fault: str = ""
    summary: str = ""
    """The span of the file that is played, and its move."""
    notes: tuple[str, ...] = ()
    """How the file was read, and how it is put on the market's clock."""
    days: tuple[tuple[float, ...], ...] = ()
    """For a chart: each day's levels at even times, in percent from the previous close."""
