"""The wording of an unelected stop order, which the ticket, the blotter and "Why?" share."""

from engine.model.listing import Listing
from engine.model.orders import OVERNIGHT, Order, Side
from engine.model.prices import readable
from engine.model.requests import NewOrder
from engine.model.sessions import CALLS, UNSCHEDULED_CALLS, Session
from engine.model.times import Instant


def stop_text(stop: Order | NewOrder, listing: Listing, now: Instant = 0) -> str:
    """Returns a sentence that says what will elect a stop order.

    Stops are elected only in continuous trading. In any other session, the sentence also says
    when the stop will next be tested, or that it will expire.
    """
    direction = "above" if stop.side is Side.BUY else "below"
    trigger = f"{readable(stop.stop_price or 0)} or {direction}"
    if listing.session is Session.CONTINUOUS:
        return f"It waits, unseen, for a trade at {trigger}."
    to_come = [slot.session for slot in listing.slots_to_come(now)]
    phase = listing.phase
    resumes_after_call = (
        phase.session in UNSCHEDULED_CALLS and phase.ends_at < listing.slots[phase.slot].end
    )
    if resumes_after_call or Session.CONTINUOUS in to_come:
        when = "after the uncrossing" if listing.session in CALLS else "in continuous trading"
        return f"It will be tested {when}, and elected if the last price is then {trigger}."
    too_late = "Nothing elects a stop once the day's continuous trading is over"
    if stop.tif in OVERNIGHT:
        return f"{too_late}. It waits for a trade at {trigger} on a later day."
    return f"{too_late}, so it will expire."
