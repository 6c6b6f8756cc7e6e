"""The closing price: the first of the segment's sources that has one."""

from msgspec.structs import replace

from engine.book.book import Book
from engine.events import StatisticsChanged
from engine.listing import Listing
from engine.prices import Price, nearest_tick
from engine.reference.profile import ClosingSource
from engine.state import State
from engine.trades.statistics import CloseMethod
from engine.trades.trade import TradeType

Close = tuple[Price, CloseMethod]


def publish_close(state: State, listing: Listing, uncrossed_at: Price | None = None) -> None:
    """Set the day's closing price, unless it is set already."""
    if listing.statistics.close is not None:
        return
    book = state.books[listing.symbol]
    found = (_from(source, listing, book, uncrossed_at) for source in listing.segment.closing_price)
    fallback = listing.statistics.previous_close, CloseMethod.PREVIOUS_CLOSE
    price, method = next(filter(None, found), fallback)
    # A hidden order can trade between ticks.
    price = nearest_tick(price, 1, listing.instrument.tick)
    statistics = replace(listing.statistics, close=price, close_method=method)
    state.record(StatisticsChanged(state.now, listing.symbol, statistics))


def _from(
    source: ClosingSource, listing: Listing, book: Book, uncrossed_at: Price | None
) -> Close | None:
    today, tick = listing.statistics, listing.instrument.tick
    bid, offer = book.bids.best_price(), book.offers.best_price()
    match source:
        case "uncrossing" if uncrossed_at:
            return uncrossed_at, CloseMethod.UNCROSSING
        case "vwap" if today.late_volume:
            return nearest_tick(today.late_turnover, today.late_volume, tick), CloseMethod.VWAP
        case "mid" if bid and offer and bid < offer:
            return nearest_tick(bid + offer, 2, tick), CloseMethod.MID
        case "last" if today.last_formed and today.last_type is TradeType.AUTOMATIC:
            return today.last_formed, CloseMethod.LAST_AUTOMATIC
        case "last" if today.last_formed:
            return today.last_formed, CloseMethod.LAST_UNCROSSING
    return None
