"""A question, and its answer in plain words."""

from enum import StrEnum, auto

from engine.model.auction import AuctionTable
from engine.model.quotes import Top
from engine.model.value import Value


class Subject(StrEnum):
    ORDER = auto()
    TRADE = auto()
    """By its own ID, or its print's."""
    SESSION = auto()


class Question(Value):
    subject: Subject
    number: int
    """An ID or, for a session, a time at which it ran."""
    symbol: str = ""


class Answer(Value):
    title: str
    reasons: tuple[str, ...]
    auction_table: AuctionTable | None = None
    """The table behind an auction's price, if the asker may see depth."""
    lot: int = 1
    """The shares in each of what the table is to count."""


class Depth(Value):
    """The visible book by price, best first, with no owners."""

    bids: tuple[Top, ...]
    offers: tuple[Top, ...]
    auction_table: AuctionTable | None
