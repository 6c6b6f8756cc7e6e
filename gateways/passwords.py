"""When a password expires, and what may take its place (Vol 02 §4.1)."""

import re
from datetime import date
from typing import Annotated

from msgspec import Meta

from engine.reference.profile import Settings
from gateways.logins import Login

Days = Annotated[int, Meta(ge=0, le=10_000)]


class PasswordPolicy(Settings):
    """It passes over the demo logins."""

    valid_days: Days = 0
    """Market days by the calendar, from its first use. Zero is for ever."""
    warning_days: Days = 5
    change_first: bool = False
    """A password that was given to a client must be changed at its first logon."""

    def expired(self, login: Login, today: date) -> bool:
        left = self._days_left(login, today)
        return login.standing.password_expired or (left is not None and left <= 0)

    def due(self, login: Login, today: date) -> bool:
        left = self._days_left(login, today)
        return left is not None and left <= self.warning_days

    def must_change(self, login: Login) -> bool:
        return self.change_first and not (login.demo or login.standing.password_chosen)

    def _days_left(self, login: Login, today: date) -> int | None:
        if login.demo or not self.valid_days:
            return None
        return self.valid_days - (today - (login.standing.password_since or today)).days


def fault_in_new(password: str, old: str) -> str | None:
    if password == old:
        return "The new password must differ from the old"
    mixed = re.search("[A-Za-z]", password) and re.search("[0-9]", password)
    if not (mixed and 8 <= len(password) <= 64):
        return "The new password needs 8 to 64 characters, with a letter and a digit"
    return None
