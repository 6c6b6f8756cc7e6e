"""Market Operations' cancellations and corrections of trades, and of the day's prices."""

from msgspec.structs import replace

from engine.model.actions import AmendStatistic, CancelRange, CancelTrades, CorrectTrade
from engine.model.events import StatisticsChanged
from engine.model.ids import trade_id
from engine.model.listing import Listing
from engine.model.prices import Price, readable
from engine.model.refusals import Code, RefusedError
from engine.model.sessions import Scope
from engine.model.trades.statistics import CloseMethod
from engine.model.trades.trade import Trade
from engine.rules.auction.at_close import move_close
from engine.rules.operations.registry import rule_for
from engine.rules.operations.scopes import in_scope
from engine.rules.orders.terms import check_price_limits
from engine.rules.reporting.checks import check_trade_price
from engine.rules.reporting.revisions import cancelled, revise
from engine.state.state import State


@rule_for(CancelTrades)
def cancel_trades(state: State, command: CancelTrades) -> None:
    """Cancels all of the named trades. If any is unknown or not live, it cancels none."""
    trades = [_live_trade(state, number) for number in dict.fromkeys(command.ids)]
    if not trades:
        raise RefusedError(Code.UNKNOWN_TRADE, "Name at least one trade.")
    revise(state, [cancelled(trade) for trade in trades], by_operations=True)


@rule_for(CancelRange)
def cancel_range(state: State, command: CancelRange) -> None:
    listings = in_scope(state, command.scope, command.name)
    trades = [
        cancelled(trade)
        for listing in listings
        for trade in state.today.live_trades(listing.symbol)
        if command.since <= trade.at <= command.until
        and (command.low is None or trade.price >= command.low)
        and (command.high is None or trade.price <= command.high)
    ]
    if not trades:
        raise RefusedError(Code.UNKNOWN_TRADE, f"{command.name} has no live trade in that range.")
    revise(state, trades, by_operations=True)


@rule_for(CorrectTrade)
def correct_trade(state: State, command: CorrectTrade) -> None:
    old = _live_trade(state, command.trade_id)
    price = old.price if command.price is None else command.price
    size = old.size if command.size is None else command.size
    listing = state.listings[old.symbol]
    instrument = listing.instrument
    if price != old.price:
        check_trade_price(state, price)
    if price != old.price and old.on_book:
        _check_book_price(listing, price)
    if not 0 < size <= old.size:
        raise RefusedError(
            Code.BAD_TRADE_SIZE, f"A size can only be reduced, to between 1 and {old.size:,}."
        )
    if old.on_book and size % instrument.lot:
        raise RefusedError(
            Code.BAD_TRADE_SIZE, f"The size must be a multiple of {instrument.lot:,}."
        )
    if (price, size) == (old.price, old.size):
        raise RefusedError(Code.NO_CHANGE, "The trade has that price and size already.")
    revise(state, [replace(old, price=price, size=size)], by_operations=True)


@rule_for(AmendStatistic)
def amend_statistic(state: State, command: AmendStatistic) -> None:
    """Overwrites an instrument's open, high, low or closing price for today."""
    [listing] = in_scope(state, Scope.SYMBOL, command.symbol)
    name = command.statistic
    check_trade_price(state, command.price)
    _check_book_price(listing, command.price)
    old = getattr(listing.statistics, name)
    if old is None:
        raise RefusedError(Code.NO_CHANGE, f"{listing.symbol} has no {name} today to amend.")
    if old == command.price:
        raise RefusedError(Code.NO_CHANGE, f"That is {listing.symbol}'s {name} already.")
    if name == "close":
        move_close(state, listing, command.price, CloseMethod.MANUAL)
        return
    new = replace(listing.statistics, **{name: command.price})
    if (new.high or 0) < (new.low or 0):
        raise RefusedError(Code.BAD_TRADE_PRICE, "The high cannot be below the low.")
    if name == "open":
        new = replace(new, open_type=None)
    state.record(StatisticsChanged(state.now, listing.symbol, new))


def _live_trade(state: State, number: int) -> Trade:
    trade = state.today.trades.get(number)
    if trade is None or not trade.executed:
        named = f" {trade_id(number)}" if number else " with that ID"
        raise RefusedError(Code.UNKNOWN_TRADE, f"There is no trade{named} today.")
    if not trade.live:
        raise RefusedError(Code.TRADE_ENDED, f"{trade_id(number)} is cancelled already.")
    return trade


def _check_book_price(listing: Listing, price: Price) -> None:
    """Refuses a price that an order could not have: outside the limits, or off the tick."""
    check_price_limits(listing, price)
    tick = listing.ticks.at(price)
    if price % tick:
        raise RefusedError(
            Code.BAD_TRADE_PRICE, f"The price must be a multiple of {readable(tick)}."
        )
