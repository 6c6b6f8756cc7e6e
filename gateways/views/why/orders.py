"""Explains what became of an order, and why."""

from engine.model import events
from engine.model.orders import EXPIRY_TEXT, Expiry, Order, Status
from engine.model.prices import readable
from engine.model.reference.sizes import reserve_size
from engine.model.times import clock_text
from engine.model.trades.trade import TradeType
from gateways.api.why import Answer
from gateways.views.why.auctions import uncrossing_reasons
from gateways.views.why.context import Context, breach_reason
from gateways.views.why.waiting import waiting_reasons

_MAX_FILLS = 8
_ENDINGS = events.OrderRejected, events.OrderExpired, events.OrderCancelled
_LEFT_BY_A_CALL = Expiry.UNCROSSING, Expiry.SESSION_OVER


def explain_order(context: Context, latest: events.AnyOrderEvent) -> Answer:
    """Says why an order is waiting or has ended, and then what happened to it along the way."""
    order_events = [*context.history.earlier_events.get(latest.order.id, []), latest]
    order = context.state.orders.get(latest.order.id, latest.order)
    # A fill can be cancelled after its order has ended, so the ending need not come last.
    ending = next((event for event in order_events if isinstance(event, _ENDINGS)), latest)
    reasons = waiting_reasons(context, order) if order.live else _ending_reasons(context, ending)
    fills = [event for event in order_events if isinstance(event, events.OrderFilled)]
    reasons += [_event_text(context, event, fills[-_MAX_FILLS:]) for event in order_events]
    uncrossing = _first_uncrossing_behind(context, [ending, *reversed(fills)])
    if uncrossing:
        reasons += uncrossing_reasons(context, uncrossing)
    at = f"at {readable(order.price)}" if order.price else order.type.replace("_", " ")
    state = "open" if order.live else order.status
    size = context.size(order.size or order.entered_size)
    title = f"{order.side.title()} {size} of {order.symbol}, {at}: {state}"
    return context.answer(title, reasons, uncrossing.auction_table if uncrossing else None)


def _first_uncrossing_behind(
    context: Context, order_events: list[events.AnyOrderEvent]
) -> events.Uncrossed | None:
    """Returns the uncrossing that caused the first of these events to have been caused by one."""
    for event in order_events:
        uncrossing = context.uncrossing_at(event.at)
        if uncrossing and _comes_from_an_uncrossing(context, event):
            return uncrossing
    return None


def _comes_from_an_uncrossing(context: Context, event: events.AnyOrderEvent) -> bool:
    """Whether an uncrossing caused the event.

    The time alone cannot tell: a stop or a peg can trade just after one, in the same millisecond.
    """
    if isinstance(event, events.OrderFilled):
        trade = context.state.today.trades.get(event.trade_id)
        return trade is not None and trade.type is TradeType.UNCROSSING
    if isinstance(event, events.OrderExpired):
        return event.expiry in _LEFT_BY_A_CALL
    return isinstance(event, events.OrderParked)


def _ending_reasons(context: Context, event: events.AnyOrderEvent) -> list[str]:
    order = event.order
    left = context.size(max(order.size - order.filled, 0))
    match event:
        case events.OrderRejected(refusal=refusal):
            return [f"{refusal.text} That is reject code {refusal.code}."]
        case events.OrderExpired(breach=breach) if breach:
            fill = (
                "a fill that it needed" if event.expiry is Expiry.WOULD_BREACH else "the next fill"
            )
            return [
                f"{left} expired, "
                f"because {fill} would have been at {readable(breach.price)}, "
                "and that breaches a circuit breaker.",
                breach_reason(breach),
            ]
        case events.OrderExpired(expiry=expiry):
            return [
                f"At {clock_text(event.at)}, {left} expired. {EXPIRY_TEXT[expiry].rstrip('.')}.",
                _expiry_detail(context, order, expiry),
            ]
        case events.OrderCancelled():
            who = "Market Operations" if event.by_operations else "Its own firm"
            return [f"{who} cancelled {left} at {clock_text(event.at)}."]
    if order.status is Status.FILLED:
        return [f"It has filled, at an average of {readable(order.turnover // order.filled)}."]
    return [] if order.size else ["All its fills were cancelled, so nothing is left of it."]


def _expiry_detail(context: Context, order: Order, expiry: Expiry) -> str:
    if expiry is Expiry.WORSE_THAN_CLOSE:
        limit = readable(order.price or order.stop_price or 0)
        return (
            f"Its limit was {limit}, and the close is {readable(context.listing.statistics.mark)}."
        )
    if expiry is Expiry.BELOW_MRS:
        size = reserve_size(context.listing.instrument, context.listing.segment) or 0
        return f"That size is {context.size(size)}."
    return ""


def _event_text(
    context: Context, event: events.AnyOrderEvent, shown_fills: list[events.OrderFilled]
) -> str:
    """Returns a sentence about one event in an order's life, or empty text if it needs none."""
    when = f"At {clock_text(event.at)}"
    match event:
        case events.OrderFilled() if event in shown_fills:
            return f"{when}, {context.size(event.size)} filled at {readable(event.price)}."
        case events.OrderElected():
            stop = readable(event.order.stop_price or 0)
            last = readable(event.last_price)
            return f"{when} it was elected: the last price, {last}, had reached its stop, {stop}."
        case events.OrderAmended():
            moved = event.order.priority == event.execution
            return (
                f"{when} it was amended, and {'lost' if moved else 'kept'} its place in the queue."
            )
        case events.OrderInjected():
            return f"{when} its session came, and it was brought in."
        case events.OrderRepriced():
            return f"{when} it was given the closing price."
        case events.OrderParked():
            return f"{when} its call was over, and it was parked again."
        case events.FillRevised() if event.size:
            terms = f"{context.size(event.size)} at {readable(event.price)}"
            return f"{when} a fill was corrected to {terms}."
        case events.OrderRestated():
            return (
                f"{when} a fill was cancelled or reduced, and the order's size with it, "
                f"to {context.size(event.order.size)}. "
                f"It was entered for {context.size(event.order.entered_size)}."
            )
    return ""
