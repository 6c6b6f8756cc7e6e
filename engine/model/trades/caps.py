"""An instructor's caps on one firm."""

from engine.model.value import Value


class Caps(Value):
    """Each is an amount of money, or None for no cap."""

    order_value: int | None = None
    position: int | None = None
    """Long or short in any one instrument, were all the firm's orders on that side to fill."""
