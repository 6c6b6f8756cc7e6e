"""Formatting an amount of money in a market's currency."""

from decimal import Decimal

from engine.model.prices import CENT
from engine.model.reference.profile import Profile


def _nearest_cent(value: int) -> int:
    """Round a size times a price to whole cents, with halves away from zero."""
    cents = (abs(value) + CENT // 2) // CENT
    return -cents if value < 0 else cents


def money_value(value: int, profile: Profile) -> Decimal:
    """Return the amount that `money_text` writes, as a number for an export."""
    return Decimal(f"{_nearest_cent(value)}e-{profile.units.decimals}")


def money_text(value: int, profile: Profile, *, bare: bool = False, signed: bool = False) -> str:
    """Format `value`, which is a size times a price, as money.

    `bare` leaves out the currency, and `signed` puts a plus before a positive amount.
    """
    places = profile.units.decimals
    whole, fraction = divmod(abs(_nearest_cent(value)), 10**places)
    sign = ""
    if whole or fraction:
        sign = "−" if value < 0 else "+" if signed else ""
    currency = "" if bare else f"{profile.currency} "
    decimals = f".{fraction:0{places}}" if places else ""
    return f"{sign}{currency}{whole:,}{decimals}"
