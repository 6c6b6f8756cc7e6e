"""Where a rewind goes to, and the name of the bookmark that it leaves."""

from itertools import count

from app.store import rewind_points
from app.venue.market import Market
from engine.model.times import DAY, MINUTE, Instant, clock_text
from gateways.api.errors import UserError


def destination(market: Market, to: Instant | str) -> tuple[Instant | None, int]:
    """Return the time to rewind to, and the ID of the rewind point.

    The time is None for a bookmark, which has a time of its own.
    """
    if isinstance(to, str):
        return None, rewind_points.bookmark_id(market.journal, to)
    midnight = market.now // DAY * DAY
    at = to // MINUTE * MINUTE
    if midnight < at <= market.now:
        return at, rewind_points.minute_id(market.journal, at)
    raise UserError(f"Choose a time of today, up to {clock_text(market.now)}.")


def departure_bookmark_name(market: Market) -> str:
    """Return an unused name for the bookmark on the branch that a rewind leaves."""
    taken = {bookmark.name for bookmark in rewind_points.bookmarks(market.journal)}
    first = "The original" if market.journal.branch == 1 else f"Branch {market.journal.branch}"
    names = (f"{first} ({n})" if n > 1 else first for n in count(1))
    return next(name for name in names if name not in taken)
