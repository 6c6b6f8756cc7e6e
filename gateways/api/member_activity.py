"""What each firm has sent and traded in a period, for the Members tab and the control API."""

from engine.model.times import MINUTE, Instant
from engine.model.value import Value

MAX_MINUTES = 1_440


class Dominance(Value):
    """An instrument in which one firm has sent most of the orders, and far more than any other."""

    symbol: str
    orders: int
    all_orders: int


class FirmActivity(Value):
    firm: str
    orders: int
    """The new orders that the firm sent, including any that were rejected."""
    amendments: int
    cancels: int
    """The orders that the firm cancelled. Those that Market Operations cancelled are left out."""
    volume: int
    """The shares that the firm bought and sold on the book, in trades that still stand."""
    position: int | None
    """The firm's shares now, or None if the figures are for the whole market."""
    position_value: int
    """The net value of the firm's position or positions now, at their marks."""
    dominance: Dominance | None

    @property
    def cancel_ratio(self) -> float | None:
        return self.cancels / self.orders if self.orders else None


class MemberActivity(Value):
    symbol: str
    """The instrument, or empty for the whole market."""
    since: Instant
    until: Instant
    orders_since: Instant
    """When the counts of orders, amendments and cancels begin. A reopening makes it later."""
    reopened: bool
    """Whether the market was reopened within the period, so that earlier orders are not counted."""
    firms: list[FirmActivity]
    """Every firm, with the one that sent the most orders first."""
    orders: int
    volume: int
    """The sum of the firms' volumes, in which each trade counts for its buyer and its seller."""

    def order_rate(self, firm: FirmActivity) -> float:
        """Returns a firm's new orders a minute. A period under a minute counts as one."""
        return firm.orders * MINUTE / max(self.until - self.orders_since, MINUTE)

    def order_share(self, firm: FirmActivity) -> float | None:
        return firm.orders / self.orders if self.orders else None

    def volume_share(self, firm: FirmActivity) -> float | None:
        return firm.volume / self.volume if self.volume else None
