"""Amounts in a market's currency."""

from engine.model.prices import CENT
from engine.model.reference.profile import Profile


def money_text(value: int, profile: Profile, *, bare: bool = False, signed: bool = False) -> str:
    """`value` is a size times a price. A `bare` amount has no currency."""
    places = profile.units.decimals
    whole, fraction = divmod((abs(value) + CENT // 2) // CENT, 10**places)
    sign = "" if not (whole or fraction) else "−" if value < 0 else "+" * signed
    currency = "" if bare else f"{profile.currency} "
    return f"{sign}{currency}{whole:,}" + f".{fraction:0{places}}" * bool(places)
