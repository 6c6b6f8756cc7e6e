"""What became of an order and why, or why it has not traded."""

from itertools import takewhile

from engine import events
from engine.book.matching import MATCHING
from engine.book.orders import EXPIRY_TEXT, Expiry, Order, Place, Side
from engine.book.pegs import peg_price, touch_of
from engine.prices import readable
from engine.reference.sizes import reserve_size
from engine.sessions.names import names_of
from engine.sessions.permissions import SESSIONS_OF
from engine.sessions.session import CALLS, Session
from engine.times import clock_text
from engine.wording import count
from gateways.why.answer import Answer
from gateways.why.auctions import uncrossing_reasons
from gateways.why.case import Case, breach_reason

_MOST_FILLS = 8


def explain_order(case: Case, latest: events.AnyOrderEvent) -> Answer:
    story = [*case.history.stories.get(latest.order.id, []), latest]
    order = case.state.orders.get(latest.order.id, latest.order)
    reasons = _waiting(case, order) if order.live else _ended(case, latest)
    fills = [event for event in story if isinstance(event, events.OrderFilled)]
    reasons += [text for event in story if (text := _step(case, event, fills[-_MOST_FILLS:]))]
    auctions = filter(None, (case.uncrossing_at(event.at) for event in (latest, *reversed(fills))))
    if ended := next(auctions, None):
        reasons += uncrossing_reasons(case, ended)
    at = f"at {readable(order.price)}" if order.price else order.type.replace("_", " ")
    state = "open" if order.live else order.status
    title = f"{order.side.title()} {case.size(order.size)} of {order.symbol}, {at}: {state}"
    return case.answer(title, reasons, ended.reckoning if ended else None)


def _ended(case: Case, event: events.AnyOrderEvent) -> list[str]:
    order = event.order
    left = case.size(max(order.size - order.filled, 0))
    match event:
        case events.OrderRejected(refusal=refusal):
            return [f"{refusal.text} That is reject code {refusal.code}."]
        case events.OrderExpired(breach=breach) if breach:
            return [
                f"{left} expired, "
                f"because the next fill would have been at {readable(breach.price)}, "
                "and that breaches a circuit breaker.",
                breach_reason(breach),
            ]
        case events.OrderExpired(expiry=expiry):
            return [
                f"At {clock_text(event.at)}, {left} expired. {EXPIRY_TEXT[expiry].rstrip('.')}.",
                _detail(case, order, expiry),
            ]
        case events.OrderCancelled():
            who = "Market Operations" if event.by_operations else "Its own firm"
            return [f"{who} cancelled {left} at {clock_text(event.at)}."]
    average = order.filled and readable(order.turnover // order.filled)
    return [f"It has filled, at an average of {average}."] if order.filled else []


def _detail(case: Case, order: Order, expiry: Expiry) -> str:
    if expiry is Expiry.WORSE_THAN_CLOSE:
        limit = readable(order.price or order.stop_price or 0)
        return f"Its limit was {limit}, and the close is {readable(case.listing.statistics.mark)}."
    if expiry is Expiry.BELOW_MRS:
        return (
            "That size is "
            f"{case.size(reserve_size(case.listing.instrument, case.listing.segment) or 0)}."
        )
    return ""


def _step(case: Case, event: events.AnyOrderEvent, shown: list[events.OrderFilled]) -> str:
    when = f"At {clock_text(event.at)}"
    match event:
        case events.OrderFilled() if event in shown:
            return f"{when}, {case.size(event.size)} filled at {readable(event.price)}."
        case events.OrderElected():
            stop, last = readable(event.order.stop_price or 0), readable(event.last_price)
            return f"{when} a trade at {last} reached its stop price, {stop}, and elected it."
        case events.OrderAmended():
            moved = event.order.priority == event.execution
            return (
                f"{when} it was amended, and {'lost' if moved else 'kept'} its place in the queue."
            )
        case events.OrderInjected():
            return f"{when} its session came, and it was brought in."
        case events.OrderRepriced():
            return f"{when} it was given the closing price."
        case events.OrderRestated():
            return f"{when} a fill was cancelled or reduced, and the order's size with it."
    return ""


def _waiting(case: Case, order: Order) -> list[str]:
    listing = case.listing
    match order.place:
        case Place.PARKED:
            own = (
                s
                for s in listing.slots[listing.phase.slot :]
                if s.session in SESSIONS_OF[order.tif]
            )
            when = next(
                (f"{case.session(s.session)} at {clock_text(s.start, 'minutes')}" for s in own),
                "the next auction",
            )
            return [f"A {order.tif} order is parked, unseen, until its session: {when}."]
        case Place.UNELECTED:
            last, way = (
                listing.statistics.last_formed,
                "above" if order.side is Side.BUY else "below",
            )
            seen = f"The last was at {readable(last)}." if last else "There has been none today."
            return [
                f"It waits, unseen, for a trade at {readable(order.stop_price or 0)} or {way}. "
                f"{seen} Stops are elected in continuous trading only."
            ]
        case Place.EOD_CONTAINER:
            return ["It waits for the EOD volume auction to end, and may then trade at the close."]
        case Place.HIDDEN:
            return [_hidden(case, order)]
    if listing.session in CALLS:
        return [_in_call(case, order)]
    if listing.session not in MATCHING:
        return [
            "Nothing trades now: "
            f"{case.symbol} is in the session “{names_of(listing, listing.session)[0]}”."
        ]
    return [_out_of_reach(case, order), _queue(case, order)]


def _hidden(case: Case, order: Order) -> str:
    if case.listing.session is not Session.CONTINUOUS:
        return "Pegged orders trade in continuous trading only."
    if (price := peg_price(order, touch_of(case.book), case.listing)) is None:
        return (
            "It is inactive: the price that it follows is missing, or has reached its hard limit."
        )
    return (
        f"It is hidden at {readable(price)}. "
        f"Its minimum execution size is {case.size(order.min_size or 0)}, "
        "so every smaller order passes it by."
    )


def _in_call(case: Case, order: Order) -> str:
    listing = case.listing
    text = (
        f"Nothing trades until {case.session(listing.session)} ends, "
        f"from {clock_text(listing.phase.ends_at)}."
    )
    if (found := listing.indicative) is None:
        return f"{text} No bid reaches an offer yet."
    reach = (
        "within its limit"
        if order.accepts(found.price)
        else "beyond its limit, so it would not trade"
    )
    return f"{text} The price would now be {readable(found.price)}, which is {reach}."


def _out_of_reach(case: Case, order: Order) -> str:
    listing, limit = case.listing, order.price or 0
    other = "offer" if order.side is Side.BUY else "bid"
    if listing.session is Session.CLOSING_PRICE_CROSS:
        close = listing.statistics.mark
        cause = (
            f"No {other} reaches it" if order.accepts(close) else "Its limit does not reach that"
        )
        return f"Everything now trades at the close, {readable(close)}. {cause}."
    if not (best := listing.quote.best(order.side.opposite)) or best.price is None:
        return f"There is no {other} to trade with."
    gap = readable(abs(best.price - limit))
    return (
        f"The best {other} is {readable(best.price)}, "
        f"which is {gap} from its limit of {readable(limit)}."
    )


def _queue(case: Case, order: Order) -> str:
    own = case.book.side(order.side)
    if case.sees_depth:
        ahead = [each.leaves for each in takewhile(lambda each: each.id != order.id, own)]
        behind = f"It is behind {count(len(ahead), 'order')} for {case.size(sum(ahead))}."
        return behind if ahead else "It is first in line."
    best = own.top()
    assert best is not None
    if best.price != order.price:
        return f"Others are ahead at a better price: the best is {readable(best.price or 0)}."
    others = (
        f"It shares the best price with {count(best.orders - 1, 'order')}, "
        "and the oldest goes first."
    )
    return others if best.orders > 1 else "It is alone at the best price, so it is first in line."
