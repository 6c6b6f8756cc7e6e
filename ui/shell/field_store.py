"""Saves and restores the desks' remembered fields, market by market, in the preferences."""

from collections.abc import Mapping
from contextlib import suppress

import msgspec
from PySide6.QtCore import QByteArray

from ui.kit.remembered import Remembered
from ui.shell.preferences import Preferences

_MAX_MARKETS = 20

_SavedFields = dict[str, dict[str, str]]


class FieldStore:
    def __init__(self, preferences: Preferences) -> None:
        self._preferences = preferences
        self._saved: _SavedFields = {}
        """Each field's text, by market and then by field name. The latest market comes last."""
        if stored := preferences.byte_array("fields"):
            with suppress(msgspec.DecodeError, UnicodeDecodeError):
                self._saved = msgspec.json.decode(stored.data(), type=_SavedFields)

    def save(self, market: str, fields: Mapping[str, Remembered]) -> None:
        """Stores a market's fields if they have changed, and drops the oldest markets."""
        earlier = self._saved.pop(market, {})
        self._saved[market] = {name: field.read() for name, field in fields.items()}
        if self._saved[market] != earlier:
            self._saved = dict(list(self._saved.items())[-_MAX_MARKETS:])
            self._preferences.set_value("fields", QByteArray(msgspec.json.encode(self._saved)))

    def restore(self, market: str, fields: Mapping[str, Remembered]) -> None:
        """Sets the fields to the texts that were saved for this market.

        A market with nothing saved gets only the personal fields, from the market used last.
        """
        known = market in self._saved
        texts = self._saved[market] if known else next(reversed(self._saved.values()), {})
        for name, field in fields.items():
            if name in texts and (known or field.personal):
                field.write(texts[name])
