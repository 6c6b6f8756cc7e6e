"""A second matcher and auction, written from the rule book to be obviously right.

It imports nothing from the engine, keeps one flat list, and works everything out afresh each time.
Prices are exact fractions of a cent, and the tick is one cent.
"""

from dataclasses import dataclass
from fractions import Fraction
from itertools import count

HALF_A_TICK = Fraction(1, 2)


@dataclass(eq=False)
class Order:
    id: int
    buys: bool
    size: int
    limit: int | None = None
    tif: str = "DAY"
    stop: int | None = None
    """Until it is elected."""
    peg: str | None = None
    hard: int | None = None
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

    def at_least_as_keen(self, own, other):
        return own >= other if self.buys else own <= other

    def takes(self, price):
        return self.limit is None or self.at_least_as_keen(self.limit, price)


class Naive:
    def __init__(self, close, static_percent, dynamic_percent, mrs):
        self.orders, self.trades, self.clock = [], [], count()
        self.in_call, self.mrs = True, mrs
        self.static = self.dynamic = close
        self.percents = static_percent, dynamic_percent
        self.last, self.static_is_awaited = None, False

    # What members and the clock do.

    def enter(self, order):
        immediate = order.tif in ("IOC", "FOK") and order.stop is None
        if self.in_call and (immediate or order.peg or order.ehl):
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
            order.peg and (self.in_call or size - order.filled < order.mes)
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

    def start_call(self):
        self.in_call = True
        self.orders = [o for o in self.orders if not o.ehl]
        for order in sorted(self.orders, key=lambda o: o.time):
            if order.parked:
                order.parked, order.time = False, next(self.clock)

    def uncross(self):
        if found := self.auction():
            price = found[0]
            while all(
                queues := [[o for o in self.book(b) if o.takes(price)] for b in (True, False)]
            ):
                self.trade(queues[0][0], queues[1][0], price)
            self.static = self.dynamic = price
        self.static_is_awaited = not found
        self.orders = [o for o in self.orders if not (o.visible and o.limit is None)]
        for order in self.orders:
            order.parked = order.tif == "GFA"
        self.in_call = False
        self.settle()

    # The book.

    def book(self, buys):
        """One visible side, in priority."""

        def rank(o):
            return (0, 0, o.time) if o.limit is None else (1, -o.limit if buys else o.limit, o.time)

        return sorted((o for o in self.orders if o.visible and o.buys == buys), key=rank)

    def best_prices(self):
        return [next((o.limit for o in self.book(buys)), None) for buys in (True, False)]

    def peg_price(self, peg, best_prices):
        bid, offer = best_prices
        if peg.peg == "mid":
            followed = price = Fraction(bid + offer, 2) if bid and offer else None
        elif peg.buys:
            followed, price = bid, bid and bid + HALF_A_TICK
        else:
            followed, price = offer, offer and offer - HALF_A_TICK
        if followed is None or (peg.hard and peg.at_least_as_keen(followed, peg.hard)):
            return None
        return price

    def breaches(self, price):
        references = self.static, self.dynamic
        return any(
            abs(price - reference) * 100 >= reference * percent
            for reference, percent in zip(references, self.percents, strict=True)
        )

    def auction(self):
        """The price and the volume, by trying every limit price."""
        bids, offers = self.book(True), self.book(False)
        table = []
        for price in {o.limit for o in bids + offers} - {None} or {self.dynamic}:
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
        distance = min(abs(price - self.dynamic) for price in best)
        return max(price for price in best if abs(price - self.dynamic) == distance), volume

    # Continuous trading.

    def aggress(self, order, before):
        if self.in_call or order.stop is not None or order.parked:
            return
        fills, wanted, tripped = [], order.left, False
        for price, other in self.facing(order, before):
            if not wanted or wanted < other.mes:
                continue
            if tripped := self.breaches(price):
                break
            fills.append((price, other))
            wanted -= min(wanted, other.left)
        if (order.tif == "FOK" and wanted) or order.left - wanted < order.mes:
            fills, tripped = [], False
        for price, other in fills:
            self.trade(order, other, price)
        self.after_automatic([price for price, _ in fills])
        lasts = order.tif not in ("IOC", "FOK") and (order.limit or order.peg)
        if order.left and not lasts:
            self.orders.remove(order)
        if tripped:
            self.start_call()

    def facing(self, order, before):
        """What an incoming order may trade with: by price, then visibility, then time."""
        found = [(o.limit, o) for o in self.book(not order.buys)]
        if not order.ehl:
            pegs = (o for o in self.orders if o.peg and o.buys != order.buys)
            found += [(price, o) for o in pegs if (price := self.peg_price(o, before))]
        if order.peg:
            own = self.peg_price(order, before)
            found = [(p, o) for p, o in found if own and order.at_least_as_keen(own, p)]
        found.sort(key=lambda x: (x[0] if order.buys else -x[0], bool(x[1].peg), x[1].time))
        return [(price, other) for price, other in found if order.takes(price)]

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
        if prices:
            self.static = prices[0] if self.static_is_awaited else self.static
            self.dynamic, self.static_is_awaited = prices[-1], False
        self.orders = [o for o in self.orders if not (o.peg and o.left < self.mrs)]

    def settle(self):
        while self.elect() or self.match_hidden():
            pass

    def elect(self):
        queue, any_elected = [], False
        while self.last and not self.in_call:
            stops = [o for o in self.orders if o.stop is not None and o not in queue]
            reached = [o for o in stops if o.at_least_as_keen(self.last, o.stop)]
            queue += sorted(reached, key=lambda o: (-abs(self.last - o.stop), o.time))
            if not queue:
                break
            order, any_elected = queue.pop(0), True
            before = self.best_prices()
            order.stop, order.time = None, next(self.clock)
            self.aggress(order, before)
        return any_elected

    def match_hidden(self):
        if self.in_call or not (self.book(True) and self.book(False)):
            return False
        mid = Fraction(self.book(True)[0].limit + self.book(False)[0].limit, 2)
        pegs = [o for o in self.orders if o.peg and self.peg_price(o, self.best_prices()) == mid]
        pegs.sort(key=lambda o: o.time)
        while (kept := self.meetable(pegs)) != pegs:
            pegs = kept
        if self.breaches(mid):
            return False
        prices = []
        while all(sides := [[o for o in pegs if o.left and o.buys == b] for b in (True, False)]):
            self.trade(sides[0][0], sides[1][0], mid)
            prices.append(mid)
        self.after_automatic(prices)
        return bool(prices)

    def meetable(self, pegs):
        kept = []
        for peg in pegs:
            available = sum(o.left for o in pegs if o.buys != peg.buys)
            ahead = sum(o.left for o in kept if o.buys == peg.buys)
            if peg.mes <= available - ahead:
                kept.append(peg)
        return kept
