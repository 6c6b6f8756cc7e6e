"""An instrument's whole book, or all its statistics, as a Snapshot."""

from enum import Enum, auto

from engine.model.listing import Listing
from engine.model.quotes import Quote
from engine.model.trades.statistics import Statistics
from gateways.fast import entries, statuses
from gateways.fast.entries import OFF_BOOK, ON_BOOK
from gateways.fast.templates import Message, Values


class Part(Enum):
    STATISTICS = auto()
    BOOK = auto()


_EMPTY_ENTRY_TYPES = {Part.BOOK: "J", Part.STATISTICS: "z"}


def current_entries(listing: Listing, part: Part) -> list[Values]:
    """Until the day starts, nothing of it is published."""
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
    """The order book's has every statistic, and trade reporting's has its own."""
    found = [] if empty else current_entries(listing, part)
    if book == OFF_BOOK:
        found = [entry for entry in found if entry["MDSubBookType"] == OFF_BOOK]
    for entry in found:
        # These fields belong to the entries of an Incremental Refresh only.
        del entry["MDUpdateAction"], entry["MDSubBookType"]
    entries.add_entry_ids(found, security := str(listing.instrument.id))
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
        "MDEntries": found or [{"MDEntryType": _EMPTY_ENTRY_TYPES[part]}],
    }
