"""Saves and restores the desks' remembered fields, market by market, in the preferences."""

from collections.abc import Mapping
from contextlib import suppress
from typing import TypeVar

import msgspec
from PySide6.QtCore import QByteArray

from ui.kit.remembered import Remembered
from ui.shell.preferences import Preferences

_MAX_MARKETS = 20

_Texts = dict[str, str]
"""Each field's text, by the field's name."""
T = TypeVar("T")


class FieldStore:
    def __init__(self, preferences: Preferences) -> None:
        self._preferences = preferences
        self._saved = self._load("fields", dict[str, _Texts]) or {}
        """The fields of each market. The latest market comes last."""
        self._everywhere = self._load("fields_everywhere", _Texts) or {}

    def __contains__(self, market: str) -> bool:
        return market in self._saved

    def save(self, market: str | None, fields: Mapping[str, Remembered]) -> None:
        """Stores the fields if they have changed, and drops the oldest markets.

        With no `market`, as in a lesson, only the fields that hold everywhere are stored.
        The texts of a desk that has not been built stay as they were.
        """
        everywhere = self._everywhere | _read(fields, everywhere=True)
        if everywhere != self._everywhere:
            self._everywhere = everywhere
            self._store("fields_everywhere", everywhere)
        if market is None:
            return
        earlier = self._saved.pop(market, {})
        self._saved[market] = earlier | _read(fields, everywhere=False)
        if self._saved[market] != earlier:
            self._saved = dict(list(self._saved.items())[-_MAX_MARKETS:])
            self._store("fields", self._saved)

    def restore(self, market: str | None, fields: Mapping[str, Remembered]) -> None:
        """Sets the fields to the texts that were saved for this market, or for all.

        A personal field with nothing saved for this market is as in the last market that had it.
        """
        texts: _Texts = {}
        if market is not None:
            personal = {name for name, field in fields.items() if field.personal}
            for saved in self._saved.values():
                texts |= {name: text for name, text in saved.items() if name in personal}
            texts |= self._saved.get(market, {})
        for name, field in fields.items():
            if (text := (self._everywhere if field.everywhere else texts).get(name)) is not None:
                field.write(text)

    def _load(self, key: str, kind: type[T]) -> T | None:
        if stored := self._preferences.byte_array(key):
            with suppress(msgspec.DecodeError, UnicodeDecodeError):
                return msgspec.json.decode(stored.data(), type=kind)
        return None

    def _store(self, key: str, value: object) -> None:
        self._preferences.set_value(key, QByteArray(msgspec.json.encode(value)))


def _read(fields: Mapping[str, Remembered], *, everywhere: bool) -> _Texts:
    return {name: field.read() for name, field in fields.items() if field.everywhere == everywhere}
