"""Counts each firm's orders, amendments, cancels and volume in any period that ends now.

An event costs one append to an array, and a query bisects the arrays.
"""

import asyncio
from array import array
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Callable
from typing import Any

from engine.model import events
from engine.model.orders import Order
from engine.model.reference.profile import MarketDefinition
from engine.model.times import MINUTE, Instant, instant
from engine.model.trades.trade import Trade
from engine.state.state import State
from gateways.api.member_activity import MAX_MINUTES, Dominance, FirmActivity, MemberActivity

DOMINANT_ORDERS = 30
"""The fewest orders with which a firm can dominate an instrument."""
DOMINANT_MULTIPLE = 3
"""A dominant firm has sent half of the orders, and this many times as many as any other firm."""
_SYMBOLS_AT_ONCE = 25


class _Tally:
    """One firm's business in one instrument, oldest first. The first three arrays hold times."""

    __slots__ = "amendments", "cancels", "orders", "trade_ids", "trade_sizes", "trade_times"

    def __init__(self) -> None:
        self.orders, self.amendments, self.cancels = array("q"), array("q"), array("q")
        self.trade_ids, self.trade_times, self.trade_sizes = array("q"), array("q"), array("q")

    def counts(self, since: Instant) -> dict[str, int]:
        return {
            "orders": len(self.orders) - bisect_left(self.orders, since),
            "amendments": len(self.amendments) - bisect_left(self.amendments, since),
            "cancels": len(self.cancels) - bisect_left(self.cancels, since),
            "volume": sum(self.trade_sizes[bisect_left(self.trade_times, since) :]),
        }

    def forget_requests(self, since: Instant) -> None:
        for times in self.orders, self.amendments, self.cancels:
            del times[bisect_left(times, since) :]

    def forget_trades(self, after_id: int) -> None:
        kept = bisect_left(self.trade_ids, after_id + 1)
        del self.trade_ids[kept:], self.trade_times[kept:], self.trade_sizes[kept:]


class MemberTallies:
    """Today's business of every firm in every instrument."""

    def __init__(self, definition: MarketDefinition) -> None:
        self._tallies: dict[str, defaultdict[str, _Tally]] = {
            instrument.symbol: defaultdict(_Tally) for instrument in definition.instruments
        }
        self._revised: set[int] = set()
        self._reopened_at: Instant = 0

    def apply(self, event: events.Event) -> None:
        if handler := _HANDLERS.get(type(event)):
            handler(self, event)

    def reopen(self, at: Instant) -> None:
        """Starts the counts of orders again, once a stored day has been read.

        That reading skips the crowd's quotes. Keeping the rest would inflate the members' shares.
        """
        for tally in self._every_tally():
            tally.forget_requests(0)
            self._reopened_at = at

    def truncate(self, at: Instant, state: State) -> None:
        """Forgets everything from `at` onwards, after a rewind to `state`."""
        self._reopened_at = min(self._reopened_at, at)
        for tally in self._every_tally():
            tally.forget_requests(at)
            tally.forget_trades(state.last_trade)
        for number in self._revised & state.today.trades.keys():
            self._restate(state.today.trades[number])

    async def activity(
        self, state: State, now: Instant, symbol: str, minutes: int | None
    ) -> MemberActivity:
        """Returns the figures of the last `minutes` or of today, for a symbol or ("") the market.

        The market takes turns between instruments, so a long list does not stall it.
        """
        since = instant(state.day)
        if minutes is not None:
            since = max(since, now - max(1, min(minutes, MAX_MINUTES)) * MINUTE)
        totals: dict[str, Counter[str]] = {m.firm: Counter() for m in state.members.values()}
        dominance: defaultdict[str, list[Dominance]] = defaultdict(list)
        first_order = now
        for index, name in enumerate([symbol] if symbol else list(state.listings), 1):
            tallies = self._tallies[name]
            counts = {firm: tally.counts(since) for firm, tally in tallies.items()}
            first_order = min([first_order, *(x.orders[0] for x in tallies.values() if x.orders)])
            if found := _dominance(name, {firm: own["orders"] for firm, own in counts.items()}):
                dominance[found[0]].append(found[1])
            mark = state.listings[name].statistics.mark
            for firm, total in totals.items():
                if held := state.positions.get((firm, name)):
                    total.update(position=held.size, position_value=held.size * mark)
                if own := counts.get(firm):
                    total.update(own)
            if index % _SYMBOLS_AT_ONCE == 0:
                await asyncio.sleep(0)
        firms = [
            FirmActivity(
                firm=firm,
                orders=total["orders"],
                amendments=total["amendments"],
                cancels=total["cancels"],
                volume=total["volume"],
                position=total["position"] if symbol else None,
                position_value=total["position_value"],
                dominance=max(dominance[firm], key=lambda most: most.orders, default=None),
            )
            for firm, total in totals.items()
        ]
        reopened = self._reopened_at > since
        return MemberActivity(
            symbol=symbol,
            since=since,
            until=now,
            # A rate for the day is not spread over the night before the first order.
            orders_since=max(since, self._reopened_at)
            if reopened or minutes is not None
            else first_order,
            reopened=reopened,
            firms=sorted(firms, key=lambda firm: -firm.orders),
            orders=sum(firm.orders for firm in firms),
            volume=sum(firm.volume for firm in firms),
        )

    def _every_tally(self) -> list[_Tally]:
        return [tally for firms in self._tallies.values() for tally in firms.values()]

    def _tally_of(self, order: Order) -> _Tally:
        return self._tallies[order.symbol][order.owner.firm]

    def _on_entered(self, event: events.OrderAccepted) -> None:
        self._tally_of(event.order).orders.append(event.at)

    def _on_rejected(self, event: events.OrderRejected) -> None:
        if event.order.symbol in self._tallies:
            self._tally_of(event.order).orders.append(event.at)

    def _on_amended(self, event: events.OrderAmended) -> None:
        if not event.by_operations:
            self._tally_of(event.order).amendments.append(event.at)

    def _on_cancelled(self, event: events.OrderCancelled) -> None:
        if not event.by_operations:
            self._tally_of(event.order).cancels.append(event.at)

    def _on_traded(self, event: events.Traded) -> None:
        trade = event.trade
        if trade.on_book:
            for party in trade.buyer, trade.seller:
                tally = self._tallies[trade.symbol][party.owner.firm]
                tally.trade_ids.append(trade.id)
                tally.trade_times.append(trade.at)
                tally.trade_sizes.append(trade.size)

    def _on_trade_changed(self, event: events.TradeChanged) -> None:
        if event.trade.on_book:
            self._revised.add(event.trade.id)
            self._restate(event.trade)

    def _restate(self, trade: Trade) -> None:
        for party in trade.buyer, trade.seller:
            tally = self._tallies[trade.symbol][party.owner.firm]
            ids = tally.trade_ids
            for index in range(bisect_left(ids, trade.id), bisect_left(ids, trade.id + 1)):
                tally.trade_sizes[index] = trade.size if trade.live else 0

    def _on_day_started(self, event: events.DayStarted) -> None:
        for firms in self._tallies.values():
            firms.clear()
        self._revised.clear()
        self._reopened_at = 0


def _dominance(symbol: str, orders: dict[str, int]) -> tuple[str, Dominance] | None:
    """Returns the firm that dominates an instrument, if any does, given each firm's orders."""
    most, runner_up = [*sorted(orders.values(), reverse=True), 0, 0][:2]
    total = sum(orders.values())
    if most < max(DOMINANT_ORDERS, DOMINANT_MULTIPLE * runner_up, total / 2):
        return None
    return max(orders, key=orders.__getitem__), Dominance(symbol, most, total)


_HANDLERS: dict[type, Callable[[MemberTallies, Any], None]] = {
    events.OrderAccepted: MemberTallies._on_entered,
    events.OrderRejected: MemberTallies._on_rejected,
    events.OrderAmended: MemberTallies._on_amended,
    events.OrderCancelled: MemberTallies._on_cancelled,
    events.Traded: MemberTallies._on_traded,
    events.TradeChanged: MemberTallies._on_trade_changed,
    events.DayStarted: MemberTallies._on_day_started,
}
