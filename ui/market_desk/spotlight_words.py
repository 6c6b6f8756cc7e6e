"""What the spotlight says about an auction or a halt."""

from typing import NamedTuple

from engine.model.events import Printed
from engine.model.listing import Listing
from engine.model.prices import Price, change_bp
from engine.model.sessions import CALLS, Scope, Session
from engine.model.times import Instant, clock_text
from ui.market import words
from ui.market.view import MarketView
from ui.market_desk.spotlight_story import Story

_MARKET = "The market"


class Reading(NamedTuple):
    """A figure with its caption."""

    caption: str
    text: str
    tone: str = "text"


class Summary(NamedTuple):
    title: str
    name: str
    state: str
    tone: str
    timer: Reading
    sentence: str
    readings: tuple[Reading, ...] = ()
    progress: float = 0
    """How much of a call has passed, from 0 to 1."""


def summary_of(view: MarketView, story: Story, members: list[Listing]) -> Summary:
    """Describes a story that is under way."""
    listing, now = members[0], view.clock.now
    phase, label = listing.phase, words.state(listing)
    timer = _timer(listing, now)
    progress = min((now - phase.started_at) / max(phase.ends_at - phase.started_at, 1), 1)
    if not story.is_call:
        sentence = f"{words.halts(listing)}."
        if story.scope is Scope.SYMBOL:
            readings = _priced("LAST PRICE", listing.statistics.mark, listing)
            name = listing.instrument.name
            return Summary(listing.symbol, name, label.full, label.tone, timer, sentence, readings)
        name = f"{len(members):,} of {len(view.listings):,} instruments"
        return Summary(story.name or _MARKET, name, label.full, label.tone, timer, sentence)
    if story.scope is Scope.MARKET:
        priced = sum(one.indicative is not None for one in members)
        sentence = f"Orders gather. {priced:,} of {len(members):,} have an indicative price."
        return Summary(_MARKET, "", label.full, label.tone, timer, sentence, (), progress)
    state = f"{label.full}, extended" if phase.extensions else label.full
    price, size = (x.price, x.size) if (x := listing.indicative) else (None, 0)
    readings = (*_priced("INDICATIVE PRICE", price, listing), _volume(view, listing, size))
    name, sentence = listing.instrument.name, words.call_reason(listing)
    return Summary(listing.symbol, name, state, label.tone, timer, sentence, readings, progress)


def result_of(view: MarketView, story: Story, listing: Listing, trade: Printed | None) -> Summary:
    """Describes how an auction ended. `trade` is its uncrossing, if it had one."""
    tone, state = Session.CONTINUOUS, words.state(listing).full
    if story.scope is Scope.MARKET:
        sentence = "Each instrument uncrosses at its own random moment, and then trades again."
        timer = Reading("", "")
        return Summary(_MARKET, "", "Re-opened", tone, timer, sentence)
    symbol, name = listing.symbol, listing.instrument.name
    if trade is None:
        timer = Reading("", "")
        sentence = f"No bid reached an offer, so nothing traded. Now: {state.lower()}."
        if listing.session in CALLS and listing.session is not story.session:
            sentence = f"The {state.lower()} began first, and took over the orders."
        readings = _priced("LAST PRICE", listing.statistics.mark, listing)
        return Summary(symbol, name, "Call ended", tone, timer, sentence, readings)
    price, size = trade.print.price, trade.print.size
    timer = Reading("AT", clock_text(trade.at))
    sentence = f"Every order that could trade did so, at the one price. Now: {state.lower()}."
    readings = (*_priced("UNCROSSING PRICE", price, listing), _volume(view, listing, size))
    return Summary(symbol, name, "Uncrossed", tone, timer, sentence, readings)


def _timer(listing: Listing, now: Instant) -> Reading:
    left = words.time_left(listing, now)
    if not left:
        return Reading("SINCE", clock_text(listing.phase.started_at))
    if listing.session not in CALLS:
        return Reading("ENDS IN", left)
    if now < listing.phase.ends_at:
        return Reading("UNCROSSES IN", left)
    return Reading("UNCROSSES", "any moment")


def _priced(caption: str, price: Price | None, listing: Listing) -> tuple[Reading, ...]:
    """Returns a price, and its change from the previous close."""
    if price is None:
        return Reading(caption, words.NOTHING), Reading("ON THE DAY", words.NOTHING)
    change = change_bp(price, listing.statistics.previous_close)
    moved = Reading("ON THE DAY", words.percent(change), words.direction(change))
    return Reading(caption, words.price(price)), moved


def _volume(view: MarketView, listing: Listing, size: int) -> Reading:
    text = view.units.size_in_words(listing.symbol, size) if size else words.NOTHING
    return Reading("VOLUME", text)
