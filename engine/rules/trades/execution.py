"""Making a trade between two orders, publishing it, and updating the statistics."""

from collections import deque
from collections.abc import Iterable

from msgspec.structs import replace

from engine.model.breakers import Breach, References
from engine.model.events import (
    OrderExpired,
    OrderFilled,
    Printed,
    ReferencesChanged,
    StatisticsChanged,
    Traded,
)
from engine.model.listing import Listing
from engine.model.orders import BUY, FILLED, PARTIALLY_FILLED, Expiry, Order, Status
from engine.model.prices import Price
from engine.model.trades.positions import Position
from engine.model.trades.trade import Party, Print, Trade, TradeType
from engine.rules.children import count_fill
from engine.state.state import State


def execute(
    state: State,
    first: Order,
    second: Order,
    price: Price,
    kind: TradeType,
    print_id: int = 0,
    *,
    incoming: bool = False,
) -> Trade:
    """Trade two orders with each other, for as many shares as the smaller has open.

    A trade is normally printed under its own ID. An auction instead takes the next trade ID for its
    single print, and passes that as `print_id`. `incoming` says that `first` is the aggressor.
    """
    one, other = _party(first, state.next_execution), _party(second, state.next_execution + 1)
    buyer, seller = (one, other) if first.side is BUY else (other, one)
    number = max(state.last_trade, print_id) + 1
    trade = Trade(
        id=number,
        symbol=first.symbol,
        at=state.now,
        session=state.listings[first.symbol].session,
        type=kind,
        price=price,
        size=min(first.leaves, second.leaves),
        buyer=buyer,
        seller=seller,
        print_id=print_id or number,
        incoming=incoming,
    )
    state.record(Traded(state.now, trade))
    _fill(state, first, trade)
    _fill(state, second, trade)
    return trade


def pair_off(
    state: State,
    firsts: Iterable[Order],
    seconds: Iterable[Order],
    price: Price,
    kind: TradeType,
    print_id: int = 0,
) -> list[Trade]:
    """Trade two queues of orders with each other, at one price, until either queue is used up."""
    ones, others = deque(order.id for order in firsts), deque(order.id for order in seconds)
    trades: list[Trade] = []
    while ones and others:
        if ones[0] not in state.orders:
            ones.popleft()
        elif others[0] not in state.orders:
            others.popleft()
        else:
            one, other = state.orders[ones[0]], state.orders[others[0]]
            trades.append(execute(state, one, other, price, kind, print_id))
    return trades


def update_statistics(state: State, listing: Listing, trades: list[Trade]) -> None:
    state.record(StatisticsChanged(state.now, trades[0].symbol, listing.statistics.after(*trades)))


def print_trade(state: State, trade: Trade, size: int | None = None) -> None:
    """Publish a trade to the market, with `size` in place of its own size if that is given."""
    shown = Print(
        trade.print_id, trade.type, trade.price, size or trade.size, trade.session, trade.agreed_at
    )
    state.record(Printed(state.now, trade.symbol, shown))


def print_auction(state: State, listing: Listing, trades: list[Trade]) -> None:
    """Publish all the trades of an auction as one print, and update the statistics."""
    print_trade(state, trades[0], sum(trade.size for trade in trades))
    update_statistics(state, listing, trades)


def after_automatic_trades(state: State, listing: Listing, trades: list[Trade]) -> None:
    """Update the statistics and the breakers' references, once an order has finished trading."""
    if trades:
        update_statistics(state, listing, trades)
        before = listing.references
        static = trades[0].price if before.static_awaited else before.static
        move_references(state, listing, References(static, trades[-1].price))


def move_references(state: State, listing: Listing, references: References) -> None:
    if references != listing.references:
        state.record(ReferencesChanged(state.now, listing.symbol, references))


def expire(state: State, order: Order, why: Expiry, breach: Breach | None = None) -> None:
    ended = replace(order, status=Status.EXPIRED)
    state.record(OrderExpired(state.now, state.next_execution, ended, why, breach))


def _fill(state: State, order: Order, trade: Trade) -> None:
    size, price = trade.size, trade.price
    left = order.leaves - size
    filled = replace(
        order,
        filled=order.filled + size,
        turnover=order.turnover + size * price,
        status=PARTIALLY_FILLED if left else FILLED,
    )
    # A hidden order's MES falls to its remainder, so that the remainder can still trade.
    if order.min_size and 0 < left < order.min_size:
        filled = replace(filled, min_size=left)
    held = state.positions.get((order.owner.firm, order.symbol), Position())
    position = held.after(size * order.side.sign, price)
    state.record(
        OrderFilled(state.now, state.next_execution, filled, trade.id, price, size, position)
    )
    if order.parent:
        count_fill(state, order, trade)


def _party(order: Order, execution: int) -> Party:
    return Party(order.owner, order.account, order.capacity, order.client_id, order.id, execution)
