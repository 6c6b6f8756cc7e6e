"""Builds the review of one of today's parent orders, and packs it for when the day has ended."""

import zlib
from collections.abc import Iterator
from itertools import groupby, pairwise

import msgspec
from msgspec.structs import replace

from engine.model.descriptions.sessions import session_names
from engine.model.events import SessionChanged
from engine.model.listing import Listing
from engine.model.parents import Parent, ParentStatus
from engine.model.prices import Price
from engine.model.reference.calendar import slots_of
from engine.model.reference.profile import MarketDefinition
from engine.model.sessions import CALLS, HELD, Session
from engine.model.times import MINUTE, Instant, date_of
from engine.model.volume_curve import trading_time
from gateways.api.bars import Bar
from gateways.api.costs import Fill, Interruption, LaterVwap, Review
from gateways.api.errors import UserError
from gateways.api.history import TapeEvent
from gateways.views.costs.findings import Findings
from gateways.views.costs.split import split_shortfall
from gateways.views.costs.today import TodayCosts, cost_against
from gateways.views.costs.totals import RunningTotals

REVIEW = "review"
"""The kind of the day summary that holds one review. Its key is the parent's number."""

_BEFORE = 10 * MINUTE
_AFTER = 20 * MINUTE
"""How long the bars go on after the parent has ended, to show whether the price came back."""
_INTERRUPTING = frozenset({*CALLS, *HELD, Session.BREAK})


def build_review(
    today: TodayCosts,
    parent_id: int,
    now: Instant,
    *,
    definition: MarketDefinition,
    tape: list[TapeEvent],
    minutes: list[Bar],
) -> Review:
    """Returns a parent's review, given its instrument's tape and one-minute bars."""
    costs = today.of(parent_id)
    parent = costs.parent
    totals = today.totals[parent.symbol]
    instrument = next(one for one in definition.instruments if one.symbol == parent.symbol)
    listing = Listing.new(instrument, definition.profile.segments[instrument.segment])
    end = parent.ended_at or now
    first, last = parent.entered_at - _BEFORE, min(end + _AFTER, now)
    fills = list(_fills(today, parent))
    interruptions = list(_interruptions(listing, tape, _trips(today, parent, tape), now))
    listing.slots = slots_of(definition.profile, instrument, date_of(parent.entered_at))
    trading_day = trading_time(listing, 0, listing.slots[-1].end)
    review = Review(
        costs=costs,
        as_of=now,
        split=split_shortfall(costs, fills, totals, instrument.adv, trading_day, interruptions),
        children=today.children(parent_id),
        fills=fills,
        bars=[bar for bar in minutes if first <= bar.start <= last],
        running_vwap=list(_running_vwap(parent, totals, end)),
        interruptions=[x for x in interruptions if x.start <= last and x.end >= first],
        later_vwap=_later_vwap(parent, totals, now),
    )
    words = Findings(review, instrument, definition.profile, trading_day)
    return replace(review, verdict=words.verdict(), findings=words.findings())


def pack_review(review: Review) -> bytes:
    return zlib.compress(msgspec.json.encode(review), 1)


def unpack_review(data: bytes) -> Review:
    try:
        return msgspec.json.decode(zlib.decompress(data), type=Review)
    except (zlib.error, msgspec.DecodeError) as error:
        raise UserError("The stored review of that client order is damaged.") from error


def _fills(today: TodayCosts, parent: Parent) -> Iterator[Fill]:
    totals = today.totals[parent.symbol]
    for event in today.fills.get(parent.id, ()):
        if trade := totals.live_trade(event.trade_id):
            quoted = trade.session is Session.CONTINUOUS
            bid, offer = (
                top.price if top and quoted else None
                for top in (event.quote.bid, event.quote.offer)
            )
            yield Fill(
                trade.at, trade.id, event.order_id, trade.type, trade.price, trade.size, bid, offer
            )


def _running_vwap(
    parent: Parent, totals: RunningTotals, end: Instant
) -> Iterator[tuple[Instant, Price]]:
    start, stop = totals.interval_of(parent)
    first = (parent.entered_at // MINUTE + 1) * MINUTE - 1
    for at in (*range(first, end, MINUTE), end):
        if vwap := totals.between(start, min(totals.after_time(at), stop)).vwap:
            yield at, vwap


def _later_vwap(parent: Parent, totals: RunningTotals, now: Instant) -> LaterVwap | None:
    """Returns the VWAP up to the end time, or up to now, for a parent that was filled before it."""
    until = min(parent.until, now)
    if parent.status is not ParentStatus.FILLED or until < (parent.ended_at or now) + MINUTE:
        return None
    start, stop = totals.interval_of(parent)
    later = totals.after_time(until)
    market = totals.between(start, later)
    cost = cost_against(parent, market)
    return LaterVwap(until, market.vwap, cost) if later > stop and cost and market.vwap else None


def _trips(today: TodayCosts, parent: Parent, tape: list[TapeEvent]) -> set[Instant]:
    """Returns when a child tripped a breaker, or rested through a band for another order to hit."""
    prices = set(today.prices_at_trips.get(parent.id, ()))
    return {event.at for event in today.trips.get(parent.id, ())} | {
        event.at
        for event in tape
        if type(event) is SessionChanged
        and (breach := event.phase.breach)
        and (event.at, breach.price) in prices
        and (breach.price - breach.band.reference) * parent.side.sign > 0
    }


def _interruptions(
    listing: Listing, tape: list[TapeEvent], trips: set[Instant], now: Instant
) -> Iterator[Interruption]:
    changes = (event for event in tape if type(event) is SessionChanged)
    starts = [next(same) for _, same in groupby(changes, key=lambda event: event.phase.session)]
    times = pairwise([*(event.at for event in starts), now])
    for event, (start, end) in zip(starts, times, strict=True):
        session = event.phase.session
        if session in _INTERRUPTING:
            breach = event.phase.breach if session is Session.VOLATILITY_AUCTION else None
            name = session_names(listing, session)[0]
            yield Interruption(session, name, start, end, breach, bool(breach) and start in trips)
