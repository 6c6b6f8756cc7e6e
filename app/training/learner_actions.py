"""Describes each of a learner's actions in a few words, for the debrief's timeline."""

from engine.model import events
from engine.model.events import Event
from engine.model.orders import Order, Place, TimeInForce
from engine.model.prices import readable
from engine.model.wording import count


def learner_action_in(happened: list[Event], firm: str) -> str | None:
    """Describe the command that gave these events, or return None if it was not the learner's."""
    if happened and isinstance(audited := happened[-1], events.Audited):
        description = f"{audited.action} {audited.target}"
        return description if audited.done else f"{description}: refused"
    match happened[:1]:
        case [events.OrderAccepted(order=order)] if order.owner.firm == firm:
            verb = "Cross" if order.place is Place.CROSS else order.side.title()
            return f"{verb} {_terms(order)}"
        case [events.OrderRejected(order=order)] if order.owner.firm == firm:
            return f"{order.side.title()} {_terms(order)}: rejected"
        case [events.OrderAmended(order=order)] if order.owner.firm == firm:
            return f"Amend to {order.side} {_terms(order)}"
        case [events.OrderCancelled(order=order)] if order.owner.firm == firm:
            return f"Cancel {order.side} {_terms(order)}"
        case [events.ChangeRejected() as event] if event.firm == firm:
            return f"Refused: {event.refusal.text}"
        case [events.MassCancelled(owner=owner, orders=orders)] if owner.firm == firm:
            return f"Cancel {count(orders, 'order')}"
        case [events.TradeEvent(trade=trade) as event] if trade.sides_of(firm):
            step = event.step if isinstance(event, events.TradeChanged) else "agreed"
            terms = f"{trade.size:,} {trade.symbol} at {readable(trade.price)}"
            if not trade.on_book:
                terms += f", from {trade.seller.owner.firm} to {trade.buyer.owner.firm}"
            return f"{trade.type} of {terms}: {step.replace('_', ' ')}"
    return None


def _terms(order: Order) -> str:
    price = f"at {readable(order.price)}" if order.price else "pegged" if order.peg else "at market"
    parts = [f"{order.size:,} {order.symbol} {price}"]
    if order.stop_price:
        parts.append(f"stop {readable(order.stop_price)}")
    if order.exclude_hidden:
        parts.append("EHL")
    elif order.tif != TimeInForce.DAY:
        parts.append(order.tif)
    return ", ".join(parts)
