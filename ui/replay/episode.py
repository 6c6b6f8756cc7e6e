"""Finds a target in its day: the moment, the period to frame, and what to highlight."""

from collections import Counter
from datetime import date
from typing import NamedTuple

from engine.model.ids import order_id, trade_id
from engine.model.times import MINUTE, SECOND, Instant, date_of
from engine.model.trades.trade import Trade
from gateways.api.desk import UnansweredError
from gateways.api.replay import BookChange, ReplayDesk, ReplayTrade
from ui.replay.recording import Moment, Recording, moment_of
from ui.replay.target import Target

Period = tuple[float, float]

_USUAL_PERIOD = 15 * MINUTE
_LEAST_MARGIN = 40 * SECOND
"""The least time that is shown on each side of an episode."""


class Highlight(NamedTuple):
    """The firm that is highlighted, and the orders and trades that are marked."""

    firm: str = ""
    orders: frozenset[int] = frozenset()
    trades: frozenset[int] = frozenset()

    def marks(self, trade: Trade) -> bool:
        orders = trade.buyer.order, trade.seller.order
        return trade.id in self.trades or not self.orders.isdisjoint(orders)


class Episode(NamedTuple):
    recording: Recording
    moment: Moment
    period: Period
    highlight: Highlight


async def read_episode(desk: ReplayDesk, target: Target, *known: Recording | None) -> Episode:
    """Read a target's day, or bring one of the `known` recordings up to date if it is that day.

    Raises UnansweredError, with a sentence for the user, if the target is not retained.
    """
    if (target.order or target.trade) and not (target.symbol and target.at):
        target = await _located(desk, target)
    days = await desk.replay_days()
    at = target.at or (target.alert.at if target.alert else None)
    day = days[-1] if at is None else _day_of(at, days)
    same = (x for x in known if x is not None and (x.symbol, x.day) == (target.symbol, day))
    recording = next(same, None) or Recording(target.symbol, day)
    await recording.read(desk)
    return _episode_in(recording, target)


async def _located(desk: ReplayDesk, target: Target) -> Target:
    found = await desk.locate(target.order, target.trade)
    if found is None:
        name = order_id(target.order) if target.order else trade_id(target.trade)
        raise UnansweredError(f"{name} is not in the days that are kept for replay.")
    return target._replace(
        symbol=found.symbol, at=target.at or found.at, firm=target.firm or found.firm
    )


def _day_of(at: Instant, days: list[date]) -> date:
    """Return the market day that holds a time. A weekend is part of Friday."""
    earlier = [day for day in days if day <= date_of(at)]
    if not earlier:
        raise UnansweredError(f"Replay is kept from {day_text(days[0])} onwards.")
    return earlier[-1]


def day_text(day: date) -> str:
    return f"{day:%a} {day.day} {day:%b %Y}"


def _episode_in(recording: Recording, target: Target) -> Episode:
    alert = target.alert
    made = recording.trade(target.trade) if target.trade else None
    orders = {target.order, *(alert.orders if alert else ())} - {0}
    trades = {made.trade.id if made else 0, *(alert.trades if alert else ())} - {0}
    changes = recording.changes_of(orders)
    own = [x for x in changes if x.order == target.order and x.at == target.at]
    if own:
        moment = moment_of(own[min(target.occurrence, len(own) - 1)])
    elif made:
        moment = moment_of(made)
    elif target.at is None and changes:
        moment = _fullest(changes)
    else:
        at = target.at or (alert.at if alert else recording.span[1])
        moment = recording.settled(Moment(min(at, recording.until)))
    if alert and alert.since:
        period = _around(min(alert.since, moment.at), max(alert.period[1], moment.at))
    elif orders or trades:
        near = [x.at for x in changes if abs(x.at - moment.at) < _USUAL_PERIOD]
        period = _around(min([moment.at, *near]), max([moment.at, *near]))
    else:
        start, end = recording.span
        last = max(min(moment.at + _USUAL_PERIOD / 2, end), moment.at) + _USUAL_PERIOD / 50
        period = max(last - _USUAL_PERIOD, min(start, moment.at - MINUTE)), last
    firm = target.firm
    if not (firm or alert):
        firm = changes[0].firm if changes else _aggressor(made) if made else ""
    highlight = Highlight(firm, frozenset(orders), frozenset(trades))
    return Episode(recording, moment, period, highlight)


def _aggressor(made: ReplayTrade) -> str:
    return made.trade.party(made.aggressor).owner.firm if made.aggressor else ""


def _around(first: Instant, last: Instant) -> Period:
    margin = max(_LEAST_MARGIN, (last - first) / 4)
    return first - margin, last + margin


def _fullest(changes: list[BookChange]) -> Moment:
    """Return the first moment at which some orders had the most shares open."""
    leaves: Counter[int] = Counter()
    totals: dict[Moment, int] = {}
    for change in changes:
        leaves[change.order] = change.leaves
        totals[moment_of(change)] = leaves.total()
    return max(totals, key=totals.__getitem__)
