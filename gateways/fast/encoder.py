"""FAST field encoding."""

from collections.abc import Callable, Hashable, Iterable
from functools import lru_cache, partial
from itertools import compress, count, repeat
from operator import ne
from typing import Any

from gateways.fast import wire
from gateways.fast.templates import Field, Template, Values
from gateways.fast.wire import FastError

_UNSET, _MISSING = object(), object()
_UNSETS = repeat(_UNSET)


class _Group:
    """The fields of a message, or of a sequence's entry, which share a presence map."""

    def __init__(self, fields: tuple[Field, ...]) -> None:
        self.bits = left = sum(field.takes_bit for field in fields)
        self.members: list[tuple[Field, int, _Group | None, Callable[[Any], bytes] | None]] = []
        """Each with its presence bit, a sequence's group, and a copy field's writer."""
        for field in fields:
            left -= field.takes_bit
            inner = _Group(field.sequence.fields) if field.sequence else None
            copied = field.operator == "copy" and not inner
            writer = lru_cache(1_024, typed=True)(partial(_written, field)) if copied else None
            self.members.append((field, field.takes_bit << left, inner, writer))
        self.names = [x.sequence.name if x.sequence else x.name for x in fields]
        self.absent = [None if x.optional or x.initial else _MISSING for x in fields]
        self.keys = [_key_of(field) for field in fields]


def _key_of(field: Field) -> Hashable:
    """Where the encoder keeps the value for which a field needs no bytes and no bit."""
    if field.operator in ("copy", "tail") and not field.sequence:
        return field.name
    if field.operator == "default" and not field.sequence:
        return f"{field.name} default"
    return None if field.operator == "constant" else _MISSING


class Encoder:
    """After a `reset` each field's first value is explicit, so a datagram decodes alone."""

    def __init__(self, templates: Iterable[Template], always_sent: Iterable[str] = ()) -> None:
        self._templates = {x.name: (wire.unsigned(x.id), _Group(x.fields)) for x in templates}
        self._always_sent = frozenset(always_sent)
        self.reset()

    def reset(self) -> None:
        self._previous: dict[Hashable, Any] = {None: None}

    def encode(self, name: str, values: Values) -> bytes:
        """After a FastError the dictionary is spoilt, and must be reset."""
        number, group = self._templates[name]
        parts = [b"", number]
        bits = 1 << group.bits | self._fields(group, values, parts)
        parts[0] = wire.presence_map(bits, group.bits + 1)
        return b"".join(parts)

    def _fields(self, group: _Group, values: Values, parts: list[bytes]) -> int:
        """Add the fields' bytes to `parts`, and return their presence bits.

        Most fields are as they were. Those are passed over without a line of Python being run.
        """
        given = map(values.get, group.names, group.absent)
        changed = map(ne, given, map(self._previous.get, group.keys, _UNSETS))
        bits = 0
        for field, bit, inner, writer in compress(group.members, changed):
            if writer:
                value = self._previous[field.name] = values.get(field.name)
                parts.append(writer(value))
                bits |= bit
            elif inner and field.sequence:
                entries = values.get(field.sequence.name)
                bits |= bit * self._put(field, None if entries is None else len(entries), parts)
                self._entries(inner, entries or (), parts)
            elif self._put(field, values.get(field.name), parts):
                bits |= bit
        return bits

    def _entries(self, group: _Group, entries: Iterable[Values], parts: list[bytes]) -> None:
        for entry in entries:
            place = len(parts)
            parts.append(b"")
            bits = self._fields(group, entry, parts)
            if group.bits:
                parts[place] = wire.presence_map(bits, group.bits)

    def _put(self, field: Field, value: Any, parts: list[bytes]) -> bool:
        """Write a value unless its operator implies it. Returns its presence bit."""
        name, operator, previous = field.name, field.operator, self._previous
        if operator == "constant":
            if value not in (None, field.initial):
                raise FastError(f"{name}: it is always {field.initial!r}, not {value!r}")
            return value is not None
        if operator == "default":
            value = field.initial if value is None and not field.sequence else value
            if value == field.initial and f"{name} default" in previous:
                return False
            if name not in self._always_sent:
                previous[f"{name} default"] = None
        elif operator:
            before, previous[name] = previous.get(name, _UNSET), value
            implied = before + 1 if operator == "increment" and type(before) is int else before
            if value == implied and (field.optional or value is not None):
                return False
            if operator == "tail" and isinstance(value, str):
                value = _tail(
                    name, before if isinstance(before, str) else field.initial or "", value
                )
        parts.append(_written(field, value))
        return True


def _written(field: Field, value: Any) -> bytes:
    try:
        return wire.encode(field.kind, value, field.optional)
    except FastError as error:
        raise FastError(f"{field.name}: {error}") from None


def _tail(name: str, base: str, value: str) -> str:
    if len(value) < len(base):
        raise FastError(f"{name}: a tail cannot shorten {base!r} to {value!r}")
    if len(value) > len(base):
        return value
    return value[next(compress(count(), map(ne, base, value)), 0) :]
