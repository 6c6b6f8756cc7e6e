"""Finding and publishing an instrument's closing price."""

from msgspec.structs import replace

from engine.model.events import ClosePublished
from engine.model.listing import Listing
from engine.model.prices import Price
from engine.model.reference.profile import ClosingSource
from engine.model.sessions import AFTER_THE_CLOSE, Session
from engine.model.times import SECOND
from engine.model.trades.statistics import CloseMethod
from engine.model.trades.trade import PRICE_FORMING, Trade, TradeType
from engine.state.state import State

Close = tuple[Price, CloseMethod]


def publish_close(state: State, listing: Listing) -> None:
    """Set the day's closing price, unless it is set already."""
    if listing.statistics.close is None:
        price, method = closing_price(state, listing)
        book = state.books[listing.symbol]
        statistics = replace(
            listing.statistics,
            close=price,
            close_method=method,
            close_bid=book.bids.best,
            close_offer=book.offers.best,
        )
        state.record(ClosePublished(state.now, listing.symbol, statistics))


def set_close(state: State, listing: Listing, price: Price, method: CloseMethod) -> None:
    """Publish a different closing price, or a different method for it."""
    statistics = replace(listing.statistics, close=price, close_method=method)
    if statistics != listing.statistics:
        state.record(ClosePublished(state.now, listing.symbol, statistics))


def closing_price(state: State, listing: Listing) -> Close:
    """Return the first price that the segment's sources give, or else the previous close.

    The sources are the segment's `closing_price` list in the profile, such as `jse.toml`.
    """
    live = state.today.live_trades(listing.symbol)
    trades = [
        trade
        for trade in live
        if trade.type in PRICE_FORMING and trade.session not in AFTER_THE_CLOSE
    ]
    sources = listing.segment.closing_price
    closes = (_price_from(source, state, listing, trades) for source in sources)
    fallback = listing.statistics.previous_close, CloseMethod.PREVIOUS_CLOSE
    price, method = next(filter(None, closes), fallback)
    # The price is rounded because a hidden order can trade between two ticks.
    return listing.ticks.nearest(price), method


def _price_from(
    source: ClosingSource, state: State, listing: Listing, trades: list[Trade]
) -> Close | None:
    """Return the closing price that one source gives, or None if it gives none."""
    book = state.books[listing.symbol]
    ticks = listing.ticks
    bid, offer = book.bids.best, book.offers.best
    match source:
        case "uncrossing" if trades and trades[-1].session is Session.CLOSING_AUCTION:
            return trades[-1].price, CloseMethod.UNCROSSING
        case "vwap" if late := _in_closing_window(state, listing, trades):
            turnover = sum(trade.price * trade.size for trade in late)
            volume = sum(trade.size for trade in late)
            return ticks.nearest(turnover, volume), CloseMethod.VWAP
        case "mid" if bid and offer and bid < offer:
            return ticks.nearest(bid + offer, 2), CloseMethod.MID
        case "last" if trades and trades[-1].type is TradeType.AUTOMATIC:
            return trades[-1].price, CloseMethod.LAST_AUTOMATIC
        case "last" if trades:
            return trades[-1].price, CloseMethod.LAST_UNCROSSING
    return None


def _in_closing_window(state: State, listing: Listing, trades: list[Trade]) -> list[Trade]:
    """Return the trades made in the last minutes of continuous trading, which give the VWAP."""
    end = max((slot.end for slot in listing.slots if slot.session is Session.CONTINUOUS), default=0)
    start = end - state.profile.auctions.closing_vwap_seconds * SECOND
    return [trade for trade in trades if start <= trade.at < end]
