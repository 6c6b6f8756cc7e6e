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
    Style.STOP_LIMIT: StyleInfo(
        "Stop limit",
        "Becomes a limit order when a trade reaches its stop price.",
        OrderType.STOP_LIMIT,
    ),
    Style.PEGGED: StyleInfo(
        "Pegged",
        "A large hidden order whose price follows the book.",
        OrderType.PEGGED,
        TimeInForce.DAY,
    ),
    Style.PEGGED_LIMIT: StyleInfo(
        "Pegged limit",
        "A pegged order that stands aside at its hard limit.",
        OrderType.PEGGED_LIMIT,
        TimeInForce.DAY,
    ),
    Style.EHL: StyleInfo(
        "EHL",
        "A brief limit order that passes over hidden orders.",
        OrderType.LIMIT,
        TimeInForce.GTT,
    ),
    Style.BOOK_OVER: StyleInfo(
        "Book-over",
        "An EHL buy and an EHL sell, sent together to meet in the book.",
        OrderType.LIMIT,
        TimeInForce.GTT,
    ),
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
    TimeInForce.DAY: ("Good for the day", "Stays until the day ends."),
    TimeInForce.SESSION: ("This session", "Stays until the break, or the close."),
    TimeInForce.IOC: ("Immediate or cancel", "What cannot trade at once expires."),
    TimeInForce.FOK: ("Fill or kill", "Trades in full at once, or not at all."),
    TimeInForce.GTT: ("Good till time", "Stays until a time today."),
    TimeInForce.GTD: ("Good till date", "Stays until the end of a later day."),
    TimeInForce.GTC: (
        "Good till cancelled",
        "Keeps its place from day to day, up to the market's limit.",
    ),
    TimeInForce.OPG: ("At the open", "For the opening auction only."),
    TimeInForce.GFX: ("Intraday auction", "Parked until the intraday auction, and for that only."),
    TimeInForce.GFA: (
        "Good for auction",
        "Joins each of today's auctions, and is parked between them.",
    ),
    TimeInForce.ATC: ("At the close", "Parked until the closing auction, and for that only."),
    TimeInForce.CPX: (
        "Closing price cross",
        "Parked until the cross, where it trades at the close.",
    ),
    TimeInForce.GDX: ("EOD auction", "Parked until the dark volume auction at the closing price."),
}
PEG_NAMES = {Peg.MID: "Mid", Peg.PRIMARY: "Own side"}


def kind_of(style: Style, tif: TimeInForce) -> OrderKind:
    info = STYLES[style]
    return OrderKind(info.type, info.tif or tif, style in EHL_STYLES, style is Style.CROSS)
