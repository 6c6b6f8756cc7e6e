"""A stream of commands: 55% resting limits, 35% cancels, 5% amendments and 5% marketable orders."""

import random
from collections.abc import Sequence
from typing import Any

from benchmarks.markets import CLOSE, order
from engine.model.firms import Member
from engine.model.orders import Order, Side
from engine.model.prices import CENT
from engine.model.requests import AmendOrder, CancelOrder, NewOrder
from engine.state.state import State

DEPTH = 100
"""How many ticks the orders spread over, on each side of the middle."""
_MIX = ["rest"] * 11 + ["cancel"] * 7 + ["amend", "take"]


class Flow:
    """Draws seeded commands. Apply each before the next is drawn, so cancels name live orders."""

    def __init__(self, state: State, members: Sequence[Member], depth: int = DEPTH) -> None:
        self._state = state
        self._members = members
        self._depth = depth
        self._rng = random.Random(1)
        self._symbols = list(state.listings)
        self._entered = [resting.id for resting in state.orders.values() if resting.price]

    def draw(self) -> NewOrder | CancelOrder | AmendOrder:
        kind = self._rng.choice(_MIX)
        if kind in ("rest", "take") or (old := self._any_live()) is None:
            return self.new(marketable=kind == "take")
        named: dict[str, Any] = {"owner": old.owner, "symbol": old.symbol, "order_id": old.id}
        if kind == "cancel" or (price := self._price(old.side) * CENT) == old.price:
            return CancelOrder(**named, at=self._state.now)
        self._entered.append(old.id)
        return AmendOrder(**named, price=price, at=self._state.now)

    def new(self, *, marketable: bool = False) -> NewOrder:
        rng, state = self._rng, self._state
        side, size = rng.choice((Side.BUY, Side.SELL)), rng.randint(1, 10) * 100
        cents = self._price(side) if not marketable else CLOSE + side.sign * self._depth
        self._entered.append(state.last_order + 1)
        return order(
            rng.choice(self._members), rng.choice(self._symbols), side, size, cents, at=state.now
        )

    def _price(self, side: Side) -> int:
        return CLOSE - side.sign * self._rng.randint(1, self._depth)

    def _any_live(self) -> Order | None:
        """Take a random live order out of the list of those entered, and return it."""
        entered = self._entered
        while entered:
            at = self._rng.randrange(len(entered))
            entered[at], entered[-1] = entered[-1], entered[at]
            if live := self._state.orders.get(entered.pop()):
                return live
        return None
