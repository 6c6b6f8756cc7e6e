"""The hours of trade reporting, which runs to the end of the day whatever the book's session."""

from msgspec.structs import replace

from engine.model.events import ReportingChanged, TradeChanged, TradeStep
from engine.model.listing import Listing
from engine.model.operations.halt_reasons import HALT_REASONS
from engine.model.refusals import Code, RefusedError
from engine.model.sessions import Reporting
from engine.model.times import Instant, instant
from engine.model.trades.trade import TradeStatus
from engine.state.state import State


def opens_at(state: State, listing: Listing) -> Instant | None:
    """Return the time at which trade reporting opens, if that is still to come today."""
    rules = state.profile.reporting
    if not rules.types or listing.reporting.open or listing.phase.slot == len(listing.slots) - 1:
        return None
    return max(instant(state.day, rules.starts), state.now)


def open_if_due(state: State, listing: Listing) -> None:
    if opens_at(state, listing) == state.now:
        opened = replace(listing.reporting, open=True)
        state.record(ReportingChanged(state.now, listing.symbol, opened))


def close(state: State, listing: Listing) -> None:
    """Close trade reporting. Every unanswered request and unmatched deal lapses."""
    for trade in list(state.today.trades_by_symbol[listing.symbol].values()):
        if trade.asking_side or trade.confirmed:
            status = trade.status if trade.live else TradeStatus.LAPSED
            lapsed = replace(trade, status=status, asking_side=None)
            state.record(TradeChanged(state.now, lapsed, TradeStep.LAPSED))
    if listing.reporting != Reporting():
        state.record(ReportingChanged(state.now, listing.symbol, Reporting()))


def check_open(state: State, listing: Listing) -> None:
    if halts := listing.reporting.halts:
        reason = HALT_REASONS[halts[-1].reason].lower()
        raise RefusedError(
            Code.OUTSIDE_REPORTING, f"Trade reporting in {listing.symbol} is halted: {reason}."
        )
    if not listing.reporting.open:
        starts = state.profile.reporting.starts
        raise RefusedError(
            Code.OUTSIDE_REPORTING,
            f"Trades are reported from {starts:%H:%M} to the end of post close, on trading days.",
        )
