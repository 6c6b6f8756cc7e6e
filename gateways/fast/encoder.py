"""FAST field encoding."""

from collections.abc import Iterable
from typing import Any

from gateways.fast import wire
from gateways.fast.templates import Field, Template, Values
from gateways.fast.wire import FastError

_UNSET = object()


class Encoder:
    """After a `reset` each field's first value is explicit, so a datagram decodes alone."""

    def __init__(self, templates: Iterable[Template], always_sent: Iterable[str] = ()) -> None:
        self._templates = {template.name: template for template in templates}
        self._always_sent = frozenset(always_sent)
        self.reset()

    def reset(self) -> None:
        self._previous: dict[str, Any] = {}
        self._defaults_sent: set[str] = set()

    def encode(self, name: str, values: Values) -> bytes:
        """After a FastError the dictionary is spoilt, and must be reset."""
        template = self._templates[name]
        parts = [wire.unsigned(template.id)]
        bits, count = self._fields(template.fields, values, parts)
        return wire.presence_map(1 << count | bits, count + 1) + b"".join(parts)

    def _fields(
        self, fields: tuple[Field, ...], values: Values, parts: list[bytes]
    ) -> tuple[int, int]:
        """Add the fields' bytes to `parts`. Returns their presence bits, and how many there are."""
        previous, bits, count = self._previous, 0, 0
        for field in fields:
            name, _, optional, operator, _, sequence, _ = field
            value = entries = values.get(sequence.name if sequence else name)
            if sequence and entries is not None:
                value = len(entries)
            if (
                operator == "copy"
                and previous.get(name, _UNSET) == value
                and (optional or value is not None)
            ):
                present = False
            else:
                present = self._put(field, value, parts)
            if operator and (optional or operator != "constant"):
                bits, count = bits << 1 | present, count + 1
            if sequence and entries:
                for entry in entries:
                    place = len(parts)
                    entry_map = self._fields(sequence.fields, entry, parts)
                    if sequence.has_map:
                        parts.insert(place, wire.presence_map(*entry_map))
        return bits, count

    def _put(self, field: Field, value: Any, parts: list[bytes]) -> bool:
        """Write a value unless its operator implies it. Returns its presence bit."""
        name, kind, optional, operator, initial, _, _ = field
        if operator == "constant":
            if value not in (None, initial):
                raise FastError(f"{name}: it is always {initial!r}, not {value!r}")
            return value is not None
        if operator == "default":
            value = initial if value is None and not field.sequence else value
            if value == initial and name in self._defaults_sent:
                return False
            if name not in self._always_sent:
                self._defaults_sent.add(name)
        elif operator:
            before = self._previous.get(name, _UNSET)
            self._previous[name] = value
            implied = before + 1 if operator == "increment" and type(before) is int else before
            if value == implied and (optional or value is not None):
                return False
            if operator == "tail" and isinstance(value, str):
                value = _tail(name, before if isinstance(before, str) else initial or "", value)
        try:
            parts.append(wire.encode(kind, value, optional))
        except FastError as error:
            raise FastError(f"{name}: {error}") from None
        return True


def _tail(name: str, base: str, value: str) -> str:
    if len(value) < len(base):
        raise FastError(f"{name}: a tail cannot shorten {base!r} to {value!r}")
    if len(value) > len(base):
        return value
    shared = next(
        (i for i, pair in enumerate(zip(base, value, strict=True)) if pair[0] != pair[1]), 0
    )
    return value[shared:]
