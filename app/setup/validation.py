"""Checks a TOML table against its type and its ranges, and names the first key that is wrong.

A place is the path that a message shows, such as `steps[2].until`. Lists count from 1. A pattern
is the same path as a table of ranges spells it: `*` stands for any item of a list or value of a
table, and `key` for any of a table's own keys, as in `segments.*.ticks.key`.
"""

import difflib
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from datetime import date, time
from decimal import Decimal
from enum import Enum
from functools import cache
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, NamedTuple, TypeVar, Union, get_args, get_origin

import msgspec
from msgspec import Meta, Struct
from msgspec.structs import FieldInfo

T = TypeVar("T")

_NOUNS: dict[object, str] = {
    bool: "true or false",
    int: "a whole number",
    float: "a number",
    Decimal: "a number",
    str: "text in quotes",
    date: "a date such as 2026-03-02",
    time: 'a time such as "09:30" or "09:30:15"',
    dict: "a table",
    tuple: "a list in square brackets",
}
_SHORT_TIME = re.compile(r"([0-9]{1,2}):([0-9]{2})(:[0-9]{2})?")


@dataclass(frozen=True)
class Range:
    """The values that a setting may have."""

    description: str
    """Words that complete the sentence "It must be …"."""
    accepts: Callable[[Any], object]
    substitute: Callable[[Any], Any] = lambda _: None
    """Gives the value to use, with a warning, for one outside the range, or None to refuse it."""
    secret: bool = False
    """Whether a message must leave the value out."""


Ranges = Mapping[str, Range]


class _Place(NamedTuple):
    """Where a value is in the file: its path for messages, and the pattern of its range."""

    path: str = ""
    pattern: str = ""

    def __str__(self) -> str:
        return f"`{self.path}`" if self.path else "the file"

    def at(self, key: str, pattern: str) -> "_Place":
        spelt = key[:40] if key.isidentifier() else f'"{key[:40]}"'
        return _Place(f"{self.path}.{spelt}".lstrip("."), f"{self.pattern}.{pattern}".lstrip("."))

    def item(self, number: int) -> "_Place":
        return _Place(f"{self.path}[{number}]", f"{self.pattern}.*")


def validated(
    table: dict[str, Any], shape: type[T], ranges: Ranges, warn: Callable[[str], object]
) -> T:
    """Convert a table to a `shape`. Raises ValueError, with a sentence that names the wrong key."""
    result: T = _Validator(ranges, warn).value(table, shape, _Place())
    return result


def without_range(shape: object, ranges: Ranges, pattern: str = "") -> Iterator[str]:
    """Yield the pattern of each number, text or list in `shape` that has no bounds.

    Bounds come from `ranges` or from a `Meta`. The tests use this to prove that none is missing.
    """
    for annotation in _alternatives(shape):
        base, meta = _split_annotated(annotation)
        origin = get_origin(base) or base
        inner = get_args(base)
        sized = origin in (int, float, Decimal, str, dict) or ... in inner
        if sized and pattern not in ranges and not _bounded(meta):
            yield pattern
        parts: dict[str, Any] = {}
        if _is_struct(base):
            parts = {name: field.type for name, field in _fields_of(base).items()}
        elif origin in (dict, tuple):
            parts = {"key": inner[0], "*": inner[1]} if origin is dict else {"*": inner[0]}
        for name, part in parts.items():
            yield from without_range(part, ranges, f"{pattern}.{name}".lstrip("."))


class _Validator:
    def __init__(self, ranges: Ranges, warn: Callable[[str], object]) -> None:
        self._ranges, self._warn = ranges, warn

    def value(self, given: Any, annotation: Any, place: _Place, *, is_key: bool = False) -> Any:
        """Convert a value to its annotated type, and check it against the range for its place."""
        choices = _alternatives(annotation)
        if len(choices) == 1:
            [annotation] = choices
        allowed = self._ranges.get(place.pattern)
        subject = f"the key {place}" if is_key else str(place)
        try:
            converted = self._validate_parts(given, _split_annotated(annotation)[0], place)
            converted = msgspec.convert(converted, annotation, strict=not is_key)
        except msgspec.ValidationError:
            raise ValueError(_fault_message(subject, allowed, annotation, given)) from None
        if allowed is None or allowed.accepts(converted):
            return converted
        fault = _fault_message(subject, allowed, annotation, given)
        if (used := allowed.substitute(converted)) is None:
            raise ValueError(fault)
        outcome = "It has no effect" if used == converted else f"Sandown uses {_value_text(used)}"
        self._warn(f"{fault}. {outcome}")
        return used

    def _validate_parts(self, given: Any, base: Any, place: _Place) -> Any:
        """Validate each part of a table or a list first, so that a fault names its own place."""
        origin, inner = get_origin(base), get_args(base)
        if isinstance(given, dict) and _is_struct(base):
            return self._struct(given, base, place)
        if isinstance(given, dict) and origin is dict:
            converted = {}
            for spelt, value in given.items():
                key = self.value(spelt, inner[0], place.at(spelt, "key"), is_key=True)
                if key in converted:
                    raise ValueError(f"{place} has the key {_value_text(spelt)} twice")
                converted[key] = self.value(value, inner[1], place.at(spelt, "*"))
            return converted
        if isinstance(given, list) and origin is tuple:
            return [
                self.value(item, inner[0], place.item(number))
                for number, item in enumerate(given, 1)
            ]
        if isinstance(given, str) and base is time and (short := _SHORT_TIME.fullmatch(given)):
            return f"{short[1]:0>2}:{short[2]}{short[3] or ':00'}"
        return given

    def _struct(self, given: dict[str, Any], shape: type[Struct], place: _Place) -> Struct:
        fields = _fields_of(shape)
        if unknown := next((key for key in given if key not in fields), None):
            near = difflib.get_close_matches(unknown[:40], fields, 1)
            hint = f"; the nearest is `{near[0]}`" if near else ""
            raise ValueError(f"there is an unknown field `{unknown[:40]}` in {place}{hint}")
        values = {
            fields[key].name: self.value(value, fields[key].type, place.at(key, key))
            for key, value in given.items()
        }
        if missing := [key for key, field in fields.items() if field.required and key not in given]:
            raise ValueError(f"{place} needs the field `{missing[0]}`")
        return shape(**values)


@cache
def _fields_of(shape: type[Struct]) -> dict[str, FieldInfo]:
    return {field.encode_name: field for field in msgspec.structs.fields(shape)}


def _alternatives(annotation: Any) -> list[Any]:
    """The members of a union. None is left out, since TOML cannot spell it."""
    if get_origin(annotation) in (Union, UnionType):
        return [member for member in get_args(annotation) if member is not NoneType]
    return [annotation]


def _split_annotated(annotation: Any) -> tuple[Any, Meta]:
    """Split an annotation into its type and its constraints."""
    if get_origin(annotation) is Annotated:
        base, *metas = get_args(annotation)
        return base, metas[-1]
    return annotation, Meta()


def _is_struct(base: Any) -> bool:
    return isinstance(base, type) and issubclass(base, Struct)


def _limits(meta: Meta) -> tuple[Any, Any]:
    """The lowest and highest values that the constraints allow a whole number."""
    low = meta.ge if meta.gt is None else meta.gt + 1
    high = meta.le if meta.lt is None else meta.lt - 1
    return low, high


def _bounded(meta: Meta) -> bool:
    """Whether the constraints bound a value. A pattern counts only if it has a description."""
    if meta.pattern is not None:
        return meta.description is not None
    return meta.max_length is not None or None not in _limits(meta)


def _fault_message(subject: str, allowed: Range | None, annotation: Any, given: object) -> str:
    words = (
        allowed.description
        if allowed
        else " or ".join(map(_describe_type, _alternatives(annotation)))
    )
    found = "" if allowed and allowed.secret else f", not {_value_text(given)}"
    return f"{subject} must be {words}{found}"


def _describe_type(annotation: Any) -> str:
    base, meta = _split_annotated(annotation)
    origin = get_origin(base) or base
    if meta.description:
        return meta.description
    if origin is Literal or (isinstance(base, type) and issubclass(base, Enum)):
        values = get_args(base) or [member.value for member in base]
        return f"one of {', '.join(map(_value_text, values))}"
    noun = _NOUNS.get(dict if _is_struct(base) else origin, "of another kind")
    if origin is tuple and ... not in get_args(base):
        return f"a list of {len(get_args(base))} items"
    if meta.max_length is not None or meta.min_length:
        unit = "characters" if base is str else "items"
        return f"{noun}, {_span(meta.min_length, meta.max_length)} {unit} long"
    if base is int and _limits(meta) != (None, None):
        return f"{noun}, {_span(*_limits(meta))}"
    return noun


def _span(low: int | None, high: int | None) -> str:
    if high is None:
        return f"at least {low:,}"
    return f"at most {high:,}" if low is None else f"from {low:,} to {high:,}"


def _value_text(value: object) -> str:
    """A value as the file spells it, shortened if it is too long for a message."""
    match value:
        case bool():
            return str(value).lower()
        case int():
            return f"{value:,}" if abs(value) < 10**30 else "a number of more than 30 digits"
        case str():
            return repr(value) if len(value) <= 40 else f"a text of {len(value):,} characters"
        case list() | dict():
            return f"a {'list' if isinstance(value, list) else 'table'} of {len(value):,}"
    return str(value)
