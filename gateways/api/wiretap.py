"""A message on the wire, as the Connections desk shows it."""

from enum import StrEnum, auto

from engine.model.value import Value


class Direction(StrEnum):
    IN = auto()
    OUT = auto()
    NOTE = auto()
    """A remark by the venue about the connection, which was not sent or received."""


class Field(Value):
    tag: int
    name: str
    value: str
    meaning: str
    data: str = ""
    """The field's bytes in hex, if the protocol is binary."""


class DissectedMessage(Value):
    """A message split into named fields, with a title and a summary for a list."""

    title: str
    sequence: int | None = None
    summary: str = ""
    raw: str = ""
    fields: tuple[Field, ...] = ()
    refusal: bool = False


class WireMessage(Value):
    number: int
    at: float
    """When the message was recorded, by the wall clock."""
    name: str
    """The login or the feed that the message belongs to."""
    direction: Direction
    message: DissectedMessage
