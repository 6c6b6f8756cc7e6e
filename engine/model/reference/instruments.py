"""What is listed."""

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
    adv: int | None = None
    """Average daily volume."""
    fco: bool = False
    """Whether it takes part in the futures close-out auction."""
    sub_type: str = ""
    """Such as ETF, or WR for a warrant. An ordinary share has none."""
    days_traded: int = 100
    """The percentage of trading days on which it trades."""
    sector: str = ""
    shares: int | None = None
    """How many are listed."""
    face_value: Price | None = None
    listed_on: date | None = None
