"""What an order would do, and what it did, in words. Each comes with a colour token."""

from engine.book.orders import EXPIRY_TEXT, Side, Status, TimeInForce
from engine.book.preview import Outcome, Preview
from engine.commands import NewOrder
from engine.events import OrderCancelled, OrderExpired, OrderRejected
from engine.prices import readable
from gateways.history import OwnEvent
from ui.market import words

STATUSES = {
    Status.NEW: ("Open", "accent"),
    Status.PARTIALLY_FILLED: ("Part filled", "accent"),
    Status.FILLED: ("Filled", "up"),
    Status.CANCELLED: ("Cancelled", "muted"),
    Status.EXPIRED: ("Expired", "warning"),
    Status.REJECTED: ("Rejected", "down"),
}


def foreseen(order: NewOrder, preview: Preview) -> tuple[str, str]:
    breach, rest = preview.breach, order.size - preview.size
    verb = "Buys" if order.side is Side.BUY else "Sells"
    fill = f"{verb} {preview.size:,} at {words.price(preview.price)}"
    trip = f"{words.breaker(breach)} at {readable(breach.price)}" if breach else ""
    match preview.outcome:
        case Outcome.REFUSED:
            return preview.refusal.text if preview.refusal else "", "down"
        case Outcome.JOINS_CALL:
            return "Joins the call. If it trades, it is at the auction's price.", "muted"
        case Outcome.RESTS:
            return "Rests in the book until someone trades with it.", "muted"
        case Outcome.EXPIRES if breach:
            return f"Expires unfilled, because it would breach {trip}.", "warning"
        case Outcome.EXPIRES:
            return "Expires at once: there is too little to trade with.", "warning"
        case Outcome.FILLS:
            return f"{fill} now.", "text"
        case Outcome.FILLS_THEN_RESTS:
            return f"{fill} now. The other {rest:,} rest in the book.", "text"
        case Outcome.FILLS_THEN_EXPIRES:
            return f"{fill} now. The other {rest:,} expire.", "text"
        case Outcome.TRIPS:
            return f"Would trip {trip}, and start a volatility auction.", "warning"
    if order.tif is TimeInForce.FOK:
        return "Needs more than the best price shows. It fills in full or not at all.", "text"
    if breach:
        return f"{fill}, then goes deeper. It could trip {trip}.", "warning"
    return f"{fill}, then goes deeper in the book.", "text"


def cause(event: OwnEvent) -> str:
    """Why the order ended, if its owner did not end it."""
    match event:
        case OrderRejected():
            return f"{event.refusal.text} (code {event.refusal.code})"
        case OrderExpired(breach=breach) if breach is not None:
            return (
                f"A fill at {readable(breach.price)} would have breached {words.breaker(breach)}."
            )
        case OrderExpired():
            return EXPIRY_TEXT[event.expiry]
        case OrderCancelled(by_operations=True):
            return "Market Operations cancelled it."
    return ""


def happened(event: OwnEvent) -> tuple[str, str]:
    order = event.order
    status, tone = STATUSES[order.status]
    text = f"{words.SIDES[order.side]} {order.size:,} {order.symbol}: {status.lower()}"
    if order.filled:
        text += f", {order.filled:,} at {words.to_the_cent(order.turnover // order.filled)}"
    return f"{text}. {cause(event)}".strip(), tone
