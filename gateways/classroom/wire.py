"""The messages between a seat and its host. Each is one JSON text in a binary frame.

The seat sends `Hello`, and the host answers `Welcome` or `Dismissed`. The seat then sends `Open`
for each desk, and `Call` for each method of a service. Both get a `Result` with the same ID. An
open desk gets a stream of `Updated` until the seat sends `Close`. The host sends `Noticed` when the
instructor changes something, and `Beat` every second.
"""

from enum import StrEnum, auto
from functools import cache
from inspect import getmembers, iscoroutinefunction
from typing import Any, NamedTuple, get_type_hints

import msgspec
from msgspec import Raw, Struct

from engine.model.value import Value
from gateways.api.cases import CaseSeat
from gateways.api.classroom import InstructorService, Notice, SeatRole, TraineeService
from gateways.api.desk import Connections, ControlDesk, Rewinder, TradingDesk, Update

PATH = "/v1/seat"
BEAT_SECONDS = 1

encode = msgspec.json.Encoder().encode


class Service(StrEnum):
    """An object on the host whose methods a seat may call."""

    TRADER = auto()
    OPERATIONS = auto()
    CONNECTIONS = auto()
    REWINDER = auto()
    INSTRUCTOR = "teacher"
    TRAINEE = "pupil"
    CASE = auto()


_PROTOCOLS: dict[Service, type] = {
    Service.TRADER: TradingDesk,
    Service.OPERATIONS: ControlDesk,
    Service.CONNECTIONS: Connections,
    Service.REWINDER: Rewinder,
    Service.INSTRUCTOR: InstructorService,
    Service.TRAINEE: TraineeService,
    Service.CASE: CaseSeat,
}


class Hello(Struct, frozen=True):
    """A seat's first message.

    Every release must be able to read its `version`, and a `Dismissed`.
    """

    version: str
    name: str = ""
    code: str = ""
    """The join code, or the control token."""
    key: str = ""
    """A secret that the seat makes up, by which the host recognises it when it reconnects."""


class _Message(Value, tag=True):
    pass


class Dismissed(_Message):
    why: str
    final: bool = True
    """Whether the seat should stop trying to reconnect."""


class Welcome(_Message):
    """The seat is admitted. The host sends this again whenever the seat must open new desks."""

    name: str
    role: SeatRole


class Noticed(_Message):
    notice: Notice


class Beat(_Message):
    """A heartbeat. The seat sends it back, and so shows how far it has read."""

    number: int


class Open(_Message):
    """Opens a desk. The `Result` is a `DeskSnapshot`, and `id` names the stream of updates."""

    id: int
    service: Service


class Close(_Message):
    stream: int


class Updated(_Message):
    stream: int
    update: Update


class Call(_Message):
    id: int
    service: Service
    method: str
    arguments: Raw


class Result(_Message):
    id: int
    value: Raw
    failure: str | None = None


from_seat = msgspec.json.Decoder(Beat | Open | Close | Call).decode
from_host = msgspec.json.Decoder(Dismissed | Welcome | Noticed | Beat | Updated | Result).decode


class Signature(NamedTuple):
    """The decoders of one method's arguments and of its result."""

    arguments: msgspec.json.Decoder[Any]
    result: msgspec.json.Decoder[Any]


@cache
def signatures(service: Service) -> dict[str, Signature]:
    """Returns the signature of each coroutine of a service's protocol, from its annotations."""
    by_name = {}
    for name, method in getmembers(_PROTOCOLS[service], iscoroutinefunction):
        if name != "open":
            hints = get_type_hints(method)
            result = hints.pop("return")
            arguments = msgspec.defstruct(name, hints.items())
            by_name[name] = Signature(msgspec.json.Decoder(arguments), msgspec.json.Decoder(result))
    return by_name
