"""Carrying positions by account into a new day, before the day's trades are forgotten."""

from engine.model.events import PositionsCarried
from engine.state.accounts import house_accounts, positions_in
from engine.state.state import State


def carry_positions(state: State) -> None:
    """Record the positions that have traded today, unless they are all in a firm's main account."""
    accounts = house_accounts(state)
    for symbol in state.listings:
        firms = {
            party.owner.firm
            for trade in state.today.trades_by_symbol[symbol].values()
            if trade.executed
            for party in (trade.buyer, trade.seller)
            if (party.owner.firm, symbol) in state.carried_positions
            or not accounts[party.owner.firm].is_main(party)
        }
        for firm in sorted(firms):
            positions = tuple(positions_in(state, accounts[firm], [symbol]))
            state.record(PositionsCarried(state.now, firm, symbol, positions))
