"""FAST field encoding.

Most of a message's fields need no bytes, and a loop would spend its time finding that out. So each
template is turned into a function with a few lines for each field, as `dataclasses` does a class.
"""

from collections.abc import Callable, Iterable, Iterator
from decimal import Decimal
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
def {group}(parts, {arguments}):
    global {previous}
    place, bits = len(parts), {first_bit}
    parts.append(b"")
{fields}
    parts[place] = {start}
"""
"""A message, or an entry of a sequence. Its presence map is known last, and goes first."""

_SEND = "bits |= {bit}; parts.append(write_{own}({name}))"
_OPERATORS = {
    None: "parts.append(write_{own}({name}))",
    "constant": """
if {name} is not None:
    check_constant(field_{own}, {name})
    bits |= {bit}""",
    "default": """
{name} = {initial!r} if {name} is None else {name}
if {name} != field_{own}.initial or {last} is UNSET:
    {last} = {sent}
    {send}""",
    "copy": """
if {name} is not {last} and {name} != {last}{or_missing}:
    {last} = {name}
    {send}""",
    "increment": """
before, {last} = {last}, {name}
if {name} != (before + 1 if type(before) is int else before){or_missing}:
    {send}""",
    "tail": """
if {name} is not {last} and {name} != {last}{or_missing}:
    {last}, {name} = {name}, tail(field_{own}, {last}, {name})
    {send}""",
}
_SEQUENCE = """
{name} = None if {entries} is None else len({entries})
{operator}
if {entries}:
    for entry in {entries}:
        {own}(parts, **entry)"""


class Encoder:
    """After a `reset` each field's first value is explicit, so a datagram decodes alone."""

    def __init__(self, templates: Iterable[Template], always_sent: Iterable[str] = ()) -> None:
        self._templates = {template.name: template for template in templates}
        self._always_sent = frozenset(always_sent)
        self._writers: dict[str, Callable[..., None]] = {}
        self._unset: dict[str, object] = {}
        self._globals: dict[str, Any] = {
            "UNSET": _UNSET,
            "Decimal": Decimal,
            "presence_map": wire.presence_map,
            "check_constant": _check_constant,
            "tail": _tail,
        }
        """The functions share these, among which is each field's previous value."""

    def reset(self) -> None:
        self._globals |= self._unset

    def encode(self, name: str, values: Values) -> bytes:
        """After a FastError the dictionary is spoilt, and must be reset."""
        if name not in self._writers:
            number, _, fields = self._templates[name]
            self._define(group := f"template_{number}", fields, wire.unsigned(number))
            self._writers[name] = self._globals[group]
        parts: list[bytes] = []
        self._writers[name](parts, **values)
        return b"".join(parts)

    def _define(self, group: str, fields: tuple[Field, ...], template_id: bytes = b"") -> None:
        bits = sum(field.takes_bit for field in fields)
        total = bits + bool(template_id)
        source = _GROUP.format(
            group=group,
            arguments="".join(f"{(x.sequence or x).name}=None, " for x in fields) + "**foreign",
            previous=", ".join(map(_previous, fields)),
            first_bit=bool(template_id) << bits,
            fields=indent("\n".join(self._lines(group, fields, bits)), "    "),
            start=f"presence_map(bits, {total}) + {template_id!r}" if total else "b''",
        )
        exec(compile(source, "<FAST template>", "exec"), self._globals)

    def _lines(self, group: str, fields: tuple[Field, ...], bits_left: int) -> Iterator[str]:
        for field in fields:
            bits_left -= field.takes_bit
            own, last = f"{group}_{field.name}", _previous(field)
            self._globals |= {f"field_{own}": field, f"write_{own}": _writer(field)}
            self._globals.setdefault(last, self._unset.setdefault(last, _UNSET))
            names = {"name": field.name, "own": own, "bit": field.takes_bit << bits_left}
            operator = _OPERATORS[field.operator].format(
                **names,
                last=last,
                send=_SEND.format(**names),
                initial=None if field.sequence else field.initial,
                sent="UNSET" if field.name in self._always_sent else "None",
                or_missing="" if field.optional else f" or {field.name} is None",
            )
            if field.sequence:
                self._define(own, field.sequence.fields)
                yield _SEQUENCE.format(**names, entries=field.sequence.name, operator=operator)
            else:
                yield operator


def _previous(field: Field) -> str:
    """A default has none, and keeps here whether it has been sent."""
    return f"{'sent' if field.operator == 'default' else 'last'}_{field.key}"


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
