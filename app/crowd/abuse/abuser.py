"""What every pattern of abuse shares: its saved progress, its steps, and the firms that trade."""

from collections.abc import Callable, Collection
from typing import NamedTuple

from msgspec import Struct

from app.crowd.context import Send
from app.crowd.order_sender import OrderSender, simulated_members, unsuspended_members
from app.crowd.pricing import breaker_price, round_size
from app.crowd.seeded_random import SeededRandom
from app.crowd.self_match import could_meet
from engine.model.firms import Member
from engine.model.operations.instructor import Scenario
from engine.model.orders import Order, Side, TimeInForce
from engine.model.prices import BP, Price
from engine.model.requests import AmendOrder
from engine.model.times import Instant
from engine.state.state import State


class Progress(Struct):
    """How far a staged abuse has come. It is saved with the market."""

    step: int = 0
    """The index of the next step."""
    orders: list[int] = []
    """The IDs of the orders that it has left in the book, oldest first. Some may have ended."""
    start_price: Price = 0
    """The price from which the abuser set out to move the market, or 0 until then."""
    position: int = 0
    """The shares that a ramp has built up, and has still to unwind."""
    superseded: bool = False
    """The same abuse has been staged again, so this one only withdraws its orders."""


class Step(NamedTuple):
    wait: int
    """The milliseconds since the step before. In marking the close, those left until the close."""
    act: Callable[[], object]


class Abuser(OrderSender):
    """The abusing firm during one step. The scenario names the firm and its side."""

    def __init__(
        self,
        state: State,
        now: Instant,
        send: Send,
        scenario: Scenario,
        progress: Progress,
        makers: Collection[str],
    ) -> None:
        super().__init__(state, scenario.symbol, send)
        self.side, self.progress = scenario.side, progress
        self.member = next(one for one in simulated_members(state) if one.firm == scenario.firm)
        self.rng = SeededRandom(state.seed, f"abuse {scenario.symbol}", now)
        self._makers = makers

    def best(self, side: Side) -> Price:
        """A side's best price. For an empty side, it is a little behind the last price."""
        if best := self.book.side(side).best:
            return best
        last = self.listing.auction_reference
        other = self.book.side(side.opposite).best or last
        return self.behind(side, min(last, other, key=lambda price: price * side.sign), 10)

    def behind(self, side: Side, price: Price, basis_points: int = 0) -> Price:
        """A less aggressive price, by this many basis points and by at least a tick."""
        moved = self.grid.nearest(price - side.sign * price * basis_points // BP)
        if moved == price:
            moved = self.grid.nearest(self.listing.ticks.step(price, -side.sign))
        return moved

    def front(self, side: Side) -> Price:
        """The price that improves a side's best by a tick, or that best if the spread is a tick."""
        best = self.best(side)
        better = self.behind(side.opposite, best)
        return better if (self.best(side.opposite) - better) * side.sign > 0 else best

    def pushed(self, basis_points: int) -> Price:
        """The start price moved the abuser's way, but short of any breaker, which draws notice."""
        side = self.side
        target = self.behind(side.opposite, self.progress.start_price, basis_points)
        edge = breaker_price(self.listing, side, default=0)
        return self.behind(side, edge) if edge and (target - edge) * side.sign >= 0 else target

    def about(self, shares: int) -> int:
        """A round size within a fifth of this one, so that no two orders need look alike."""
        return round_size(shares * self.rng.between(80, 120) // 100)

    def rest(self, side: Side, size: int, price: Price, member: Member | None = None) -> None:
        """Send a DAY order, the abuser's unless a member is given, and remember it."""
        member = member or self.member
        self._prevent_self_match(member, side, price)
        self.progress.orders.append(self.enter(member, side, size, price))

    def take(self, side: Side, size: int, price: Price, member: Member | None = None) -> None:
        """Send an IOC order, the abuser's unless a member is given."""
        member = member or self.member
        self._prevent_self_match(member, side, price)
        self.enter(member, side, size, price, TimeInForce.IOC)

    def reprice(self, side: Side, price: Price) -> None:
        """Move the remembered orders of one side to a price."""
        for order in self.open_orders(side):
            if order.price != price:
                self._prevent_self_match(self.member, side, price)
                self._send(
                    AmendOrder(
                        owner=order.owner, symbol=order.symbol, order_id=order.id, price=price
                    )
                )

    def open_orders(self, side: Side) -> list[Order]:
        """The remembered orders of one side that are still open, oldest first."""
        orders = map(self.state.orders.get, self.progress.orders)
        return [order for order in orders if order and order.side is side]

    def withdraw(self) -> None:
        """Cancel what is left of every remembered order."""
        while self.progress.orders:
            self.cancel(self.progress.orders.pop())

    def bystander(self) -> Member:
        """An honest firm to take the other side. It is the abuser only if there is no other."""
        others = [one for one in unsuspended_members(self.state) if one.firm != self.member.firm]
        return pick_trader(self.rng, others or [self.member], self._makers)

    def _prevent_self_match(self, member: Member, side: Side, price: Price) -> None:
        """Cancel a firm's orders that its new order would trade with."""
        own = [one for one in self.book.side(side.opposite) if one.owner.firm == member.firm]
        for order in could_meet(own, side, price, rests=False):
            self.cancel(order.id)


def pick_trader(rng: SeededRandom, members: list[Member], makers: Collection[str]) -> Member:
    """Pick a member, and a market maker only if there is no other."""
    return rng.pick([member for member in members if member.firm not in makers] or members)
