"""Cancelling and correcting trades, with all that follows from them."""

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
from engine.rules.trades.closing import closing_price
from engine.rules.trades.execution import move_references, print_trade
from engine.state.state import State


def cancelled(trade: Trade) -> Trade:
    return replace(trade, status=TradeStatus.CANCELLED, asking_side=None)


def revise(state: State, revised: list[Trade], by_operations: bool) -> None:
    """Put these in place of the live trades that have their IDs."""
    for symbol in dict.fromkeys(trade.symbol for trade in revised):
        listing, own = state.listings[symbol], [t for t in revised if t.symbol == symbol]
        before = _tally(state, listing)
        _revise_each(state, listing, own, by_operations)
        _follow_statistics(state, listing, before)
        for firm in sorted({trade.party(side).owner.firm for trade in own for side in Side}):
            recompute_position(state, firm, symbol)


def recompute_position(state: State, firm: str, symbol: str) -> None:
    """From the day's start, so that a cancelled trade leaves no trace in the average cost."""
    held = state.today.opening_positions.get((firm, symbol), Position())
    for trade in state.today.live_trades(symbol):
        held = position_after(held, trade, firm)
    state.record(PositionChanged(state.now, firm, symbol, held))


def position_after(held: Position, trade: Trade, firm: str) -> Position:
    for side in sorted(trade.sides_of(firm), key=lambda side: trade.party(side).execution):
        held = held.after(trade.size * side.sign, trade.price)
    return held


def _revise_each(state: State, listing: Listing, revised: list[Trade], by_operations: bool) -> None:
    printed = dict.fromkeys((trade.print_id for trade in revised), 0)
    for trade in state.today.live_trades(listing.symbol):
        if trade.print_id in printed:
            printed[trade.print_id] += trade.size
    for new in revised:
        old = state.today.trades[new.id]
        # A print has one price, so a fill that is repriced leaves its auction's for its own.
        leaves = new.price != old.price and old.print_id and printed[old.print_id] > old.size
        new = replace(new, print_id=new.id if leaves else new.print_id, by_operations=by_operations)
        step = TradeStep.CORRECTED if new.live else TradeStep.CANCELLED
        state.record(TradeChanged(state.now, new, step))
        for side in Side:
            _restate(state, old.party(side), old, new)
        if old.print_id:
            printed[old.print_id] -= old.size - (new.size if new.live and not leaves else 0)
            price, size = old.price if leaves else new.price, printed[old.print_id]
            shown = Print(old.print_id, old.type, price, size, old.session, old.agreed_at)
            state.record(PrintRevised(state.now, old.symbol, shown))
        if leaves:
            print_trade(state, new)


def _restate(state: State, party: Party, old: Trade, new: Trade) -> None:
    """Vol 02 §3.5.2: what is taken from a fill is then taken from the order, and never rests."""
    order = state.orders.get(party.order) or state.today.ended_orders.get(party.order)
    if order is None:
        return
    size = new.size if new.live else 0
    filled, turnover = order.filled - old.size + size, size * new.price - old.size * old.price
    open_again = order.live or (order.status is Status.FILLED and size < old.size)
    working = Status.PARTIALLY_FILLED if filled else Status.NEW
    interim = replace(
        order,
        filled=filled,
        turnover=order.turnover + turnover,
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


def _tally(state: State, listing: Listing) -> Statistics:
    statistics = Statistics(listing.statistics.previous_close)
    for trade in state.today.live_trades(listing.symbol):
        if trade.on_book or state.profile.reporting.types[trade.type].counted:
            statistics = statistics.after(trade)
    return statistics


def _static(state: State, listing: Listing) -> Price:
    """It stands while a live trade has its price. Otherwise it returns to the one before."""
    static, close = listing.references.static, listing.statistics.previous_close
    formed = [
        trade for trade in state.today.live_trades(listing.symbol) if trade.type in PRICE_FORMING
    ]
    if static in (close, *(trade.price for trade in formed)):
        return static
    auctions = [trade for trade in formed if trade.type is TradeType.UNCROSSING]
    return next((trade.price for trade in auctions[-1:] or formed), close)


def _follow_statistics(state: State, listing: Listing, before: Statistics) -> None:
    """A figure that the trades did not give is Market Operations' own, and stands."""
    today, after = listing.statistics, _tally(state, listing)
    names = "open", "open_type", "high", "low", "close", "close_method", "close_bid", "close_offer"
    kept = {name: getattr(today, name) for name in names}
    kept = {name: value for name, value in kept.items() if value != getattr(before, name)}
    state.record(StatisticsChanged(state.now, listing.symbol, replace(after, **kept)))
    dynamic = after.last_formed or today.previous_close
    move_references(
        state, listing, replace(listing.references, static=_static(state, listing), dynamic=dynamic)
    )
    if today.close_method in FROM_TRADES:
        move_close(state, listing, *closing_price(state, listing))
