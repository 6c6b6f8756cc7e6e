"""A firm's positions by account, with the house's kept apart from its clients'.

The *house* is the firm itself. A trade is the house's if it is made as principal, in the account of
one of the firm's traders. Any other trade is a client's. So a trader's account has two positions if
it has also traded as agent, and a client's account has one whatever its capacities.

The positions are a function of the day's opening positions and its trades, so no fill pays for
them. Whoever follows a firm's trades can keep an `AccountPositions` beside them.
"""

from collections import defaultdict
from collections.abc import Iterable

from msgspec.structs import replace

from engine.model.firms import Member
from engine.model.orders import Capacity
from engine.model.trades.positions import Position
from engine.model.trades.trade import Party, Trade
from engine.model.value import Value

_Key = tuple[str, bool]
"""An account, and whether the position in it is the house's."""


class AccountPosition(Value):
    symbol: str
    account: str
    capacity: Capacity | None
    """None for a client's account that has traded the instrument in both capacities."""
    house: bool
    position: Position


class HouseAccounts(Value):
    """The accounts of one firm's traders."""

    firm: str
    numbers: tuple[str, ...]
    """The first is the firm's main account."""
    simulated: bool = False
    """Whether the firm is one of the crowd's, whose own accounts hold nothing for clients."""

    def key_of(self, party: Party) -> _Key:
        account = party.account or self.numbers[0]
        as_principal = self.simulated or party.capacity is Capacity.PRINCIPAL
        return account, as_principal and account in self.numbers

    def is_main(self, party: Party) -> bool:
        """Whether one side of a trade goes to the house's position in the main account."""
        return self.key_of(party) == (self.numbers[0], True)

    def in_main(self, symbol: str, position: Position) -> AccountPosition:
        return AccountPosition(symbol, self.numbers[0], Capacity.PRINCIPAL, True, position)

    def with_member(self, member: Member) -> "HouseAccounts":
        return replace(self, numbers=(*self.numbers, member.account))


class AccountPositions:
    """A firm's positions by account, kept up to date from its trades."""

    def __init__(
        self,
        house_accounts: HouseAccounts,
        opening: Iterable[AccountPosition],
        trades: Iterable[Trade] = (),
    ) -> None:
        """`opening` has the positions at the start of the day, and `trades` the day's, in order."""
        self.house_accounts = house_accounts
        self._now: defaultdict[str, dict[_Key, AccountPosition]] = defaultdict(dict)
        self._trades: defaultdict[str, dict[int, Trade]] = defaultdict(dict)
        self._revised: set[str] = set()
        """The symbols whose positions must be worked out again before they are next read."""
        for held in opening:
            self._now[held.symbol][held.account, held.house] = held
        self.start_day()
        for trade in trades:
            self.apply(trade)

    def all(self) -> list[AccountPosition]:
        return [held for symbol in self._now for held in self.in_symbol(symbol)]

    def in_symbol(self, symbol: str) -> list[AccountPosition]:
        """Return an instrument's positions, including those that are now flat."""
        return list(self._up_to_date(symbol).values())

    def house(self, symbol: str, account: str) -> Position:
        """Return the house's position in one of its accounts."""
        held = self._up_to_date(symbol).get((account, True))
        return held.position if held else Position()

    def apply(self, trade: Trade) -> None:
        """Take in the latest version of one of the firm's trades or trade reports."""
        if not trade.executed:
            return
        trades = self._trades[trade.symbol]
        if trade.id in trades:
            self._revised.add(trade.symbol)
        else:
            self._add(trade)
        trades[trade.id] = trade

    def admit(self, member: Member) -> None:
        """Count a new trader's account as the house's, from the start of today."""
        if member.firm == self.house_accounts.firm:
            self.house_accounts = self.house_accounts.with_member(member)
            self._revised |= self._trades.keys()

    def start_day(self) -> None:
        self._opening = {symbol: dict(self._up_to_date(symbol)) for symbol in self._now}
        self._trades.clear()

    def _up_to_date(self, symbol: str) -> dict[_Key, AccountPosition]:
        if symbol in self._revised:
            self._revised.remove(symbol)
            self._now[symbol] = dict(self._opening.get(symbol, {}))
            for trade in self._trades[symbol].values():
                self._add(trade)
        return self._now.get(symbol, {})

    def _add(self, trade: Trade) -> None:
        """Add the firm's sides of a trade. A cancelled trade only leaves its accounts listed."""
        positions = self._now[trade.symbol]
        for side in trade.sides_in_order(self.house_accounts.firm):
            party = trade.party(side)
            account, house = key = self.house_accounts.key_of(party)
            capacity = Capacity.PRINCIPAL if house else party.capacity
            held = positions.get(key) or AccountPosition(
                trade.symbol, account, capacity, house, Position()
            )
            if trade.live:
                held = replace(
                    held,
                    capacity=capacity if capacity is held.capacity else None,
                    position=held.position.after(trade.size * side.sign, trade.price),
                )
            positions[key] = held
