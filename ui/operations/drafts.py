"""Drafts of the notices that follow a halt, a resumption or a cancellation of trades.

A draft is public, so it names no firm, and does not quote the note for the audit trail.
"""

from collections.abc import Sequence

from engine.model.actions import HaltTrading, ResumeTrading
from engine.model.descriptions.sessions import session_names
from engine.model.listing import Listing
from engine.model.operations.halt_reasons import HALT_REASONS
from engine.model.operations.news import News, Urgency
from engine.model.prices import readable
from engine.model.sessions import CALLS, HELD, Scope, Session
from engine.model.times import Instant, clock_text
from engine.model.trades.trade import Trade
from engine.model.wording import count, listed
from ui.market import words

_MAX_NAMED = 5
_STOPPAGES = {
    Session.HALT: ("halted", "Orders can be cancelled, but none can be entered or amended."),
    Session.PAUSE: ("paused", "Limit orders can be entered, but nothing trades."),
    Session.HALT_AND_CLOSE: ("halted for the day", "The closing price has been published."),
}


def halt_notice(
    halt: HaltTrading, listing: Listing, warrants: Sequence[str], called_off: Instant | None = None
) -> News:
    """`listing` is one of the halted instruments, and `warrants` were halted with them.

    `called_off` is the time of a resumption that the halt has called off.
    """
    state, orders = _STOPPAGES[halt.session]
    names, symbols = _subjects(halt, warrants)
    sentences = [
        f"Trading in {names} has been {state} since {clock_text(listing.phase.started_at)}.",
        f"Reason: {HALT_REASONS[halt.reason]}.",
        orders,
    ]
    if halt.session is not Session.HALT_AND_CLOSE:
        sentences.append("A further notice will say when trading resumes.")
    headline = f"Trading {state} in {names}"
    if called_off is not None:
        headline = f"Trading in {names} will not resume at {clock_text(called_off)}"
        sentences.insert(0, f"The resumption at {clock_text(called_off)} is called off.")
    return News(headline, " ".join(sentences), Urgency.FLASH, symbols)


def resumption_notice(resumption: ResumeTrading, listing: Listing, warrants: Sequence[str]) -> News:
    names, symbols = _subjects(resumption, warrants)
    if (when := resumption.when) is not None:
        headline = f"Trading in {names} resumes at {clock_text(when)}"
        return News(headline, f"{headline}. {on_resuming(listing, when)}", symbols=symbols)
    if listing.session in HELD or listing.suspensions:
        text = f"{listing.symbol} still cannot trade. Reason: {words.halts(listing)}."
        return News(f"One halt lifted in {names}", text, symbols=symbols)
    phase = listing.phase
    session = session_names(listing, phase.session)[0]
    text = f"{session} began at {clock_text(phase.started_at)}."
    if phase.session in CALLS:
        text += f" Orders can be entered, and the call ends at about {clock_text(phase.ends_at)}."
    return News(f"Trading resumes in {names}", text, symbols=symbols)


def on_resuming(listing: Listing, at: Instant) -> str:
    """Return a sentence on the session that an instrument enters if it is resumed at a time."""
    session = listing.slots[listing.slot_on_resuming(at)].session
    if session is Session.CONTINUOUS:
        return "It starts with a re-opening call."
    return f"It starts with this session: {session_names(listing, session)[0]}."


def cancellation_notice(trades: Sequence[Trade]) -> News:
    symbols = tuple(dict.fromkeys(trade.symbol for trade in trades))
    sentences = []
    for symbol in symbols[:_MAX_NAMED]:
        own = [trade for trade in trades if trade.symbol == symbol]
        times = _span(*(clock_text(pick(x.at for x in own)) for pick in (min, max)))
        prices = _span(*(readable(pick(x.price for x in own)) for pick in (min, max)))
        shares = count(sum(trade.size for trade in own), "share")
        sentences.append(f"{symbol}: {count(len(own), 'trade')} of {shares} at {prices} ({times}).")
    headline = f"{count(len(trades), 'trade')} cancelled in {_names(symbols)}"
    text = f"Market Operations has cancelled these trades. {' '.join(sentences)}"
    if others := symbols[_MAX_NAMED:]:
        text += f" The rest were in {count(len(others), 'other instrument')}."
    return News(headline, f"{text} The day's statistics have been corrected.", symbols=symbols)


def _subjects(
    action: HaltTrading | ResumeTrading, warrants: Sequence[str]
) -> tuple[str, tuple[str, ...]]:
    """Return the words for what an action covered, and the symbols to relate its notice to."""
    if action.scope is Scope.SYMBOL:
        symbols = action.name, *warrants
        many = f"{action.name} and {count(len(warrants), 'warrant')}"
        return listed(symbols) if len(symbols) <= _MAX_NAMED else many, symbols
    return f"all of {action.name}" + (f" and {_names(warrants)}" if warrants else ""), ()


def _names(symbols: Sequence[str]) -> str:
    return listed(symbols) if len(symbols) <= _MAX_NAMED else count(len(symbols), "instrument")


def _span(first: str, last: str) -> str:
    return first if first == last else f"{first} to {last}"
