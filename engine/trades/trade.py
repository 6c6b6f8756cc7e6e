"""A trade as its parties know it, and as the market sees it."""

from enum import StrEnum

from engine.prices import Price
from engine.sessions.session import Session
from engine.value import Value


class TradeType(StrEnum):
    AUTOMATIC = "AT"
    UNCROSSING = "UT"
    CROSS = "XT"
    VOLUME_AUCTION = "VT"


PRICE_FORMING = frozenset({TradeType.AUTOMATIC, TradeType.UNCROSSING})
"""The trades that open and close the day, and elect stops."""


class Trade(Value):
    id: int
    type: TradeType
    price: Price
    size: int
    buy_order: int
    sell_order: int
    buyer: str
    seller: str


class Print(Value):
    """An automatic trade prints under its own ID; an uncrossing's fills as one, under another."""

    id: int
    type: TradeType
    price: Price
    size: int
    session: Session
