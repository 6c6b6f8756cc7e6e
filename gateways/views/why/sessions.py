"""Explains why an instrument is, or was, in a session."""

from engine.model.descriptions.halts import fall_sentences
from engine.model.descriptions.sessions import purpose_of, session_names
from engine.model.events import SessionChanged
from engine.model.operations.halt_reasons import HALT_REASONS
from engine.model.prices import readable
from engine.model.sessions import AFTER_THE_CLOSE, CALLS, Cause, Extension, Halt, Session
from engine.model.times import Instant, clock_text
from engine.model.trades.statistics import CloseMethod
from engine.rules.auction.pricing import auction_table_of
from gateways.api.why import Answer
from gateways.views.why.auctions import deciding_step_text, uncrossing_reasons
from gateways.views.why.context import Context, breach_reason

_SUSPENDED = "The timetable runs on, but no order is taken until it is reinstated."
_HALT_VERBS = {
    Session.PAUSE: "paused",
    Session.HALT: "halted",
    Session.HALT_AND_CLOSE: "halted and closed",
}
_CLOSE_METHODS = {
    CloseMethod.UNCROSSING: "the closing auction's price",
    CloseMethod.VWAP: "the average of the last minutes' trades, as no closing auction traded",
    CloseMethod.MID: "the middle of the best bid and offer",
    CloseMethod.PREVIOUS_CLOSE: "the previous close, as today gave no other",
    CloseMethod.MANUAL: "which Market Operations set",
}


def explain_session(context: Context, at: Instant) -> Answer:
    """Says what started the session that was running at a time, and what the session allows."""
    listing = context.listing
    changes = context.session_changes()
    event = next((change for change in reversed(changes) if change.at <= at), changes[0])
    phase = event.phase
    is_current = event is changes[-1]
    suspensions = listing.suspensions if is_current else ()
    reasons = [_halt_text(suspension, "suspended") for suspension in suspensions]
    reasons += _causes(context, event)
    uncrossing = context.uncrossing_at(event.at) if event.cause is Cause.UNCROSSING else None
    if uncrossing:
        reasons += uncrossing_reasons(context, uncrossing)
    if phase.session in AFTER_THE_CLOSE and (method := listing.statistics.close_method):
        close = readable(listing.statistics.mark)
        reasons.append(f"The close is {close}, {_CLOSE_METHODS.get(method, 'the last trade')}.")
    reasons.append(_SUSPENDED if suspensions else purpose_of(phase.session))
    name = session_names(listing, phase.session)[0]
    title = f"{context.symbol} at {clock_text(event.at)}: {name}"
    if phase.extension:
        title += ", extended"
    table = uncrossing.auction_table if uncrossing else None
    if is_current and phase.session in CALLS:
        table = auction_table_of(context.book, listing.auction_reference)
        if table and context.sees_depth:
            price = readable(table.chosen.price)
            reasons.append(
                f"If it ended now, the price would be {price}. {deciding_step_text(context, table)}"
            )
    return context.answer(title, reasons, table)


def _causes(context: Context, event: SessionChanged) -> list[str]:
    phase = event.phase
    until = clock_text(phase.ends_at)
    if phase.halts:
        return [_halt_text(halt, _HALT_VERBS[halt.session]) for halt in phase.halts]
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
            return [_resumption_text(context, event)]
        case Cause.EXTENDED | Cause.SHORTENED:
            return [f"Market Operations {event.cause} the session, to end at {until}."]
        case Cause.OVERTAKEN:
            return ["Its scheduled time came during another call, whose orders it took over."]
        case Cause.SCHEDULE:
            segment = context.listing.instrument.segment
            return [f"It is {segment}'s timetable, which has this until {until}."]
    return []


def _resumption_text(context: Context, event: SessionChanged) -> str:
    phase = event.phase
    until = clock_text(phase.ends_at)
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


def _halt_text(halt: Halt, verb: str) -> str:
    if halt.fall:
        return f"{fall_sentences(halt.fall)} Each of its levels acts once a day."
    text = f"Market Operations has {verb} {halt.name}: {HALT_REASONS[halt.reason].lower()}."
    return f"{text} It resumes at {clock_text(halt.resumes_at)}." if halt.resumes_at else text
