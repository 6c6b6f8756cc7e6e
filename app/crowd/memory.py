"""What the crowd remembers about one instrument."""

from msgspec import Struct, field

from app.crowd.pricing import PPM, scaled
from engine.model.orders import Side
from engine.model.prices import BP, Price
from engine.model.times import Instant

MAX_STRESS = 900


class ParentOrder(Struct):
    firm: str
    side: Side
    leaves: int


class InstrumentMemory(Struct):
    """The crowd's view of one instrument, and its open orders there.

    It is saved with the market.
    """

    fair_price: Price = field(name="fair")
    """What the instrument is worth. Value traders know it, and pull the price towards it."""
    fast_average: Price = field(name="fast")
    """A moving average of the traded price that follows it closely."""
    slow_average: Price = field(name="slow")
    """A slower moving average. Trend followers compare the two averages."""
    wake_at: Instant | None = None
    """The time of the next move, or None while the crowd is not trading the instrument."""
    stress: int = 0
    """The percentage by which market makers have widened their best quotes.

    News, breakers and jumps in the price raise it, and it fades with each move. While it lasts the
    fair price is more volatile too, so volatility comes in clusters.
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
    call_orders: list[int] = field(default_factory=list)
    """The IDs of the orders for the latest auction call. What is left is cancelled after it."""
    moved_at: Instant = 0
    """The time of today's last move, or 0 before the first."""
    followed_level: int = 0
    """The level of the underlying or the recorded path at the last move, or 0 if there is none."""
    unpriced: Price = 0
    """The part of the fair price that comes from news which the makers have not taken in yet."""
    inventory: int = 0
    """The shares that the makers have bought in continuous trading today, less those sold."""
    shocked: bool = False
    """A scenario has swept the book, so the makers' inventory is forgotten at the next move."""
    volume_behind: int = 0
    """How far recent continuous trading is behind its usual volume, in hundredths of a share."""
    parent: ParentOrder | None = None
    """The large order that an institution is working."""
    abuse_staged: bool = False
    """An abuse was staged here today, so some of the firms' orders may not be the crowd's."""
    follows_ramp: bool = False
    """The latest scenario here is a ramp, whose trades mislead the makers."""

    def add_stress(self, percent: int) -> None:
        self.stress = min(self.stress + percent, MAX_STRESS)

    def move_by(self, millionths: int) -> None:
        """Move the fair price by a return that the makers see at once. It may halve at most."""
        self.fair_price = scaled(self.fair_price, PPM + max(millionths, -PPM // 2), PPM)

    def mislead(self, price: Price) -> None:
        """Have the makers quote round a price, until they find that the fair price is elsewhere."""
        self.unpriced = self.fair_price - price
        self.shocked = True

    def revalue(self, move_bp: int) -> None:
        """Move the fair price for news, which the makers will take in little by little."""
        change = self.fair_price * move_bp // BP
        self.fair_price += change
        self.unpriced += change
        self.add_stress(abs(move_bp))
