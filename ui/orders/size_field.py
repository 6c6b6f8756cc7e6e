"""The field for an order's size, in a panel that goes from one instrument to another."""

from engine.model.listing import Listing
from ui.kit.fields import SizeField
from ui.market.units import Units

_FIRST_SIZE = 100
"""The shares that the field suggests for an instrument, rounded to whole lots."""


def size_step(lot: int) -> int:
    return max(_FIRST_SIZE // lot, 1) * lot


class InstrumentSizeField(SizeField):
    """Keeps a size for each instrument, so that a size never follows the user to another."""

    def __init__(self, name: str, units: Units) -> None:
        super().__init__(name)
        self._units = units
        self.symbol = ""
        self._sizes: dict[str, int | None] = {}

    def set_instrument(self, listing: Listing) -> None:
        """Show the size that was last typed for an instrument, or else a small one."""
        self._sizes[self.symbol] = self.value
        self.symbol = listing.symbol
        lot = listing.instrument.lot
        size = self._sizes.get(listing.symbol)
        self.step = size_step(lot)
        self.scale = self._units.lot(listing.symbol)
        self.set(self.step if not size or size % lot else size)

    def forget(self, symbol: str) -> None:
        """Go back to a small size in an instrument."""
        self._sizes.pop(symbol, None)
        if symbol == self.symbol:
            self.set(self.step)
