"""The base of `Replay` and `Recovery`, each of which answers one TCP channel of one market."""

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
"""The parts of an answer, which are made one at a time as the client reads them."""


class BusinessRejectError(Exception):
    """A request gets a Business Message Reject.

    `reason`, `code` and `tag` go to the client (Vol 06 §9.2). `why` is for the operator.
    """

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
    """The MsgTypes of the requests that this channel takes."""
    cancellable_midway: ClassVar[bool]
    """Whether a request can be cancelled once its answer has begun."""

    def __init__(self, venue: VenuePort, channel: Channel, daily_limit: int) -> None:
        self.venue, self.channel, self.daily_limit = venue, channel, daily_limit
        self.name = f"{channel.market} {self.kind}"
        self.meters = {direction: Meter() for direction in Direction}

    @abstractmethod
    def cancels(self, request: Values) -> bool:
        """Whether a request cancels an earlier one."""

    @abstractmethod
    def answer(self, request: Values) -> Answer:
        """Returns the answer to a request. Raises BusinessRejectError before any first message."""

    def confirm_cancellation(self, request: Values) -> list[Message]:
        return []
