"""Searching orders, trades, News and alerts by the words that a user types."""

import asyncio
from collections.abc import Callable, Sequence
from typing import TypeVar

from engine.model.ids import order_id, order_number, parent_id, trade_id, trade_number
from engine.model.operations.news import News
from engine.model.orders import Order
from engine.model.parents import Parent
from engine.model.prices import price_text
from engine.model.trades.trade import Trade
from gateways.api.alerts import Alert

T = TypeVar("T")

MAX_FOUND = 1_000
_ROWS_PER_YIELD = 500


class Search:
    """A query, which a row matches if it matches every word.

    A word that is an order ID or a trade ID must be one of the row's IDs. Any other word must be
    the start of one of the row's values, such as its symbol, firm or status, in either case.
    An account, or a parent order's ID, matches only in full, so that a price does not match one.
    """

    def __init__(self, text: str) -> None:
        self._typed = words = text.replace(",", "").split()
        self._order_ids = {order_number(word) for word in words} - {0}
        self._trade_ids = {trade_number(word) for word in words} - {0}
        ids = {*map(order_id, self._order_ids), *map(trade_id, self._trade_ids)}
        # The leading space makes a word match only at the start of a value.
        self._words = [f" {word.casefold()}" for word in words if word not in ids]

    def order(self, order: Order) -> bool:
        """Whether the order matches the query."""
        if self._trade_ids or self._order_ids - {order.id}:
            return False
        owner = order.owner
        state = f"open {order.place}" if order.live else order.status
        return self._has_every_word(
            f" {order.symbol} {owner.firm} {owner.trader} {owner.login} {order.side} {state}"
            f" {order.type} {order.tif} {order.client_id} {price_text(order.price or 0)}"
            + self._if_typed(order.account, parent_id(order.parent) if order.parent else "")
        )

    def parent(self, parent: Parent) -> bool:
        """Whether the parent order matches the query."""
        return not (self._order_ids or self._trade_ids) and self._has_every_word(
            f" {parent.symbol} {parent.owner.firm} {parent.side} {parent.status}"
            f" {parent.tactic.algo}" + self._if_typed(parent.account, parent_id(parent.id))
        )

    def trade(self, trade: Trade) -> bool:
        """Whether the trade matches the query."""
        buyer, seller = trade.buyer, trade.seller
        if self._trade_ids - {trade.id, trade.print_id} or self._order_ids - {
            buyer.order,
            seller.order,
        }:
            return False
        return self._has_every_word(
            f" {trade.symbol} {buyer.owner.firm} {seller.owner.firm} {trade.type} {trade.status}"
            f" {price_text(trade.price)}" + self._if_typed(buyer.account, seller.account)
        )

    def news(self, news: News) -> bool:
        """Whether the announcement matches the query. A word may be anywhere in its text."""
        return self._is_in_text(" ".join([*news.symbols, news.headline, news.text]))

    def alert(self, alert: Alert) -> bool:
        """Whether the alert matches the query. A word may be anywhere in its text."""
        ids = f"{order_id(alert.order)} {trade_id(alert.trade)}"
        return self._is_in_text(f"{alert.symbol} {alert.kind} {alert.text} {ids}")

    def _if_typed(self, *values: str) -> str:
        return "".join(f" {value}" for value in values if value in self._typed)

    def _is_in_text(self, text: str) -> bool:
        folded = text.replace(",", "").casefold()
        return all(word.casefold() in folded for word in self._typed)

    def _has_every_word(self, text: str) -> bool:
        folded = text.casefold()
        return all(word in folded for word in self._words)


async def newest_matches(
    rows: Sequence[T], wanted: Callable[[T], bool], limit: int = MAX_FOUND
) -> list[T]:
    """Returns the last `limit` rows that are wanted, in their original order.

    The search yields to the event loop between batches of rows, so that the market keeps running.
    """
    found: list[T] = []
    for stop in range(len(rows), 0, -_ROWS_PER_YIELD):
        found[:0] = filter(wanted, rows[max(stop - _ROWS_PER_YIELD, 0) : stop])
        if len(found) >= limit:
            break
        await asyncio.sleep(0)
    return found[-limit:]
