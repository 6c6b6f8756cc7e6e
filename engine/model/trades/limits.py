"""A firm's trading limit, and how much of it the firm has used."""

from engine.model.value import Value


class TradingLimit(Value):
    """A firm's limit and three positions. A position here is money spent less money received."""

    firm: str
    limit: int | None
    """The highest planned position that is allowed, or None for no limit."""
    opening: int
    """The position at the start of the day."""
    current: int
    """The opening position plus today's trades."""
    planned: int
    """The current position plus open buy orders and the purchases agreed off the book."""

    @property
    def room(self) -> int | None:
        return None if self.limit is None else self.limit - self.planned
