"""FAST field encoding: a message's values to bytes, by its template.

A message is a presence map, a template ID and then the template's fields in their order. A field's
*operator* lets the encoder leave out a value that the decoder can work out, usually from the
field's previous value. Both ends keep the previous values in a *dictionary*. The presence map has
a bit for each such field, which says whether its value was sent. A sequence is a length and then
its entries, and each entry has a presence map of its own if any of its fields needs a bit.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from gateways.fast import wire
from gateways.fast.templates import Field, Template, Values
from gateways.fast.wire import FastError

_FieldEncoder = Callable[[Any], bytes | None]
"""Applies one field's operator to a value. Returns the bytes to send, or None to leave it out."""

_UNSET = object()
"""The previous value of a field that has not been sent since the last reset."""


@dataclass(slots=True)
class _Previous:
    """One entry of the dictionary. Fields that have the same key share it."""

    value: Any = _UNSET


@dataclass(slots=True)
class _Slot:
    """One field of a `_Group`."""

    name: str
    bit: int
    """The field's bit in the presence map, or 0 if it has none."""
    optional: bool
    repeats: _Previous | None
    """For a `copy` or `tail` field, the previous value. The field is left out if it is the same."""
    encode: _FieldEncoder
    entries: "_Group | None"
    """For a sequence, the encoder of each entry."""


class Encoder:
    """After a `reset`, each field's first value is sent in full, so a datagram decodes alone."""

    def __init__(self, templates: Iterable[Template], always_sent: Iterable[str] = ()) -> None:
        """`always_sent` names the `default` fields that are sent even with their default value."""
        self._operators = _Operators(frozenset(always_sent))
        self._templates = {
            name: _Group(name, fields, self._operators, wire.unsigned(template_id))
            for template_id, name, fields in templates
        }

    def reset(self) -> None:
        self._operators.reset()

    def has_field(self, template: str, field: str) -> bool:
        return field in self._templates[template].names

    def encode(self, template: str, values: Values) -> bytes:
        """Encode one message. A bad value or unknown field raises FastError; then call `reset`."""
        return self._templates[template].encode(values)


class _Group:
    """Encodes a run of fields behind one presence map: a message, or an entry of a sequence."""

    def __init__(
        self, name: str, fields: Iterable[Field], operators: "_Operators", template_id: bytes = b""
    ) -> None:
        self._name = name
        self._template_id = template_id
        self._slots: list[_Slot] = []
        fields = tuple(fields)
        bits_left = sum(field.takes_bit for field in fields)
        # The template ID is always sent, and takes the first bit.
        self._template_bit = 1 << bits_left if template_id else 0
        self._bit_count = bits_left + bool(template_id)
        for field in fields:
            bits_left -= field.takes_bit
            bit = 1 << bits_left if field.takes_bit else 0
            sequence = field.sequence
            entries = _Group(sequence.name, sequence.fields, operators) if sequence else None
            repeats = operators.previous(field) if field.operator in ("copy", "tail") else None
            name = (sequence or field).name
            encode = operators.encoder(field)
            self._slots.append(_Slot(name, bit, field.optional, repeats, encode, entries))
        self.names = frozenset(slot.name for slot in self._slots)

    def encode(self, values: Values) -> bytes:
        if not self.names.issuperset(values):
            raise FastError(f"{self._name} has no field {min(values.keys() - self.names)}")
        bits, parts = self._template_bit, [self._template_id]
        for slot in self._slots:
            value = given = values.get(slot.name)
            if slot.entries and given is not None:
                value = len(given)
            previous = slot.repeats
            repeated = previous and value == previous.value and (slot.optional or value is not None)
            if not repeated and (data := slot.encode(value)) is not None:
                bits |= slot.bit
                parts.append(data)
            if slot.entries and given:
                parts += map(slot.entries.encode, given)
        presence_map = wire.presence_map(bits, self._bit_count) if self._bit_count else b""
        return presence_map + b"".join(parts)


class _Operators:
    """FAST's field operators, and the dictionary of previous values that they share."""

    def __init__(self, always_sent: frozenset[str]) -> None:
        self._always_sent = always_sent
        self._dictionary: defaultdict[str, _Previous] = defaultdict(_Previous)
        self._defaults_sent: set[str] = set()

    def reset(self) -> None:
        for previous in self._dictionary.values():
            previous.value = _UNSET
        self._defaults_sent.clear()

    def previous(self, field: Field) -> _Previous:
        return self._dictionary[field.key]

    def encoder(self, field: Field) -> _FieldEncoder:
        write = _writer(field)
        if field.operator is None:
            return write
        operators = {
            "constant": self._constant,
            "default": self._default,
            "copy": self._copy,
            "increment": self._increment,
            "tail": self._tail,
        }
        return operators[field.operator](field, write)

    def _constant(self, field: Field, _: _FieldEncoder) -> _FieldEncoder:
        """The value is never sent. An optional constant's bit says whether it is present."""

        def encode(value: object) -> bytes | None:
            if value is None:
                return None
            if value != field.initial:
                raise FastError(f"{field.name}: it is always {field.initial!r}, not {value!r}")
            return b""

        return encode

    def _default(self, field: Field, write: _FieldEncoder) -> _FieldEncoder:
        """The value is left out if it is the template's default."""

        def encode(value: object) -> bytes | None:
            if value is None and not field.sequence:
                value = field.initial
            if value == field.initial and field.key in self._defaults_sent:
                return None
            if field.name not in self._always_sent:
                self._defaults_sent.add(field.key)
            return write(value)

        return encode

    def _copy(self, field: Field, write: _FieldEncoder) -> _FieldEncoder:
        """A value that differs from the previous one is sent whole."""
        previous = self.previous(field)

        def encode(value: object) -> bytes | None:
            previous.value = value
            return write(value)

        return encode

    def _increment(self, field: Field, write: _FieldEncoder) -> _FieldEncoder:
        """The value is left out if it is one more than the previous one, or is absent again."""
        previous = self.previous(field)

        def encode(value: object) -> bytes | None:
            before, previous.value = previous.value, value
            implied = before + 1 if type(before) is int else before
            if value == implied and (field.optional or value is not None):
                return None
            return write(value)

        return encode

    def _tail(self, field: Field, write: _FieldEncoder) -> _FieldEncoder:
        """Only the end of the text is sent, from where it differs from the previous value."""
        previous = self.previous(field)

        def encode(value: object) -> bytes | None:
            before, previous.value = previous.value, value
            return write(_changed_end(field, before, value))

        return encode


def _writer(field: Field) -> _FieldEncoder:
    """Returns a function that gives any value's bytes in full, and remembers recent values."""

    @lru_cache(4_096, typed=True)
    def write(value: object) -> bytes:
        try:
            return wire.encode(field.kind, value, field.optional)
        except FastError as error:
            raise FastError(f"{field.name}: {error}") from None

    return write


def _changed_end(field: Field, before: object, value: object) -> object:
    base = before if isinstance(before, str) else field.initial or ""
    if not isinstance(value, str) or len(value) > len(base) or value == base:
        return value
    if len(value) < len(base):
        raise FastError(f"{field.name}: a tail cannot shorten {base!r} to {value!r}")
    first_change = next(index for index, old in enumerate(base) if old != value[index])
    return value[first_change:]
