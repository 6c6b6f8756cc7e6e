"""Finds the times today at which one order moved an instrument's price too far.

The day's trades are read in *bursts*: the fills of one incoming order, or one uncrossing. A burst
starts a `Dislocation` if it leaves the no-cancellation range around the price before it, or if its
order is mispriced and takes all that it can reach. A scheduled auction is there to find a new
price, so only a mispriced order makes a dislocation of it.

What follows from the error belongs to the same dislocation: the volatility auction, the stops that
it elects, and the return of the price. None of those trades is ever proposed as a reference.
Cancelled trades are read too, so a review gives the same answer after some have been cancelled.
"""

import asyncio
from collections import Counter
from dataclasses import dataclass
from itertools import groupby, takewhile

from msgspec.structs import replace

from engine.model.listing import Listing
from engine.model.orders import Order, Side, Status
from engine.model.prices import Price
from engine.model.sessions import Session
from engine.model.times import MINUTE, Instant, instant
from engine.model.trades.trade import PRICE_FORMING, Trade, TradeType
from engine.state.state import State
from gateways.views.erroneous.ranges import RangeRule
from gateways.views.history import History

SETTLING_TIME = 10 * MINUTE
SETTLING_BURSTS = 3
"""A price that stays away for this long, and this many bursts, is the market's new level."""
_BURSTS_AT_ONCE = 250


@dataclass
class Dislocation:
    cause: Order
    mispriced: bool
    """Whether the order's limit was as far through the market as raises an alert."""
    before: Trade | None
    """The last sound trade before the order, or None if there was none today."""
    reference: Price
    start: Instant
    end: Instant
    """The time of the last trade that belongs to it, or now if its order is still open."""
    first_trade: int
    """No trade with a lower ID belongs to it."""
    pushed_at: Instant
    """When its order last traded, or the price last jumped away."""
    bursts_since: int = 0


class DayScan:
    """One reading of an instrument's trades of today."""

    def __init__(
        self, state: State, history: History, listing: Listing, rule: RangeRule, now: Instant
    ) -> None:
        self._history = history
        self.trades = list(state.today.trades_by_symbol[listing.symbol].values())
        self.dislocations: list[Dislocation] = []
        self.sound: list[Trade] = []
        """The live trades that set a price and belong to no dislocation, oldest first."""
        self._state, self._listing, self._rule, self._now = state, listing, rule, now
        self._last_price = listing.statistics.previous_close
        self._last_trade: Trade | None = None
        self._last_is_dislocated = False
        self._open: Dislocation | None = None

    async def run(self) -> None:
        """Reads the trades, and lets the market take turns meanwhile."""
        formed = (trade for trade in self.trades if trade.type in PRICE_FORMING)
        for number, (_, burst) in enumerate(groupby(formed, _burst_key), 1):
            self._read(list(burst))
            if number % _BURSTS_AT_ONCE == 0:
                await asyncio.sleep(0)
        self._read_book()
        for found in self.dislocations:
            if found.cause.live and not self._rule.holds(found.reference, found.cause.price or 0):
                found.end = self._now

    def _read(self, burst: list[Trade]) -> None:
        first, last = burst[0], burst[-1]
        self._settle(first.at)
        furthest = max(burst, key=lambda trade: abs(trade.price - self._last_price))
        jumps = not self._rule.holds(self._last_price, furthest.price)
        if not self._continues(burst):
            self._consider(burst, furthest, jumps)
        self._last_is_dislocated = False
        if current := self._open:
            own = self._fills(current.cause, burst)
            away = not all(self._rule.holds(current.reference, trade.price) for trade in burst)
            current.bursts_since += 1
            if own or (away and jumps):
                current.pushed_at, current.bursts_since = last.at, 0
            if own or away:
                current.end = last.at
                self._last_is_dislocated = True
        if not self._last_is_dislocated:
            self.sound += [trade for trade in burst if trade.live]
        self._last_trade = last
        # Cancelling a dislocation's trades takes the price back to where it was.
        self._last_price = current.reference if current and not last.live else last.price

    def _settle(self, at: Instant) -> None:
        """Closes the open dislocation once the price has had time to return, or to stay."""
        if (current := self._open) and at - current.pushed_at > SETTLING_TIME:
            returned = self._rule.holds(current.reference, self._last_price)
            if current.bursts_since >= (1 if returned else SETTLING_BURSTS):
                self._open = None

    def _continues(self, burst: list[Trade]) -> bool:
        """Whether the open dislocation's order trades again, where no other can be the cause."""
        if self._open is None or not self._fills(self._open.cause, burst):
            return False
        return self._open.mispriced or burst[0].type is not TradeType.UNCROSSING

    def _consider(self, burst: list[Trade], furthest: Trade, jumps: bool) -> None:
        """Starts a dislocation at a burst, if it is one."""
        current, first = self._open, burst[0]
        is_auction = first.type is TradeType.UNCROSSING
        if jumps:
            side = Side.BUY if furthest.price > self._last_price else Side.SELL
        elif first.aggressor:
            side = first.aggressor
        else:
            return
        order = self._main_order(burst, side)
        if order is None or (current and order.id == current.cause.id):
            return
        mispriced = self._is_mispriced(order)
        if not jumps:
            starts = mispriced and order.entered_size > sum(trade.size for trade in burst)
        elif current and self._rule.holds(current.reference, furthest.price):
            starts = False
        elif mispriced:
            starts = True
        else:
            is_scheduled = is_auction and first.session is not Session.VOLATILITY_AUCTION
            starts = not is_scheduled and not (current and self._last_is_dislocated)
        if starts:
            self._begin(order, mispriced, first.at)

    def _read_book(self) -> None:
        """Finds an open order that has not traded, and is mispriced or has tripped a breaker."""
        self._settle(self._now)
        book, phase = self._state.books[self._listing.symbol], self._listing.phase
        known = {found.cause.id for found in self.dislocations}

        def is_through(order: Order) -> bool:
            price = order.price or self._last_price
            beyond = (price - self._last_price) * order.side.sign > 0
            return not order.price or (beyond and not self._rule.holds(self._last_price, price))

        def is_suspect(order: Order) -> bool:
            tripped = phase.breach is not None and order.entered_at == phase.started_at
            return order.id not in known and (tripped or self._is_mispriced(order))

        if self._open and self._open.mispriced and self._open.cause.live:
            return
        through = [*takewhile(is_through, book.bids), *takewhile(is_through, book.offers)]
        if suspects := list(filter(is_suspect, through)):
            order = max(suspects, key=lambda order: order.leaves)
            self._begin(order, self._is_mispriced(order), self._now)

    def _begin(self, order: Order, mispriced: bool, at: Instant) -> None:
        current = self._open
        # A mistyped order that follows real news is measured from the price that the news set.
        after_news = current is not None and not current.mispriced and self._last_is_dislocated
        if after_news and mispriced and self._last_trade and self._last_trade.live:
            self.sound.append(self._last_trade)
        before = self.sound[-1] if self.sound else None
        earliest = before.at if before else instant(self._state.day)
        self._open = Dislocation(
            cause=order,
            mispriced=mispriced,
            before=before,
            reference=before.price if before else self._listing.statistics.previous_close,
            start=min(at, max(order.entered_at, earliest)),
            end=at,
            first_trade=self._last_trade.id + 1 if self._last_trade else 0,
            pushed_at=at,
        )
        self.dislocations.append(self._open)

    def _is_mispriced(self, order: Order) -> bool:
        """Whether an order's limit is far through the last price.

        An order that only takes a dislocated price back to where it was is not mispriced.
        """
        if (limit := order.price) is None:
            return False

        def is_through(price: Price, percent: int) -> bool:
            is_far = (limit - price) * order.side.sign * 100 >= percent * price
            return is_far and not self._rule.holds(price, limit)

        percent = self._state.profile.alerts.order_price_percent
        if current := self._open:
            beyond_reference = percent if current.mispriced else 0
            if not is_through(current.reference, beyond_reference):
                return False
        return is_through(self._last_price, percent)

    def _main_order(self, burst: list[Trade], side: Side) -> Order | None:
        """Returns the order that traded most on one side of a burst, as it stands now."""
        sizes: Counter[int] = Counter()
        for trade in burst:
            sizes[trade.party(side).order] += trade.size
        [(number, _)] = sizes.most_common(1)
        if order := self._state.orders.get(number):
            return order
        if (event := self._history.orders.get(number)) is None:
            return None
        # After a reopening, the history lacks the crowd's own cancellations.
        return replace(event.order, status=Status.CANCELLED) if event.order.live else event.order

    @staticmethod
    def _fills(order: Order, burst: list[Trade]) -> bool:
        return any(trade.party(order.side).order == order.id for trade in burst)


def _burst_key(trade: Trade) -> tuple[Instant, TradeType, int]:
    side = trade.aggressor
    return trade.at, trade.type, trade.party(side).order if side else 0
