"""Making a trade between two orders, and telling the market."""

from msgspec.structs import replace

from engine.book.breakers import Breach, References
from engine.book.orders import Expiry, Order, Side, Status
from engine.events import (
    OrderExpired,
    OrderFilled,
    Printed,
    ReferencesChanged,
    StatisticsChanged,
    Traded,
)
from engine.listing import Listing
from engine.prices import Price
from engine.sessions.session import Session
from engine.state import State
from engine.times import SECOND
from engine.trades.positions import Position
from engine.trades.trade import Print, Trade, TradeType


def trade(state: State, first: Order, second: Order, price: Price, kind: TradeType) -> Trade:
    """Fill two orders against each other, as far as the smaller allows."""
    buy, sell = (first, second) if first.side is Side.BUY else (second, first)
    size = min(buy.leaves, sell.leaves)
    made = Trade(
        state.last_trade + 1, kind, price, size, buy.id, sell.id, buy.owner.firm, sell.owner.firm
    )
    state.record(Traded(state.now, buy.symbol, made))
    _fill(state, first, made)
    _fill(state, second, made)
    return made


def count(state: State, listing: Listing, trades: list[Trade]) -> None:
    """Bring the statistics up to date."""
    statistics, late = listing.statistics, _in_closing_window(state, listing)
    for made in trades:
        statistics = statistics.after(made, late)
    state.record(StatisticsChanged(state.now, listing.symbol, statistics))


def print_trade(state: State, listing: Listing, made: Trade) -> None:
    shown = Print(made.id, made.type, made.price, made.size, listing.session)
    state.record(Printed(state.now, listing.symbol, shown))


def move_references(state: State, listing: Listing, references: References) -> None:
    if references != listing.references:
        state.record(ReferencesChanged(state.now, listing.symbol, references))


def expire(state: State, order: Order, why: Expiry, breach: Breach | None = None) -> None:
    ended = replace(order, status=Status.EXPIRED)
    state.record(OrderExpired(state.now, state.next_execution, ended, why, breach))


def _fill(state: State, order: Order, made: Trade) -> None:
    filled = replace(
        order,
        filled=order.filled + made.size,
        turnover=order.turnover + made.size * made.price,
        status=Status.FILLED if made.size == order.leaves else Status.PARTIALLY_FILLED,
    )
    held = state.positions.get((order.owner.firm, order.symbol), Position())
    position = held.after(made.size * order.side.sign, made.price)
    state.record(
        OrderFilled(
            state.now, state.next_execution, filled, made.id, made.price, made.size, position
        )
    )


def _in_closing_window(state: State, listing: Listing) -> bool:
    end = max((s.end for s in listing.slots if s.session is Session.CONTINUOUS), default=0)
    return end - state.profile.auctions.closing_vwap_seconds * SECOND <= state.now < end
