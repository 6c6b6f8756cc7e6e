"""Marking the close: one firm's late orders or trades move the closing price unusually far.

An auction's close, or a mid, is worked out again without the firm's orders. A close that follows
continuous trading is compared with the last price before the firm's closing run of trades.
"""

from collections import Counter, defaultdict, deque
from collections.abc import Iterable, Iterator
from heapq import nlargest
from math import inf
from typing import NamedTuple

from engine.model.orders import Order, Side
from engine.model.prices import BP, Price, readable
from engine.model.reference.profile import MarkingThresholds
from engine.model.sessions import Session
from engine.model.times import SECOND, Instant
from engine.model.trades.statistics import CloseMethod
from engine.model.trades.trade import Trade
from engine.model.wording import count
from engine.rules.auction.pricing import uncrossing_of
from engine.state.book import Book
from gateways.api.alerts import Alert, AlertKind, Severity
from gateways.views.abuse import wording
from gateways.views.abuse.activity import Activity, Match
from gateways.views.detectors import RaiseAlert

_MAX_TRADES = 2_000
_MAX_FIRMS = 4
"""How many firms' effects on one auction are worked out, from the largest trader down."""
_EARLY_TIMES = 2
"""How many times the effect is needed of an order that others had time to answer."""
_SPREAD_OUT_TIMES = 4
"""How many times the effect is needed of a firm's whole interest, which may be many clients'."""
_LARGE_TRADES = 10
"""How many usual trades a closing run must amount to, if the close did not come from it."""
_RUN_PERCENT = 60
"""The least share of the volume since a firm's closing run began that must be its own."""
_FROM_LATE_TRADES = frozenset({CloseMethod.VWAP, CloseMethod.LAST_AUTOMATIC})


class _Effect(NamedTuple):
    """What one firm did to the close."""

    firm: str
    side: Side
    without: Price
    """The close without the firm's orders, or the last price before its trades."""
    needed: float
    """The least move from `without` that raises an alert."""
    how: str
    since: Instant
    shares: int
    volume: int
    """The volume of which `shares` is a part, or 0 if the firm's orders did not trade."""
    orders: list[int]
    trades: list[int]


class Marking:
    """Watches one instrument's close."""

    def __init__(
        self,
        activity: Activity,
        limits: MarkingThresholds,
        vwap_seconds: int,
        raise_alert: RaiseAlert,
    ) -> None:
        self._activity = activity
        self._limits = limits
        self._window = max(vwap_seconds, limits.late_seconds) * SECOND
        self._raise_alert = raise_alert
        self._matches: deque[Match] = deque(maxlen=_MAX_TRADES)
        self._continuous_ended: Instant | None = None
        self._call_ends: Instant = 0
        self._changed_at: dict[int, Instant] = {}
        """When each order was last amended in the closing call."""
        self._call_orders: list[Order] = []
        self._call_trades: list[Trade] = []
        self._before_call: Price = activity.last
        self._is_closed = False

    def session_changed(self, at: Instant, session: Session, ends_at: Instant) -> None:
        if session is Session.CONTINUOUS:
            self._continuous_ended = None
        elif self._continuous_ended is None:
            self._continuous_ended = at
        if session is Session.CLOSING_AUCTION and not self._call_ends:
            self._call_ends = ends_at

    def amended(self, at: Instant, order: Order) -> None:
        if self._activity.session is Session.CLOSING_AUCTION:
            self._changed_at[order.id] = at

    def uncrossing(self) -> None:
        """Keep the closing call's book, just before it trades."""
        self._call_orders = list(self._activity.orders.values())
        self._before_call = self._activity.last

    def traded(self, trade: Trade, match: Match | None) -> None:
        if match:
            self._matches.append(match)
            while self._matches[0].trade.at < trade.at - self._window:
                self._matches.popleft()
        elif trade.session is Session.CLOSING_AUCTION:
            self._call_trades.append(trade)

    def closed(self, at: Instant, close: Price, method: CloseMethod) -> None:
        """Examine the day's first closing price. A later one is Market Operations' doing."""
        if self._is_closed or method is CloseMethod.MANUAL:
            return
        self._is_closed = True
        effects = [*self._run_effects(at, close, method)]
        if method is CloseMethod.UNCROSSING:
            effects += (one for side in Side for one in self._auction_effects(at, close, side))
        elif method is CloseMethod.MID:
            effects += self._mid_effects(at)
        strongest: dict[str, _Effect] = {}
        for effect in sorted(effects, key=lambda one: _strength(one, close)):
            if _strength(effect, close) >= 1:
                strongest[effect.firm] = effect
        for effect in strongest.values():
            self._report(at, close, effect)
        self._call_orders, self._call_trades, self._changed_at = [], [], {}

    def _needed(self, start: Price, times: int = 1) -> float:
        limits, activity = self._limits, self._activity
        usual = activity.usual_range * limits.usual_move_percent / 100
        return activity.unusual_move(start, limits.move_bp * times, usual * times)

    def _placed_at(self, order: Order) -> Instant:
        return self._changed_at.get(order.id, order.entered_at)

    def _late_from(self, at: Instant) -> Instant:
        """Return when orders became late. An extension of the call does not make that later."""
        return min(self._call_ends or at, at) - self._limits.late_seconds * SECOND

    def _auction_effects(self, at: Instant, close: Price, side: Side) -> Iterator[_Effect]:
        """Yield the effects of the firms that traded most on one side of the closing auction."""
        filled: defaultdict[str, Counter[int]] = defaultdict(Counter)
        for trade in self._call_trades:
            filled[trade.party(side).owner.firm][trade.party(side).order] += trade.size
        for firm in nlargest(_MAX_FIRMS, filled, key=lambda firm: filled[firm].total()):
            own = [o for o in self._call_orders if o.id in filled[firm] and not o.algorithm]
            late = [order for order in own if self._placed_at(order) >= self._late_from(at)]
            largest = nlargest(1, own, key=lambda order: filled[firm][order.id])
            spread_out = _SPREAD_OUT_TIMES if self._activity.usual_range else _EARLY_TIMES
            for orders, times in (late, 1), (largest, _EARLY_TIMES), (own, spread_out):
                if orders and (effect := self._auction_effect(at, close, orders, times)):
                    yield effect

    def _auction_effect(
        self, at: Instant, close: Price, orders: list[Order], times: int
    ) -> _Effect | None:
        """Return the effect of one firm's orders on one side, if they were much of the volume."""
        limits, firm, side = self._limits, orders[0].owner.firm, orders[0].side
        ids = {order.id for order in orders}
        trades = [trade for trade in self._call_trades if trade.party(side).order in ids]
        shares = sum(trade.size for trade in trades)
        volume = sum(trade.size for trade in self._call_trades)
        if shares * 100 < volume * limits.volume_percent:
            return None
        without = self._price_without(ids)
        needed, from_last = self._needed(without, times), (close - self._before_call) * side.sign
        if times == 1 and shares >= self._activity.adv_part(limits.adv_bp):
            # So large an order need only do one: leave the last price, or have a large effect.
            floor = without * limits.move_bp / BP
            needed = floor if from_last >= min(needed, 2 * floor) else max(needed, 2 * floor)
        elif from_last < needed:
            return None
        since = min(map(self._placed_at, orders))
        size = self._activity.size_text(shares, bare=True)
        how = f"{wording.TRADED[side]} {size} in the closing auction with "
        how += f"{count(len(ids), 'order')} entered or amended in the last "
        how += wording.duration_text(at - since)
        links = sorted(ids), [trade.id for trade in trades]
        return _Effect(firm, side, without, needed, how, since, shares, volume, *links)

    def _price_without(self, ids: set[int]) -> Price:
        """Return the auction's price without some orders, or else the last price before it."""
        book = _book_of(order for order in self._call_orders if order.id not in ids)
        uncrossing = uncrossing_of(book, self._activity.ticks.nearest(self._before_call))
        return uncrossing.price if uncrossing else self._before_call

    def _mid_effects(self, at: Instant) -> Iterator[_Effect]:
        """Yield the effects of the firms whose late orders alone make the best bid or offer."""
        activity = self._activity
        late = self._late_from(at)
        orders = list(activity.orders.values())
        book = _book_of(orders)
        for side in Side:
            best = next(iter(book.side(side)), None)
            if best is None or best.algorithm or self._placed_at(best) < late:
                continue
            firm = best.owner.firm
            own = [o for o in orders if o.owner.firm == firm and self._placed_at(o) >= late]
            ids = {order.id for order in own}
            others = _book_of(order for order in orders if order.id not in ids)
            bid, offer = others.bids.best, others.offers.best
            without = activity.ticks.nearest(bid + offer, 2) if bid and offer else activity.last
            shares = sum(order.leaves for order in own if order.side is side)
            if 2 * activity.shown[firm, side.opposite] < shares:
                since = self._placed_at(best)
                how = f"made the best {wording.ORDER_NOUN[side]} "
                how += f"{wording.duration_text(at - since)} before a close at the mid"
                needed = self._needed(without)
                yield _Effect(firm, side, without, needed, how, since, shares, 0, sorted(ids), [])

    def _run_effects(self, at: Instant, close: Price, method: CloseMethod) -> Iterator[_Effect]:
        """Yield the effect of each firm's last trades of continuous trading."""
        ended = self._continuous_ended or at
        matches = [match for match in self._matches if match.trade.at >= ended - self._window]
        # An auction or a mid has had its own say, so only a far larger move is the firm's doing.
        times = 1 if method in _FROM_LATE_TRADES else _SPREAD_OUT_TIMES
        for side in Side:
            for firm in dict.fromkeys(_presser(match, side) for match in matches):
                if firm and (run := self._closing_run(matches, firm, side, close, times)):
                    yield self._run_effect(ended, run, firm, side, times)

    def _closing_run(
        self, matches: list[Match], firm: str, side: Side, close: Price, times: int
    ) -> list[Match]:
        """Return all the trades since a firm began to carry the price furthest to the close."""
        least_shares = 0 if times == 1 else _LARGE_TRADES * self._activity.usual_trade(firm)
        volume = shares = length = 0
        strongest, reach = 1.0, -inf
        for number, match in enumerate(reversed(matches), 1):
            volume += match.trade.size
            if _presser(match, side) != firm:
                continue
            shares += match.trade.size
            reach = max(reach, match.trade.price * side.sign)
            move = min(close * side.sign, reach) - match.before * side.sign
            if move > 0 and shares >= max(least_shares, volume * _RUN_PERCENT / 100):
                strength = move / self._needed(match.before, times)
                if strength >= strongest:
                    strongest, length = strength, number
        return matches[len(matches) - length :]

    def _run_effect(
        self, ended: Instant, run: list[Match], firm: str, side: Side, times: int
    ) -> _Effect:
        trades = [match.trade for match in run if _presser(match, side) == firm]
        shares, volume = sum(t.size for t in trades), sum(match.trade.size for match in run)
        since, without = trades[0].at, run[0].before
        size = self._activity.size_text(shares, bare=True)
        how = f"{wording.TRADED[side]} {size} in the last "
        how += f"{wording.duration_text(max(ended - since, SECOND))} of continuous trading"
        needed = self._needed(without, times)
        links = [trade.party(side).order for trade in trades], [trade.id for trade in trades]
        return _Effect(firm, side, without, needed, how, since, shares, volume, *links)

    def _report(self, at: Instant, close: Price, effect: _Effect) -> None:
        move, without = abs(close - effect.without), effect.without
        text = (
            f"{effect.firm} {effect.how}, and moved the close {wording.DIRECTION[effect.side]} "
            f"{move / without:.2%}, from {readable(without)} to {readable(close)}"
        )
        of_volume = (
            (wording.percent("Of the closing volume", effect.shares, effect.volume),)
            if effect.volume
            else ()
        )
        evidence = (
            wording.price("Close", close),
            wording.price("Price without the firm", without),
            wording.percent("Moved the close", move, without, 100 * effect.needed / without),
            wording.shares("Traded" if effect.volume else "Shown", effect.shares),
            *of_volume,
            *wording.of_adv(effect.shares, self._activity.adv),
            wording.seconds("Began before the close", at - effect.since),
        )
        self._raise_alert(
            Alert(
                0,
                at,
                AlertKind.MARKING_THE_CLOSE,
                text,
                self._activity.symbol,
                firm=effect.firm,
                severity=Severity.HIGH,
                since=effect.since,
                evidence=evidence,
                orders=wording.links(effect.orders),
                trades=wording.links(effect.trades),
            )
        )


def _strength(effect: _Effect, close: Price) -> float:
    """Return a firm's effect on the close, as a multiple of what raises an alert."""
    return (close - effect.without) * effect.side.sign / effect.needed


def _presser(match: Match, side: Side) -> str:
    """Return the firm on one side of a trade, or "" if that was a quote or an algorithm's order."""
    order = match.incoming if match.side is side else match.resting
    if (order and order.algorithm) or (match.side is not side and match.is_quote):
        return ""
    return match.trade.party(side).owner.firm


def _book_of(orders: Iterable[Order]) -> Book:
    book = Book()
    for order in orders:
        book.add(order)
    return book
