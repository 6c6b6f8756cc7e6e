"""What the spotlight says about an auction or a halt."""

from typing import NamedTuple

from engine.model.events import Printed
from engine.model.indices import points_text
from engine.model.listing import Listing
from engine.model.prices import Price
from engine.model.sessions import CALLS, Scope, Session
from engine.model.times import Instant, clock_text
from ui.market import words
from ui.market.view import MarketView
from ui.market_desk.spotlight_story import Story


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
    readings: tuple[Reading, ...]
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
            title, name = listing.symbol, listing.instrument.name
        else:
            readings = _index(view)
            title = "The market" if story.scope is Scope.MARKET else story.name
            name = f"{len(members):,} instrument{'s' * (len(members) > 1)}"
        return Summary(title, name, label.full, label.tone, timer, sentence, readings)
    if story.scope is Scope.MARKET:
        priced = sum(one.indicative is not None for one in members)
        sentence = f"Orders gather. {priced:,} of {len(members):,} have an indicative price."
        return Summary(
            "The market", "", label.full, label.tone, timer, sentence, _index(view), progress
        )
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
        return Summary("The market", "", "Re-opened", tone, timer, sentence, _index(view), 1)
    symbol, name = listing.symbol, listing.instrument.name
    if trade is None:
        timer = Reading("NO TRADE", "")
        sentence = f"No bid reached an offer, so nothing traded. Now: {state.lower()}."
        if listing.session in CALLS and listing.session is not story.session:
            sentence = f"The {state.lower()} began first, and took over the orders."
        readings = _priced("LAST PRICE", listing.statistics.mark, listing)
        return Summary(symbol, name, "Call ended", tone, timer, sentence, readings, 1)
    price, size = trade.print.price, trade.print.size
    timer = Reading("UNCROSSED AT", clock_text(trade.at))
    sentence = f"Every order that could trade did so, at the one price. Now: {state.lower()}."
    readings = (*_priced("UNCROSSING PRICE", price, listing), _volume(view, listing, size))
    return Summary(symbol, name, "Uncrossed", tone, timer, sentence, readings, 1)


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
    return Reading(caption, words.price(price)), _change(price, listing.statistics.previous_close)


def _index(view: MarketView) -> tuple[Reading, ...]:
    index = view.indices.main
    value = Reading(index.name.upper(), points_text(index.value))
    return value, _change(index.value, index.previous_close)


def _change(value: int, previous_close: int) -> Reading:
    change = words.change(value, previous_close)
    return Reading("ON THE DAY", words.percent(change), words.direction(change))


def _volume(view: MarketView, listing: Listing, size: int) -> Reading:
    text = view.units.size_in_words(listing.symbol, size) if size else words.NOTHING
    return Reading("VOLUME", text)
