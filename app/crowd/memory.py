"""What the crowd remembers about one instrument."""

from msgspec import Struct, field

from engine.model.prices import Price
from engine.model.times import Instant


class InstrumentMemory(Struct):
    """Saved with the market."""

    fair_price: Price = field(name="fair")
    """What the instrument is worth. Only value traders and auction bidders know it."""
    fast_average: Price = field(name="fast")
    """With `slow`, a moving average of the traded price."""
    slow_average: Price = field(name="slow")
    wake_at: Instant | None = None
    stress: int = 0
    """The percentage by which market makers have widened."""
    big_news_pending: bool = field(default=False, name="rush")
    """Big news is out, and nobody has acted on it yet."""
    breaker_pending: bool = field(default=False, name="shaken")
    """A breaker has tripped, and the makers have not reacted yet."""
    quotes: dict[int, int] = field(default_factory=dict)
    """The makers' orders by rung: positive rungs bid and negative ones offer."""
    resting: list[int] = field(default_factory=list)
    waiting: list[int] = field(default_factory=list, name="patient")
    """Orders that wait for a trigger, a session or another day."""
