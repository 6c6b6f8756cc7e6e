"""FAST field decoding, of a datagram or of a stream. `encoder` explains the format."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from msgspec.structs import astuple

from gateways.fast.templates import RESET, Field, Template, Values
from gateways.fast.wire import FastError, Reader, TruncatedError


class TracedField(NamedTuple):
    """One item that the decoder read, with its bytes, for the wire view."""

    tag: int
    name: str
    value: Any
    data: bytes
    """The field's bytes. They are empty if an operator implied the value."""


class Decoder:
    """Decodes messages into their values by field name.

    An absent field is left out of the values, and a Reset decodes as a message with no fields.
    """

    def __init__(self, templates: Iterable[Template], length_prefix: bool = True) -> None:
        self.template: Template | None = None
        """The template of the latest message."""
        self.trace: list[TracedField] | None = None
        """Set this to a list, and the decoder appends every item that it reads."""
        self._templates = {template.id: template for template in (RESET, *templates)}
        self._length_prefix = length_prefix
        self._previous: dict[str, Any] = {}

    def datagram(self, data: bytes) -> list[Values]:
        return list(self.iter_datagram(data))

    def iter_datagram(self, data: bytes) -> Iterator[Values]:
        """Yield a datagram's messages. Each datagram starts with an empty dictionary."""
        reader = Reader(data)
        self.template = None
        self._previous = {}
        while reader.left:
            yield self._message(reader, None)

    def take(self, stream: bytearray, limit: int) -> Values | None:
        """Remove the first message from a stream and return it, or None if it is incomplete.

        Raises FastError if the message has more than `limit` bytes.
        """
        reader = Reader(bytes(stream[:limit]))
        before = self.template, dict(self._previous)
        try:
            message = self._message(reader, limit)
        except TruncatedError:
            if len(stream) >= limit:
                raise FastError(f"a message may have {limit:,} bytes at most") from None
            self.template, self._previous = before
            return None
        del stream[: reader.at]
        return message

    def _message(self, reader: Reader, limit: int | None) -> Values:
        if not self._length_prefix:
            return self._body(reader)
        end = self._number(reader, "Length") + reader.at
        if limit is not None and end > limit:
            raise FastError(f"a message may have {limit:,} bytes at most")
        if end > len(reader.data):
            raise TruncatedError("the data ends inside a message")
        try:
            message = self._body(reader)
        except TruncatedError:
            message = None
        if message is None or reader.at != end:
            raise FastError("a message is not as long as its prefix says")
        return message

    def _body(self, reader: Reader) -> Values:
        if (bits := self._presence_map(reader)).pop():
            self.template = self._templates.get(self._number(reader, "Template"))
        elif self.template is RESET:
            # A Reset also forgets the previous template's ID, which is part of the dictionary.
            self.template = None
        if self.template is None:
            raise FastError("a message names no known template")
        if self.template is RESET:
            self._previous = {}
        return self._fields(reader, self.template.fields, bits)

    def _fields(self, reader: Reader, fields: tuple[Field, ...], bits: list[bool]) -> Values:
        values: Values = {}
        for field in fields:
            start = reader.at
            present = field.takes_bit and bool(bits) and bits.pop()
            value = self._value(reader, field, present)
            if self.trace is not None and (value is not None or reader.at > start):
                self.trace.append(
                    TracedField(field.tag, field.name, value, reader.data[start : reader.at])
                )
            if value is None and not field.optional:
                raise FastError(f"{field.name} has no value")
            if value is not None and (sequence := field.sequence):
                values[sequence.name] = [
                    self._fields(
                        reader,
                        sequence.fields,
                        self._presence_map(reader) if sequence.has_map else [],
                    )
                    for _ in range(value)
                ]
            elif value is not None:
                values[field.name] = value
        return values

    def _number(self, reader: Reader, name: str) -> int:
        start, number = reader.at, reader.value("uInt32")
        if self.trace is not None:
            self.trace.append(TracedField(0, name, number, reader.data[start : reader.at]))
        return int(number)

    def _presence_map(self, reader: Reader) -> list[bool]:
        start, bits = reader.at, reader.presence_map()
        if self.trace is not None:
            shown = "".join("01"[bit] for bit in reversed(bits))
            self.trace.append(TracedField(0, "Presence map", shown, reader.data[start : reader.at]))
        return bits

    def _value(self, reader: Reader, field: Field, present: bool) -> Any:
        """Read a field's value if it is `present`, or else work it out by the field's operator."""
        _, kind, optional, operator, initial, key, _, _ = astuple(field)
        if operator == "constant":
            return initial if present or not optional else None
        if operator in (None, "default"):
            return reader.value(kind, optional) if present or operator is None else initial
        before = self._previous.get(key, initial)
        if present:
            value = reader.value(kind, optional)
            if operator == "tail" and value is not None:
                base = before or initial or ""
                value = base[: max(len(base) - len(value), 0)] + value
        elif operator == "increment" and key in self._previous and before is not None:
            value = before + 1
        else:
            value = before
        self._previous[key] = value
        return value
