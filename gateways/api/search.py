"""Finding orders and trades by words. Each word must begin one of a row's own."""

import asyncio
from collections.abc import Callable, Sequence
from typing import TypeVar

from engine.model.ids import order_id, order_number, trade_id, trade_number
from engine.model.orders import Order
from engine.model.prices import price_text
from engine.model.trades.trade import Trade

T = TypeVar("T")

MAX_FOUND = 1_000
_SLICE = 2_000


class Search:
    def __init__(self, text: str) -> None:
        words = text.replace(",", "").split()
        self._orders = {order_number(word) for word in words} - {0}
        self._trades = {trade_number(word) for word in words} - {0}
        ids = {*map(order_id, self._orders), *map(trade_id, self._trades)}
        self._words = [f" {word.casefold()}" for word in words if word not in ids]

    def order(self, order: Order) -> bool:
        if self._trades or self._orders - {order.id}:
            return False
        owner, state = order.owner, f"open {order.place}" if order.live else order.status
        return self._has(
            f" {order.symbol} {owner.firm} {owner.trader} {owner.login} {order.side} {state}"
            f" {order.type} {order.tif} {order.client_id} {price_text(order.price or 0)}"
        )

    def trade(self, trade: Trade) -> bool:
        buyer, seller = trade.buyer, trade.seller
        if self._trades - {trade.id, trade.print_id} or self._orders - {buyer.order, seller.order}:
            return False
        return self._has(
            f" {trade.symbol} {buyer.owner.firm} {seller.owner.firm} {trade.type} {trade.status}"
            f" {price_text(trade.price)}"
        )

    def _has(self, text: str) -> bool:
        folded = text.casefold()
        return all(word in folded for word in self._words)


async def newest_matches(rows: Sequence[T], wanted: Callable[[T], bool]) -> list[T]:
    """The last `MAX_FOUND`, in their order. A long search lets the market run meanwhile."""
    found: list[T] = []
    for stop in range(len(rows), 0, -_SLICE):
        found[:0] = filter(wanted, rows[max(stop - _SLICE, 0) : stop])
        if len(found) >= MAX_FOUND:
            break
        await asyncio.sleep(0)
    return found[-MAX_FOUND:]
