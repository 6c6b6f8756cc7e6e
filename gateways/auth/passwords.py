"""When a password expires, and the rules for a new one (Vol 02 §4.1)."""

import re
import secrets
from datetime import date
from typing import Annotated

from msgspec import Meta

from engine.model.reference.profile import Settings
from gateways.auth.logins import Login

Days = Annotated[int, Meta(ge=0, le=10_000)]


class PasswordPolicy(Settings):
    """The settings for the expiry of passwords. They do not apply to demo logins."""

    valid_days: Days = 0
    """How many calendar days of market time a password lasts from its first use. 0 is for ever."""
    warning_days: Days = 5
    change_first: bool = False
    """Whether a password that was given to a client must be changed at its first logon."""

    def expired(self, login: Login, today: date) -> bool:
        left = self.days_left(login, today)
        return login.state.password_expired or (left is not None and left <= 0)

    def due(self, login: Login, today: date) -> bool:
        """Whether the password expires soon enough for a warning."""
        left = self.days_left(login, today)
        return left is not None and left <= self.warning_days

    def must_change(self, login: Login) -> bool:
        return self.change_first and not (login.demo or login.state.password_chosen)

    def days_left(self, login: Login, today: date) -> int | None:
        if login.demo or not self.valid_days:
            return None
        return self.valid_days - (today - (login.state.password_since or today)).days


def new_password_fault(password: str, old: str, longest: int = 64) -> str | None:
    """Returns why a new password is not acceptable, or None if it is."""
    if password == old:
        return "The new password must differ from the old"
    if not is_strong(password) or len(password) > longest:
        return f"The new password needs 8 to {longest} characters, with a letter and a digit"
    return None


def is_strong(password: str) -> bool:
    return len(password) >= 8 and all(re.search(kind, password) for kind in ("[A-Za-z]", "[0-9]"))


def generate_password() -> str:
    """Returns a random password that meets every gateway's rules."""
    while True:
        password = secrets.token_urlsafe(8)[:10]
        if is_strong(password) and password.isalnum():
            return password
