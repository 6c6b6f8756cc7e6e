"""Why an instrument is, or was, in a session."""

from engine.model.descriptions.sessions import session_names
from engine.model.events import SessionChanged
from engine.model.operations.halt_reasons import HALT_REASONS
from engine.model.prices import readable
from engine.model.sessions import AFTER_THE_CLOSE, CALLS, Cause, Extension, Halt, Session
from engine.model.times import Instant, clock_text
from engine.model.trades.statistics import CloseMethod
from engine.rules.auction.pricing import auction_table_of
from gateways.api.why import Answer
from gateways.views.why.auctions import decision, uncrossing_reasons
from gateways.views.why.context import Context, breach_reason

_PURPOSES = {
    **dict.fromkeys(CALLS, "Orders gather without trading, and then all trade at one price."),
    Session.CLOSED: "Nothing can be entered or cancelled.",
    Session.START_OF_TRADING: "Members can connect, but cannot yet enter orders.",
    Session.CONTINUOUS: "Each order trades on arrival, by price and then by time.",
    Session.CLOSING_PRICE_CROSS: "Orders trade on arrival, but only at the closing price.",
    Session.EOD_VOLUME_AUCTION: "Unseen orders gather, and trade at the close when it ends.",
    Session.PAUSE: "Limit orders can be entered, but nothing trades.",
}
_CANCELS_ONLY = "Orders can only be cancelled."
_SUSPENDED = "The timetable runs on, but no order is taken until it is reinstated."
_HELD_AS = {
    Session.PAUSE: "paused",
    Session.HALT: "halted",
    Session.HALT_AND_CLOSE: "halted and closed",
}
_CLOSES = {
    CloseMethod.UNCROSSING: "the closing auction's price",
    CloseMethod.VWAP: "the average of the last minutes' trades, as no closing auction traded",
    CloseMethod.MID: "the middle of the best bid and offer",
    CloseMethod.PREVIOUS_CLOSE: "the previous close, as today gave no other",
    CloseMethod.MANUAL: "which Market Operations set",
}


def explain_session(context: Context, at: Instant) -> Answer:
    changes = context.changes()
    event = next((each for each in reversed(changes) if each.at <= at), changes[0])
    phase, listing = event.phase, context.listing
    ended = context.uncrossing_at(event.at) if event.cause is Cause.UNCROSSING else None
    suspended = [_hold(each, "suspended") for each in listing.suspensions] * (event is changes[-1])
    reasons = [
        *suspended,
        *_causes(context, event),
        *(uncrossing_reasons(context, ended) if ended else []),
    ]
    if phase.session in AFTER_THE_CLOSE and (method := listing.statistics.close_method):
        close = readable(listing.statistics.mark)
        reasons.append(f"The close is {close}, {_CLOSES.get(method, 'the last trade')}.")
    reasons.append(_SUSPENDED if suspended else _PURPOSES.get(phase.session, _CANCELS_ONLY))
    name = session_names(listing, phase.session)[0]
    title = (
        f"{context.symbol} at {clock_text(event.at)}: {name}{', extended' * bool(phase.extension)}"
    )
    working = ended.auction_table if ended else None
    if event is changes[-1] and phase.session in CALLS:
        working = auction_table_of(context.book, listing.auction_reference)
        if working and context.sees_depth:
            price = readable(working.chosen.price)
            reasons.append(
                f"If it ended now, the price would be {price}. {decision(context, working)}"
            )
    return context.answer(title, reasons, working)


def _causes(context: Context, event: SessionChanged) -> list[str]:
    phase, until = event.phase, clock_text(event.phase.ends_at)
    if phase.halts:
        return [_hold(halt, _HELD_AS[halt.session]) for halt in phase.halts]
    match event.cause:
        case Cause.BREAKER if phase.breach:
            price = readable(phase.breach.price)
            return [
                f"An order would have traded at {price}. That trade was stopped, "
                f"and an auction runs until {until} to find the price.",
                breach_reason(phase.breach),
            ]
        case Cause.EXTENSION if phase.breach and phase.extension is Extension.PRICE_MONITORING:
            price = readable(phase.breach.price)
            return [
                f"The call would have uncrossed at {price}, which is too far away. "
                f"A price monitoring extension runs until {until}.",
                breach_reason(phase.breach, "tolerance"),
            ]
        case Cause.EXTENSION:
            return [
                f"Market orders for {context.size(phase.unfilled)} would have been left unfilled. "
                f"A market order extension runs until {until}, to draw the other side."
            ]
        case Cause.RESUME:
            return [_resumption(context, event)]
        case Cause.EXTENDED | Cause.SHORTENED:
            return [f"Market Operations {event.cause} the session, to end at {until}."]
        case Cause.OVERTAKEN:
            return ["Its scheduled time came during another call, whose orders it took over."]
        case Cause.SCHEDULE:
            segment = context.listing.instrument.segment
            return [f"It is {segment}'s timetable, which has this until {until}."]
    return []


def _resumption(context: Context, event: SessionChanged) -> str:
    phase, until = event.phase, clock_text(event.phase.ends_at)
    if phase.session is Session.REOPENING_AUCTION:
        return f"Trading has resumed. A call finds the price first, until {until}."
    if (
        phase.session is Session.CLOSING_AUCTION
        and context.listing.slots[phase.slot].end <= event.at
    ):
        return (
            f"A halt or pause kept the closing call from ending on time, so it runs until {until}. "
            "The later sessions follow it."
        )
    return f"A halt or pause has been lifted, and the timetable has this session until {until}."


def _hold(halt: Halt, verb: str) -> str:
    return f"Market Operations has {verb} {halt.name}: {HALT_REASONS[halt.reason].lower()}."
