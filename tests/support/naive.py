"""A second matcher and auction, written from the specifications to be obviously right.

It imports nothing from the engine, keeps one flat list, and works everything out afresh each time.
Prices are exact fractions of a cent, and the tick is one cent.
"""

from dataclasses import dataclass
from fractions import Fraction
from itertools import count
from math import floor

HALF_A_TICK = Fraction(1, 2)


@dataclass(eq=False)
class Order:
    id: int
    buys: bool
    size: int
    limit: int | None = None
    tif: str = "DAY"
    stop: int | None = None
    """The stop price. It becomes None when the order is elected."""
    peg: str | None = None
    hard: int | None = None
    """A pegged order's hard limit."""
    mes: int = 0
    ehl: bool = False
    parked: bool = False
    filled: int = 0
    time: int = 0

    @property
    def left(self):
        return self.size - self.filled

    @property
    def visible(self):
        return self.stop is None and self.peg is None and not self.parked

    def at_least_as_aggressive(self, own, other):
        return own >= other if self.buys else own <= other

    def is_past_hard_limit(self, price):
        return self.hard is not None and self.at_least_as_aggressive(price, self.hard)

    def takes(self, price):
        return self.limit is None or self.at_least_as_aggressive(self.limit, price)


class Naive:
    def __init__(self, close, static_percent, dynamic_percent, mrs):
        self.orders, self.trades, self.clock = [], [], count()
        self.in_call, self.mrs = True, mrs
        self.static = self.dynamic = close
        self.percents = static_percent, dynamic_percent
        self.last, self.static_is_awaited = None, False
        self.previous_close, self.paused, self.closing = close, False, False
        self.reached = set()
        """The rarer rules that have decided a trade, to show that random commands reach them."""

    @property
    def continuous(self):
        return not (self.in_call or self.paused or self.closing)

    # What members and the clock do.

    def enter(self, order):
        immediate = order.tif in ("IOC", "FOK") and order.stop is None
        if not self.continuous and (immediate or order.peg or order.ehl):
            return
        if self.paused and order.limit is None and order.stop is None:
            return
        if order.peg and not self.mrs <= order.mes <= order.size:
            return
        order.time, order.parked = next(self.clock), order.tif == "GFA" and not self.in_call
        before = self.best_prices()
        self.orders.append(order)
        self.aggress(order, before)
        self.settle()

    def amend(self, order, size, limit):
        if size <= order.filled or (
            order.peg and (not self.continuous or size - order.filled < order.mes)
        ):
            return
        loses_place = size > order.size or limit != order.limit
        before = self.best_prices()
        order.size, order.limit = size, limit
        if loses_place:
            order.time = next(self.clock)
            self.aggress(order, before)
        self.settle()

    def cancel(self, order):
        self.orders.remove(order)
        self.settle()

    def pause(self):
        self.in_call, self.paused = False, True
        self.orders = [o for o in self.orders if not (o.ehl or (o.visible and o.limit is None))]

    def start_closing_call(self):
        self.closing = True
        self.orders = [o for o in self.orders if not o.peg]
        self.start_call()

    def start_call(self):
        self.in_call, self.paused = True, False
        self.orders = [o for o in self.orders if not o.ehl]
        for order in sorted(self.orders, key=lambda o: o.time):
            if order.parked:
                order.parked, order.time = False, next(self.clock)

    def uncross(self):
        if auction := self.auction():
            price = auction[0]
            limits = {o.limit for o in self.orders if o.visible} - {None}
            if limits and price not in limits:
                self.reached.add("an auction at the reference, beside limit prices")
            if self.closing:
                self.reached.add("a late closing auction")
            while all(
                queues := [[o for o in self.book(b) if o.takes(price)] for b in (True, False)]
            ):
                self.trade(queues[0][0], queues[1][0], price)
            self.static = self.dynamic = price
        self.static_is_awaited = not auction
        self.orders = [o for o in self.orders if not (o.visible and o.limit is None)]
        for order in self.orders:
            order.parked = order.tif == "GFA"
        self.in_call = False
        self.settle()

    # The book.

    def book(self, buys):
        """The visible orders of one side, in priority."""

        def rank(o):
            return (0, 0, o.time) if o.limit is None else (1, -o.limit if buys else o.limit, o.time)

        return sorted((o for o in self.orders if o.visible and o.buys == buys), key=rank)

    def best_prices(self):
        """The best bid and offer, passing over EHL orders (note D §3.1.3)."""
        return [next((o.limit for o in self.book(b) if not o.ehl), None) for b in (True, False)]

    def followed(self, peg, best_prices):
        """The price that a pegged order is pegged to, if there is one."""
        bid, offer = best_prices
        if peg.peg == "mid":
            return Fraction(bid + offer, 2) if bid and offer else None
        return bid if peg.buys else offer

    def peg_price(self, peg, best_prices):
        followed = self.followed(peg, best_prices)
        if followed is None or peg.is_past_hard_limit(followed):
            return None
        if peg.peg == "mid":
            return followed
        return followed + HALF_A_TICK if peg.buys else followed - HALF_A_TICK

    def target(self):
        """The Target Trade Price of note D §3.1.3.3, and the clause that gives it."""
        bid, offer = self.best_prices()
        if bid and offer:
            return Fraction(bid + offer, 2), "mid"
        if bid:
            return bid, "(a)"
        if offer:
            return offer, "(b)"
        if self.last:
            return self.last, "(c)"
        return self.previous_close, "(d)"

    def breaches(self, price):
        references = self.static, self.dynamic
        return any(
            abs(price - reference) * 100 >= reference * percent
            for reference, percent in zip(references, self.percents, strict=True)
        )

    def auction(self):
        """The uncrossing price and volume, found by trying every limit price and the reference."""
        reference = floor(self.dynamic + HALF_A_TICK)
        bids, offers = self.book(True), self.book(False)
        table = []
        for price in {o.limit for o in bids + offers} - {None} | {reference}:
            demand, supply = (sum(o.left for o in x if o.takes(price)) for x in (bids, offers))
            table.append((min(demand, supply), demand - supply, price))
        volume = max(row[0] for row in table)
        least = min(abs(surplus) for traded, surplus, _ in table if traded == volume)
        best = {price: s for traded, s, price in table if traded == volume and abs(s) == least}
        if not volume:
            return None
        if min(best.values()) > 0:
            return max(best), volume
        if max(best.values()) < 0:
            return min(best), volume
        distance = min(abs(price - reference) for price in best)
        return max(price for price in best if abs(price - reference) == distance), volume

    # Continuous trading.

    def aggress(self, order, before):
        if not self.continuous or order.stop is not None or order.parked:
            return
        fills, wanted, tripped = [], order.left, False
        for price, other in self.counterparties(order, before):
            if not wanted or wanted < other.mes:
                continue
            if tripped := self.breaches(price):
                break
            fills.append((price, other))
            wanted -= min(wanted, other.left)
        if (order.tif == "FOK" and wanted) or order.left - wanted < order.mes:
            fills, tripped = [], False
        tops = [side[0] for side in (self.book(True), self.book(False)) if side]
        if any(other.peg for _, other in fills) and any(
            o.ehl and o.limit not in before for o in tops
        ):
            self.reached.add("a peg that ignores an EHL order")
        for price, other in fills:
            self.trade(order, other, price)
        self.after_automatic([price for price, _ in fills])
        lasts = order.tif not in ("IOC", "FOK") and (order.limit or order.peg)
        if order.left and not lasts:
            self.orders.remove(order)
        if tripped:
            self.start_call()

    def counterparties(self, order, before):
        """What an incoming order may trade with: by price, then visibility, then time."""
        candidates = [(o.limit, o) for o in self.book(not order.buys) if not (order.peg and o.ehl)]
        if not order.ehl:
            pegs = (o for o in self.orders if o.peg and o.buys != order.buys)
            candidates += [(price, o) for o in pegs if (price := self.peg_price(o, before))]
        if order.peg:
            own = self.peg_price(order, before)
            candidates = [
                (p, o) for p, o in candidates if own and order.at_least_as_aggressive(own, p)
            ]
        candidates.sort(key=lambda x: (x[0] if order.buys else -x[0], bool(x[1].peg), x[1].time))
        return [(price, other) for price, other in candidates if order.takes(price)]

    def trade(self, one, other, price):
        size = min(one.left, other.left)
        buy, sell = (one, other) if one.buys else (other, one)
        self.trades.append((buy.id, sell.id, size, price))
        self.last = price
        for order in one, other:
            order.filled += size
            order.mes = min(order.mes, order.left)
            if not order.left:
                self.orders.remove(order)

    def after_automatic(self, prices):
        """Update the references after automatic trades, and expire the pegs below the MRS."""
        if prices:
            self.static = prices[0] if self.static_is_awaited else self.static
            self.dynamic, self.static_is_awaited = prices[-1], False
        self.orders = [o for o in self.orders if not (o.peg and o.left < self.mrs)]

    def settle(self):
        while self.elect() or self.match_hidden():
            pass

    def elect(self):
        queue, any_elected = [], False
        while self.last and self.continuous:
            stops = [o for o in self.orders if o.stop is not None and o not in queue]
            reached = [o for o in stops if o.at_least_as_aggressive(self.last, o.stop)]
            queue += sorted(reached, key=lambda o: (-abs(self.last - o.stop), o.time))
            if not queue:
                break
            order, any_elected = queue.pop(0), True
            before = self.best_prices()
            order.stop, order.time = None, next(self.clock)
            self.aggress(order, before)
        return any_elected

    def match_hidden(self):
        target, clause = self.target()
        if not self.continuous or self.breaches(target):
            return False
        best, eligible = self.best_prices(), []
        for peg in (o for o in self.orders if o.peg):
            if self.followed(peg, best) is None:
                price = None if peg.is_past_hard_limit(target) else target
            else:
                price = self.peg_price(peg, best)
            if price and peg.at_least_as_aggressive(price, target):
                eligible.append((-abs(price - target), peg.time, peg))
        pegs = [peg for *_, peg in sorted(eligible)]
        while (kept := self.with_mes_met(pegs)) != pegs:
            pegs = kept
        prices = []
        while all(sides := [[o for o in pegs if o.left and o.buys == b] for b in (True, False)]):
            self.trade(sides[0][0], sides[1][0], target)
            self.reached.add(f"target {clause}")
            prices.append(target)
        self.after_automatic(prices)
        return bool(prices)

    def with_mes_met(self, pegs):
        """The pegged orders whose minimum execution size the other side can meet."""
        kept = []
        for peg in pegs:
            available = sum(o.left for o in pegs if o.buys != peg.buys)
            ahead = sum(o.left for o in kept if o.buys == peg.buys)
            if peg.mes <= available - ahead:
                kept.append(peg)
        return kept
