"""An announcement by Market Operations."""

from enum import IntEnum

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
