"""The messages between a seat and its host. Each is one JSON text in a binary frame."""

from enum import StrEnum, auto
from functools import cache
from inspect import getmembers, iscoroutinefunction
from typing import Any, NamedTuple, get_type_hints

import msgspec
from msgspec import Raw, Struct

from engine.model.value import Value
from gateways.api.classroom import InstructorService, Notice, SeatRole, TraineeService
from gateways.api.desk import Connections, ControlDesk, Rewinder, TradingDesk, Update

PATH = "/v1/seat"
BEAT_SECONDS = 1

encode = msgspec.json.Encoder().encode


class Service(StrEnum):
    TRADER = auto()
    OPERATIONS = auto()
    CONNECTIONS = auto()
    REWINDER = auto()
    INSTRUCTOR = "teacher"
    TRAINEE = "pupil"


_PROTOCOLS: dict[Service, type] = {
    Service.TRADER: TradingDesk,
    Service.OPERATIONS: ControlDesk,
    Service.CONNECTIONS: Connections,
    Service.REWINDER: Rewinder,
    Service.INSTRUCTOR: InstructorService,
    Service.TRAINEE: TraineeService,
}


class Hello(Struct, frozen=True):
    """Every release must be able to read `version` in it, and to read a `Dismissed`."""

    version: str
    name: str = ""
    code: str = ""
    """The join code, or the control token."""
    key: str = ""
    """The seat makes it up, and is known by it when it reconnects."""


class _Message(Value, tag=True):
    pass


class Dismissed(_Message):
    why: str
    final: bool = True
    """Trying again would not help."""


class Welcome(_Message):
    """It comes again whenever the seat must open new desks."""

    name: str
    role: SeatRole


class Noticed(_Message):
    notice: Notice


class Beat(_Message):
    """The seat sends it back, and so shows how far it has read."""

    number: int


class Open(_Message):
    """Its `Result` is an `DeskSnapshot`, and its ID names the stream of updates."""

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
    arguments: msgspec.json.Decoder[Any]
    result: msgspec.json.Decoder[Any]


@cache
def signatures(service: Service) -> dict[str, Signature]:
    """A protocol's coroutines are all that can be called, and their annotations are the schema."""
    found = {}
    for name, method in getmembers(_PROTOCOLS[service], iscoroutinefunction):
        if name != "open":
            hints = get_type_hints(method)
            result, arguments = hints.pop("return"), msgspec.defstruct(name, hints.items())
            found[name] = Signature(msgspec.json.Decoder(arguments), msgspec.json.Decoder(result))
    return found
