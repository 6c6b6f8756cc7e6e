"""The currency signs and names that say which unit a list's prices are in."""

import re

from app.setup.lists.words import CENTS, CURRENCIES
from engine.model.reference.profile import Profile
from gateways.api.lists import PriceUnit

_WORD = re.compile(r"[a-z]*[$£€]|[a-z]+")
_SIGNED = re.compile(
    r"([a-z]*[$£€]|[a-z]+)?\.?\s*([^a-z]*?(?:e[+-]?[0-9]+)?)(?:[.,]-)?\s*([a-z]+)?"
)
"""A price with an optional currency sign before it and an optional unit after it."""
_KNOWN = {*CENTS, *(word for words in CURRENCIES.values() for word in words)}


class PriceUnits:
    """A market's major and minor units, such as rand and cents, and the words for each."""

    def __init__(self, profile: Profile) -> None:
        units = profile.units
        sign = profile.currency
        major = CURRENCIES.get(sign, (sign, sign.lower(), "$" if sign.endswith("$") else ""))
        minor = (units.name, units.short, units.code, *(CENTS if units.decimals else major))
        self._units = dict.fromkeys(major, PriceUnit.MAJOR)
        self._units |= {word.lower(): PriceUnit.MINOR for word in minor}
        self._scale: int = 10**units.decimals
        self.names = {PriceUnit.MINOR: units.name}
        """The name of each unit.

        A currency with no smaller unit, such as the rupiah, has only one.
        """
        if units.decimals:
            self.names[PriceUnit.MAJOR] = major[0]

    def scale(self, unit: PriceUnit) -> int:
        """What a price in `unit` is multiplied by, to be in the market's own unit."""
        return self._scale if unit is PriceUnit.MAJOR else 1

    def is_unit_word(self, word: str) -> bool:
        """Whether the word names a unit of this or another currency."""
        return bool(word) and (word in self._units or word in _KNOWN)

    def own_words(self, text: str) -> str:
        """The words of a text that name one of this market's units."""
        return " ".join(word for word in words_of(text) if word in self._units)

    def named_in(self, text: str) -> PriceUnit | None:
        """The unit that a heading or currency sign names. Another currency raises ValueError."""
        words = [word for word in words_of(text) if self.is_unit_word(word)]
        if foreign := [word for word in words if word not in self._units]:
            name = next(
                (spellings[0] for spellings in CURRENCIES.values() if foreign[0] in spellings),
                "cents",
            )
            raise ValueError(f"it must be in {' or '.join(self.names.values())}, and is in {name}")
        units = {self._units[word] for word in words}
        # "ZAR cents" is in cents.
        return PriceUnit.MINOR if len(units) > 1 else next(iter(units), None)

    def split(self, text: str) -> tuple[str, str]:
        """Split a price into its number and currency sign: "R 175.00" gives "175.00" and "r"."""
        if len(text) < 60 and (match := _SIGNED.fullmatch(text.lower())):
            signs = [sign for sign in (match[1], match[3]) if sign]
            if (signs or text.endswith("-")) and all(map(self.is_unit_word, signs)):
                return match[2], " ".join(signs)
        return text, ""


def words_of(text: str) -> list[str]:
    """The words of a heading in lower case, so that CloseZAR and close_zar both have two."""
    return _WORD.findall(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text).lower())
