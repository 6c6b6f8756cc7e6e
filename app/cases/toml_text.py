"""Changes values in a TOML file's text, and leaves its comments and layout as they are.

The text must already have been read by `tomllib`, so it is known to be well formed.
"""

import json
import re
import tomllib
from collections.abc import Mapping
from typing import NamedTuple

KeyPath = tuple[str | int, ...]
"""The keys and array positions that lead to a value."""

_STRING = r'''"""(?:\\.|[^\\])*?"{3,5}|'{3}.*?'{3,5}|"(?:\\.|[^"\\])*"|'[^']*\''''
_SCALAR = re.compile(rf"{_STRING}|[^,\]}}#\r\n]*[^,\]}}#\s]", re.DOTALL)
_KEY = re.compile(rf"(?:{_STRING}|[\w\-. \t])+")
_GAP = re.compile(r"(?:[\s,]|#[^\n]*)*")
_COMMENT = re.compile(r"[ \t,]*#[ \t]*([^\r\n]*)")


class _Span(NamedTuple):
    start: int
    end: int


class TomlText:
    def __init__(self, text: str) -> None:
        self._text = text
        self._at = 0
        self._spans: dict[KeyPath, _Span] = {}
        self._last_in_array: dict[KeyPath, int] = {}
        table: KeyPath = ()
        while self._next_character():
            if self._next_character() == "[":
                table = self._read_header()
            else:
                self._read_pair(table)

    def __contains__(self, path: KeyPath) -> bool:
        return path in self._spans

    def comment_on(self, path: KeyPath) -> str:
        """Returns the comment that follows a value on its line, or ""."""
        found = _COMMENT.match(self._text, self._spans[path].end)
        return found[1].strip() if found else ""

    def with_values(self, values: Mapping[KeyPath, str | float]) -> str:
        """Returns the text with new values. A top-level key that it lacks is added at the top."""
        text = self._text
        for path in sorted(values.keys() & self._spans, key=self._spans.__getitem__, reverse=True):
            start, end = self._spans[path]
            text = text[:start] + _literal(values[path]) + text[end:]
        added = (f"{x[0]} = {_literal(value)}\n" for x, value in values.items() if x not in self)
        return "".join(added) + text

    def _take(self, pattern: re.Pattern[str]) -> str:
        found = pattern.match(self._text, self._at)
        assert found is not None
        self._at = found.end()
        return found[0]

    def _next_character(self) -> str:
        self._take(_GAP)
        return self._text[self._at : self._at + 1]

    def _read_keys(self) -> list[str]:
        keys, nested = [], tomllib.loads(f"{self._take(_KEY)} = 0")
        while nested:
            [(key, nested)] = nested.items()
            keys.append(key)
        return keys

    def _read_header(self) -> KeyPath:
        brackets = 2 if self._text.startswith("[[", self._at) else 1
        self._at += brackets
        keys = self._read_keys()
        self._at += brackets
        path: KeyPath = ()
        for number, key in enumerate(keys, 1):
            path = *path, key
            if brackets == 2 and number == len(keys):
                self._last_in_array[path] = self._last_in_array.get(path, -1) + 1
            if path in self._last_in_array:
                path = *path, self._last_in_array[path]
        return path

    def _read_pair(self, table: KeyPath) -> None:
        keys = self._read_keys()
        self._at += len("=")
        self._read_value((*table, *keys))

    def _read_value(self, path: KeyPath) -> None:
        opening = self._next_character()
        if opening not in "[{":
            start = self._at
            self._take(_SCALAR)
            self._spans[path] = _Span(start, self._at)
            return
        self._at += 1
        position = 0
        while self._next_character() not in "]}":
            if opening == "{":
                self._read_pair(path)
            else:
                self._read_value((*path, position))
                position += 1
        self._at += 1


def _literal(value: str | float) -> str:
    if isinstance(value, str):
        return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
    return f"{int(value):_}" if value == int(value) else repr(value)
