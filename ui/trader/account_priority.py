"""Which of the blotter's columns a narrow table keeps: Account, or those that it would displace."""

from collections.abc import Iterable
from typing import Any

from engine.model.orders import Capacity
from ui.market.account_columns import Booked
from ui.market.trader_view import TraderView
from ui.market.view import Changes
from ui.tables.table import Table

_FIRST_HIDDEN = "Via", "Order ID", "Parent", "Trade ID", "Value", "Holder", "Why"
"""The columns that say even less than an Account column whose cells are all alike."""


class AccountPriority:
    """Lets Account give way early while all business is principal, in the trader's own account."""

    def __init__(self, view: TraderView, tables: Iterable[Table[Any]]) -> None:
        self._view = view
        self._usual = [(table, tuple(table.optional_columns)) for table in tables]
        self._has_others = False
        self._apply()

    def refresh(self, changes: Changes) -> None:
        if self._has_others and not changes.reset:
            return
        booked: list[Booked] = [event.order for event in changes.orders.values()]
        if changes.trades or changes.reset:
            booked += self._view.accounts.all()
        own = self._view.member.account, Capacity.PRINCIPAL
        has_others = any((each.account, each.capacity) != own for each in booked)
        if has_others != self._has_others:
            self._has_others = has_others
            self._apply()

    def _apply(self) -> None:
        for table, usual in self._usual:
            first = [title for title in usual if title in _FIRST_HIDDEN]
            early = tuple(dict.fromkeys([*first, "Account", *usual]))
            table.set_optional_columns(usual if self._has_others else early)
