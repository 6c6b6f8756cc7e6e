"""Divides a parent's shortfall into its parts, by the method that `Part.method` states.

The method uses only what a member sees: its own fills, the best prices before each, the public
tape, and the instrument's usual daily volume. No one can know what the price would have done
without the order, so the line between impact and timing is an estimate. Their sum is exact.

Below, every price is a distance from arrival, and is positive when it is worse for the order.
"""

from collections.abc import Callable, Iterator
from itertools import groupby
from typing import NamedTuple

from engine.model.parents import Parent
from engine.model.prices import CENT
from engine.model.times import Instant
from engine.model.trades.trade import TradeType
from gateways.api.costs import Cost, Costs, Fill, Interruption, Part
from gateways.views.costs.today import part_of_order
from gateways.views.costs.totals import RunningTotals


class _Match(NamedTuple):
    """The fills that one incoming order or one uncrossing made."""

    fills: list[Fill]
    own_share: float
    """The parent's share, from 0 to 1, of the volume that led here from the match before."""


def split_shortfall(
    costs: Costs,
    fills: list[Fill],
    totals: RunningTotals,
    daily_volume: int | None,
    trading_day: int,
    interruptions: list[Interruption],
) -> dict[Part, Cost]:
    """`trading_day` is the length of the day's continuous trading."""
    parent = costs.parent

    def usual_volume(since: Instant, until: Instant) -> float:
        stopped = sum(max(min(x.end, until) - max(x.start, since), 0) for x in interruptions)
        return (daily_volume or 0) * (until - since - stopped) / max(trading_day, 1)

    spread, impact = _spread_and_impact(parent, _matches(parent, fills, totals, usual_volume))
    filled = costs.against_arrival.money if costs.against_arrival else 0
    estimates = {
        Part.SPREAD: spread,
        Part.IMPACT: impact,
        Part.TIMING: filled - spread - impact,
        Part.UNDONE: costs.shortfall.money - filled,
    }
    # Each part is rounded to what is shown of money, and the largest takes up the difference.
    money = {part: round(amount / CENT) * CENT for part, amount in estimates.items()}
    largest = max(money, key=lambda part: abs(estimates[part]))
    money[largest] += costs.shortfall.money - sum(money.values())
    return {part: part_of_order(parent, amount) for part, amount in money.items()}


def _spread_and_impact(parent: Parent, matches: Iterator[_Match]) -> tuple[float, float]:
    sign = parent.side.sign
    spread = impact = 0.0
    last_mid = 0.0
    pushed = 0.0
    """How much of the mid's distance from arrival is the order's own doing."""
    market_half: float | None = None
    """Half the spread, less whatever the order itself has widened it by."""
    for fills, own_share in matches:
        first = fills[0]
        if first.bid and first.offer:
            price, half = (first.bid + first.offer) / 2, (first.offer - first.bid) / 2
            widening = 0.0 if market_half is None else max(half - market_half, 0)
            market_half = paid_half = half - own_share * widening
        else:
            price, half, paid_half = first.price, 0.0, 0.0
        mid = sign * (price - parent.arrival)
        pushed = max(min(pushed + own_share * (mid - last_mid), mid), 0)
        last_mid = mid
        for fill in fills:
            from_mid = sign * (fill.price - price)
            spread += fill.size * max(min(from_mid, paid_half), -half)
            impact += fill.size * (pushed + max(from_mid - paid_half, 0))
    return spread, impact


def _matches(
    parent: Parent,
    fills: list[Fill],
    totals: RunningTotals,
    usual_volume: Callable[[Instant, Instant], float],
) -> Iterator[_Match]:
    """Yields the matches in order.

    A mid is quoted before its match, so the match's shares lead to the next one. An uncrossing's
    price is found by its own shares, so they lead to it.
    """
    position, _ = totals.interval_of(parent)
    at, carried = parent.entered_at, 0
    for _, group in groupby(fills, key=lambda fill: (fill.at, fill.type, fill.bid, fill.offer)):
        together = list(group)
        first, size = together[0], sum(fill.size for fill in together)
        before, after = totals.print_of(first.trade_id)
        uncrossed = first.type is TradeType.UNCROSSING
        own, stop = (carried + size, after) if uncrossed else (carried, before)
        others = max(totals.between(position, stop).volume - own, usual_volume(at, first.at))
        yield _Match(together, own / (own + others) if own else 0.0)
        position, at, carried = stop, first.at, 0 if uncrossed else size
