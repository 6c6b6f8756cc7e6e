"""Cancelling many orders at once, after pausing the algorithms that would replace them."""

import asyncio
from collections.abc import Iterable
from typing import NamedTuple

from engine.model.orders import Order
from engine.model.parents import Parent
from engine.model.requests import ChangeParent, MassCancel, MemberRequest
from engine.model.scopes import covers_listing, covers_order
from engine.model.wording import count, listed
from gateways.api.desk import Reply, TradingDesk
from ui.market.trader_view import TraderView


class Covered(NamedTuple):
    """The open orders that would be cancelled, and the algorithms that would be paused first."""

    orders: list[Order]
    algorithms: list[Parent]

    @classmethod
    def by(cls, request: MassCancel, view: TraderView) -> "Covered":
        own = (order for orders in view.open_orders.values() for order in orders.values())
        return cls(
            [x for x in own if covers_order(request, x, view.listings[x.symbol])],
            [
                parent
                for parent in view.parents.values()
                if parent.is_running
                and covers_listing(request, view.listings[parent.symbol])
                and request.trader in (None, (parent.owner.group, parent.owner.trader))
            ],
        )

    @property
    def empty(self) -> bool:
        return not (self.orders or self.algorithms)

    @property
    def ids(self) -> frozenset[int]:
        """The IDs of what is covered. An algorithm's children come and go, and count as one."""
        parents = frozenset(parent.id for parent in self.algorithms)
        return parents | {order.id for order in self.orders if order.parent not in parents}

    def in_words(self, cancel: str, scope: str, hold: str) -> str:
        """Return a phrase such as "Cancel 2 orders in KRU and hold 1 algorithm"."""
        parts = [f"{cancel} {count(len(self.orders), 'order')} {scope}"]
        if self.algorithms:
            parts.append(f"{hold} {count(len(self.algorithms), 'algorithm')}")
        return listed(parts)

    def pauses(self) -> list[ChangeParent]:
        return [
            ChangeParent(owner=x.owner, symbol=x.symbol, parent_id=x.id, paused=True)
            for x in self.algorithms
        ]


async def send_together(desk: TradingDesk, requests: Iterable[MemberRequest]) -> list[Reply]:
    """Send requests in order, without waiting for one's reply before the next is sent."""
    return await asyncio.gather(*map(desk.send, requests))


async def pause_and_cancel(view: TraderView, request: MassCancel) -> Reply:
    """Send a mass cancel after the pauses that it needs, and return the reply that matters."""
    *paused, cancelled = await send_together(
        view.desk, [*Covered.by(request, view).pauses(), request]
    )
    refused = next((reply for reply in paused if reply.problem), None)
    # A pause is also refused if its parent has just ended, which does no harm.
    return refused if refused and Covered.by(request, view).algorithms else cancelled
