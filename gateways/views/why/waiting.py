"""Explains why an open order has not traded."""

from itertools import takewhile

from engine.model.descriptions.sessions import session_names
from engine.model.descriptions.stops import stop_text
from engine.model.orders import Order, Place, Side, TimeInForce
from engine.model.permissions import SESSIONS_OF_TIF
from engine.model.prices import readable
from engine.model.sessions import AFTER_THE_CLOSE, CALLS, Session
from engine.model.times import MINUTE, clock_text
from engine.model.wording import count
from engine.rules.orders.hidden import price_among_hidden, target_price
from engine.rules.orders.matching import MATCHING
from engine.rules.orders.pegs import Touch, breaches_hard_limit, followed_price, peg_price, touch_of
from gateways.views.why.context import Context

_IN_EOD_AUCTION = "It waits for the EOD volume auction to end, and may then trade at the close."


def waiting_reasons(context: Context, order: Order) -> list[str]:
    listing = context.listing
    match order.place:
        case Place.PARKED:
            return [_parked(context, order)]
        case Place.UNELECTED:
            last = listing.statistics.last_formed
            return [
                stop_text(order, listing, context.state.now),
                f"The last was at {readable(last)}." if last else "There is no last price today.",
            ]
        case Place.EOD_CONTAINER:
            return [_IN_EOD_AUCTION]
        case Place.HIDDEN:
            return [_hidden(context, order)]
    if listing.session in CALLS:
        return [_in_call(context, order)]
    opted_in = order.eod_opt_in and order.accepts(listing.statistics.mark)
    if listing.session is Session.EOD_VOLUME_AUCTION and opted_in:
        return [_IN_EOD_AUCTION]
    if listing.session not in MATCHING:
        return [
            "It cannot trade now: "
            f"{context.symbol} is in the session “{session_names(listing, listing.session)[0]}”."
        ]
    return [_out_of_reach(context, order), _queue(context, order)]


def _parked(context: Context, order: Order) -> str:
    listing = context.listing
    now = context.state.now
    its_slots = [
        slot for slot in listing.slots_to_come(now) if slot.session in SESSIONS_OF_TIF[order.tif]
    ]
    parked = f"This {order.tif} order is parked, unseen"
    if not its_slots:
        return f"{parked}. No session is scheduled for it today, and it expires with the day."
    # After a late close or a halt, the timetable's time is not the one that will be kept.
    next_slot = its_slots[0]
    on_time = next_slot.start > now and not _running_late(context)
    at = f" at {clock_text(next_slot.start, 'minutes')}" if on_time else ""
    sooner = ", or any call that comes sooner" if order.tif is TimeInForce.GFA else ""
    return f"{parked}, until its session: {context.session(next_slot.session)}{at}{sooner}."


def _running_late(context: Context) -> bool:
    """Whether the close is a minute or more behind the timetable, which gives whole minutes."""
    phase = context.listing.phase
    closing = phase.session is Session.CLOSING_AUCTION or phase.session in AFTER_THE_CLOSE
    return closing and phase.ends_at >= context.listing.slots[phase.slot].end + MINUTE


def _hidden(context: Context, order: Order) -> str:
    listing = context.listing
    if listing.session is Session.CLOSING_AUCTION or listing.session in AFTER_THE_CLOSE:
        return "It has opted in to the EOD volume auction, and trades in no session before that."
    if listing.session is not Session.CONTINUOUS:
        return "Pegged orders trade in continuous trading only."
    touch = touch_of(context.book)
    least = f"Its minimum execution size is {context.size(order.min_size or 0)}"
    if price := peg_price(order, touch, listing):
        return f"It is hidden at {readable(price)}. {least}, so every smaller order passes it by."
    if target := price_among_hidden(order, touch, listing):
        return (
            "The price that it follows is missing, so no visible order can trade with it. "
            f"Other hidden orders can, at the target price, {readable(target)}. {least}."
        )
    return f"It is inactive: {_why_inactive(context, order, touch)}."


def _why_inactive(context: Context, order: Order, touch: Touch) -> str:
    followed = followed_price(order, touch)
    limit = readable(order.stop_price or 0)
    if followed is None:
        target = readable(target_price(touch, context.listing))
        return (
            f"the price that it follows is missing, and the target price, {target}, "
            f"has reached its hard limit, {limit}"
        )
    if breaches_hard_limit(order, followed):
        return (
            f"the price that it follows, {readable(followed)}, has reached its hard limit, {limit}"
        )
    return "its price would be outside today's price limits"


def _in_call(context: Context, order: Order) -> str:
    listing = context.listing
    text = (
        f"Nothing trades until {context.session(listing.session)} ends, "
        f"from {clock_text(listing.phase.ends_at)}."
    )
    indicative = listing.indicative
    if indicative is None:
        return f"{text} No bid reaches an offer yet."
    if order.price is None:
        return (
            f"{text} The price would now be {readable(indicative.price)}, and it takes any price."
        )
    reach = (
        "within its limit"
        if order.accepts(indicative.price)
        else "beyond its limit, so it would not trade"
    )
    return f"{text} The price would now be {readable(indicative.price)}, which is {reach}."


def _out_of_reach(context: Context, order: Order) -> str:
    """Says how far an order's limit is from a price at which it could trade."""
    listing = context.listing
    limit = order.price or 0
    other = "offer" if order.side is Side.BUY else "bid"
    if listing.session is Session.CLOSING_PRICE_CROSS:
        close = listing.statistics.mark
        cause = (
            f"No {other} reaches it" if order.accepts(close) else "Its limit does not reach that"
        )
        return f"Everything now trades at the close, {readable(close)}. {cause}."
    best = listing.quote.best(order.side.opposite)
    if not best or best.price is None:
        return f"There is no {other} to trade with."
    gap = readable(abs(best.price - limit))
    return (
        f"The best {other} is {readable(best.price)}, "
        f"which is {gap} from its limit of {readable(limit)}."
    )


def _queue(context: Context, order: Order) -> str:
    """Says what is ahead of an order: exactly if the asker may see depth, or else from level 1."""
    side = context.book.side(order.side)
    if context.sees_depth:
        ahead = [other.leaves for other in takewhile(lambda other: other.id != order.id, side)]
        behind = f"It is behind {count(len(ahead), 'order')} for {context.size(sum(ahead))}."
        return behind if ahead else "It is first in line."
    best = side.top()
    assert best is not None
    if best.price != order.price:
        return f"Others are ahead at a better price: the best is {readable(best.price or 0)}."
    others = (
        f"It shares the best price with {count(best.orders - 1, 'order')}, "
        "and the oldest goes first."
    )
    return others if best.orders > 1 else "It is alone at the best price, so it is first in line."
