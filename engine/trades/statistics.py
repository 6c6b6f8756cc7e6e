"""An instrument's on-book statistics for the day."""

from enum import StrEnum, auto

from msgspec.structs import replace

from engine.prices import Price
from engine.trades.trade import PRICE_FORMING, Trade, TradeType
from engine.value import Value


class CloseMethod(StrEnum):
    UNCROSSING = auto()
    VWAP = auto()
    MID = auto()
    LAST_AUTOMATIC = auto()
    LAST_UNCROSSING = auto()
    PREVIOUS_CLOSE = auto()


class Statistics(Value):
    previous_close: Price
    open: Price | None = None
    open_type: TradeType | None = None
    high: Price | None = None
    low: Price | None = None
    last: Price | None = None
    last_formed: Price | None = None
    """With `last_type`, the last automatic or uncrossing trade."""
    last_type: TradeType | None = None
    close: Price | None = None
    close_method: CloseMethod | None = None
    trades: int = 0
    volume: int = 0
    turnover: int = 0
    late_volume: int = 0
    """With `late_turnover`, what traded in the window of the closing VWAP."""
    late_turnover: int = 0

    @property
    def vwap(self) -> Price | None:
        """Rounded down to three decimal places."""
        return self.turnover // self.volume if self.volume else None

    @property
    def mark(self) -> Price:
        """The price at which positions are valued."""
        return self.close or self.last or self.previous_close

    def after(self, trade: Trade, late: bool) -> "Statistics":
        value = trade.price * trade.size
        counted = replace(
            self,
            high=max(self.high or trade.price, trade.price),
            low=min(self.low or trade.price, trade.price),
            last=trade.price,
            trades=self.trades + 1,
            volume=self.volume + trade.size,
            turnover=self.turnover + value,
        )
        if trade.type not in PRICE_FORMING:
            return counted
        return replace(
            counted,
            open=self.open or trade.price,
            open_type=self.open_type or trade.type,
            last_formed=trade.price,
            last_type=trade.type,
            late_volume=self.late_volume + (trade.size if late else 0),
            late_turnover=self.late_turnover + (value if late else 0),
        )
