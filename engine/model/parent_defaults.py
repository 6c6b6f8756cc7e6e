"""A parent order's arrival price, and the end time, percentage and clip of one that names none."""

from engine.model.listing import Listing
from engine.model.parents import Algo, Tactic
from engine.model.prices import Price
from engine.model.sessions import CALLS, Session, Slot
from engine.model.times import Instant

DEFAULT_PERCENT = 10
_CLIPS = 20
"""The number of clips into which the default clip divides an order."""


def default_clip(size: int, lot: int) -> int:
    return max(size // _CLIPS // lot, 1) * lot


def arrival_price(listing: Listing) -> Price:
    """Return the mid in continuous trading, the indicative price in a call, or else the mark."""
    bid, offer = listing.quote.bid, listing.quote.offer
    if listing.session is Session.CONTINUOUS and bid and bid.price and offer and offer.price:
        return (bid.price + offer.price) // 2
    if listing.session in CALLS and listing.indicative:
        return listing.indicative.price
    return listing.statistics.mark


def closing_call(listing: Listing) -> Slot | None:
    """Return today's closing auction call, if the timetable has one."""
    return next((slot for slot in listing.slots if slot.session is Session.CLOSING_AUCTION), None)


def latest_end(listing: Listing, tactic: Tactic) -> Instant | None:
    """Return the end time of a parent that names none, or None on a day without trading.

    An algorithm works until continuous trading ends. A parent that is worked by hand may also use
    the sessions after it.
    """
    if tactic.at_close:
        call = closing_call(listing)
        return call.end if call else None
    if tactic.algo is not Algo.MANUAL:
        ends = [slot.end for slot in listing.slots if slot.session is Session.CONTINUOUS]
    else:
        idle = Session.CLOSED, Session.POST_CLOSE
        ends = [slot.end for slot in listing.slots if slot.session not in idle]
    return max(ends, default=None)
