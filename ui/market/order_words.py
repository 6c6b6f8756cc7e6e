"""The words for an order's terms and state."""

from engine.model import events
from engine.model.descriptions.stops import stop_text
from engine.model.orders import (
    EXPIRY_TEXT,
    STOPS,
    Order,
    OrderType,
    Peg,
    Place,
    Side,
    Status,
    TimeInForce,
)
from engine.model.prices import readable
from engine.model.requests import CrossOrder, NewOrder
from engine.model.times import DAY, Instant, clock_text, local
from ui.market import words
from ui.market.units import Units
from ui.market.view import MarketView

PARKED_UNTIL = {
    TimeInForce.OPG: "the opening auction",
    TimeInForce.GFX: "the intraday auction",
    TimeInForce.GFA: "the next auction",
    TimeInForce.ATC: "the closing auction",
    TimeInForce.CPX: "the closing price cross",
    TimeInForce.GDX: "the EOD volume auction",
}
_STATUSES = {
    Status.NEW: ("Open", "accent"),
    Status.PARTIALLY_FILLED: ("Part filled", "accent"),
    Status.FILLED: ("Filled", "up"),
    Status.CANCELLED: ("Cancelled", "muted"),
    Status.EXPIRED: ("Expired", "warning"),
    Status.REJECTED: ("Rejected", "down"),
}
_PLACES = {
    Place.PARKED: ("Parked", "opening_auction"),
    Place.UNELECTED: ("Unelected", "opening_auction"),
    Place.HIDDEN: ("Hidden", "closing_price_cross"),
    Place.EOD_CONTAINER: ("In EOD", "eod_volume_auction"),
}


def status(order: Order) -> tuple[str, str]:
    """Return the word for an order's status, and its tone."""
    return (
        _PLACES[order.place] if order.live and order.place in _PLACES else _STATUSES[order.status]
    )


def kind(order: Order) -> str:
    """Return an order's type, followed by its stop price or hard limit if it has one."""
    if order.place is Place.CROSS:
        return "Cross"
    if order.exclude_hidden:
        return "EHL"
    name = "Peg" if order.peg else "Stop" if order.type in STOPS else order.type.title()
    return name if order.stop_price is None else f"{name} {readable(order.stop_price)}"


def price(order: Order | NewOrder) -> str:
    """Return an order's limit price, or a word such as "market" or "mid" if it has none."""
    if order.price is not None:
        return readable(order.price)
    if order.peg is Peg.PRIMARY:
        return "bid" if order.side is Side.BUY else "offer"
    return "mid" if order.peg else "market"


def price_phrase(order: NewOrder) -> str:
    """Return the end of a sentence such as "Buy 100 KRU at 9,990 stop 9,980"."""
    if order.type in STOPS:
        limit = f"at {readable(order.price)}" if order.price else "on"
        return f"{limit} stop {words.price(order.stop_price)}"
    return f"at the {price(order)}" if order.peg else f"at {price(order)}"


def instruction(order: NewOrder | CrossOrder, units: Units, verb: str = "") -> str:
    """Return a whole order in words, such as "Buy 100 KRU at 9,990". `verb` replaces the side."""
    terms = f"{units.size_in_words(order.symbol, order.size)} {order.symbol}"
    if isinstance(order, CrossOrder):
        return f"Cross {terms} at {readable(order.price)}"
    return f"{verb or words.SIDES[order.side]} {terms} {price_phrase(order)}"


def validity(order: Order) -> str:
    if order.expires_at is not None and not order.exclude_hidden:
        return f"GTT {clock_text(order.expires_at, 'minutes')}"
    if order.expires_on is not None:
        return f"GTD {order.expires_on.day} {order.expires_on:%b}"
    if order.eod_opt_in and order.tif is TimeInForce.DAY:
        return f"{order.tif}+EOD"
    return str(order.tif)


def cause(event: events.AnyOrderEvent, view: MarketView) -> str:
    """Return a sentence on why an order last changed, or else on what the order waits for."""
    match event:
        case events.OrderRejected():
            return f"{event.refusal.text} (code {event.refusal.code})"
        case events.OrderExpired(breach=breach) if breach is not None:
            return (
                f"A fill at {readable(breach.price)} would have breached {words.breaker(breach)}."
            )
        case events.OrderExpired():
            return f"{EXPIRY_TEXT[event.expiry].rstrip('.')}."
        case events.OrderCancelled(by_operations=True):
            return "Market Operations cancelled it."
        case events.OrderAccepted() if event.order.by_operations:
            return "Market Operations entered it for you."
        case events.OrderAmended(by_operations=True):
            return "Market Operations amended it."
        case events.FillRevised():
            return "The price of one of its fills was corrected."
        case events.OrderRestated():
            return "A fill was cancelled or reduced, and the order's size with it."
        case events.OrderElected():
            return f"A last price of {readable(event.last_price)} elected it."
        case events.OrderRepriced():
            return "It was given the closing price."
        case events.OrderCarried() if event.order.place is Place.BOOK:
            return "It keeps its place from an earlier day."
    return _waits_for(event.order, view) if event.order.live else ""


def summary(event: events.AnyOrderEvent, view: MarketView) -> tuple[str, str]:
    """Return a line on an order's terms, status and fills, and the tone of its status."""
    order = event.order
    units = view.units
    (state, tone) = status(event.order)
    verb = "Cross" if order.place is Place.CROSS else words.SIDES[order.side]
    size = units.size_in_words(order.symbol, order.size)
    text = f"{verb} {size} {order.symbol}: {state[0].lower()}{state[1:]}"
    if order.filled:
        average = words.average(order.turnover // order.filled)
        text += f", {units.size_in_words(order.symbol, order.filled)} at {average}"
    # The ticket's preview has just said what a new order waits for.
    why = "" if isinstance(event, events.OrderAccepted) else cause(event, view)
    return f"{text}. {why}".strip(), tone


def _waits_for(order: Order, view: MarketView) -> str:
    match order.place:
        case Place.PARKED:
            return f"It waits for {PARKED_UNTIL[order.tif]}."
        case Place.UNELECTED:
            return stop_text(order, view.listings[order.symbol], view.clock.now)
        case Place.HIDDEN:
            text = f"It trades {order.min_size:,} or more at a time"
            if order.type is OrderType.PEGGED_LIMIT:
                text += f", while the {price(order)} is short of {words.price(order.stop_price)}"
            return f"{text}."
        case Place.EOD_CONTAINER:
            return "It may trade at the close, when the EOD volume auction ends."
    return ""


def entry_time(order: Order, now: Instant) -> str:
    """Return the time at which an order was entered, or the date if that was an earlier day."""
    then = local(order.entered_at)
    return f"{then:%H:%M:%S}" if order.entered_at // DAY == now // DAY else f"{then.day} {then:%b}"
