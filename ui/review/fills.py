"""A review's fills: as the columns of a table, and as a chart of the price and the volume."""

from collections import Counter

from engine.model.ids import order_id, trade_id
from engine.model.listing import Listing
from engine.model.orders import Side
from engine.model.parents import Parent
from engine.model.prices import readable
from engine.model.times import MINUTE, Instant, clock_text
from gateways.api.bars import Interval
from gateways.api.costs import Fill, Review
from ui.chart.scene import Level, Line, Marker, Scene, Shade, Shape, Steps
from ui.chart.timeline import Timeline
from ui.market import words
from ui.market.units import Units
from ui.tables.columns import Column, muted, price_column


def fill_columns(symbol: str, units: Units) -> list[Column[Fill]]:
    return [
        Column("Time", "00:00:00", lambda x: clock_text(x.at), sort_by=lambda x: x.trade_id),
        Column("Order", order_id(0), lambda x: order_id(x.order_id), tone=muted),
        Column("Trade", trade_id(0), lambda x: trade_id(x.trade_id), tone=muted),
        Column("Type", "Type", lambda x: x.type.value, tone=muted),
        units.size_column(units.size_title, "000,000", lambda x: (symbol, x.size)),
        price_column("Price", lambda x: x.price),
        price_column("Bid before", lambda x: x.bid, muted),
        price_column("Offer before", lambda x: x.offer, muted),
    ]


def legend(parent: Parent) -> list[tuple[str, str]]:
    """Returns the text and the tone of each entry of the chart's legend."""
    arrow = "▲" if parent.side is Side.BUY else "▼"
    return [(f"{arrow} Fills and their volume", parent.side), ("— Interval VWAP", "vwap")]


def scene_of(review: Review, listing: Listing, units: Units) -> Scene:
    parent = review.costs.parent
    end = parent.ended_at or review.as_of
    times = [parent.entered_at, end, *(bar.start for bar in review.bars)]
    own_volumes = Counter[Instant]()
    for fill in review.fills:
        own_volumes[_minute(fill.at)] += fill.size
    vwap = Steps([*review.running_vwap, (_minute(end) + MINUTE, None)])
    return Scene(
        Timeline(Interval.ONE_MINUTE, min(times), max(times)),
        review.bars,
        ticks=listing.ticks,
        lot=units.lot(parent.symbol),
        shades=[Shade(x.start, x.end, x.session, x.name) for x in review.interruptions],
        lines=[Line(vwap, "vwap", "VWAP", sloped=True)],
        levels=_levels(review),
        markers=_markers(review, units),
        own_volumes=own_volumes,
        own_tone=parent.side,
        note="" if review.bars else f"{parent.symbol} has no trades in this time.",
    )


def _levels(review: Review) -> list[Level]:
    parent, vwap = review.costs.parent, review.costs.interval_vwap
    levels = [Level(parent.arrival, "text", "Arrival", fitted=True)]
    if average := parent.average:
        levels.append(Level(average, parent.side, "Average", text=words.average(average)))
    if vwap:
        levels.append(Level(vwap, "vwap", ruled=False, text=words.average(vwap)))
    if parent.limit:
        levels.append(Level(parent.limit, "warning", "Limit"))
    return levels


def _markers(review: Review, units: Units) -> list[Marker]:
    """Returns markers for the entry and the end, and one for each price filled in each minute."""
    parent = review.costs.parent
    shape, verb = (Shape.UP, "Bought") if parent.side is Side.BUY else (Shape.DOWN, "Sold")
    sizes = Counter[tuple[Instant, int]]()
    for fill in review.fills:
        sizes[_minute(fill.at), fill.price] += fill.size
    moments = [(parent.entered_at, "Entered"), (parent.ended_at, parent.status.capitalize())]
    markers = [
        Marker(at, None, Shape.DIAMOND, "muted", f"{what} at {clock_text(at)}")
        for at, what in moments
        if at
    ]
    for (minute, price), size in sizes.items():
        text = f"{verb} {units.size_in_words(parent.symbol, size)} at {readable(price)}"
        markers.append(Marker(minute, price, shape, parent.side, text))
    return markers


def _minute(at: Instant) -> Instant:
    return at - at % MINUTE
