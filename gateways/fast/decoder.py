"""Decoding a datagram of length-prefixed FAST messages."""

from collections.abc import Iterable
from typing import Any

from gateways.fast.templates import Field, Template, Values
from gateways.fast.wire import FastError, Reader


class Decoder:
    def __init__(self, templates: Iterable[Template]) -> None:
        self._templates = {template.id: template for template in templates}
        self._previous: dict[str, Any] = {}

    def datagram(self, data: bytes) -> list[Values]:
        """A field that is absent is left out."""
        reader, messages, template = Reader(data), [], None
        self._previous.clear()
        while reader.left:
            end = reader.value("uInt32") + reader.at
            bits = reader.presence_map()
            template = self._templates.get(reader.value("uInt32")) if bits.pop() else template
            if template is None:
                raise FastError("a message names no known template")
            messages.append(self._fields(reader, template.fields, bits))
            if reader.at != end:
                raise FastError("a message is not as long as its prefix says")
        return messages

    def _fields(self, reader: Reader, fields: tuple[Field, ...], bits: list[bool]) -> Values:
        found: Values = {}
        for field in fields:
            present = field.takes_bit and bool(bits) and bits.pop()
            value = self._value(reader, field, present)
            if value is None and not field.optional:
                raise FastError(f"{field.name} has no value")
            if value is not None and (sequence := field.sequence):
                found[sequence.name] = [
                    self._fields(
                        reader, sequence.fields, reader.presence_map() if sequence.has_map else []
                    )
                    for _ in range(value)
                ]
            elif value is not None:
                found[field.name] = value
        return found

    def _value(self, reader: Reader, field: Field, present: bool) -> Any:
        name, kind, optional, operator, initial, _ = field
        if operator == "constant":
            return initial if present or not optional else None
        if operator in (None, "default"):
            return reader.value(kind, optional) if present or operator is None else initial
        before = self._previous.get(name, initial)
        if present:
            value = reader.value(kind, optional)
            if operator == "tail" and value is not None:
                base = before or initial or ""
                value = base[: max(len(base) - len(value), 0)] + value
        elif operator == "increment" and name in self._previous and before is not None:
            value = before + 1
        else:
            value = before
        self._previous[name] = value
        return value
