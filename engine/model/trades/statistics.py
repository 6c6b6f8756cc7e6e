"""An instrument's statistics for the day."""

from enum import StrEnum, auto
from functools import reduce

from msgspec.structs import replace

from engine.model.prices import Price
from engine.model.trades.trade import PRICE_FORMING, Trade, TradeType
from engine.model.value import Value


class CloseMethod(StrEnum):
    """How the closing price was found."""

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
"""The methods whose closing price must be derived again when a trade is cancelled or corrected."""


class Statistics(Value):
    """The day's prices and totals. Only the `off_` fields count off-book trades."""

    previous_close: Price
    open: Price | None = None
    open_type: TradeType | None = None
    """The type of the opening trade, or None if Market Operations set the opening price."""
    high: Price | None = None
    low: Price | None = None
    last: Price | None = None
    last_formed: Price | None = None
    """The price of the last price-forming trade: an automatic trade or an uncrossing."""
    close: Price | None = None
    close_method: CloseMethod | None = None
    trades: int = 0
    volume: int = 0
    turnover: int = 0
    off_trades: int = 0
    off_volume: int = 0
    off_turnover: int = 0
    close_bid: Price | None = None
    """The best bid when the closing price was set. `close_offer` is the best offer then."""
    close_offer: Price | None = None

    @property
    def vwap(self) -> Price | None:
        """The volume-weighted average price on the book, rounded down to three decimal places."""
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
        """Return the statistics with more trades counted. The trades are given oldest first."""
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
