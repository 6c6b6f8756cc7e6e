"""What an unelected stop waits for, in the words that the ticket, the blotter and "Why?" share."""

from engine.model.listing import Listing
from engine.model.orders import OVERNIGHT, Order, Side
from engine.model.prices import readable
from engine.model.requests import NewOrder
from engine.model.sessions import CALLS, UNSCHEDULED_CALLS, Session
from engine.model.times import Instant


def stop_text(stop: Order | NewOrder, listing: Listing, now: Instant = 0) -> str:
    """Stops are elected in continuous trading only, so in any other session it says when."""
    trigger = f"{readable(stop.stop_price or 0)} or {'above' if stop.side is Side.BUY else 'below'}"
    if listing.session is Session.CONTINUOUS:
        return f"It waits, unseen, for a trade at {trigger}."
    to_come = [slot.session for slot in listing.slots_to_come(now)]
    phase = listing.phase
    returns = phase.session in UNSCHEDULED_CALLS and phase.ends_at < listing.slots[phase.slot].end
    if returns or Session.CONTINUOUS in to_come:
        when = "after the uncrossing" if listing.session in CALLS else "in continuous trading"
        return f"It will be tested {when}, and elected if the last price is then {trigger}."
    too_late = "Nothing elects a stop once the day's continuous trading is over"
    if stop.tif in OVERNIGHT:
        return f"{too_late}. It waits for a trade at {trigger} on a later day."
    return f"{too_late}, so it will expire."
