"""What one TCP channel of one market group answers."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import ClassVar

from gateways.api.wiretap import Direction
from gateways.fast.caches import Packet
from gateways.fast.channel import Channel
from gateways.fast.templates import Message, Values
from gateways.net.wiretap import Meter
from gateways.port import VenuePort

Answer = Iterator[Message | Packet]


class BusinessRejectError(Exception):
    """Its arguments are those of Vol 06 §9.2. The text is for the operator."""

    def __init__(self, why: str, reason: int, code: str | None, tag: int | None = None) -> None:
        super().__init__(why)
        self.reason, self.code, self.tag = reason, code, tag


def missing(name: str, tag: int) -> BusinessRejectError:
    return BusinessRejectError(f"{name} ({tag}) is needed here.", 5, None, tag)


def invalid(name: str, tag: int) -> BusinessRejectError:
    return BusinessRejectError(f"{name} ({tag}) cannot have that value.", 0, "404", tag)


class Service(ABC):
    kind: ClassVar[str]
    requests: ClassVar[tuple[str, ...]]
    """The message types that it takes."""
    cancellable_midway: ClassVar[bool]
    """Whether a request can be cancelled once its answer has begun."""

    def __init__(self, venue: VenuePort, channel: Channel, daily_limit: int) -> None:
        self.venue, self.channel, self.daily_limit = venue, channel, daily_limit
        self.name = f"{channel.market} {self.kind}"
        self.meters = {way: Meter() for way in Direction}

    @abstractmethod
    def cancels(self, request: Values) -> bool: ...

    @abstractmethod
    def answer(self, request: Values) -> Answer:
        """It may raise `BusinessRejectError` before its first message."""

    def confirm_cancellation(self, request: Values) -> list[Message]:
        return []
