"""How an auction found its price."""

from engine.model.auction import AuctionTable, Candidate, DecidingStep
from engine.model.events import Uncrossed
from engine.model.prices import readable
from engine.model.times import clock_text
from engine.model.wording import listed
from gateways.views.why.context import Context

_UNSEEN = (
    "Of the limit prices and the reference, the price is the one that trades the most shares, then "
    "leaves the least over, then favours the side with more to trade, and last is nearest the "
    "reference. The table of prices is the book's depth, which this desk may not see. An "
    "instructor can reveal it."
)


def uncrossing_reasons(context: Context, event: Uncrossed) -> list[str]:
    call, working = context.session(event.session), event.auction_table
    if working is None:
        return [f"No bid reached an offer in {call}, so it ended with no trade."]
    price, volume = working.chosen.price, working.chosen.volume
    traded = f"{context.size(volume)} traded at {readable(price)}"
    return [
        f"At {clock_text(event.at)} {call} uncrossed: {traded}. Everyone got that one price.",
        decision(context, working) if context.sees_depth else _UNSEEN,
    ]


def decision(context: Context, working: AuctionTable) -> str:
    chosen, price = working.chosen, readable(working.chosen.price)
    most = [each for each in working.candidates if each.volume == chosen.volume]
    least = [each for each in most if abs(each.surplus) == abs(chosen.surplus)]
    tied = f"{_prices(most)} each trade {context.size(chosen.volume)}."
    left = context.size(abs(chosen.surplus)) if chosen.surplus else "nothing"
    match working.decider:
        case DecidingStep.VOLUME:
            return f"Step 1, volume, decided: no other candidate trades as much as {price} does."
        case DecidingStep.SURPLUS:
            return (
                f"Step 2, surplus, decided. {tied} Of those, {price} leaves the least over: {left}."
            )
        case DecidingStep.PRESSURE:
            who, end = ("buyers", "highest") if chosen.surplus > 0 else ("sellers", "lowest")
            return (
                "Step 3, market pressure, decided. "
                f"{tied} {_prices(least)} each leave {left} over, "
                f"and always with the {who}, so the {end} is taken."
            )
    reference = readable(working.reference)
    near = "the reference" if price == reference else f"nearest the reference, {reference}"
    return (
        f"Step 4, the reference, decided. {tied} {_prices(least)} each leave {left} over, and "
        f"neither side presses at them all. {price} is {near}."
    )


def _prices(candidates: list[Candidate]) -> str:
    prices = [readable(each.price) for each in candidates]
    return listed(prices) if len(prices) <= 4 else f"The prices from {prices[0]} to {prices[-1]}"
