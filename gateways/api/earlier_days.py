"""What a desk finds when it looks up an earlier day."""

from msgspec import field

from engine.model.events import Announced, AnyOrderEvent
from engine.model.parents import Parent
from engine.model.trades.trade import Trade
from engine.model.value import Value
from gateways.api.alerts import Alert

MAX_ROWS = 5_000
"""The most rows of each kind that one lookup returns. It returns the newest."""


class EarlierDay(Value):
    """The rows of one finished day that a desk may see and that match a search, oldest first."""

    orders: list[AnyOrderEvent] = field(default_factory=list)
    """The last event that each order had on the day."""
    trades: list[Trade] = field(default_factory=list)
    news: list[Announced] = field(default_factory=list)
    alerts: list[Alert] = field(default_factory=list)
    alerts_rebuilt: bool = False
    """Whether the day's alerts were not stored, and were worked out from the events that remain."""
    problem: str | None = None
    """Why the day could not be read, or None if it was."""
    parents: list[Parent] = field(default_factory=list)
    """The parent orders, as they ended."""
