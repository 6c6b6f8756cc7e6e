"""The book at a past moment, from the same pages that Market Operations' desk replays."""

from itertools import takewhile

from engine.model.events import SessionChanged
from engine.model.sessions import Session
from engine.model.times import SECOND, Instant, date_of, moment_text
from gateways.api.desk import UnansweredError
from gateways.api.replay import PastBook, ReplayDesk, book_after


async def book_at(past: ReplayDesk, symbol: str, at: Instant) -> tuple[PastBook, Session]:
    """Returns the book and the session after the last step of the millisecond `at`.

    Raises UnansweredError for a time that has not come, or that is not retained.
    """
    book, session, after_step = PastBook([], [], []), None, 0
    while True:
        page = await past.replay(symbol, date_of(at), after_step)
        if at > page.until:
            raise UnansweredError(f"The market has not reached {moment_text(at)}.{at % SECOND:03}.")
        changes = list(takewhile(lambda change: change.at <= at, page.changes))
        book = book_after([*book.bids, *book.offers, *book.unseen, *changes])
        for event in page.tape:
            if type(event) is SessionChanged and event.at <= at:
                session = event.phase.session
        if session is None:
            raise UnansweredError(f"This market began at {moment_text(page.tape[0].at)}.")
        if not page.more or len(changes) < len(page.changes):
            return book, session
        after_step = page.last_step
