"""Explains how an auction found its price."""

from engine.model.auction import AuctionTable, Candidate, DecidingStep
from engine.model.events import Uncrossed
from engine.model.prices import readable
from engine.model.times import clock_text
from engine.model.wording import listed
from gateways.views.why.context import Context

_WITHOUT_DEPTH = (
    "Of the limit prices and the reference, the price is the one that trades the most shares, then "
    "leaves the least over, then favours the side with more to trade, and last is nearest the "
    "reference. The table of prices is the book's depth, which this desk may not see. An "
    "instructor can reveal it, as can the ladder's Depth switch in your own market."
)


def uncrossing_reasons(context: Context, event: Uncrossed) -> list[str]:
    """Says what traded in an uncrossing and, if the asker may see depth, why at that price."""
    call = context.session(event.session)
    table = event.auction_table
    if table is None:
        return [f"No bid reached an offer in {call}, so it ended with no trade."]
    traded = f"{context.size(table.chosen.volume)} traded at {readable(table.chosen.price)}"
    return [
        f"At {clock_text(event.at)} {call} uncrossed: {traded}. Everyone got that one price.",
        deciding_step_text(context, table) if context.sees_depth else _WITHOUT_DEPTH,
    ]


def deciding_step_text(context: Context, table: AuctionTable) -> str:
    """Says which of the four steps of the price rule chose the price, and which prices tied."""
    chosen = table.chosen
    price = readable(chosen.price)
    most_volume = [candidate for candidate in table.candidates if candidate.volume == chosen.volume]
    least_surplus = [
        candidate for candidate in most_volume if abs(candidate.surplus) == abs(chosen.surplus)
    ]
    tied = f"{_prices_text(most_volume)} each trade {context.size(chosen.volume)}."
    left = context.size(abs(chosen.surplus)) if chosen.surplus else "nothing"
    match table.decider:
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
                f"{tied} {_prices_text(least_surplus)} each leave {left} over, "
                f"and always with the {who}, so the {end} is taken."
            )
    reference = readable(table.reference)
    near = "the reference" if price == reference else f"nearest the reference, {reference}"
    return (
        "Step 4, the reference, decided. "
        f"{tied} {_prices_text(least_surplus)} each leave {left} over, and "
        f"neither side presses at them all. {price} is {near}."
    )


def _prices_text(candidates: list[Candidate]) -> str:
    prices = [readable(candidate.price) for candidate in candidates]
    return listed(prices) if len(prices) <= 4 else f"The prices from {prices[0]} to {prices[-1]}"
