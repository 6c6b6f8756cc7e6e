"""A message on the wire, as the Connections desk shows it."""

from enum import StrEnum, auto

from engine.model.value import Value


class Direction(StrEnum):
    IN = auto()
    OUT = auto()
    NOTE = auto()


class Field(Value):
    tag: int
    name: str
    value: str
    meaning: str
    data: str = ""
    """On a binary wire, its bytes in hex."""


class DissectedMessage(Value):
    title: str
    sequence: int | None = None
    summary: str = ""
    raw: str = ""
    fields: tuple[Field, ...] = ()
    refusal: bool = False


class WireMessage(Value):
    number: int
    at: float
    """Wall time."""
    name: str
    direction: Direction
    message: DissectedMessage
