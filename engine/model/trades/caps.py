"""An instructor's caps on one firm."""

from engine.model.value import Value


class Caps(Value):
    """The most that a firm may order or hold. Each cap is an amount of money, or None."""

    order_value: int | None = None
    position: int | None = None
    """The cap on a long or short position in any one instrument, counting open orders as filled."""
