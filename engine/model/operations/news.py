"""An announcement by Market Operations."""

from enum import IntEnum

from msgspec.structs import replace

from engine.model.reference.profile import Limits
from engine.model.value import Value


class Urgency(IntEnum):
    NORMAL = 0
    FLASH = 1
    BACKGROUND = 2


class News(Value):
    headline: str
    text: str
    urgency: Urgency = Urgency.NORMAL
    symbols: tuple[str, ...] = ()
    firm: str | None = None
    """If set, only this firm receives the announcement."""
    login: str | None = None
    """If set, only this login receives the announcement."""

    @property
    def public(self) -> bool:
        return self.firm is None and self.login is None

    def reaches(self, firm: str, login: str = "") -> bool:
        return self.firm in (None, firm) and self.login in (None, login)

    def cut_to(self, limits: Limits) -> "News":
        """Return the announcement, shortened wherever it is beyond a market's limits."""
        return replace(
            self,
            headline=cut_text(self.headline, limits.headline_bytes),
            text=cut_text(self.text, limits.news_bytes),
            symbols=self.symbols[: limits.news_instruments],
        )


def cut_text(text: str, max_bytes: int) -> str:
    return text.encode()[:max_bytes].decode(errors="ignore")
