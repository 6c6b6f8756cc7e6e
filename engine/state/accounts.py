"""Works out a firm's positions by account from a market's state.

The state holds each firm's net positions, and its opening positions by account wherever those have
been carried. An opening position with none is the house's, in the firm's main account. That covers
a firm which uses no other account, and a position from a release that kept no accounts.
"""

from collections.abc import Collection

from engine.model.trades.accounts import AccountPosition, AccountPositions, HouseAccounts
from engine.state.state import State


def house_accounts(state: State) -> dict[str, HouseAccounts]:
    """Return every firm's own accounts."""
    by_firm: dict[str, HouseAccounts] = {}
    for member in state.members.values():
        so_far = by_firm.get(member.firm) or HouseAccounts(member.firm, (), member.simulated)
        by_firm[member.firm] = so_far.with_member(member)
    return by_firm


def opening_positions(
    state: State, accounts: HouseAccounts, symbols: Collection[str]
) -> list[AccountPosition]:
    """Return a firm's positions in some instruments at the start of today."""
    opening: list[AccountPosition] = []
    for symbol in symbols:
        key = accounts.firm, symbol
        if key in state.carried_positions:
            opening += state.carried_positions[key]
        elif net := state.today.opening_positions.get(key):
            opening.append(accounts.in_main(symbol, net))
    return opening


def positions_in(
    state: State, accounts: HouseAccounts, symbols: Collection[str]
) -> list[AccountPosition]:
    """Return a firm's present positions in some instruments."""
    firm = accounts.firm
    trades = (
        trade
        for symbol in symbols
        for trade in state.today.trades_by_symbol[symbol].values()
        if firm in (trade.buyer.owner.firm, trade.seller.owner.firm)
    )
    positions = AccountPositions(accounts, opening_positions(state, accounts, symbols), trades)
    return [held for symbol in symbols for held in positions.in_symbol(symbol)]


def account_positions(state: State, firm: str) -> list[AccountPosition]:
    """Return all of a firm's present positions, in the market's order of instruments."""
    symbols = [symbol for symbol in state.listings if (firm, symbol) in state.positions]
    return positions_in(state, house_accounts(state)[firm], symbols) if symbols else []
