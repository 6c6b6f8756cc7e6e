"""What the patterns know of one instrument: its visible orders, its trades and what is usual."""

from collections import defaultdict, deque
from collections.abc import Iterable
from functools import partial
from heapq import nlargest, nsmallest
from statistics import median

from engine.model.descriptions.sizes import size_text
from engine.model.orders import BOOK, BUY, IMMEDIATE, LIVE, Order, Side
from engine.model.prices import BP, Price
from engine.model.quotes import Quote
from engine.model.reference.instruments import Instrument
from engine.model.reference.profile import Profile
from engine.model.sessions import Session
from engine.model.ticks import Ticks
from engine.model.times import MINUTE, Instant
from engine.model.trades.trade import Trade
from engine.model.value import Value

NEAR_PRICES = 3
"""How many of a side's best prices make its near depth."""

BAR = 5 * MINUTE
_MIN_BARS, _MAX_BARS = 5, 24
_MIN_OTHERS_TRADES = 10
_MIN_MOVE_TICKS = 2
_MIN_ADV_BP = 2


class Match(Value):
    """A trade of continuous trading, with the state of the market just before it."""

    trade: Trade
    side: Side
    """The side of the aggressor."""
    before: Price
    """The last price before this trade."""
    incoming: Order | None
    resting: Order | None
    """The two orders before the trade. A hidden order, or one that was never seen, is None."""
    is_quote: bool
    """Whether the resting order's firm was showing a like size on the other side."""

    @property
    def aggressor(self) -> str:
        return self.trade.party(self.side).owner.firm


class Activity:
    """One instrument's day so far, as far as the events that were seen have shown it."""

    def __init__(self, instrument: Instrument, profile: Profile) -> None:
        self.size_text = partial(size_text, profile, instrument)
        self.symbol = instrument.symbol
        self.adv = instrument.adv
        self.ticks = Ticks(instrument.tick, profile.segments[instrument.segment].ticks)
        self.session = Session.CONTINUOUS
        self.session_began: Instant = 0
        self.last = instrument.previous_close
        """The price of the last trade that formed a price, or else the previous close."""
        self.quote = Quote()
        """The best bid and offer before the command whose events are being examined."""
        self.news_at: Instant = 0
        """When the latest public News about the instrument or the whole market came."""
        self.orders: dict[int, Order] = {}
        """The visible orders by ID, with any IOC or FOK order that is trading now."""
        self.shown: defaultdict[tuple[str, Side], int] = defaultdict(int)
        """The visible shares of each firm on each side."""
        self.depth = dict.fromkeys(Side, 0)
        """The visible shares of all firms on each side."""
        self.taken = dict.fromkeys(Side, 0)
        """The shares that each side's aggressors have traded."""
        self.usual_range = 0.0
        """The median range of the latest five-minute bars, as a fraction, or 0 if they are few."""
        self._levels: dict[Side, dict[Price, int]] = {side: {} for side in Side}
        self._ranges: deque[float] = deque(maxlen=_MAX_BARS)
        self._bar = self._low = self._high = 0
        self._aggressors: dict[str, tuple[int, int, int]] = {}
        """The number of orders, their shares and the latest order's ID, by aggressing firm."""

    def put(self, order: Order) -> Order | None:
        """Keep the latest version of an order, and return the visible version that it replaces."""
        old = self.orders.pop(order.id, None)
        if old and old.tif not in IMMEDIATE:
            self._show(old, old.filled - old.size)
        if order.place is BOOK and order.status in LIVE:
            self.orders[order.id] = order
            if order.tif not in IMMEDIATE:
                self._show(order, order.size - order.filled)
        return old

    def take_book(self, orders: Iterable[Order]) -> None:
        """Replace the visible orders with these."""
        self.orders.clear()
        self.shown.clear()
        self.depth, self._levels = dict.fromkeys(Side, 0), {side: {} for side in Side}
        for order in orders:
            self.put(order)

    def match(self, trade: Trade) -> Match | None:
        """Count a trade that forms a price. Return its `Match`, if it has an aggressor."""
        before, self.last = self.last, trade.price
        if (side := trade.aggressor) is None:
            return None
        taker, giver = trade.party(side), trade.party(side.opposite)
        self.taken[side] += trade.size
        orders, shares, latest = self._aggressors.get(taker.owner.firm, (0, 0, 0))
        orders += taker.order != latest
        self._aggressors[taker.owner.firm] = orders, shares + trade.size, taker.order
        self._extend_bar(trade, before)
        is_quote = giver.owner.firm != taker.owner.firm and (
            2 * self.shown[giver.owner.firm, side] >= trade.size
        )
        incoming, resting = self.orders.get(taker.order), self.orders.get(giver.order)
        return Match(trade, side, before, incoming, resting, is_quote)

    def near_depth(self, side: Side) -> int:
        """Return the shares at the best few prices of a side."""
        levels = self._levels[side]
        best = (nlargest if side is BUY else nsmallest)(NEAR_PRICES, levels)
        return sum(levels[price] for price in best)

    def usual_trade(self, firm: str) -> float:
        """Return the mean shares that other firms' aggressive orders trade, or 0 if few have."""
        others = [totals for name, totals in self._aggressors.items() if name != firm]
        orders = sum(totals[0] for totals in others)
        return sum(totals[1] for totals in others) / orders if orders >= _MIN_OTHERS_TRADES else 0

    def adv_part(self, basis_points: int) -> float:
        """Return this part of the average daily volume. No size reaches it if there is none."""
        return self.adv * basis_points / BP if self.adv else float("inf")

    def is_negligible(self, shares: int) -> bool:
        """Whether so few shares would mislead nobody, even in an empty book."""
        return shares * BP < (self.adv or 0) * _MIN_ADV_BP

    def unusual_move(self, start: Price, floor_bp: int, usual: float) -> float:
        """Return the least move from a price that stands out. `usual` is a fraction."""
        return max(start * max(floor_bp / BP, usual), _MIN_MOVE_TICKS * self.ticks.at(start))

    def _show(self, order: Order, shares: int) -> None:
        self.shown[order.owner.firm, order.side] += shares
        self.depth[order.side] += shares
        if price := order.price:
            levels = self._levels[order.side]
            if total := levels.get(price, 0) + shares:
                levels[price] = total
            else:
                del levels[price]

    def _extend_bar(self, trade: Trade, before: Price) -> None:
        price = trade.price
        if (bar := trade.at // BAR) == self._bar:
            self._low, self._high = min(self._low, price), max(self._high, price)
            return
        if self._bar:
            self._ranges.append((self._high - self._low) / self._low)
        if len(self._ranges) >= _MIN_BARS:
            self.usual_range = median(self._ranges)
        # A bar starts from the last one's close, so that one with a single trade has a range.
        opening = before if self._bar else price
        self._bar, self._low, self._high = bar, min(opening, price), max(opening, price)
