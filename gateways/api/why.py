"""The "Why?" questions about an order, a trade or a session, their answers, and a book's depth."""

from enum import StrEnum, auto

from engine.model.auction import AuctionTable
from engine.model.quotes import Top
from engine.model.value import Value

MAX_LEVELS = 100
"""How many prices of each side a `Depth` holds."""


class Subject(StrEnum):
    ORDER = auto()
    TRADE = auto()
    """A trade, named by its own ID or by the ID of its print on the tape."""
    SESSION = auto()


class Question(Value):
    subject: Subject
    number: int
    """The order's or trade's ID or, for a session, a time at which the session was running."""
    symbol: str = ""


class Answer(Value):
    title: str
    reasons: tuple[str, ...]
    auction_table: AuctionTable | None = None
    """The table behind an auction's price, if the asker may see depth."""
    lot: int = 1
    """How many shares make one unit of the table's sizes. It is 1 unless the market counts lots."""


class QueuePlace(Value):
    """What is ahead of one of the asker's own orders, among the visible orders at its price."""

    order: int
    orders_ahead: int
    size_ahead: int


class Depth(Value):
    """The visible book by price level, best first. No order's owner is given."""

    bids: tuple[Top, ...]
    offers: tuple[Top, ...]
    auction_table: AuctionTable | None
    places: tuple[QueuePlace, ...] = ()
    """The place of each of the asking firm's orders in those levels."""
