"""The reference data of a listed instrument."""

from datetime import date

from engine.model.prices import CENT, Price
from engine.model.value import Value


class Instrument(Value):
    id: int
    symbol: str
    name: str
    segment: str
    previous_close: Price
    """The close before the market's first day. Later closes are in the statistics."""
    isin: str = ""
    tick: Price = CENT
    lot: int = 1
    mrs: int | None = None
    """The minimum reserve size (MRS), if it is given and not derived from `adv`."""
    adv: int | None = None
    """The average daily volume, in shares."""
    fco: bool = False
    """Whether the instrument takes part in the futures close-out auction."""
    sub_type: str = ""
    """The kind of security, such as ETF, or WR for a warrant. An ordinary share has none."""
    days_traded: int = 100
    """The percentage of trading days on which the instrument trades."""
    sector: str = ""
    shares: int | None = None
    """The number of shares that are listed."""
    face_value: Price | None = None
    listed_on: date | None = None
    underlying: str = ""
    """The symbol, or the index's name, whose price a warrant, note or ETF follows."""
    gearing: int = 1
    """The percentage that the price moves when the underlying rises 1%. A put's is negative."""

    @property
    def is_share(self) -> bool:
        """Whether this is a company's ordinary share, as far as the list says."""
        return not (self.sub_type or self.underlying)
