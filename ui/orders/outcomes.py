"""The sentences that tell a trader what an order would do."""

from engine.model.breakers import breach_of
from engine.model.descriptions.halts import fall_headline
from engine.model.descriptions.stops import stop_text
from engine.model.listing import Listing
from engine.model.orders import STOPS, Side, TimeInForce
from engine.model.preview import Outcome, Preview
from engine.model.prices import Price, readable
from engine.model.refusals import Code, Refusal
from engine.model.requests import CrossOrder, NewOrder
from ui.market import order_words, words
from ui.market.units import Units

_PLAIN = {
    Outcome.WAITS_IN_PAUSE: "Rests in the book. Nothing trades until the pause is lifted.",
    Outcome.JOINS_CALL: "Joins the call. If it trades, it is at the auction's price.",
    Outcome.JOINS_EOD_AUCTION: "Joins the dark auction, which trades at the close when it ends.",
}


def describe(
    order: NewOrder | CrossOrder, preview: Preview, listing: Listing, units: Units
) -> tuple[str, str]:
    """Return what an order would do if it were sent now, and the tone to show that in."""
    if isinstance(order, CrossOrder):
        return "Trades between the two accounts at once, and touches no other order.", "text"
    if preview.outcome is Outcome.TOO_LATE_TO_ELECT:
        return stop_text(order, listing), "warning"
    if waiting := _waiting(order, preview, listing):
        return waiting, "muted"
    text, tone = _trading(order, preview, units)
    if order.type in STOPS:
        return f"The last trade is past this stop, so it is elected at once. {text}", "warning"
    return text, tone


def describe_refusal(refusal: Refusal, listing: Listing) -> str:
    """Return why an order would be refused, with the cause and end of a market-wide halt."""
    fall = next((halt.fall for halt in listing.phase.halts if halt.fall), None)
    if fall and refusal.code is Code.HALTED:
        return f"{fall_headline(fall)}. Orders can only be cancelled."
    return refusal.text


def describe_book_over(listing: Listing, price: Price, legs: list[Preview]) -> tuple[str, str]:
    """Return what a book-over's two legs would do, and the tone to show that in."""
    if any(leg.outcome is not Outcome.RESTS for leg in legs):
        return (
            "A visible order at this price or better trades first, and leaves one leg over.",
            "warning",
        )
    if breach := breach_of(listing.bands(), price):
        return f"Would trip {words.breaker(breach)}, and both legs would expire.", "warning"
    return "The two legs meet in the book, and pass over any hidden order.", "text"


def _waiting(order: NewOrder, preview: Preview, listing: Listing) -> str | None:
    """Describe an order that would wait and not trade now. Return None for any other order."""
    match preview.outcome:
        case Outcome.PARKS:
            return f"Is parked, unseen, until {order_words.PARKED_UNTIL[order.tif]}."
        case Outcome.AWAITS_ELECTION:
            return stop_text(order, listing)
        case Outcome.HIDES if preview.price is None:
            return (
                "Hides where no visible order can meet it: "
                "the price that it follows is missing, or is at its hard limit."
            )
        case Outcome.HIDES:
            return f"Hides at {words.price(preview.price)}, and moves with the book."
        case Outcome.RESTS if order.exclude_hidden:
            return "Rests for a moment, passing over hidden orders, and then expires."
        case Outcome.RESTS if order.type not in STOPS:
            return "Rests in the book until someone trades with it."
    return _PLAIN.get(preview.outcome)


def _trading(order: NewOrder, preview: Preview, units: Units) -> tuple[str, str]:
    """Describe an order that would trade or expire at once, or a stop that would be elected."""
    breach = preview.breach
    rest = units.size_in_words(order.symbol, order.size - preview.size)
    verb = "Buys" if order.side is Side.BUY else "Sells"
    fill = (
        f"{verb} {units.size_in_words(order.symbol, preview.size)} at {words.price(preview.price)}"
    )
    trip = f"{words.breaker(breach)} at {readable(breach.price)}" if breach else ""
    match preview.outcome:
        case Outcome.RESTS:
            return "It rests in the book.", "muted"
        case Outcome.EXPIRES if breach:
            return f"Expires unfilled, because it would breach {trip}.", "warning"
        case Outcome.EXPIRES:
            return "Expires at once: too little is showing to trade with.", "warning"
        case Outcome.FILLS:
            return f"{fill} now.", "text"
        case Outcome.FILLS_THEN_RESTS:
            return f"{fill} now. The other {rest} rest in the book.", "text"
        case Outcome.FILLS_THEN_EXPIRES:
            return f"{fill} now. The other {rest} expire.", "text"
        case Outcome.SWEEPS_AT_CLOSE:
            return f"{fill} now, and more at that price if other orders reach it.", "text"
        case Outcome.TRIPS:
            return f"Would trip {trip}, and start a volatility auction.", "warning"
    if order.tif is TimeInForce.FOK:
        return "Needs more than the best price shows. It fills in full or not at all.", "text"
    if breach:
        return f"{fill}, then goes deeper. It could trip {trip}.", "warning"
    return f"{fill}, then goes deeper in the book.", "text"
