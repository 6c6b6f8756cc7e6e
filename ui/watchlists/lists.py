"""The user's watchlists, which are the same in every market."""

from contextlib import suppress

import msgspec
from PySide6.QtCore import QObject, Signal

from ui.kit.remembered import Remembered

MAX_LISTS = 20
MAX_SYMBOLS = 200
"""The most symbols on one list."""
MAX_NAME = 24
ALL = "All instruments"
"""What the Market watch calls the whole market. No list may have this name."""


class Watchlists(QObject):
    """Named lists of symbols, one of which may be shown.

    A list keeps the symbols that the open market lacks. A change that can be refused returns the
    reason, or None if it was made.
    """

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.lists: dict[str, list[str]] = {}
        self.shown = ""
        """The name of the list to show, or "" for the whole market."""

    def show(self, name: str) -> None:
        self.shown = name if name in self.lists else ""
        self.changed.emit()

    def create(self, name: str) -> str | None:
        if len(self.lists) >= MAX_LISTS:
            return f"You have {MAX_LISTS} watchlists, which is the most. Delete one first."
        if problem := self._name_problem(name):
            return problem
        self.lists[name] = []
        self.changed.emit()
        return None

    def rename(self, old: str, new: str) -> str | None:
        if problem := self._name_problem(new, old):
            return problem
        self.lists = {new if name == old else name: x for name, x in self.lists.items()}
        self.show(new if self.shown == old else self.shown)
        return None

    def delete(self, name: str) -> None:
        self.lists.pop(name, None)
        self.show(self.shown)

    def add(self, name: str, symbol: str) -> str | None:
        symbols = self.lists[name]
        if symbol in symbols:
            return None
        if len(symbols) >= MAX_SYMBOLS:
            return f"“{name}” has {MAX_SYMBOLS} instruments, which is the most. Remove one first."
        symbols.append(symbol)
        self.changed.emit()
        return None

    def remove(self, name: str, symbol: str) -> None:
        self.lists[name] = [other for other in self.lists[name] if other != symbol]
        self.changed.emit()

    def remembered(self) -> dict[str, Remembered]:
        return {
            "watch/lists": Remembered(self._as_text, self._restore, everywhere=True),
            "watch/list": Remembered(lambda: self.shown, self.show),
        }

    def _name_problem(self, name: str, present_name: str = "") -> str | None:
        if not 0 < len(name) <= MAX_NAME:
            return f"A watchlist needs a name of 1 to {MAX_NAME} characters."
        for taken in ALL, *self.lists:
            if taken != present_name and taken.casefold() == name.casefold():
                return f"The name “{taken}” is taken."
        return None

    def _as_text(self) -> str:
        return msgspec.json.encode(self.lists).decode()

    def _restore(self, text: str) -> None:
        with suppress(msgspec.DecodeError):
            self.lists = msgspec.json.decode(text, type=dict[str, list[str]])
        self.show(self.shown)
