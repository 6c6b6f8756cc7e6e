"""The columns that show the account and capacity of an order, a trade's side or a position."""

from collections.abc import Callable
from typing import Protocol

from engine.model.orders import Capacity
from ui.tables.columns import Column, R, muted

BOTH_CAPACITIES = "A+P"
_SAMPLE = "00000000 A"


class Booked(Protocol):
    """Anything that is booked to an account. Its capacity is None if it has had both."""

    @property
    def account(self) -> str: ...

    @property
    def capacity(self) -> Capacity | None: ...


def account_columns(booked_of: Callable[[R], Booked | None], whose: str = "") -> list[Column[R]]:
    """Return a column that shows an account with its capacity, and one for the capacity alone.

    The second is for exports, in which the first has only the account. `whose` starts each title.
    """

    def account(row: R) -> str:
        booked = booked_of(row)
        return booked.account if booked else ""

    def capacity(row: R) -> str:
        booked = booked_of(row)
        return (booked.capacity or BOTH_CAPACITIES) if booked and booked.account else ""

    return [
        Column(
            f"{whose} account".strip().capitalize(),
            _SAMPLE,
            lambda row: f"{account(row)} {capacity(row)}".strip(),
            tone=muted,
            copied=account,
        ),
        Column(f"{whose} capacity".strip().capitalize(), "A", capacity, export_only=True),
    ]


def is_account(column: Column[R]) -> bool:
    return column.sample == _SAMPLE
