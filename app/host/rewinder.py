"""Where a rewind goes to, and the `Rewinder` of a market in this process."""

from itertools import count
from typing import TYPE_CHECKING

from app.store import marks
from app.venue.market import Market
from engine.model.times import DAY, MINUTE, Instant, clock_text
from gateways.api.clock import Bookmark
from gateways.api.errors import UserError, problem_of

if TYPE_CHECKING:
    from app.host.host import Host


def destination(market: Market, to: Instant | str) -> tuple[Instant | None, int]:
    """The minute, unless it is a bookmark, and the mark."""
    if isinstance(to, str):
        return None, marks.named(market.journal, to)
    if market.now // DAY * DAY < (at := to // MINUTE * MINUTE) <= market.now:
        return at, marks.minute(market.journal, at)
    raise UserError(f"Choose a time of today, up to {clock_text(market.now)}.")


def name_for_leaving(market: Market) -> str:
    taken = {each.name for each in marks.bookmarks(market.journal)}
    first = "The original" if market.journal.branch == 1 else f"Branch {market.journal.branch}"
    names = (first + f" ({n})" * (n > 1) for n in count(1))
    return next(name for name in names if name not in taken)


class LocalRewinder:
    def __init__(self, host: "Host") -> None:
        self._host = host

    async def rewind(self, to: Instant | str) -> str | None:
        return await problem_of(self._host.rewind(to))

    async def bookmark(self, name: str) -> str | None:
        return await problem_of(self._host.bookmark(name))

    async def forget(self, bookmark: str) -> str | None:
        return await problem_of(self._host.forget(bookmark))

    async def bookmarks(self) -> list[Bookmark]:
        return self._host.bookmarks()
