"""Uncrossing an auction call: every order that can trade does so at one price."""

from itertools import takewhile

from msgspec.structs import replace

from engine.model.breakers import References
from engine.model.events import Uncrossed
from engine.model.listing import Listing
from engine.model.orders import Expiry
from engine.model.prices import Price
from engine.model.trades.trade import Trade, TradeType
from engine.rules.auction.pricing import auction_table_of
from engine.rules.trades.execution import expire, move_references, pair_off, print_auction
from engine.state.state import State


def uncross(state: State, listing: Listing) -> None:
    """Trade at the auction's price, move the breakers' references, and expire the market orders."""
    book = state.books[listing.symbol]
    table = auction_table_of(book, listing.auction_reference)
    state.record(Uncrossed(state.now, listing.symbol, listing.session, table))
    if table is None:
        move_references(state, listing, replace(listing.references, static_awaited=True))
    else:
        price = table.chosen.price
        trades = match_at(state, listing, price, TradeType.UNCROSSING)
        print_auction(state, listing, trades)
        move_references(state, listing, References(static=price, dynamic=price))
    for order in book.market_orders():
        expire(state, order, Expiry.UNCROSSING)


def match_at(state: State, listing: Listing, price: Price, kind: TradeType) -> list[Trade]:
    """Trade the resting orders that accept a price with each other, in priority."""
    book = state.books[listing.symbol]
    bids = takewhile(lambda bid: bid.accepts(price), book.bids)
    offers = takewhile(lambda offer: offer.accepts(price), book.offers)
    print_id = state.last_trade + 1 if kind is TradeType.UNCROSSING else 0
    return pair_off(state, bids, offers, price, kind, print_id)
