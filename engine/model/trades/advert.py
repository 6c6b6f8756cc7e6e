"""An advertisement: a firm's public interest in a deal, which binds nobody and never matches."""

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
    """The advertisement's number, which starts from 1 each day."""
    symbol: str
    side: Side
    size: int
    price: Price
    tif: TimeInForce
    owner: Owner
    at: Instant
    """The time of the advertisement's last change."""
    status: AdvertStatus = AdvertStatus.OPEN

    @property
    def live(self) -> bool:
        return self.status in (AdvertStatus.OPEN, AdvertStatus.AMENDED)
