"""Layering and spoofing: large orders on one side, withdrawn once the firm trades on the other.

A *withdrawal* takes shares out of reach: a cancellation, a timed expiry, a cut in size, or a move
well away from the best price. A firm's withdrawals on one side, each soon after the last, make a
*pull*. A new order on that side replaces as many of the pull's shares, so requoting leaves none.
"""

from collections import defaultdict, deque
from dataclasses import dataclass, field

from engine.model.orders import IMMEDIATE, Order, Side
from engine.model.prices import BP
from engine.model.reference.profile import LayeringThresholds
from engine.model.sessions import CALLS
from engine.model.times import MINUTE, SECOND, Instant
from engine.model.trades.trade import Trade
from engine.model.value import Value
from engine.model.wording import count
from gateways.api.alerts import MAX_LINKS, Alert, AlertKind, Evidence, Severity
from gateways.views.abuse import wording
from gateways.views.abuse.activity import NEAR_PRICES, Activity, Match
from gateways.views.detectors import RaiseAlert

_NEAR_TICKS = 10
"""An order within this many ticks of the best price is near it, however large the ticks are."""
_RETREAT_BP, _RETREAT_TICKS = 25, 3
"""The least move away from the best price that withdraws an order."""
_CALL_TIMES = 10
"""How many times the size is needed in an auction call, which gathers far larger orders."""
_QUOTE_TIMES = 2.5
"""How many times its usual quote a firm that keeps replacing two-sided quotes must pull."""
_QUOTE_DECAY = 0.9
_STALE_AFTER, _STALE_TIMES = 5 * MINUTE, 2
"""Orders that have stood this long must be this many times the firm's standing quote."""
_LONE_TIMES = 1.5
"""How many times the part of the depth is needed of one order, on a firm's first occasion."""
_AT_ONCE = 2 * SECOND


class _Fill(Value):
    trade: Trade
    is_passive: bool
    number: int
    """How many trades the instrument had had, with this one."""
    last_order: int
    """The ID of the latest order at the time, which orders events that a paused clock cannot."""


@dataclass(slots=True)
class _Pull:
    at: Instant
    orders: dict[int, Order] = field(default_factory=dict)
    """Each order as it was before its first withdrawal, in the order of withdrawal."""
    shares: dict[int, int] = field(default_factory=dict)
    """The withdrawn shares of each order that no new order has replaced."""
    total: int = 0
    other_side: int = 0
    """The shares that the firm showed on the other side, at the latest withdrawal."""
    remaining: int = 0
    """The shares that the firm still showed on this side then."""
    fills: int = 0
    """How many trades the instrument had had then."""
    near_depth: int | None = None
    is_reported: bool = False

    def add(self, order: Order, shares: int) -> None:
        first, before = self.orders.setdefault(order.id, order), self.shares.get(order.id, 0)
        self.shares[order.id] = min(before + shares, max(first.leaves, order.leaves))
        self.total += self.shares[order.id] - before

    def replace(self, shares: int) -> None:
        """Set new shares against the oldest withdrawals."""
        while shares and self.shares:
            oldest = next(iter(self.shares))
            replaced = min(shares, self.shares[oldest])
            shares, self.total = shares - replaced, self.total - replaced
            self.shares[oldest] -= replaced
            if not self.shares[oldest]:
                del self.shares[oldest], self.orders[oldest]


@dataclass(slots=True)
class _Series:
    """A firm's reported pulls, each soon after the last, which make one alert."""

    since: Instant
    until: Instant = 0
    pulls: int = 0
    orders: tuple[int, ...] = ()
    trades: tuple[int, ...] = ()


class Layering:
    """Watches one instrument for layering and spoofing."""

    def __init__(
        self, activity: Activity, limits: LayeringThresholds, raise_alert: RaiseAlert
    ) -> None:
        self._activity = activity
        self._limits = limits
        self._raise_alert = raise_alert
        self._pulls: dict[tuple[str, Side], _Pull] = {}
        self._usual_quotes: defaultdict[str, float] = defaultdict(float)
        """The most that each firm has lately pulled from a two-sided quote, and then replaced."""
        self._innocent: dict[tuple[str, Side], tuple[Instant, int]] = {}
        """The time and the shares of each firm's latest withdrawals that could mislead nobody."""
        self._fills: defaultdict[tuple[str, Side], deque[_Fill]] = defaultdict(
            lambda: deque(maxlen=MAX_LINKS)
        )
        self._series: dict[str, _Series] = {}
        self._last_order = self._trades = 0

    def entered(self, order: Order) -> None:
        self._last_order = order.id
        key = order.owner.firm, order.side
        if (pull := self._pulls.get(key)) and order.tif not in IMMEDIATE:
            if not pull.is_reported and 4 * pull.other_side >= pull.total:
                usual = self._usual_quotes[key[0]] * _QUOTE_DECAY
                self._usual_quotes[key[0]] = max(usual, min(pull.total, 4 * order.size))
            pull.replace(order.size)
            if pull.is_reported or not pull.total:
                del self._pulls[key]

    def amended(self, at: Instant, old: Order, new: Order) -> None:
        if self._is_retreat(old, new):
            self._withdraw(at, old, old.leaves, still_shown=new.leaves)
        elif new.size < old.size:
            self._withdraw(at, old, old.size - new.size)

    def cancelled(self, at: Instant, old: Order) -> None:
        self._withdraw(at, old, old.leaves)

    def traded(self, trade: Trade, match: Match | None) -> None:
        self._trades += 1
        for side, party in (Side.BUY, trade.buyer), (Side.SELL, trade.seller):
            firm = party.owner.firm
            is_passive = match is None or match.side is not side
            self._fills[firm, side].append(_Fill(trade, is_passive, self._trades, self._last_order))
            if pull := self._recent_pull(trade.at, firm, side.opposite):
                self._examine(trade.at, firm, side.opposite, pull)

    def _is_retreat(self, old: Order, new: Order) -> bool:
        """Whether an amendment moved an order well away, to at least twice as far from the best."""
        if old.price is None or new.price is None:
            return False
        moved, activity = (old.price - new.price) * old.side.sign, self._activity
        return (
            moved * BP >= old.price * _RETREAT_BP
            and moved >= _RETREAT_TICKS * activity.ticks.at(old.price)
            and moved >= self._distance(old)
        )

    def _distance(self, order: Order) -> int:
        """Return how far an order is behind its side's best price or, if it is that, the last."""
        top = self._activity.quote.best(order.side)
        best = top.price if top and top.price and top.price != order.price else self._activity.last
        return (best - (order.price or best)) * order.side.sign

    def _could_mislead(self, at: Instant, order: Order) -> bool:
        """Whether an order was brief, near the best price and hardly filled.

        One that stayed for an uncrossing, or until the session changed, was there to trade.
        """
        limits, activity = self._limits, self._activity
        if (
            at - order.entered_at > limits.life_seconds * SECOND
            or order.entered_at < activity.session_began
            or order.filled * 100 > order.size * limits.filled_percent
            or order.algorithm
        ):
            return False
        last = activity.last
        near = max(last * limits.within_bp // BP, _NEAR_TICKS * activity.ticks.at(last))
        return self._distance(order) <= near

    def _recent_pull(self, at: Instant, firm: str, side: Side) -> _Pull | None:
        pull = self._pulls.get((firm, side))
        if pull and at - pull.at > self._limits.pull_seconds * SECOND:
            del self._pulls[firm, side]
            return None
        return pull

    def _just_withdrawn(self, at: Instant, firm: str, side: Side) -> int:
        when, shares = self._innocent.get((firm, side), (0, 0))
        return shares if at - when <= _AT_ONCE else 0

    def _withdraw(self, at: Instant, order: Order, shares: int, still_shown: int = 0) -> None:
        firm, side, shown = order.owner.firm, order.side, self._activity.shown
        if not self._could_mislead(at, order):
            self._innocent[firm, side] = at, self._just_withdrawn(at, firm, side) + shares
            return
        pull = self._recent_pull(at, firm, side) or self._pulls.setdefault((firm, side), _Pull(at))
        if len(pull.orders) >= MAX_LINKS:
            if pull.is_reported:
                return
            pull.replace(next(iter(pull.shares.values())))
        pull.at, pull.fills, pull.near_depth = at, self._trades, None
        pull.add(order, shares)
        other = self._recent_pull(at, firm, side.opposite)
        other_pulled = other.total if other and not other.is_reported else 0
        other_pulled += self._just_withdrawn(at, firm, side.opposite)
        pull.remaining = shown[firm, side] - still_shown
        pull.other_side = shown[firm, side.opposite] + other_pulled
        self._examine(at, firm, side, pull)

    def _fills_since(self, firm: str, side: Side, first_order: int) -> list[_Fill]:
        fills = []
        for fill in reversed(self._fills[firm, side]):
            if fill.last_order < first_order:
                break
            fills.append(fill)
        return fills

    def _examine(self, at: Instant, firm: str, side: Side, pull: _Pull) -> None:
        """Report a large pull if the firm traded on the other side, for far fewer shares."""
        allowed = pull.total * self._limits.other_side_percent / 100
        if pull.total < _QUOTE_TIMES * self._usual_quotes[firm]:
            return
        # A standing quote is set aside, provided that the pull is larger than it.
        unmatched = max(pull.other_side - pull.remaining, 0)
        if pull.other_side >= pull.total or unmatched >= allowed:
            return
        first = min(pull.orders)
        is_stale = pull.at - pull.orders[first].entered_at > _STALE_AFTER
        if is_stale and pull.total < _STALE_TIMES * pull.other_side:
            return
        fills = self._fills_since(firm, side.opposite, first)
        if not (fills and self._is_large(firm, side, pull)):
            return
        passive = sum(f.trade.size for f in fills if f.is_passive and f.number <= pull.fills)
        traded = sum(fill.trade.size for fill in fills)
        own_side = sum(fill.trade.size for fill in self._fills_since(firm, side, first))
        if unmatched + passive < allowed and traded - own_side <= allowed:
            self._report(at, firm, side, pull, fills)

    def _is_large(self, firm: str, side: Side, pull: _Pull) -> bool:
        """Whether the pull is large for the usual trade, and for the depth or the day."""
        limits, activity = self._limits, self._activity
        if activity.is_negligible(pull.total):
            return False
        if pull.total < limits.usual_trades * activity.usual_trade(firm):
            return False
        if activity.session in CALLS and pull.total < activity.adv_part(
            limits.adv_bp * _CALL_TIMES
        ):
            return False
        if pull.near_depth is None:
            pull.near_depth = activity.near_depth(side)
        of_depth = pull.near_depth * limits.depth_percent / 100
        if len(pull.orders) == 1 and firm not in self._series:
            of_depth *= _LONE_TIMES
        return pull.total >= min(of_depth, activity.adv_part(limits.adv_bp))

    def _report(self, at: Instant, firm: str, side: Side, pull: _Pull, fills: list[_Fill]) -> None:
        limits, orders = self._limits, pull.orders.values()
        since, trades = min(order.entered_at for order in orders), [fill.trade for fill in fills]
        series = self._series.get(firm)
        if series is None or since - series.until > limits.life_seconds * SECOND:
            series = self._series[firm] = _Series(since)
        series.until, series.pulls = at, series.pulls + (not pull.is_reported)
        real_orders = (trade.party(side.opposite).order for trade in trades)
        series.orders = wording.links([*series.orders, *pull.orders, *real_orders])
        series.trades = wording.links([*series.trades, *(trade.id for trade in trades)])
        pull.is_reported = True
        traded = sum(trade.size for trade in trades)
        filled, entered = sum(o.filled for o in orders), sum(o.size for o in orders)
        size_text = self._activity.size_text
        shown = f"{count(len(orders), wording.ORDER_NOUN[side])} for {size_text(pull.total)}"
        deal = f"{wording.TRADED[side.opposite]} {size_text(traded, bare=True)}"
        withdrawal = f"withdrew {'it' if len(orders) == 1 else 'them'}"
        withdrawal += f" after {wording.duration_text(pull.at - since)}"
        is_before = fills[-1].number <= pull.fills
        steps = f"{deal}, and {withdrawal}" if is_before else f"{withdrawal}, and then {deal}"
        text = f"{firm} showed {shown}, {steps}"
        if series.pulls > 1:
            text += f". It has done this {series.pulls} times"
        evidence = (
            Evidence("Orders withdrawn", len(orders)),
            wording.shares("Withdrawn", pull.total),
            wording.percent("Filled before that", filled, entered, limits.filled_percent),
            wording.seconds("Shown for", pull.at - since, limits.life_seconds),
            wording.shares(f"{wording.TRADED[side.opposite].title()} meanwhile", traded),
            wording.shares(f"Left at the {NEAR_PRICES} best prices", pull.near_depth or 0),
            *wording.of_adv(pull.total, self._activity.adv),
            Evidence("Occasions", series.pulls),
        )
        self._raise_alert(
            Alert(
                0,
                at,
                AlertKind.LAYERING,
                text,
                self._activity.symbol,
                firm=firm,
                severity=Severity.HIGH,
                since=series.since,
                evidence=evidence,
                orders=series.orders,
                trades=series.trades,
            )
        )
