"""Proposes a period and a reference price, and measures the period's trades against them."""

import asyncio
from bisect import bisect_left
from operator import attrgetter

from engine.model.events import Announced
from engine.model.ids import order_id, trade_id
from engine.model.listing import Listing
from engine.model.operations.news import News, Urgency
from engine.model.prices import CENT, Price, readable
from engine.model.sessions import Session
from engine.model.times import MINUTE, SECOND, Instant, clock_text, instant
from engine.model.trades.trade import Trade
from engine.state.state import State
from gateways.api.erroneous import (
    MAX_EXAMINED,
    ErroneousQuery,
    ErroneousTrades,
    ExaminedTrade,
    ReferencePrice,
    ReferenceSource,
)
from gateways.api.errors import UserError
from gateways.views.erroneous.dislocations import DayScan, Dislocation
from gateways.views.erroneous.ranges import RangeRule
from gateways.views.history import History

PLAIN_PERIOD = 10 * MINUTE
"""How far back the proposed period reaches when no single order has moved the price."""
_TRADES_AT_ONCE = 1_000
_NEWS_LASTS = 10 * MINUTE
_MARKET_NEWS_LASTS = 60 * MINUTE
"""How long a story explains a move that the whole market shares, which can include a halt."""
_RECENT = 30 * MINUTE
"""How much older than the latest dislocation a mispriced order's may be, and still be preferred."""


async def examine(
    state: State, history: History, now: Instant, query: ErroneousQuery
) -> ErroneousTrades:
    """Reviews an instrument's trades of today. Raises UserError if the query makes no sense."""
    _check(state, now, query)
    listing = state.listings[query.symbol]
    rule = RangeRule(state, listing)
    scan = DayScan(state, history, listing, rule, now)
    await scan.run()
    found = _dislocation_for(query, scan.dislocations)
    since, until = _period(query, found, now)
    since = max(since, instant(state.day))
    before = found.before if found else _before_period(scan.sound, since, until)
    proposed = _proposal(before, found, listing.statistics.previous_close)
    reference = proposed
    if query.reference not in (None, proposed.price):
        text = f"Given in place of the proposed {readable(proposed.price)}."
        reference = ReferencePrice(query.reference or 0, ReferenceSource.GIVEN, text)
    standing = rule.around(reference.price)
    first_trade = found.first_trade if found else 0
    trades: list[ExaminedTrade] = []
    totals = {True: 0, False: 0}
    for number, trade in enumerate(scan.trades, 1):
        if since <= trade.at <= until and trade.live and trade.on_book:
            outside = not standing.holds(trade.price)
            totals[outside] += 1
            if totals[outside] <= MAX_EXAMINED:
                distance = _distance_bp(trade.price, reference.price)
                trades.append(ExaminedTrade(trade, distance, outside, trade.id < first_trade))
        if number % _TRADES_AT_ONCE == 0:
            await asyncio.sleep(0)
    story = found and _story_behind(state, history, found)
    span = (found.start, found.start) if found else (since, until)
    return ErroneousTrades(
        symbol=query.symbol,
        since=since,
        until=until,
        reference=reference,
        proposed=proposed,
        range=standing,
        cause=found.cause if found else None,
        mispriced=found is not None and found.mispriced and not story,
        news=story or _news_of(history, listing, *span),
        trades=trades,
        omitted=sum(totals.values()) - len(trades),
    )


def examine_at_once(
    state: State, history: History, now: Instant, query: ErroneousQuery
) -> ErroneousTrades:
    """Reviews the trades as `examine` does, with no pause, for a caller that has no event loop."""
    review = examine(state, history, now, query)
    try:
        while True:
            review.send(None)
    except StopIteration as finished:
        result: ErroneousTrades = finished.value
        return result


def _check(state: State, now: Instant, query: ErroneousQuery) -> None:
    since, until = query.since, query.until
    if query.symbol not in state.listings:
        raise UserError(f"{query.symbol[:80]!r} is not listed.")
    if since is not None and until is not None and until < since:
        raise UserError("The period ends before it begins.")
    if since is not None and since > now:
        raise UserError(f"The period begins in the future. It is {clock_text(now)} now.")
    if any(at is not None and at < instant(state.day) for at in (until, query.around)):
        raise UserError("Only today's trades can be cancelled, and that time is before today.")
    highest = state.profile.limits.price_cents * CENT
    if query.reference is not None and not 0 < query.reference <= highest:
        raise UserError(f"A reference price must be above 0, and at most {readable(highest)}.")


def _dislocation_for(query: ErroneousQuery, found: list[Dislocation]) -> Dislocation | None:
    """Returns the first dislocation of a given period, or else the latest. A mispriced one wins."""
    if query.until is not None:
        found = [each for each in found if each.start <= query.until]
    if query.since is not None:
        found = [each for each in found if each.end >= query.since]
    elif (around := query.around) is not None:
        found = [each for each in found[::-1] if each.start - SECOND <= around <= each.end + SECOND]
    else:
        found = [each for each in found[::-1] if each.end >= found[-1].start - _RECENT]
    return max(found, key=attrgetter("mispriced"), default=None)


def _period(query: ErroneousQuery, found: Dislocation | None, now: Instant) -> tuple[int, int]:
    if query.since is not None:
        return query.since, now if query.until is None else query.until
    if found:
        since, until = found.start, found.end
    else:
        last = min(at for at in (query.around, query.until, now) if at is not None)
        since, until = last - PLAIN_PERIOD, min(now, last + PLAIN_PERIOD)
    return since, until if query.until is None else query.until


def _before_period(sound: list[Trade], since: Instant, until: Instant) -> Trade | None:
    """Returns the last trade before a period or, if the period includes it, the opening auction's.

    A gap at the open is no error, so the previous close would be the wrong reference there.
    """
    if earlier := bisect_left(sound, since, key=attrgetter("at")):
        return sound[earlier - 1]
    opened = sound and sound[0].session is Session.OPENING_AUCTION and sound[0].at <= until
    return sound[0] if opened else None


def _proposal(before: Trade | None, found: Dislocation | None, close: Price) -> ReferencePrice:
    event = f"order {order_id(found.cause.id)}" if found else "the period"
    if before is None:
        text = f"The previous close, since no trade that stands came before {event}."
        return ReferencePrice(close, ReferenceSource.PREVIOUS_CLOSE, text)
    if not found and before.session is Session.OPENING_AUCTION:
        text = f"The opening auction's price, at {clock_text(before.at)}."
        return ReferencePrice(before.price, ReferenceSource.OPENING_AUCTION, text, before.id)
    source = ReferenceSource.BEFORE_ORDER if found else ReferenceSource.BEFORE_PERIOD
    text = (
        f"The last sound trade before {event}: {trade_id(before.id)}, at {clock_text(before.at)}."
    )
    return ReferencePrice(before.price, source, text, before.id)


def _news_of(
    history: History, listing: Listing, since: Instant, until: Instant
) -> Announced | None:
    """Returns the latest News in or just before a period that could move an instrument.

    That is News of it or of its underlying, or a flash about the whole market.
    """
    names = {listing.symbol, listing.instrument.underlying}
    for event in reversed(history.news):
        is_own = event.news.public and not names.isdisjoint(event.news.symbols)
        if (is_own or _is_of_market(event.news)) and since - _NEWS_LASTS <= event.at <= until:
            return event
    return None


def _story_behind(state: State, history: History, found: Dislocation) -> Announced | None:
    """Returns a recent flash about the market, if the main index has moved far the same way.

    Every firm's orders are then far through the last price, and none is taken for a mistake.
    """
    index = state.indices.main
    move = (index.value - index.previous_close) * found.cause.side.sign
    if move * 100 < index.previous_close * state.profile.alerts.move_percent:
        return None
    recent = (x for x in history.news if 0 <= found.start - x.at <= _MARKET_NEWS_LASTS)
    return next((event for event in recent if _is_of_market(event.news)), None)


def _is_of_market(news: News) -> bool:
    return news.public and not news.symbols and news.urgency is Urgency.FLASH


def _distance_bp(price: Price, reference: Price) -> int:
    return round((price - reference) * 10_000 / reference)
