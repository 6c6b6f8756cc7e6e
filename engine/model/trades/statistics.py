"""An instrument's statistics for the day. Only those named `off_` are not on book."""

from enum import StrEnum, auto

from msgspec.structs import replace

from engine.model.prices import Price
from engine.model.trades.trade import ON_BOOK, PRICE_FORMING, Trade, TradeType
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
        first, opened_by, high, low = self.open, self.open_type, self.high, self.low
        last, formed = self.last, self.last_formed
        count, volume, turnover = self.trades, self.volume, self.turnover
        off_count, off_volume, off_turnover = self.off_trades, self.off_volume, self.off_turnover
        for trade in trades:
            price, size = trade.price, trade.size
            if trade.type not in ON_BOOK:
                off_count, off_volume = off_count + 1, off_volume + size
                off_turnover += price * size
                continue
            count, volume, turnover, last = count + 1, volume + size, turnover + price * size, price
            high = high if high and high > price else price
            low = low if low and low < price else price
            if trade.type in PRICE_FORMING:
                formed = price
                if not first:
                    first, opened_by = price, trade.type
        return replace(
            self,
            open=first,
            open_type=opened_by,
            high=high,
            low=low,
            last=last,
            last_formed=formed,
            trades=count,
            volume=volume,
            turnover=turnover,
            off_trades=off_count,
            off_volume=off_volume,
            off_turnover=off_turnover,
        )
