"""What the crowd remembers about one instrument."""

from msgspec import Struct, field

from engine.model.prices import Price
from engine.model.times import Instant


class InstrumentMemory(Struct):
    """The crowd's view of one instrument, and its open orders there.

    It is saved with the market.
    """

    fair_price: Price = field(name="fair")
    """What the crowd takes the instrument to be worth. Value traders pull the price towards it."""
    fast_average: Price = field(name="fast")
    """A moving average of the traded price that follows it closely: the crowd's recent price."""
    slow_average: Price = field(name="slow")
    """A slower moving average. Trend followers compare the two averages."""
    wake_at: Instant | None = None
    """The time of the next move, or None while the crowd is not trading the instrument."""
    stress: int = 0
    """The percentage by which market makers have widened their best quotes.

    News, breakers and jumps in the price raise it, and it fades with each move.
    """
    big_news_pending: bool = field(default=False, name="rush")
    """Big news is out, and nobody has acted on it yet."""
    breaker_pending: bool = field(default=False, name="shaken")
    """A breaker has tripped, and the makers have not reacted yet."""
    quotes: dict[int, int] = field(default_factory=dict)
    """The IDs of the makers' orders by rung: positive rungs bid and negative ones offer."""
    resting: list[int] = field(default_factory=list)
    """The IDs of the crowd's ordinary DAY orders, oldest first. Some may have ended."""
    waiting: list[int] = field(default_factory=list, name="patient")
    """The IDs of the orders that wait for a trigger, a session or another day, oldest first."""
