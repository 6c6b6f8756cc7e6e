"""The types of order and the times in force that the ticket offers, with their descriptions."""

from enum import StrEnum, auto
from typing import NamedTuple

from engine.model.orders import OrderType, Peg, TimeInForce
from engine.model.permissions import OrderKind


class Style(StrEnum):
    """An entry in the ticket's Type menu. Several styles share the engine's limit order type."""

    LIMIT = auto()
    MARKET = auto()
    STOP = auto()
    STOP_LIMIT = auto()
    PEGGED = auto()
    PEGGED_LIMIT = auto()
    EHL = auto()
    BOOK_OVER = auto()
    CROSS = auto()


class StyleInfo(NamedTuple):
    name: str
    meaning: str
    """The tooltip, which is empty if the glossary explains the name."""
    type: OrderType
    tif: TimeInForce | None = None
    """The style's time in force, if the user has no choice of it."""


STYLES = {
    Style.LIMIT: StyleInfo("Limit", "Trades at its price or better.", OrderType.LIMIT),
    Style.MARKET: StyleInfo(
        "Market", "Trades at the best prices that there are.", OrderType.MARKET
    ),
    Style.STOP: StyleInfo(
        "Stop", "Becomes a market order when a trade reaches its stop price.", OrderType.STOP
    ),
    Style.STOP_LIMIT: StyleInfo("Stop limit", "", OrderType.STOP_LIMIT),
    Style.PEGGED: StyleInfo("Pegged", "", OrderType.PEGGED, TimeInForce.DAY),
    Style.PEGGED_LIMIT: StyleInfo("Pegged limit", "", OrderType.PEGGED_LIMIT, TimeInForce.DAY),
    Style.EHL: StyleInfo("EHL", "", OrderType.LIMIT, TimeInForce.GTT),
    Style.BOOK_OVER: StyleInfo("Book-over", "", OrderType.LIMIT, TimeInForce.GTT),
    Style.CROSS: StyleInfo(
        "Cross",
        "A trade between two of the firm's accounts, inside the spread.",
        OrderType.LIMIT,
        TimeInForce.DAY,
    ),
}
EHL_STYLES = frozenset({Style.EHL, Style.BOOK_OVER})
TWO_SIDED = frozenset({Style.BOOK_OVER, Style.CROSS})

TIFS = {
    TimeInForce.DAY: "Good for the day",
    TimeInForce.SESSION: "This session",
    TimeInForce.IOC: "Immediate or cancel",
    TimeInForce.FOK: "Fill or kill",
    TimeInForce.GTT: "Good till time",
    TimeInForce.GTD: "Good till date",
    TimeInForce.GTC: "Good till cancelled",
    TimeInForce.OPG: "At the open",
    TimeInForce.GFX: "Intraday auction",
    TimeInForce.GFA: "Good for auction",
    TimeInForce.ATC: "At the close",
    TimeInForce.CPX: "Closing price cross",
    TimeInForce.GDX: "EOD auction",
}
"""The name of each time in force. The glossary explains them on hover."""
PEG_NAMES = {Peg.MID: "Mid", Peg.PRIMARY: "Own side"}


def kind_of(style: Style, tif: TimeInForce) -> OrderKind:
    info = STYLES[style]
    return OrderKind(info.type, info.tif or tif, style in EHL_STYLES, style is Style.CROSS)
