"""A size in a sentence, in the unit that the market's desks count."""

from engine.model.reference.instruments import Instrument
from engine.model.reference.profile import Profile
from engine.model.wording import count


def size_text(profile: Profile, instrument: Instrument, shares: int, *, bare: bool = False) -> str:
    """Return a size in words: in lots if the market counts them and it is whole lots.

    `bare` leaves out the noun, but only on a market where every size is in shares.
    """
    if profile.units.lots and not shares % instrument.lot:
        return count(shares // instrument.lot, "lot")
    return f"{shares:,}" if bare and not profile.units.lots else count(shares, "share")
