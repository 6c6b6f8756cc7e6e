"""What a simulated trader can see and do during one move in one instrument."""

from collections.abc import Callable, Sequence
from itertools import chain
from typing import Any

from msgspec import Struct

from app.crowd.config import CrowdConfig
from app.crowd.day_plan import InstrumentPlan
from app.crowd.memory import InstrumentMemory
from app.crowd.pricing import PPM, breaker_price, round_size, whole_lots, widening
from app.crowd.seeded_random import SeededRandom
from app.crowd.self_match import could_meet
from engine.model.commands import Command
from engine.model.events import Event, OrderAccepted
from engine.model.firms import Member
from engine.model.listing import Listing
from engine.model.orders import IMMEDIATE, STOPS, Order, OrderType, Side, TimeInForce
from engine.model.prices import Price
from engine.model.requests import AmendOrder, CancelOrder, MassCancel, NewOrder
from engine.model.times import Instant
from engine.state.state import State

SIDES = (Side.BUY, Side.SELL)
MAX_RESTING = 24
"""How many ordinary orders the crowd keeps open in one instrument, besides the makers' quotes."""
MAX_WAITING = 16
"""How many orders the crowd keeps waiting for a trigger, a session or a day in one instrument."""
MAX_IN_CALL = 120
"""How many orders the crowd keeps in one instrument's auction call."""

Send = Callable[[Command], list[Event]]
"""Executes a command at once, and returns its events."""
Role = Sequence[str]
"""The firms of which any one may send an order."""


class TradingContext(Struct):
    """The market as one move sees it, with methods that size, price and send orders."""

    state: State
    now: Instant
    """The time of the move. `state.now` is only the time of the last command."""
    listing: Listing
    memory: InstrumentMemory
    config: CrowdConfig
    plan: InstrumentPlan
    members: dict[str, Member]
    """The simulated members, by firm."""
    rng: SeededRandom
    send: Send

    def on_tick(self, price: Price) -> Price:
        return self.plan.grid.nearest(price)

    def middle(self) -> Price:
        """The price round which the makers quote.

        It is the fair price, less the news that they have not taken in. It is lower while they
        hold shares, and higher while they are short.
        """
        value = self.memory.fair_price - self.memory.unpriced
        skew = self.plan.liquidity.passing_impact(-self.memory.inventory)
        return max(value * (PPM + min(max(skew, -PPM // 4), PPM // 4)) // PPM, 1)

    def half_spread(self) -> Price:
        return self.plan.half_spread(self.memory.fair_price, self.now)

    def marketable(self, side: Side) -> Price:
        """A limit that reaches the makers' first rungs, and no order far from the market."""
        middle, half_spread = self.middle(), self.half_spread()
        first_rung = max(half_spread, middle * self.plan.liquidity.rungs[0].least_distance // PPM)
        reach = 3 * first_rung + widening(middle, half_spread, self.memory.stress)
        return self._within_breakers(side, middle + side.sign * reach)

    def _within_breakers(self, side: Side, limit: Price) -> Price:
        """Bring a limit inside the breakers' bands, unless the middle itself has left them.

        A penny share's spread can be wider than its band, and would otherwise trip it all day.
        """
        middle = self.middle()
        if abs(limit - middle) * 200 < middle or not self.listing.bands():
            return limit
        edge = breaker_price(self.listing, side, default=limit)
        if (middle - edge) * side.sign >= 0 or (self.on_tick(limit) - edge) * side.sign < 0:
            return limit
        return self.listing.ticks.step(edge, -side.sign)

    def clip(self, times: int = 1) -> int:
        """A random order size of about `times` ordinary orders."""
        return self.size_near(times * self.plan.liquidity.clip_hundredths)

    def size_near(self, hundredths: int) -> int:
        """A random order size with this mean in hundredths of a share.

        A mean below one lot often gives 0, so that a thinly traded instrument trades seldom.
        """
        lot = self.listing.instrument.lot
        lots = (self.rng.skewed(hundredths) + self.rng.between(0, 100 * lot - 1)) // (100 * lot)
        return lots and self.rounded(lots * lot)

    def rounded(self, shares: int) -> int:
        """Round a size as a person would: to two significant digits, and at least one lot."""
        return self.in_lots(round_size(shares))

    def in_lots(self, shares: int) -> int:
        return whole_lots(self.state, self.listing, shares)

    def open_orders(self, *, with_quotes: bool = False) -> list[Order]:
        """Return the crowd's open orders in the instrument, which a new order must not meet.

        A crowd of one firm can only trade with itself, so none of its orders counts.
        """
        memory = self.memory
        if self.plan.is_one_firm:
            return []
        quotes = memory.quotes.values() if with_quotes else ()
        ids = chain(quotes, memory.resting, memory.waiting, memory.call_orders)
        return [order for order in map(self.state.orders.get, ids) if order]

    def enter(
        self, role: Role, side: Side, size: int, price: Price | None, tif: TimeInForce, **terms: Any
    ) -> int | None:
        """Send an order from a firm of the role that cannot meet an order of its own.

        If every firm could, the one with the fewest such orders cancels them first. A size of 0
        sends nothing. Returns the order's ID if it is still open.

        A firm that a crowd file also names as a maker may trade with its own quotes.
        """
        if not size:
            return None
        limit = None if price is None else self.on_tick(price)
        rests, is_stop = tif not in IMMEDIATE, terms.get("type") in STOPS
        if self.memory.abuse_staged and not (role := self._clear_of_staged(role, side, limit)):
            return None
        in_the_way = could_meet(self.open_orders(), side, limit, rests=rests, is_stop=is_stop)
        owners = [order.owner.firm for order in in_the_way]
        firm = self.rng.pick([firm for firm in role if firm not in owners] or role)
        if firm in owners:
            firm = min(role, key=owners.count)
            for order in in_the_way:
                if order.owner.firm == firm:
                    self.cancel(order)
        return self.enter_as(firm, side, size, limit, tif, **terms)

    def enter_as(
        self, firm: str, side: Side, size: int, price: Price | None, tif: TimeInForce, **terms: Any
    ) -> int | None:
        """Send one firm's order as it is, and return its ID if it is still open.

        The price must be on a tick. No price means a market order.
        """
        member = self.members[firm]
        terms.setdefault("type", OrderType.MARKET if price is None else OrderType.LIMIT)
        order = NewOrder(
            owner=member.owner(),
            symbol=self.listing.symbol,
            side=side,
            size=size,
            account=member.account,
            price=price,
            tif=tif,
            **terms,
        )
        for event in self.send(order):
            if type(event) is OrderAccepted and event.order.id in self.state.orders:
                return event.order.id
        return None

    def enter_ioc(self, role: Role, side: Side, size: int, price: Price) -> None:
        self.enter(role, side, size, price, TimeInForce.IOC)

    def enter_resting(self, role: Role, side: Side, size: int, price: Price | None) -> None:
        """Send a DAY order, and count it towards `MAX_RESTING`."""
        order_id = self.enter(role, side, size, price, TimeInForce.DAY)
        self._remember(order_id, self.memory.resting, MAX_RESTING)

    def enter_in_call(self, role: Role, side: Side, size: int, price: Price | None) -> None:
        """Send a DAY order for this auction call, and count it towards `MAX_IN_CALL`."""
        order_id = self.enter(role, side, size, price, TimeInForce.DAY)
        self._remember(order_id, self.memory.call_orders, MAX_IN_CALL)

    def enter_waiting(
        self, role: Role, side: Side, size: int, price: Price | None, tif: TimeInForce, **terms: Any
    ) -> None:
        """Send an order that may wait for a long time, and count it towards `MAX_WAITING`."""
        order_id = self.enter(role, side, size, price, tif, **terms)
        self._remember(order_id, self.memory.waiting, MAX_WAITING)

    def reprice(self, order: Order, price: Price) -> None:
        self.send(
            AmendOrder(owner=order.owner, symbol=order.symbol, order_id=order.id, price=price)
        )

    def cancel(self, order: Order) -> None:
        self.send(CancelOrder(owner=order.owner, symbol=order.symbol, order_id=order.id))

    def withdraw(self, firm: str) -> None:
        """Cancel all of a firm's orders in the instrument, with a mass cancel.

        A firm that has staged orders there keeps them, and cancels the others one at a time.
        """
        staged = self._staged_orders() if self.memory.abuse_staged else []
        if any(order.owner.firm == firm for order in staged):
            for order in self.open_orders(with_quotes=True):
                if order.owner.firm == firm:
                    self.cancel(order)
        else:
            self.send(MassCancel(owner=self.members[firm].owner(), symbol=self.listing.symbol))

    def _staged_orders(self) -> list[Order]:
        """Return the simulated firms' visible orders that the crowd did not send."""
        own = {order.id for order in self.open_orders(with_quotes=True)}
        book = self.state.books[self.listing.symbol]
        visible = chain(book.bids, book.offers)
        return [one for one in visible if one.owner.firm in self.members and one.id not in own]

    def _clear_of_staged(self, role: Role, side: Side, limit: Price | None) -> Role:
        """Return the firms of a role whose new order could not meet a staged one of their own."""
        staged = could_meet(self._staged_orders(), side, limit, rests=False)
        owners = {order.owner.firm for order in staged}
        return [firm for firm in role if firm not in owners]

    def _remember(self, order_id: int | None, order_ids: list[int], limit: int) -> None:
        """Add an open order to a list. If that is too many, cancel the oldest that is open."""
        if order_id:
            order_ids[:] = [*(old for old in order_ids if old in self.state.orders), order_id]
            if len(order_ids) > limit:
                self.cancel(self.state.orders[order_ids.pop(0)])
