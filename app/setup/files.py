"""Reading the text files that users bring, however their editor saved them."""

import logging
import tomllib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

from charset_normalizer import from_bytes

from app.setup.validation import Ranges, validated
from gateways.api.errors import UserError

MAX_BYTES = 5_000_000

T = TypeVar("T")
Table = dict[str, Any]

_ENCODINGS = ["utf_8", "utf_16", "utf_16_le", "utf_16_be", "cp1252"]
_NO_RANGES: Ranges = {}

log = logging.getLogger(__name__)


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise UserError(f"Cannot read {path}: {error.strerror}.") from error
    if len(data) > MAX_BYTES:
        raise UserError(f"{path} is larger than the {MAX_BYTES:,} bytes that Sandown reads.")
    return data


def read_text(path: Path) -> str:
    return text_of(read_bytes(path), path)


def text_of(data: bytes, path: Path) -> str:
    """Decode a file's bytes as UTF-8, UTF-16 or Windows-1252. `path` is for the error message."""
    decoded = from_bytes(data, cp_isolation=_ENCODINGS, threshold=1.0).best()
    if decoded is None or "\0" in (text := str(decoded)):
        raise UserError(f"{path} is not a text file. Save it as UTF-8.")
    return text


def read_toml(
    path: Path,
    shape: type[T],
    prepare: Callable[[Table], Table] = dict,
    ranges: Ranges = _NO_RANGES,
) -> T:
    """Read a TOML file as a `shape`. Raises UserError unless each value fits its type and range.

    `prepare` may rearrange the parsed table before it is checked.
    """

    def warn(fault: str) -> None:
        log.warning("%s: %s.", path, fault)

    try:
        return validated(prepare(tomllib.loads(read_text(path))), shape, ranges, warn)
    except RecursionError as error:
        raise UserError(f"{path} is nested too deeply.") from error
    except ValueError as error:
        raise UserError(f"{path}: {error}.") from error
