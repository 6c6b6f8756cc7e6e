"""The firms' trading limits, and their use. A position here is money spent less money received."""

from collections import Counter, defaultdict

from engine.model.firms import Member
from engine.model.listing import Listing
from engine.model.orders import CROSS, Order, Side
from engine.model.prices import CENT
from engine.model.reference.profile import TradingLimits
from engine.model.trades.limits import TradingLimit
from engine.model.trades.trade import Trade


def cost_of(order: Order, listing: Listing) -> int:
    """Return the amount of its firm's trading limit that an open order uses.

    Only a buy order uses any, and not as one side of a cross. An order with no limit or stop price
    is valued at the upper price limit, or else at the previous close.
    """
    if order.side.sign < 0 or order.place is CROSS:
        return 0
    if price := order.price or order.stop_price:
        return order.leaves * price
    limits = listing.price_limits
    return order.leaves * (limits.high if limits else listing.statistics.previous_close)


class Credit:
    """Each firm's limit and running totals, so that a check takes constant time."""

    def __init__(self) -> None:
        self.limits: dict[str, int | None] = {}
        self.opening: Counter[str] = Counter()
        self._traded: defaultdict[str, int] = defaultdict(int)
        self._reserved: defaultdict[str, int] = defaultdict(int)
        """Each firm's total for its open buy orders, and its agreed but unmatched purchases."""
        self._order_costs: dict[int, int] = {}
        """The amount that is reserved for each open buy order, by order ID."""

    def limit_of(self, firm: str) -> TradingLimit:
        opening = self.opening[firm]
        current = opening + self._traded[firm]
        return TradingLimit(
            firm, self.limits.get(firm), opening, current, current + self._reserved[firm]
        )

    def admit(self, member: Member, limits: TradingLimits) -> None:
        limit = limits.crowd if member.simulated else limits.members
        self.limits.setdefault(member.firm, limit and limit * CENT)

    def set(self, firm: str, limit: int | None, opening: int) -> None:
        self.limits[firm], self.opening[firm] = limit, opening

    def start_day(self) -> None:
        """Carry each firm's current position into the new day as its opening position."""
        self.opening.update(self._traded)
        self._traded.clear()

    def reserve(self, buy: Order, listing: Listing) -> None:
        cost = cost_of(buy, listing)
        self._order_costs[buy.id] = cost
        self._reserved[buy.owner.firm] += cost

    def release(self, buy: Order) -> None:
        self._reserved[buy.owner.firm] -= self._order_costs.pop(buy.id)

    def add_trade(self, trade: Trade) -> None:
        self._count(trade, trade.size * trade.price)

    def remove_trade(self, trade: Trade) -> None:
        self._count(trade, -trade.size * trade.price)

    def _count(self, trade: Trade, value: int) -> None:
        """Add a value to the totals: as traded if the trade is live, or else as reserved."""
        buyer, seller = trade.buyer.owner.firm, trade.seller.owner.firm
        if trade.live:
            self._traded[buyer] += value
            self._traded[seller] -= value
        elif buyer != seller and (trade.asking_side is Side.BUY or trade.confirmed):
            self._reserved[buyer] += value
