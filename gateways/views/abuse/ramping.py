"""Ramping: one firm's run of aggressive orders carries the price unusually far.

A run that is half as strong is enough if the firm then trades back at the new prices.
"""

from collections import defaultdict, deque
from dataclasses import dataclass, field
from functools import partial
from itertools import islice
from math import inf, sqrt
from typing import NamedTuple

from engine.model.orders import Side
from engine.model.prices import BP, Price, readable
from engine.model.reference.profile import RampingThresholds
from engine.model.times import MINUTE, SECOND, Instant
from engine.model.trades.trade import Trade
from gateways.api.alerts import MAX_LINKS, Alert, AlertKind, Evidence, Severity
from gateways.views.abuse import wording
from gateways.views.abuse.activity import BAR, Activity, Match
from gateways.views.detectors import RaiseAlert

_MAX_PUSHES = 200
_MAX_LINKS_OF_PUSH = 20
_MORE_STEPS = 2
"""How many more steps a slow run needs, or a small one in an instrument that nobody else trades."""
_RUSH_PERCENT, _LEAST_SCALE = 90, 1 / 3
"""A run of many steps with this share of the volume is set against as little as this of a bar."""
_SAME_PUSH = 10 * SECOND
_SWEEP_PERCENT = 70
"""A run with more of its shares than this in one order is a sweep, and not a ramp."""
_NEWS_LASTS, _NEWS_TIMES = 5 * MINUTE, 3
"""A run that begins this soon after News, or before it, needs this many times the size."""
_PROMPT = 2 * MINUTE
_REVERSED_PERCENT = 50
"""How much of a run's shares the firm must trade back for the run to count as reversed."""


@dataclass(slots=True)
class _Push:
    """One aggressive order, with any that follow it at once and at the same price."""

    at: Instant
    before: Price
    price: Price
    taken_before: int
    """The shares that all aggressors on this side had traded before it."""
    usual_range: float
    depth: int
    """The visible shares that it could have taken."""
    order: int = 0
    has_cleared: bool = False
    """Whether it took the whole of the last order that it met."""
    has_undone: bool = False
    """Whether it has been set against one of the firm's pushes in the other direction."""
    shares: int = 0
    trades: list[Trade] = field(default_factory=list)


class _Tally(NamedTuple):
    """The totals of a firm's pushes, from one of them to the latest."""

    lasted: int
    steps: int
    cleared: int
    shares: int
    taken: int
    """The shares that all aggressors on the side traded in that time."""


@dataclass(slots=True)
class _Run:
    """The pushes that make a ramp, or half of one, and the trades that have reversed them."""

    pushes: list[_Push]
    steps: int
    shares: int
    taken: int
    needed: float
    """The least move that raises an alert with no reversal."""
    since: Instant
    reversed_shares: int = 0
    reversals: list[Trade] = field(default_factory=list)
    is_reported: bool = False

    @property
    def move(self) -> int:
        return abs(self.pushes[-1].price - self.pushes[0].before)


class Ramping:
    """Watches one instrument for ramping."""

    def __init__(
        self, activity: Activity, limits: RampingThresholds, raise_alert: RaiseAlert
    ) -> None:
        self._activity = activity
        self._limits = limits
        self._raise_alert = raise_alert
        self._pushes: defaultdict[tuple[str, Side], deque[_Push]] = defaultdict(
            lambda: deque(maxlen=_MAX_PUSHES)
        )
        self._runs: dict[tuple[str, Side], _Run] = {}

    def traded(self, trade: Trade, match: Match | None) -> None:
        if self._runs and trade.buyer.owner.firm != trade.seller.owner.firm:
            for side in Side:
                self._note_reversal(trade, side)
        if match and match.incoming and match.resting and not match.incoming.algorithm:
            pushes = self._pushes[match.aggressor, match.side]
            self._add(pushes, match)
            _undo(self._pushes[match.aggressor, match.side.opposite], pushes[-1])
            if len(pushes) > 1 and (trade.price - pushes[-2].price) * match.side.sign > 0:
                self._examine(trade.at, match.aggressor, match.side, pushes)

    def _add(self, pushes: deque[_Push], match: Match) -> None:
        trade, activity = match.trade, self._activity
        order = trade.party(match.side).order
        push = pushes[-1] if pushes else None
        if push is None or not (
            push.order == order or (push.price == trade.price and trade.at - push.at < _SAME_PUSH)
        ):
            taken = activity.taken[match.side] - trade.size
            depth = activity.depth[match.side.opposite]
            push = _Push(trade.at, match.before, trade.price, taken, activity.usual_range, depth)
            pushes.append(push)
        push.order, push.price = order, trade.price
        push.has_cleared = match.resting is not None and trade.size == match.resting.leaves
        push.shares += trade.size
        if len(push.trades) < _MAX_LINKS_OF_PUSH:
            push.trades.append(trade)
        while pushes[0].at < trade.at - self._limits.seconds * SECOND:
            pushes.popleft()

    def _examine(self, at: Instant, firm: str, side: Side, pushes: deque[_Push]) -> None:
        if self._is_returning(at, side, pushes[-1].price):
            return
        if (run := self._strongest_run(at, firm, side, pushes)) is None:
            return
        earlier = self._runs.get((firm, side))
        if earlier and earlier.is_reported and self._is_recent(at, earlier):
            if run.move < max(run.needed, earlier.move):
                return
            run.since, run.is_reported = earlier.since, True
        self._runs[firm, side] = run
        if run.move >= run.needed:
            self._report(at, firm, side, run)

    def _is_recent(self, at: Instant, run: _Run) -> bool:
        return at - run.pushes[-1].at <= self._limits.seconds * SECOND

    def _is_returning(self, at: Instant, side: Side, price: Price) -> bool:
        """Whether a price is only on its way back from a reported ramp in the other direction."""
        return any(
            run.is_reported
            and self._is_recent(at, run)
            and (price - run.pushes[0].before) * side.sign < run.needed
            for (_, way), run in self._runs.items()
            if way is not side
        )

    def _strongest_run(
        self, at: Instant, firm: str, side: Side, pushes: deque[_Push]
    ) -> _Run | None:
        """Return the steepest move up to the latest push, if it is at least half of a ramp."""
        limits, sign, all_taken = self._limits, side.sign, self._activity.taken[side]
        price = later = pushes[-1].price
        least_move = price * limits.move_bp // (2 * BP)
        strongest, best = (False, 0.0), None
        shares, largest, cleared, steps = 0, 0, 0, 1
        for length, push in enumerate(reversed(pushes), 1):
            shares, largest = shares + push.shares, max(largest, push.shares)
            cleared += push.has_cleared
            if (later - push.price) * sign > 0:
                steps, later = steps + 1, push.price
            move, taken = (price - push.before) * sign, all_taken - push.taken_before
            least_shares = taken * limits.volume_percent / 100
            if length > limits.steps and 2 * shares < least_shares:
                break
            is_sweep = largest * 100 > shares * _SWEEP_PERCENT
            if move < least_move or steps < limits.steps or shares < least_shares or is_sweep:
                continue
            needed = self._needed(firm, push, _Tally(at - push.at, steps, cleared, shares, taken))
            strength = move >= needed, move / max(_in_bars(at - push.at), 1)
            if 2 * move >= needed and strength >= strongest:
                strongest, best = strength, (length, steps, shares, taken, needed)
        if best is None:
            return None
        run = list(islice(pushes, len(pushes) - best[0], None))
        return _Run(run, *best[1:], since=run[0].at)

    def _needed(self, firm: str, first: _Push, tally: _Tally) -> float:
        """Return the move that makes a run a ramp, which is infinite if the run is too slight."""
        limits, bars = self._limits, _in_bars(tally.lasted)
        has_more_steps = tally.steps >= limits.steps + _MORE_STEPS
        is_rush = (
            tally.steps >= 2 * limits.steps and tally.shares * 100 >= tally.taken * _RUSH_PERCENT
        )
        scale = max(bars, _LEAST_SCALE if is_rush else 1)
        # A run that alone clears the book, price by price, made the move whatever its size.
        is_alone = tally.shares == tally.taken and has_more_steps and tally.cleared >= tally.steps
        if bars > 1 and not has_more_steps:
            return inf
        if not self._is_large(firm, first, tally.shares, scale, is_alone):
            return inf
        usual = first.usual_range * scale * limits.usual_move_percent / 100
        usual = usual or limits.move_bp * bars / BP
        return self._activity.unusual_move(first.before, limits.move_bp, usual)

    def _is_large(self, firm: str, first: _Push, shares: int, scale: float, is_alone: bool) -> bool:
        """Whether a run is large for the usual volume or, where others hardly trade, the book."""
        activity = self._activity
        part, usual_trade = activity.adv_part(self._limits.adv_bp), activity.usual_trade(firm)
        if first.at - activity.news_at <= _NEWS_LASTS:
            return shares >= part * max(scale, 1) * _NEWS_TIMES or (is_alone and not usual_trade)
        if shares >= part * scale:
            return True
        if usual_trade:
            return shares >= max(first.depth, self._limits.usual_trades * usual_trade)
        return is_alone or (2 * shares >= first.depth and not activity.is_negligible(shares))

    def _note_reversal(self, trade: Trade, side: Side) -> None:
        """Count a trade that undoes a firm's run, at a price that the run has improved."""
        firm = trade.party(side.opposite).owner.firm
        if (run := self._runs.get((firm, side))) is None:
            return
        gain = (trade.price - run.pushes[0].before) * side.sign
        if not self._is_recent(trade.at, run) or not (run.is_reported or _is_prompt(trade.at, run)):
            del self._runs[firm, side]
        elif gain > 0 and len(run.reversals) < MAX_LINKS:
            run.reversed_shares += trade.size
            run.reversals.append(trade)
            if _is_reversed(run):
                self._report(trade.at, firm, side, run)

    def _report(self, at: Instant, firm: str, side: Side, run: _Run) -> None:
        run.is_reported = True
        limits, first, last = self._limits, run.pushes[0], run.pushes[-1]
        size = partial(self._activity.size_text, bare=True)
        text = (
            f"{firm} {wording.TRADED[side]} {size(run.shares)} in {run.steps} steps over "
            f"{wording.duration_text(last.at - first.at)}, and moved the price "
            f"{wording.DIRECTION[side]} {run.move / first.before:.2%}, "
            f"from {readable(first.before)} to {readable(last.price)}"
        )
        needed = run.needed
        if is_reversed := _is_reversed(run):
            text += f". It then {wording.TRADED[side.opposite]} {size(run.reversed_shares)}"
            needed /= 2
        evidence = (
            wording.percent("Moved the price", run.move, first.before, 100 * needed / first.before),
            Evidence("Steps in price", run.steps, threshold=limits.steps),
            wording.shares(wording.TRADED[side].title(), run.shares),
            wording.percent(
                f"Of all aggressive {side}ing", run.shares, run.taken, limits.volume_percent
            ),
            *wording.of_adv(run.shares, self._activity.adv),
            wording.seconds("Lasted", last.at - first.at),
            wording.shares(f"Then {wording.TRADED[side.opposite]}", run.reversed_shares),
        )
        trades = [trade for push in run.pushes for trade in push.trades]
        orders = [trade.party(side).order for trade in trades]
        orders += (trade.party(side.opposite).order for trade in run.reversals)
        self._raise_alert(
            Alert(
                0,
                at,
                AlertKind.RAMPING,
                text,
                self._activity.symbol,
                firm=firm,
                severity=Severity.HIGH if is_reversed else Severity.MEDIUM,
                since=run.since,
                evidence=evidence,
                orders=wording.links(orders),
                trades=wording.links(trade.id for trade in (*trades, *run.reversals)),
            )
        )


def _undo(opposite: deque[_Push], push: _Push) -> None:
    """Forget a firm's latest push once it takes as many shares back, so a bounce makes no run."""
    if opposite and not push.has_undone and push.shares >= opposite[-1].shares:
        push.has_undone = True
        opposite.pop()


def _in_bars(duration: int) -> float:
    """Return how many times a bar's range a random walk covers in this time."""
    return sqrt(duration / BAR)


def _is_prompt(at: Instant, run: _Run) -> bool:
    """Whether little more time has passed since a run than it took."""
    ended = run.pushes[-1].at
    return at - ended <= _PROMPT + ended - run.since


def _is_reversed(run: _Run) -> bool:
    return run.reversed_shares * 100 >= run.shares * _REVERSED_PERCENT
