"""An instrument's whole book, or all its statistics, as a Snapshot."""

from enum import Enum, auto

from engine.model.listing import Listing
from engine.model.quotes import Quote
from engine.model.trades.statistics import Statistics
from gateways.fast import entries, statuses
from gateways.fast.entries import OFF_BOOK, ON_BOOK
from gateways.fast.templates import Message, Values


class Part(Enum):
    """The two kinds of Snapshot that an instrument has."""

    STATISTICS = auto()
    BOOK = auto()


_EMPTY_ENTRY_TYPES = {Part.BOOK: "J", Part.STATISTICS: "z"}


def current_entries(listing: Listing, part: Part) -> list[Values]:
    """Returns the entries of the whole book, or of all statistics. Empty until the day starts."""
    today = listing.statistics
    if listing.phase.slot == 0:
        return []
    if part is Part.BOOK:
        return list(entries.quote_changes(Quote(), listing.quote))
    since_the_start = entries.statistics_changes(Statistics(today.previous_close), today)
    return [entries.previous_close(today), *since_the_start]


def snapshot(
    listing: Listing, part: Part, book: int, update: int, *, empty: bool = False
) -> Message:
    """Returns a Snapshot of one book, with `update` as its RptSeq.

    The order book's Snapshot has every statistic. Trade reporting's has only the off-book ones.
    """
    md_entries = [] if empty else current_entries(listing, part)
    if book == OFF_BOOK:
        md_entries = [entry for entry in md_entries if entry["MDSubBookType"] == OFF_BOOK]
    for entry in md_entries:
        # These fields belong to the entries of an Incremental Refresh only.
        del entry["MDUpdateAction"], entry["MDSubBookType"]
    security = str(listing.instrument.id)
    entries.add_entry_ids(md_entries, security)
    status = statuses.on_book(listing)[1] if book == ON_BOOK else statuses.off_book(listing)[1]
    code = status["SecurityTradingStatus"] if book == ON_BOOK else statuses.off_book_status(listing)
    return "MarketDataSnapshot", {
        "MsgType": "W",
        "LastFragment": "Y",
        "SecurityID": security,
        "RptSeq": update,
        "MDSecurityTradingStatus": code,
        "MDHaltReason": status["HaltReason"],
        "MDSubBookType": book,
        "MDEntries": md_entries or [{"MDEntryType": _EMPTY_ENTRY_TYPES[part]}],
    }
