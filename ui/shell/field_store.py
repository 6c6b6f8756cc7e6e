"""What the user left on the desks of each market, in the window's preferences."""

from collections.abc import Mapping
from contextlib import suppress

import msgspec
from PySide6.QtCore import QByteArray

from ui.kit.remembered import Remembered
from ui.shell.preferences import Preferences

_MAX_MARKETS = 20

_Left = dict[str, dict[str, str]]


class FieldStore:
    def __init__(self, preferences: Preferences) -> None:
        self._preferences = preferences
        self._left: _Left = {}
        """By market, and then by the field's name. The latest market comes last."""
        if stored := preferences.layout("fields"):
            with suppress(msgspec.DecodeError, UnicodeDecodeError):
                self._left = msgspec.json.decode(stored.data(), type=_Left)

    def keep(self, market: str, fields: Mapping[str, Remembered]) -> None:
        earlier = self._left.pop(market, {})
        self._left[market] = {name: field.read() for name, field in fields.items()}
        if self._left[market] != earlier:
            self._left = dict(list(self._left.items())[-_MAX_MARKETS:])
            self._preferences.keep("fields", QByteArray(msgspec.json.encode(self._left)))

    def restore(self, market: str, fields: Mapping[str, Remembered]) -> None:
        """A market that is new to the window takes the personal fields from the latest one."""
        known = market in self._left
        texts = self._left[market] if known else next(reversed(self._left.values()), {})
        for name, field in fields.items():
            if name in texts and (known or field.personal):
                field.write(texts[name])
