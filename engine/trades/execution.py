"""Making a trade between two orders, and telling the market."""

from collections import deque
from collections.abc import Iterable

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


def pair_off(
    state: State, firsts: Iterable[Order], seconds: Iterable[Order], price: Price, kind: TradeType
) -> list[Trade]:
    """Trade two queues with each other until one is used up. Orders that have gone are passed."""
    ones, others = deque(each.id for each in firsts), deque(each.id for each in seconds)
    trades: list[Trade] = []
    while ones and others:
        if ones[0] not in state.orders:
            ones.popleft()
        elif others[0] not in state.orders:
            others.popleft()
        else:
            trades.append(trade(state, state.orders[ones[0]], state.orders[others[0]], price, kind))
    return trades


def count(state: State, listing: Listing, trades: list[Trade]) -> None:
    """Bring the statistics up to date."""
    statistics, late = listing.statistics, _in_closing_window(state, listing)
    for made in trades:
        statistics = statistics.after(made, late)
    state.record(StatisticsChanged(state.now, listing.symbol, statistics))


def print_trade(state: State, listing: Listing, made: Trade) -> None:
    shown = Print(made.id, made.type, made.price, made.size, listing.session)
    state.record(Printed(state.now, listing.symbol, shown))


def print_auction(state: State, listing: Listing, trades: list[Trade]) -> None:
    """The fills of an auction print as one, under an ID of its own."""
    size, first = sum(made.size for made in trades), trades[0]
    shown = Print(state.last_trade + 1, first.type, first.price, size, listing.session)
    state.record(Printed(state.now, listing.symbol, shown))
    count(state, listing, trades)


def follow_automatic(state: State, listing: Listing, trades: list[Trade]) -> None:
    """Bring the statistics and the breakers' references up to date, once an order has finished."""
    if trades:
        count(state, listing, trades)
        before = listing.references
        static = trades[0].price if before.static_awaited else before.static
        move_references(state, listing, References(static, trades[-1].price))


def move_references(state: State, listing: Listing, references: References) -> None:
    if references != listing.references:
        state.record(ReferencesChanged(state.now, listing.symbol, references))


def expire(state: State, order: Order, why: Expiry, breach: Breach | None = None) -> None:
    ended = replace(order, status=Status.EXPIRED)
    state.record(OrderExpired(state.now, state.next_execution, ended, why, breach))


def _fill(state: State, order: Order, made: Trade) -> None:
    left = order.leaves - made.size
    filled = replace(
        order,
        # A hidden order's remainder is its MES, once it is the smaller.
        min_size=min(order.min_size, left) if order.min_size and left else order.min_size,
        filled=order.filled + made.size,
        turnover=order.turnover + made.size * made.price,
        status=Status.PARTIALLY_FILLED if left else Status.FILLED,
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
