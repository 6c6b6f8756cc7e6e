"""Reading the text files that users bring, however their editor saved them."""

import codecs
import re
import tomllib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import msgspec

from gateways.errors import UserError

MOST_BYTES = 5_000_000

T = TypeVar("T")
Table = dict[str, Any]


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(MOST_BYTES + 1)
    except OSError as error:
        raise UserError(f"Cannot read {path}: {error.strerror}.") from error
    if len(data) > MOST_BYTES:
        raise UserError(f"{path} is larger than the {MOST_BYTES:,} bytes that Sandown reads.")
    return data


def read_text(path: Path) -> str:
    return text_of(read_bytes(path), path)


def text_of(data: bytes, path: Path) -> str:
    for encoding in _encodings_of(data):
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            return text
    raise UserError(f"{path} is not a text file. Save it as UTF-8.")


def _encodings_of(data: bytes) -> tuple[str, ...]:
    """Programs on Windows save UTF-16, marked or not, or else their own code page."""
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return ("utf-16",)
    if re.match(rb"([^\0]\0){2}|(\0[^\0]){2}", data):
        return ("utf-16-le" if data[0] else "utf-16-be",)
    return "utf-8-sig", "cp1252"


def read_toml(path: Path, shape: type[T], prepare: Callable[[Table], Table] = dict) -> T:
    try:
        return _converted(prepare(tomllib.loads(read_text(path))), shape)
    except RecursionError as error:
        raise UserError(f"{path} is nested too deeply.") from error
    except ValueError as error:
        raise UserError(f"{path}: {str(error).replace('`$.', '`')}") from error


def _converted(table: Table, shape: type[T]) -> T:
    """msgspec writes [...] for a key of the user's own, so the one at fault is looked for."""
    if isinstance(outcome := _attempt(table, shape), str):
        raise ValueError(_with_keys(outcome, table, shape))
    return outcome


def _attempt(table: Table, shape: type[T]) -> T | str:
    try:
        return msgspec.convert(table, shape, str_keys=True)
    except msgspec.ValidationError as error:
        return str(error)


def _with_keys(fault: str, table: Table, shape: type[T]) -> str:
    """At each such table, the first key that alone gives the same fault."""
    cause, _, place = fault.rpartition("`$")
    node, named = table, ""
    for part in re.findall(r"\.\w+|\[[^\]]*\]", place):
        if part == "[...]" and isinstance(node, dict):
            for key, value in list(node.items()):
                node.clear()
                node[key] = value
                if _attempt(table, shape) == fault:
                    break
            part, node = f".{key}" if key.isidentifier() else f'."{key}"', value
        elif isinstance(node, dict) and part[1:] in node:
            node = node[part[1:]]
        else:
            return fault
        named += part
    return f"{cause}`${named}`" if named else fault
