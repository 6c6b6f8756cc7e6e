"""Makes the scene of an instrument or an index, as a desk's `MarketView` has it now."""

from collections.abc import Iterator, Sequence
from enum import StrEnum, auto
from itertools import islice, takewhile, zip_longest

from engine.model.descriptions.sessions import session_names
from engine.model.indices import Index, breaker_threshold, points_text
from engine.model.listing import Listing
from engine.model.orders import Order, Place, Side
from engine.model.prices import CENT, readable
from engine.model.sessions import CALLS, HELD, Session
from engine.model.ticks import Ticks
from engine.model.times import DAY, Instant
from gateways.api.bars import Bar, Interval
from ui.chart.scene import BandEdge, Level, Line, Marker, OrderLine, Scene, Shade, Shape
from ui.chart.tape_lines import TapeLines, edges_of
from ui.chart.timeline import Timeline
from ui.market import trade_words, words
from ui.market.news import concerns, is_market_wide
from ui.market.trader_view import TraderView
from ui.market.view import MarketView
from ui.orders.repricing import working_price

MAX_OWN_DRAWN = 200
"""How many of the firm's newest orders, and of its newest fills, are drawn."""

QUIET_SESSIONS = Session.CLOSED, Session.START_OF_TRADING, Session.POST_CLOSE
_SHADED = CALLS | {*HELD, Session.BREAK}


class Scale(StrEnum):
    """What the price scale keeps in view besides the candles."""

    PRICE = auto()
    DYNAMIC = auto()
    STATIC = auto()
    """Both bands, or the daily price limits."""


def midnight_of(view: MarketView, listing: Listing) -> Instant:
    """Return the start of the market's day, which runs on through a weekend."""
    return listing.slots[0].start if listing.slots else view.clock.now // DAY * DAY


def timeline_of(
    view: MarketView, listing: Listing, interval: Interval, bars: Sequence[Bar]
) -> Timeline:
    """Return a timeline with the earlier days' bars, and today's trading hours up to now."""
    midnight = midnight_of(view, listing)
    earlier = list(takewhile(lambda start: start < midnight, (bar.start for bar in bars)))
    busy = [slot for slot in listing.slots if slot.session not in QUIET_SESSIONS]
    opens, closes = (busy[0].start, busy[-1].end - 1) if busy else (midnight, midnight)
    if listing.session not in (*QUIET_SESSIONS, *HELD):
        opens, closes = min(opens, listing.phase.started_at), view.clock.now
    start, end = max(opens, midnight), min(view.clock.now, closes)
    if today := bars[len(earlier) :]:
        start, end = min(start, today[0].start), max(end, today[-1].start)
    return Timeline(interval, start, end, earlier)


def instrument_scene(
    view: MarketView,
    listing: Listing,
    tape: TapeLines,
    timeline: Timeline,
    bars: Sequence[Bar],
    scale: Scale,
) -> Scene:
    daily = timeline.interval is Interval.ONE_DAY
    fitted = {Scale.PRICE: (), Scale.DYNAMIC: ("dynamic_band",)}.get(
        scale, ("dynamic_band", "static_band")
    )
    uncrossings = [] if daily else list(_uncrossings(view, tape))
    return Scene(
        timeline,
        bars,
        listing.ticks,
        view.units.lot(listing.symbol),
        price=listing.indicative.price if listing.indicative else listing.statistics.mark,
        shades=[] if daily else list(session_shades(listing, tape)),
        lines=list(_lines(listing, tape)),
        levels=list(_levels(listing)),
        edges=[edge._replace(fitted=edge.tone in fitted) for edge in edges_of(listing)],
        markers=[*uncrossings, *_news(view, [listing.symbol]), *_fills(view, listing.symbol)],
        orders=list(_orders(view, listing.symbol)),
    )


def index_scene(view: MarketView, index: Index, timeline: Timeline, bars: Sequence[Bar]) -> Scene:
    """Return an index's scene. The main index's bands are the market-wide breaker's levels."""
    close, is_main = index.previous_close, index is view.indices.main
    levels = view.profile.breaker_levels if is_main else ()
    thresholds = [breaker_threshold(level, close) for level in levels]
    halts = [x for x in thresholds if x < index.value][:1]
    return Scene(
        timeline,
        bars,
        Ticks(CENT // 100, {}),
        view.units.lot(index.members[0]),
        points_text,
        index.value,
        levels=[
            Level(index.value, "text", fitted=True, solid=True),
            *(Level(x, "static_band", "Market-wide halt") for x in thresholds),
            Level(close, "muted", "Prev. close"),
        ],
        edges=[BandEdge(x, "static_band", "halt", close - x) for x in halts],
        markers=list(_news(view, [] if is_main else index.members)),
    )


def session_shades(listing: Listing, tape: TapeLines) -> Iterator[Shade]:
    ends = (at for at, _ in tape.sessions[1:])
    for (start, session), end in zip_longest(tape.sessions, ends):
        if session in _SHADED:
            yield Shade(start, end, session, session_names(listing, session)[0])


def _lines(listing: Listing, tape: TapeLines) -> Iterator[Line]:
    for (tone, _), steps in tape.bands.items():
        yield Line(steps, tone, dashed=tone == "static_band")
    yield Line(tape.vwap, "vwap", "VWAP", sloped=True)
    yield Line(
        tape.indicative,
        "accent",
        "Indicative",
        fitted=listing.session in CALLS,
        fitted_since=listing.phase.started_at,
    )


def _levels(listing: Listing) -> Iterator[Level]:
    today = listing.statistics
    if listing.indicative:
        yield Level(listing.indicative.price, "accent", fitted=True, solid=True, ruled=False)
    if today.last is not None:
        yield Level(today.mark, "text", fitted=True, solid=True)
    if today.vwap:
        yield Level(today.vwap, "vwap", ruled=False, text=words.average(today.vwap))
    yield Level(today.previous_close, "muted", "Prev. close", fitted=today.last is None)


def _uncrossings(view: MarketView, tape: TapeLines) -> Iterator[Marker]:
    for event in tape.uncrossings:
        price, size = event.print.price, view.units.size_in_words(event.symbol, event.print.size)
        text = f"Uncrossing of {size} at {readable(price)}"
        yield Marker(event.at, price, Shape.DIAMOND, "text", text)


def _news(view: MarketView, symbols: Sequence[str]) -> Iterator[Marker]:
    for event in view.news:
        if is_market_wide(event.news):
            yield Marker(event.at, None, Shape.STAR, "muted", event.news.headline)
        elif any(concerns(event.news, symbol, view) for symbol in symbols):
            yield Marker(event.at, None, Shape.STAR, "accent", event.news.headline)


def _fills(view: MarketView, symbol: str) -> Iterator[Marker]:
    if not isinstance(view, TraderView):
        return
    fills = (x for x in reversed(view.trades[symbol].values()) if x.on_book and x.live)
    for trade in reversed(list(islice(fills, MAX_OWN_DRAWN))):
        for side in trade.sides_of(view.member.firm):
            text = f"{words.SIDES[side]} {trade_words.terms(trade, view.units)}"
            yield Marker(
                trade.at, trade.price, Shape.UP if side is Side.BUY else Shape.DOWN, side, text
            )


def _orders(view: MarketView, symbol: str) -> Iterator[OrderLine]:
    if isinstance(view, TraderView):
        newest = islice(reversed(view.open_orders[symbol].values()), MAX_OWN_DRAWN)
        for order in reversed(list(newest)):
            yield from _lines_of(order, view.units.size(symbol, order.leaves))


def _lines_of(order: Order, size: str) -> Iterator[OrderLine]:
    """Yield an order's working price, which can be dragged, and any limit price besides it."""
    text, working = f"{words.SIDES[order.side]} {size}", working_price(order)
    stop = order.place is Place.UNELECTED
    if working:
        kind = " stop" if stop else " peg limit" if order.peg else ""
        yield OrderLine(order, working, text + kind, movable=True)
    if order.price and order.price != working:
        yield OrderLine(order, order.price, f"{text} {'limit' if stop else 'peg'}", movable=False)
