"""FAST field encoding.

Most of a message's fields need no bytes, and a loop would spend its time finding that out. So each
template is turned into a function with a few lines for each field, as `dataclasses` does a class.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from itertools import compress, count
from operator import ne
from textwrap import indent
from typing import Any

from gateways.fast import wire
from gateways.fast.templates import Field, Template, Values
from gateways.fast.wire import FastError

_UNSET = object()

_GROUP = """
def write(values, parts, previous):
    get, add, place, bits = values.get, parts.append, len(parts), {first_bit}
    add(b"")
{fields}
    parts[place] = {start}
"""
"""A message, or an entry of a sequence. Its presence map is known last, and goes first."""

_SEND = "bits |= {bit}; add(write_{n}(value))"
_OPERATORS = {
    None: "add(write_{n}(value))",
    "constant": """
if value is not None:
    check_constant(field_{n}, value)
    bits |= {bit}""",
    "default": """
value = field_{n}.initial if value is None and {scalar} else value
if value != field_{n}.initial or previous[{slot}] is UNSET:
    previous[{slot}] = {sent}
    {send}""",
    "copy": """
if value != previous[{slot}]{or_missing}:
    previous[{slot}] = value
    {send}""",
    "increment": """
before, previous[{slot}] = previous[{slot}], value
if value != (before + 1 if type(before) is int else before){or_missing}:
    {send}""",
    "tail": """
if value != previous[{slot}]{or_missing}:
    previous[{slot}], value = value, tail(field_{n}, previous[{slot}], value)
    {send}""",
}
_SCALAR = "value = get({name!r})\n{operator}"
_SEQUENCE = """
entries = get({name!r})
value = None if entries is None else len(entries)
{operator}
for entry in entries or ():
    entry_{n}(entry, parts, previous)"""

_Write = Callable[[Values, list[bytes], list[Any]], None]


class Encoder:
    """After a `reset` each field's first value is explicit, so a datagram decodes alone."""

    def __init__(self, templates: Iterable[Template], always_sent: Iterable[str] = ()) -> None:
        self._templates = {template.name: template for template in templates}
        self._always_sent = frozenset(always_sent)
        self._writers: dict[str, _Write] = {}
        self._slots: dict[tuple[str, bool], int] = {}
        """Where each field's previous value is. A default's says whether it has been sent."""
        self._previous: list[Any] = []

    def reset(self) -> None:
        self._previous = [_UNSET] * len(self._slots)

    def encode(self, name: str, values: Values) -> bytes:
        """After a FastError the dictionary is spoilt, and must be reset."""
        if name not in self._writers:
            template = self._templates[name]
            self._writers[name] = self._compile(template.fields, wire.unsigned(template.id))
        parts: list[bytes] = []
        self._writers[name](values, parts, self._previous)
        return b"".join(parts)

    def _compile(self, fields: tuple[Field, ...], template_id: bytes = b"") -> _Write:
        names: dict[str, Any] = {
            "UNSET": _UNSET,
            "presence_map": wire.presence_map,
            "check_constant": _check_constant,
            "tail": _tail,
        }
        for n, field in enumerate(fields):
            names |= {f"field_{n}": field, f"write_{n}": _writer(field)}
            if field.sequence:
                names[f"entry_{n}"] = self._compile(field.sequence.fields)
        bits = sum(field.takes_bit for field in fields)
        total = bits + bool(template_id)
        source = _GROUP.format(
            first_bit=bool(template_id) << bits,
            fields=indent("\n".join(self._lines(fields, bits)), "    "),
            start=f"presence_map(bits, {total}) + {template_id!r}" if total else "b''",
        )
        exec(compile(source, "<FAST template>", "exec"), names)
        write: _Write = names["write"]
        return write

    def _lines(self, fields: tuple[Field, ...], bits_left: int) -> Iterator[str]:
        for n, field in enumerate(fields):
            bits_left -= field.takes_bit
            bit = field.takes_bit << bits_left
            operator = _OPERATORS[field.operator].format(
                n=n,
                bit=bit,
                slot=self._slot(field),
                send=_SEND.format(n=n, bit=bit),
                scalar=field.sequence is None,
                sent="UNSET" if field.name in self._always_sent else "None",
                or_missing="" if field.optional else " or value is None",
            )
            shape = _SEQUENCE if field.sequence else _SCALAR
            yield shape.format(n=n, name=(field.sequence or field).name, operator=operator)

    def _slot(self, field: Field) -> int:
        if (key := (field.name, field.operator == "default")) not in self._slots:
            self._slots[key] = len(self._previous)
            self._previous.append(_UNSET)
        return self._slots[key]


def _writer(field: Field) -> Callable[[Any], bytes]:
    @lru_cache(4_096, typed=True)
    def written(value: Any) -> bytes:
        try:
            return wire.encode(field.kind, value, field.optional)
        except FastError as error:
            raise FastError(f"{field.name}: {error}") from None

    return written


def _check_constant(field: Field, value: object) -> None:
    if value != field.initial:
        raise FastError(f"{field.name}: it is always {field.initial!r}, not {value!r}")


def _tail(field: Field, before: object, value: object) -> object:
    base = before if isinstance(before, str) else field.initial or ""
    if not isinstance(value, str) or len(value) > len(base):
        return value
    if len(value) < len(base):
        raise FastError(f"{field.name}: a tail cannot shorten {base!r} to {value!r}")
    return value[next(compress(count(), map(ne, base, value)), 0) :]
