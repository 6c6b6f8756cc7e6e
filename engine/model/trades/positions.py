"""A firm's holding in one instrument, at average cost."""

from engine.model.prices import Price
from engine.model.value import Value


class Position(Value):
    size: int = 0
    """The number of shares held, which is negative for a short position."""
    cost: int = 0
    """The cost of the shares held, with the same sign as `size`."""
    realised: int = 0

    @property
    def average(self) -> Price | None:
        return self.cost // self.size if self.size else None

    def unrealised(self, mark: Price) -> int:
        return self.size * mark - self.cost

    def after(self, size: int, price: Price) -> "Position":
        """Return the position after buying `size` shares, or selling them if `size` is negative."""
        if self.size * size >= 0:
            return Position(self.size + size, self.cost + size * price, self.realised)
        closed = self.size if abs(size) >= abs(self.size) else -size
        released = self.cost * closed // self.size
        return Position(
            self.size + size,
            self.cost - released + (size + closed) * price,
            self.realised + closed * price - released,
        )
