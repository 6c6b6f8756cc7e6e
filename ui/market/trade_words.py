"""The words for a trade's type, status and terms."""

from engine.model.prices import readable
from engine.model.reference.profile import Profile
from engine.model.trades.trade import Trade, TradeStatus, TradeType
from ui.market.units import Units

_ON_BOOK = {
    TradeType.AUTOMATIC: "Automatic trade",
    TradeType.UNCROSSING: "Uncrossing trade",
    TradeType.CROSS: "Cross trade",
    TradeType.VOLUME_AUCTION: "EOD volume auction trade",
}
_TONES = {
    TradeStatus.LIVE: "up",
    TradeStatus.CANCELLED: "down",
    TradeStatus.PENDING: "accent",
    TradeStatus.CONFIRMED: "opening_auction",
}
_DEAL_STATUSES = {TradeStatus.PENDING: "Unconfirmed", TradeStatus.LIVE: "Matched"}


def kind(trade_type: TradeType, profile: Profile) -> str:
    return _ON_BOOK.get(trade_type) or profile.reporting.types[trade_type].name


def status(trade: Trade) -> tuple[str, str]:
    """Return the word for a trade's status, and its tone."""
    if trade.live and trade.asking_side:
        return "Cancel asked", "accent"
    own = _DEAL_STATUSES.get(trade.status) if trade.type is TradeType.NEGOTIATED else None
    return own or trade.status.capitalize(), _TONES.get(trade.status, "muted")


def deals_only(profile: Profile) -> bool:
    """Whether the market calls a trade that is agreed off the book a deal, and not a report."""
    return list(profile.reporting.types) == [TradeType.NEGOTIATED]


def reports_title(profile: Profile) -> str:
    return "Deals" if deals_only(profile) else "Reports"


def terms(trade: Trade, units: Units) -> str:
    """Return a trade's size, symbol and price. A size off the book is always in shares."""
    shares = f"{trade.size:,} shares of" if units.lots else f"{trade.size:,}"
    size = units.size_in_words(trade.symbol, trade.size) if trade.on_book else shares
    return f"{size} {trade.symbol} at {readable(trade.price)}"
