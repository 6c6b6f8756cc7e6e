"""An advertisement: a firm's public interest in a deal. It binds nobody, and never matches."""

from enum import StrEnum, auto

from engine.model.firms import Owner
from engine.model.orders import Side, TimeInForce
from engine.model.prices import Price
from engine.model.times import Instant
from engine.model.value import Value


class AdvertStatus(StrEnum):
    OPEN = auto()
    AMENDED = auto()
    WITHDRAWN = auto()
    EXPIRED = auto()


class Advert(Value):
    id: int
    """From 1 each day."""
    symbol: str
    side: Side
    size: int
    price: Price
    tif: TimeInForce
    owner: Owner
    at: Instant
    """When it last changed."""
    status: AdvertStatus = AdvertStatus.OPEN

    @property
    def live(self) -> bool:
        return self.status in (AdvertStatus.OPEN, AdvertStatus.AMENDED)
