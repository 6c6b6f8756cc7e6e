"""Trading limits. A firm's position is the money that it has spent, less what it has taken in."""

from collections import Counter, defaultdict

from engine.model.firms import Member
from engine.model.listing import Listing
from engine.model.orders import BOOK, Order, Place, Side
from engine.model.prices import CENT
from engine.model.reference.profile import TradingLimits
from engine.model.trades.limits import TradingLimit
from engine.model.trades.trade import STANDS, Trade


def cost_of(order: Order, listing: Listing) -> int:
    """An order with no price counts at the upper price limit, or else at the previous close."""
    if order.side.sign < 0 or order.place is Place.CROSS:
        return 0
    if price := order.price or order.stop_price:
        return order.leaves * price
    limits = listing.price_limits
    return order.leaves * (limits.high if limits else listing.statistics.previous_close)


class Credit:
    """Running totals, so that a check costs the same however much a firm has done."""

    def __init__(self) -> None:
        self.limits: dict[str, int | None] = {}
        self.opening: Counter[str] = Counter()
        self._traded: defaultdict[str, int] = defaultdict(int)
        self._promised: defaultdict[str, int] = defaultdict(int)
        self._costs: dict[int, int] = {}
        """What was promised for each order that is not a limit in the book."""

    def limit_of(self, firm: str) -> TradingLimit:
        opening = self.opening[firm]
        current = opening + self._traded[firm]
        return TradingLimit(
            firm, self.limits.get(firm), opening, current, current + self._promised[firm]
        )

    def admit(self, member: Member, limits: TradingLimits) -> None:
        limit = limits.crowd if member.simulated else limits.members
        self.limits.setdefault(member.firm, limit and limit * CENT)

    def set(self, firm: str, limit: int | None, opening: int) -> None:
        self.limits[firm], self.opening[firm] = limit, opening

    def start_day(self) -> None:
        self.opening.update(self._traded)
        self._traded.clear()

    def promise(self, purchase: Order, listing: Listing) -> None:
        if purchase.price and purchase.place is BOOK:
            cost = (purchase.size - purchase.filled) * purchase.price
        else:
            cost = self._costs[purchase.id] = cost_of(purchase, listing)
        self._promised[purchase.owner.firm] += cost

    def release(self, purchase: Order) -> None:
        if purchase.price and purchase.place is BOOK:
            cost = (purchase.size - purchase.filled) * purchase.price
        else:
            cost = self._costs.pop(purchase.id)
        self._promised[purchase.owner.firm] -= cost

    def count(self, trade: Trade, way: int) -> None:
        """With a `way` of -1, it is taken out again."""
        buyer, seller = trade.buyer.owner.firm, trade.seller.owner.firm
        value = way * trade.size * trade.price
        if trade.status is STANDS:
            self._traded[buyer] += value
            self._traded[seller] -= value
        elif buyer != seller and (trade.asking_side is Side.BUY or trade.confirmed):
            self._promised[buyer] += value
