"""A firm's trading limit, and how much of it the firm has used."""

from engine.model.value import Value


class TradingLimit(Value):
    firm: str
    limit: int | None
    """The most that the planned position may be."""
    opening: int
    current: int
    """With today's trades."""
    planned: int
    """With its open buy orders too, and the purchases that it has agreed off the book."""

    @property
    def room(self) -> int | None:
        return None if self.limit is None else self.limit - self.planned
