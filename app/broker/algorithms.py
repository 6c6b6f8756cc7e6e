"""What an algorithm wants to have in the market now. Nothing here sends or remembers anything.

TWAP, VWAP and percent of volume differ only in their `Schedule`. Each rests one slice at the near
price, and crosses the spread when it has fallen a slice behind. An iceberg only rests its clip.
"""

from collections.abc import Sequence
from typing import NamedTuple

from app.broker.prices import Prices
from app.broker.schedules import Baseline, Schedule
from engine.model.listing import Listing
from engine.model.orders import Order, Side
from engine.model.parents import Algo, Parent
from engine.model.prices import Price, readable
from engine.model.sessions import CALLS, HELD, Session
from engine.model.times import MINUTE, Instant

_URGENT_SLICES = 3
"""An algorithm that is this many slices behind trades through the far price."""
_URGENT_BP = 25
_CALL_BP = 50
_CLOSING_CALL_BP = 200
"""How far a child's limit is beyond the indicative price, in the closing call and in any other."""
_JOIN_CALL_FOR = MINUTE


class Child(NamedTuple):
    size: int
    price: Price


class Plan(NamedTuple):
    activity: str
    rest: Child | None = None
    """The order that should be in the book."""
    take: Child | None = None
    """An order to trade at once, of which any remainder expires."""
    keeps_pace: bool = False
    """Whether the algorithm is free to follow its schedule. If not, the baseline moves up."""


class Algorithm:
    """Decides what a parent order's algorithm should have in the market at one moment."""

    def __init__(
        self,
        parent: Parent,
        listing: Listing,
        baseline: Baseline,
        resting: Order | None,
        own_orders: Sequence[Order],
    ) -> None:
        """`resting` is this algorithm's live child, and `own_orders` are ones it must not meet."""
        self._parent = parent
        self._listing = listing
        self._resting = resting
        self._schedule = Schedule(parent, listing, baseline)
        self._prices = Prices(parent, listing, resting, own_orders)
        self._far_name = "offer" if parent.side is Side.BUY else "bid"
        self._near_name = "bid" if parent.side is Side.BUY else "offer"

    def plan(self, now: Instant) -> Plan:
        listing = self._listing
        if listing.suspensions:
            return Plan("Standing back until the suspension is lifted.")
        if listing.session in HELD:
            held = "pause" if listing.session is Session.PAUSE else "halt"
            return Plan(f"Standing back until the {held} is lifted.")
        if listing.session in CALLS:
            return self._in_call(now)
        if listing.session is Session.BREAK:
            return Plan("Waiting for the break to end.")
        if listing.session is not Session.CONTINUOUS:
            is_over = listing.statistics.close is not None
            return Plan("Continuous trading is over." if is_over else "Waiting for the open.")
        if not (self._parent.room or self._resting):
            return Plan("Waiting for the orders sent by hand, which hold all that is left.")
        if clip := self._parent.tactic.clip:
            return self._iceberg(clip)
        return self._on_schedule(now)

    def _on_schedule(self, now: Instant) -> Plan:
        schedule, prices = self._schedule, self._prices
        filled, target = self._parent.filled, schedule.target(now)
        if filled >= schedule.goal:
            return Plan("Keeping the rest for the closing auction.", keeps_pace=True)
        behind = target - filled
        left = schedule.goal - filled
        wanted = min(behind + schedule.slice, schedule.slice, left)
        is_worth_resting = self._resting or wanted >= min(schedule.slice / 2, left)
        rest = self._child(wanted, prices.passive()) if is_worth_resting else None
        if obstacle := self._obstacle():
            return self._wait(obstacle, rest)
        assert prices.far is not None
        if behind > _URGENT_SLICES * schedule.slice or schedule.is_due_in_full(now):
            take = self._child(behind, prices.through(prices.far, _URGENT_BP))
            if take and prices.own_orders_met(take.price):
                take = self._child(behind, prices.far)
            activity = f"Behind, so it is trading through the best {self._far_name}."
            return Plan(activity, None, take, keeps_pace=True)
        is_late = behind > min(schedule.slice, schedule.goal - target)
        take = self._child(behind, prices.far) if is_late else None
        return Plan(self._pace_text(ahead=not rest), rest, take, keeps_pace=True)

    def _pace_text(self, *, ahead: bool) -> str:
        by_volume = self._parent.tactic.algo is Algo.POV
        if ahead:
            return f"Ahead, and waiting for {'more volume' if by_volume else 'its next slice'}."
        return f"On pace. It joins the {self._near_name}, and takes the {self._far_name} if late."

    def _iceberg(self, clip: int) -> Plan:
        """Show the clip at the client's limit or, if there is none, at the near price."""
        prices = self._prices
        price = self._parent.limit or prices.passive()
        reaches = prices.far is not None and not prices.is_beyond(prices.far, price)
        if reaches and (obstacle := self._obstacle()):
            return self._wait(obstacle, self._child(clip, prices.passive()))
        child = self._child(clip, price)
        if child and prices.own_orders_met(child.price):
            child = self._child(clip, prices.far if reaches and prices.far else prices.passive())
        where = "at its limit" if self._parent.limit else f"at the best {self._near_name}"
        return Plan(f"Showing one clip {where}, and waiting for it to trade.", child)

    def _wait(self, obstacle: str, rest: Child | None) -> Plan:
        return Plan(obstacle, None if self._prices.is_own_child_in_the_way() else rest)

    def _obstacle(self) -> str:
        """Return why the algorithm may not trade at the far price, or an empty string if it may."""
        prices, parent = self._prices, self._parent
        if prices.far is None:
            return f"Waiting for {'an offer' if parent.side is Side.BUY else 'a bid'} to appear."
        if not parent.allows(prices.far):
            limit = readable(parent.limit or 0)
            return f"Waiting for the {self._far_name} to come within the limit of {limit}."
        if band := prices.band_in_the_way(prices.far):
            return f"Waiting, since a trade now could trip the {band.percent}% {band.kind} breaker."
        if prices.own_orders_met(prices.far):
            return "Waiting, so as not to trade with the firm's own order."
        return ""

    def _in_call(self, now: Instant) -> Plan:
        parent, phase = self._parent, self._listing.phase
        is_closing = phase.session is Session.CLOSING_AUCTION
        if is_closing and not parent.tactic.at_close:
            return Plan("Staying out of the closing auction, which was not asked for.")
        if is_closing:
            activity = "In the closing auction with all that is left."
            return self._join_call(parent.left, _CLOSING_CALL_BP, activity)
        if phase.ends_at >= parent.until and not parent.tactic.at_close:
            return Plan("Staying out of the auction, which will end after this order does.")
        if clip := parent.tactic.clip:
            return self._join_call(clip, _CALL_BP, "In the auction with one clip.")
        if now < phase.ends_at - _JOIN_CALL_FOR:
            return Plan("Waiting for the auction's last minute, when its price will have settled.")
        size = self._resting.leaves if self._resting else self._schedule.share_of_call()
        if not size:
            return Plan("Waiting for the auction to uncross.")
        return self._join_call(size, _CALL_BP, "In the auction with its share, until it uncrosses.")

    def _join_call(self, size: int, basis_points: int, activity: str) -> Plan:
        """Enter a call beyond its indicative price, without causing a price monitoring extension.

        A child that still reaches the indicative price stays where it is. If it followed that
        price, it would chase its own effect on it.
        """
        listing, prices, resting = self._listing, self._prices, self._resting
        indicative = listing.indicative.price if listing.indicative else listing.auction_reference
        price = prices.through(indicative, basis_points)
        is_entered = resting and (resting.leaves >= size or not self._parent.room)
        if is_entered and resting and resting.price and resting.accepts(indicative):
            price = resting.price
        if not prices.is_beyond(indicative, prices.within_bands(indicative)):
            price = prices.within_bands(price)
        price = prices.within_limit(price)
        if prices.own_orders_met(price):
            return Plan("Staying out of the auction, so as not to trade with the firm's own order.")
        if prices.is_beyond(indicative, price):
            activity = "In the auction at its limit, which the indicative price is beyond."
        return Plan(activity, Child(size, price))

    def _child(self, size: int, price: Price) -> Child | None:
        safe = self._prices.within_bands(self._prices.within_limit(price))
        return Child(size, safe) if size > 0 else None
