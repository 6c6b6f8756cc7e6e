"""Cancelling and correcting trades, and restating the orders, statistics and positions affected."""

from msgspec.structs import replace

from engine.model.events import (
    FillRevised,
    OrderRestated,
    PositionChanged,
    PrintRevised,
    StatisticsChanged,
    TradeChanged,
    TradeStep,
)
from engine.model.listing import Listing
from engine.model.orders import Side, Status
from engine.model.prices import Price
from engine.model.trades.positions import Position
from engine.model.trades.statistics import FROM_TRADES, Statistics
from engine.model.trades.trade import PRICE_FORMING, Party, Print, Trade, TradeStatus, TradeType
from engine.rules.auction.at_close import move_close
from engine.rules.children import count_revision
from engine.rules.trades.closing import closing_price
from engine.rules.trades.execution import move_references, print_trade
from engine.state.state import State


def cancelled(trade: Trade) -> Trade:
    return replace(trade, status=TradeStatus.CANCELLED, asking_side=None)


def revise(state: State, revised: list[Trade], by_operations: bool) -> None:
    """Replace live trades with their cancelled or corrected versions, and restate what follows."""
    for symbol in dict.fromkeys(trade.symbol for trade in revised):
        listing = state.listings[symbol]
        trades = [trade for trade in revised if trade.symbol == symbol]
        before = _statistics_from_trades(state, listing)
        _revise_each(state, listing, trades, by_operations)
        _restate_statistics(state, listing, before)
        for firm in sorted({trade.party(side).owner.firm for trade in trades for side in Side}):
            recompute_position(state, firm, symbol)


def recompute_position(state: State, firm: str, symbol: str) -> None:
    """Rebuild a position from today's live trades, so a cancelled one leaves no trace in it."""
    held = state.today.opening_positions.get((firm, symbol), Position())
    for trade in state.today.live_trades(symbol):
        held = position_after(held, trade, firm)
    state.record(PositionChanged(state.now, firm, symbol, held))


def position_after(held: Position, trade: Trade, firm: str) -> Position:
    """Return a firm's position after a trade, in which it may be on both sides."""
    for side in trade.sides_in_order(firm):
        held = held.after(trade.size * side.sign, trade.price)
    return held


def _revise_each(state: State, listing: Listing, revised: list[Trade], by_operations: bool) -> None:
    """Record each revised trade, with the changes to its two orders and to its print."""
    print_sizes = dict.fromkeys((trade.print_id for trade in revised), 0)
    for trade in state.today.live_trades(listing.symbol):
        if trade.print_id in print_sizes:
            print_sizes[trade.print_id] += trade.size
    for new in revised:
        old = state.today.trades[new.id]
        # A print has one price, so a repriced trade that shares an auction's print gets its own.
        shares_print = old.print_id and print_sizes[old.print_id] > old.size
        splits = shares_print and new.price != old.price
        new = replace(new, print_id=new.id if splits else new.print_id, by_operations=by_operations)
        step = TradeStep.CORRECTED if new.live else TradeStep.CANCELLED
        state.record(TradeChanged(state.now, new, step))
        for side in Side:
            _restate_order(state, old.party(side), old, new)
        if old.print_id:
            size_kept = new.size if new.live and not splits else 0
            print_sizes[old.print_id] -= old.size - size_kept
            size = print_sizes[old.print_id]
            price = old.price if splits else new.price
            shown = Print(old.print_id, old.type, price, size, old.session, old.agreed_at)
            state.record(PrintRevised(state.now, old.symbol, shown))
        if splits:
            print_trade(state, new)


def _restate_order(state: State, party: Party, old: Trade, new: Trade) -> None:
    """Report a revised fill, and reduce its order by the shares that the fill has lost.

    Those shares never return to the book (Vol 02 §3.5.2).
    """
    order = state.orders.get(party.order) or state.today.ended_orders.get(party.order)
    if order is None:
        return
    size = new.size if new.live else 0
    filled = order.filled - old.size + size
    open_again = order.live or (order.status is Status.FILLED and size < old.size)
    working = Status.PARTIALLY_FILLED if filled else Status.NEW
    interim = replace(
        order,
        filled=filled,
        turnover=order.turnover - old.size * old.price + size * new.price,
        status=working if open_again else order.status,
    )
    now = state.now
    state.record(
        FillRevised(now, state.next_execution, interim, new.id, new.price, size, party.execution)
    )
    if size < old.size:
        ended = Status.CANCELLED if order.status is Status.FILLED and not filled else order.status
        status = working if order.live else ended
        restated = replace(interim.resized(order.size - old.size + size), status=status)
        state.record(OrderRestated(now, state.next_execution, restated))
    if order.parent:
        count_revision(state, order, size - old.size, interim.turnover - order.turnover)


def _statistics_from_trades(state: State, listing: Listing) -> Statistics:
    """Return the statistics that today's live trades give."""
    statistics = Statistics(listing.statistics.previous_close)
    for trade in state.today.live_trades(listing.symbol):
        if trade.on_book or state.profile.reporting.types[trade.type].counted:
            statistics = statistics.after(trade)
    return statistics


def _static_reference(state: State, listing: Listing) -> Price:
    """Return the static reference price after a revision.

    The price stands while it is the previous close or a live trade's price. Otherwise it returns to
    the last live auction's price, the first live trade's, or the previous close, in that order.
    """
    static = listing.references.static
    close = listing.statistics.previous_close
    formed = [
        trade for trade in state.today.live_trades(listing.symbol) if trade.type in PRICE_FORMING
    ]
    if static in (close, *(trade.price for trade in formed)):
        return static
    auctions = [trade for trade in formed if trade.type is TradeType.UNCROSSING]
    if auctions:
        return auctions[-1].price
    return formed[0].price if formed else close


def _restate_statistics(state: State, listing: Listing, before: Statistics) -> None:
    """Derive the statistics, the references and the closing price again after a revision.

    `before` is what the trades gave before the revision. A figure that differs from it was not
    taken straight from the trades, as when Market Operations has set it, and is kept.
    """
    today = listing.statistics
    after = _statistics_from_trades(state, listing)
    names = "open", "open_type", "high", "low", "close", "close_method", "close_bid", "close_offer"
    kept = {name: getattr(today, name) for name in names}
    kept = {name: value for name, value in kept.items() if value != getattr(before, name)}
    state.record(StatisticsChanged(state.now, listing.symbol, replace(after, **kept)))
    dynamic = after.last_formed or today.previous_close
    static = _static_reference(state, listing)
    move_references(state, listing, replace(listing.references, static=static, dynamic=dynamic))
    if today.close_method in FROM_TRADES:
        move_close(state, listing, *closing_price(state, listing))
