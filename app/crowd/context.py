"""What a simulated trader can see and do during one move in one instrument."""

from collections.abc import Callable
from typing import Any

from msgspec import Struct

from app.crowd.config import Activity, CrowdConfig
from app.crowd.memory import InstrumentMemory
from app.crowd.pricing import BP, PriceGrid, whole_lots
from app.crowd.seeded_random import SeededRandom
from engine.model.commands import Command
from engine.model.events import Event, OrderAccepted
from engine.model.firms import Member
from engine.model.listing import Listing
from engine.model.orders import Order, OrderType, Side, TimeInForce
from engine.model.prices import CENT, Price
from engine.model.requests import AmendOrder, CancelOrder, NewOrder
from engine.model.times import Instant
from engine.state.state import State

SIDES = (Side.BUY, Side.SELL)
MAX_RESTING = 24
"""How many ordinary orders the crowd keeps open in one instrument, besides the makers' quotes."""
MAX_WAITING = 16
"""How many orders the crowd keeps waiting for a trigger, a session or a day in one instrument."""
PENNY_TICKS = 30
"""The price, in ticks, below which a share is a penny share.

The crowd sizes its orders in a penny share as if the share had this price.
"""

Send = Callable[[Command], list[Event]]
"""Executes a command at once, and returns its events."""


class TradingContext(Struct):
    """The market as one move sees it, with methods that size, price and send orders."""

    state: State
    now: Instant
    """The time of the move. `state.now` is only the time of the last command."""
    listing: Listing
    memory: InstrumentMemory
    config: CrowdConfig
    activity: Activity
    members: dict[str, Member]
    """The simulated members, by firm."""
    rng: SeededRandom
    send: Send
    grid: PriceGrid

    def on_tick(self, price: Price) -> Price:
        return self.grid.nearest(price)

    def half_spread(self) -> Price:
        """How far a calm market maker quotes from the middle. It is over half a tick."""
        calm = self.memory.fast_average * self.activity.half_spread_bp // BP
        minimum = self.grid.ticks.at(self.listing.references.dynamic) * 6 // 10
        return calm if calm > minimum else minimum

    def clip(self, times: int = 1) -> int:
        """A random order size of about `times` ordinary orders, rounded as a person would."""
        price = max(self.memory.fast_average, PENNY_TICKS * self.grid.ticks.at(0))
        shares = self.rng.skewed(times * self.activity.clip_cents * CENT // price)
        step = 10 ** max(len(str(shares)) - 2, 0)  # Keep two significant digits.
        return self.in_lots(shares // step * step)

    def in_lots(self, shares: int) -> int:
        return whole_lots(self.state, self.listing, shares)

    def enter(
        self, firm: str, side: Side, size: int, price: Price | None, tif: TimeInForce, **terms: Any
    ) -> int | None:
        """Send an order, and return its ID if it is still open. No price means a market order."""
        member = self.members[firm]
        terms.setdefault("type", OrderType.MARKET if price is None else OrderType.LIMIT)
        order = NewOrder(
            owner=member.owner(),
            symbol=self.listing.symbol,
            side=side,
            size=size,
            account=member.account,
            price=None if price is None else self.grid.nearest(price),
            tif=tif,
            **terms,
        )
        for event in self.send(order):
            if type(event) is OrderAccepted and event.order.id in self.state.orders:
                return event.order.id
        return None

    def enter_ioc(self, firm: str, side: Side, size: int, price: Price) -> None:
        self.enter(firm, side, size, price, TimeInForce.IOC)

    def enter_resting(self, firm: str, side: Side, size: int, price: Price | None) -> None:
        """Send a DAY order, and count it towards `MAX_RESTING`."""
        self._make_room(self.memory.resting, MAX_RESTING)
        if order_id := self.enter(firm, side, size, price, TimeInForce.DAY):
            self.memory.resting.append(order_id)

    def enter_waiting(
        self, firm: str, side: Side, size: int, price: Price | None, tif: TimeInForce, **terms: Any
    ) -> None:
        """Send an order that may wait for a long time, and count it towards `MAX_WAITING`."""
        self._make_room(self.memory.waiting, MAX_WAITING)
        if order_id := self.enter(firm, side, size, price, tif, **terms):
            self.memory.waiting.append(order_id)

    def reprice(self, order: Order, price: Price) -> None:
        self.send(
            AmendOrder(owner=order.owner, symbol=order.symbol, order_id=order.id, price=price)
        )

    def cancel(self, order: Order) -> None:
        self.send(CancelOrder(owner=order.owner, symbol=order.symbol, order_id=order.id))

    def _make_room(self, order_ids: list[int], limit: int) -> None:
        """If the list is full, forget the orders that have ended, or else cancel the oldest."""
        if len(order_ids) >= limit:
            order_ids[:] = [order_id for order_id in order_ids if order_id in self.state.orders]
        if len(order_ids) >= limit:
            self.cancel(self.state.orders[order_ids.pop(0)])
