"""What the crowd remembers about an instrument, and what it can do there in one move."""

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
_MARKET, _LIMIT = OrderType.MARKET, OrderType.LIMIT
MAX_RESTING = 24
MAX_WAITING = 16
PENNY_TICKS = 30
"""A share that costs fewer ticks than this is traded in the sizes of one that costs so many."""

Send = Callable[[Command], list[Event]]


class TradingContext(Struct):
    state: State
    now: Instant
    """The state's own time is that of its last command."""
    listing: Listing
    memory: InstrumentMemory
    config: CrowdConfig
    activity: Activity
    members: dict[str, Member]
    rng: SeededRandom
    send: Send
    grid: PriceGrid

    def on_tick(self, price: Price) -> Price:
        return self.grid.nearest(price)

    def half_spread(self) -> Price:
        """A calm market maker's, and at least half a tick."""
        calm = self.memory.fast_average * self.activity.half_spread_bp // BP
        minimum = self.grid.ticks.at(self.listing.references.dynamic) * 6 // 10
        return calm if calm > minimum else minimum

    def clip(self, times: int = 1) -> int:
        """A size that a person might choose: some ordinary orders' worth, rounded."""
        price = max(self.memory.fast_average, PENNY_TICKS * self.grid.ticks.at(0))
        shares = self.rng.skewed(times * self.activity.clip_cents * CENT // price)
        step = 10 ** max(len(str(shares)) - 2, 0)
        return self.in_lots(shares // step * step)

    def in_lots(self, shares: int) -> int:
        return whole_lots(self.state, self.listing, shares)

    def enter(
        self, firm: str, side: Side, size: int, price: Price | None, tif: TimeInForce, **terms: Any
    ) -> int | None:
        """Returns the order's ID if it is still open."""
        member = self.members[firm]
        terms.setdefault("type", _MARKET if price is None else _LIMIT)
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
        self._make_room(self.memory.resting, MAX_RESTING)
        if order_id := self.enter(firm, side, size, price, TimeInForce.DAY):
            self.memory.resting.append(order_id)

    def enter_waiting(
        self, firm: str, side: Side, size: int, price: Price | None, tif: TimeInForce, **terms: Any
    ) -> None:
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
        """The oldest order is withdrawn when the crowd has too many."""
        if len(order_ids) >= limit:
            order_ids[:] = filter(self.state.orders.__contains__, order_ids)
        if len(order_ids) >= limit:
            self.cancel(self.state.orders[order_ids.pop(0)])
