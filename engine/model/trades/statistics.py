"""An instrument's statistics for the day. Only those named `off_` are not on book."""

from enum import StrEnum, auto
from functools import reduce

from msgspec.structs import replace

from engine.model.prices import Price
from engine.model.trades.trade import PRICE_FORMING, Trade, TradeType
from engine.model.value import Value


class CloseMethod(StrEnum):
    UNCROSSING = auto()
    VWAP = auto()
    MID = auto()
    LAST_AUTOMATIC = auto()
    LAST_UNCROSSING = auto()
    PREVIOUS_CLOSE = auto()
    MANUAL = auto()


FROM_TRADES = frozenset(CloseMethod) - {
    CloseMethod.MID,
    CloseMethod.PREVIOUS_CLOSE,
    CloseMethod.MANUAL,
}


class Statistics(Value):
    previous_close: Price
    open: Price | None = None
    open_type: TradeType | None = None
    """None if Market Operations set the open."""
    high: Price | None = None
    low: Price | None = None
    last: Price | None = None
    last_formed: Price | None = None
    """The last automatic or uncrossing price."""
    close: Price | None = None
    close_method: CloseMethod | None = None
    trades: int = 0
    volume: int = 0
    turnover: int = 0
    off_trades: int = 0
    off_volume: int = 0
    off_turnover: int = 0
    close_bid: Price | None = None
    """With `close_offer`, the best prices when the close was set."""
    close_offer: Price | None = None

    @property
    def vwap(self) -> Price | None:
        """Rounded down to three decimal places."""
        return self.turnover // self.volume if self.volume else None

    @property
    def overall_vwap(self) -> Price | None:
        volume = self.volume + self.off_volume
        return (self.turnover + self.off_turnover) // volume if volume else None

    @property
    def mark(self) -> Price:
        """The price at which positions are valued."""
        return self.close or self.last or self.previous_close

    def after(self, *trades: Trade) -> "Statistics":
        """With more trades, oldest first."""
        return reduce(Statistics._with, trades, self)

    def _with(self, trade: Trade) -> "Statistics":
        price, size = trade.price, trade.size
        if not trade.on_book:
            return replace(
                self,
                off_trades=self.off_trades + 1,
                off_volume=self.off_volume + size,
                off_turnover=self.off_turnover + price * size,
            )
        forms_price = trade.type in PRICE_FORMING
        opens = forms_price and not self.open
        return replace(
            self,
            open=price if opens else self.open,
            open_type=trade.type if opens else self.open_type,
            high=max(self.high or price, price),
            low=min(self.low or price, price),
            last=price,
            last_formed=price if forms_price else self.last_formed,
            trades=self.trades + 1,
            volume=self.volume + size,
            turnover=self.turnover + price * size,
        )
