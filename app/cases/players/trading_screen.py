"""One instrument as a simulated trader sees it: level 1, the tape, the News and its own orders.

A trader reads the market only through this class, which has no depth and no fair price.
"""

from app.cases.marking.valuation import unwinding_cost
from app.cases.players.turn import Turn
from app.crowd.pricing import PriceGrid, breaker_price
from engine.model.breakers import breach_of
from engine.model.events import Printed
from engine.model.orders import Order, OrderType, Side, TimeInForce
from engine.model.parent_defaults import arrival_price
from engine.model.prices import BP, Price
from engine.model.requests import AmendOrder, CancelOrder, NewOrder
from engine.model.sessions import CALLS, Session
from engine.model.times import Instant
from engine.model.trades.positions import Position

_USUAL_COST_BP = 20
"""What a trader expects unwinding to cost in a market with no crowd."""


class TradingScreen:
    """In its methods, `parent` is the ID of a client order, or 0 for the firm's own orders."""

    def __init__(self, turn: Turn, symbol: str) -> None:
        self._turn, self._market = turn, turn.round.market
        self._state, self._member = self._market.state, turn.seat.member
        self.symbol = symbol
        self.listing = self._state.listings[symbol]

    @property
    def is_continuous(self) -> bool:
        return self.listing.session is Session.CONTINUOUS

    @property
    def in_call(self) -> bool:
        return self.listing.session in CALLS

    @property
    def mid(self) -> Price:
        return arrival_price(self.listing)

    def best(self, side: Side) -> Price | None:
        top = self.listing.quote.best(side)
        return top.price if top else None

    def filled(self, parent: int) -> int:
        return self._state.parents[parent].filled

    @property
    def position(self) -> int:
        """The firm's own position, without what it has traded for clients."""
        orders = (one for one in self._turn.seat.orders if one.symbol == self.symbol)
        held = self._state.positions.get((self._member.firm, self.symbol), Position())
        return held.size - sum(one.side.sign * self.filled(one.parent_id) for one in orders)

    @property
    def usual_volume(self) -> int:
        """The whole market's volume on a usual day."""
        crowd = self._market.crowd
        plan = crowd.plan_of(self._state, self.symbol) if crowd else None
        return plan.liquidity.daily_volume if plan else self.listing.instrument.adv or 0

    def cost_per_share(self, shares: int) -> Price:
        """Return what a practised trader expects to pay for trading some shares at once."""
        if (crowd := self._market.crowd) is None:
            return self.mid * _USUAL_COST_BP // BP
        plan, scale = crowd.plan_of(self._state, self.symbol), self._turn.round.scale(self.symbol)
        return unwinding_cost(plan, shares, self.mid, scale) // max(abs(shares), 1)

    def latest_news(self) -> Instant | None:
        """Return the time of the round's latest announcement about the instrument."""
        for event in reversed(self._market.history.news):
            if event.at < self._turn.round.starts_at:
                break
            if self.symbol in event.news.symbols and event.news.reaches(self._member.firm):
                return event.at
        return None

    def price_at(self, at: Instant) -> Price:
        for event in reversed(self._market.history.tapes[self.symbol]):
            if event.at <= at and type(event) is Printed:
                return event.print.price
        return self.listing.statistics.previous_close

    def away(self, price: Price, side: Side, bp: float) -> Price:
        """Return the valid price that is some basis points more aggressive than another."""
        moved = price + round(side.sign * price * bp / BP)
        return PriceGrid(self._state, self.listing).nearest(max(moved, 1))

    def orders(self, side: Side, parent: int = 0) -> list[Order]:
        return [x for x in self._own_orders() if x.side is side and x.parent == parent]

    def cancel(self, side: Side, parent: int = 0) -> None:
        for order in self.orders(side, parent):
            self._cancel(order)

    def rest(self, side: Side, size: int, price: Price, parent: int = 0) -> None:
        """Have one order of about this size at a price. One that is already there keeps its place.

        Outside a call, the order is held back from trading at once.
        """
        far = self.best(side.opposite)
        if not self.in_call and far and (price - far) * side.sign >= 0:
            price = self.listing.ticks.step(far, -side.sign)
        size = self._in_lots(size)
        old = next(iter(self.orders(side, parent)), None)
        if not size or self._meets_own(side, price):
            self.cancel(side, parent)
        elif old is None:
            self._enter(side, size, price, TimeInForce.DAY, parent)
        elif old.price != price or not size * 2 // 3 <= old.leaves <= size:
            owner, total = old.owner, old.filled + size
            self._turn.send(
                AmendOrder(
                    owner=owner, symbol=self.symbol, order_id=old.id, price=price, size=total
                )
            )

    def take(self, side: Side, size: int, limit: Price, parent: int = 0) -> None:
        """Trade at once up to a limit, without tripping a breaker or meeting the firm's orders."""
        far = self.best(side.opposite)
        if not (self.is_continuous and far) or breach_of(self.listing.bands(), far):
            return
        edge = breaker_price(self.listing, side, default=0)
        if edge and (limit - edge) * side.sign >= 0:
            limit = self.listing.ticks.step(edge, -side.sign)
        if (size := self._in_lots(size)) and (limit - far) * side.sign >= 0:
            for order in self._meets_own(side, limit):
                self._cancel(order)
            self._enter(side, size, limit, TimeInForce.IOC, parent)

    def sweep(self, side: Side, size: int, limit: Price | None = None, parent: int = 0) -> None:
        """Send a market order, or one at a client's limit, whatever it may trip."""
        if self.is_continuous and (size := self._in_lots(size)):
            self._enter(side, size, limit, TimeInForce.IOC, parent)

    def _in_lots(self, size: int) -> int:
        lot = self.listing.instrument.lot
        return max(size, 0) // lot * lot

    def _own_orders(self) -> list[Order]:
        return [x for x in self._state.orders_of(self._member.firm) if x.symbol == self.symbol]

    def _meets_own(self, side: Side, price: Price) -> list[Order]:
        return [x for x in self._own_orders() if x.side is not side and x.accepts(price)]

    def _cancel(self, order: Order) -> None:
        self._turn.send(CancelOrder(owner=order.owner, symbol=self.symbol, order_id=order.id))

    def _enter(
        self, side: Side, size: int, price: Price | None, tif: TimeInForce, parent: int
    ) -> None:
        self._turn.send(
            NewOrder(
                owner=self._member.owner(),
                symbol=self.symbol,
                side=side,
                size=size,
                account=self._member.account,
                price=price,
                type=OrderType.MARKET if price is None else OrderType.LIMIT,
                tif=tif,
                parent=parent,
            )
        )
