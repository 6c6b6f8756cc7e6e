"""A trade's kind and state, in words."""

from engine.prices import readable
from engine.reference.profile import Profile
from engine.trades.trade import Trade, TradeStatus, TradeType

_ON_BOOK = {
    TradeType.AUTOMATIC: "Automatic trade",
    TradeType.UNCROSSING: "Uncrossing trade",
    TradeType.CROSS: "Cross trade",
    TradeType.VOLUME_AUCTION: "EOD volume auction trade",
}
_TONES = {TradeStatus.LIVE: "up", TradeStatus.CANCELLED: "down", TradeStatus.PENDING: "accent"}


def kind(of: TradeType, profile: Profile) -> str:
    return _ON_BOOK.get(of) or profile.reporting.types[of].name


def status(trade: Trade) -> tuple[str, str]:
    """With a colour token."""
    if trade.live and trade.asking:
        return "Cancel asked", "accent"
    return trade.status.capitalize(), _TONES.get(trade.status, "muted")


def terms(trade: Trade) -> str:
    return f"{trade.size:,} {trade.symbol} at {readable(trade.price)}"
