"""The settings that the window keeps between runs, in an INI file."""

from pathlib import Path

from PySide6.QtCore import QByteArray, QSettings, QSize

from ui.kit.theme import DEFAULT_SIZE, SIZES, theme

PREFERENCES_FILE = "window.ini"


class Preferences:
    def __init__(self, path: Path | None) -> None:
        """Reads the file. With no path, the preferences are kept only in memory."""
        self._file = QSettings(str(path), QSettings.Format.IniFormat) if path else None
        self._values: dict[str, object] = {}
        if self._file:
            self._values = {key: self._file.value(key) for key in self._file.allKeys()}

    @property
    def welcome_is_due(self) -> bool:
        """Whether the folder was new at some launch, and the welcome has not been dismissed."""
        return self.text("welcome") == "due"

    @welcome_is_due.setter
    def welcome_is_due(self, due: bool) -> None:
        self.set_value("welcome", "due" if due else "dismissed")

    def byte_array(self, name: str) -> QByteArray | None:
        """Returns a binary setting, such as a layout, or None if it is missing or damaged."""
        value = self._values.get(name)
        return value if isinstance(value, QByteArray) else None

    def size(self, name: str) -> QSize | None:
        value = self._values.get(name)
        return value if isinstance(value, QSize) else None

    def text(self, name: str) -> str:
        value = self._values.get(name)
        return value if isinstance(value, str) else ""

    def set_value(self, name: str, value: object) -> None:
        """Qt writes the file in the event loop's next pass, once for all the changes before it."""
        self._values[name] = value
        if self._file:
            self._file.setValue(name, value)

    def flush(self) -> None:
        """Writes the file now, since the event loop may be about to end."""
        if self._file:
            self._file.sync()

    def apply_theme(self, largest: int = SIZES[-1]) -> None:
        """Applies the stored theme, and the stored text size up to `largest`."""
        stored = str(self._values.get("text_size"))
        size = int(stored) if stored.isdecimal() else DEFAULT_SIZE
        theme.apply(str(self._values.get("theme")), min(size, largest))

    def set_theme(self, name: str, size: int) -> None:
        theme.apply(name, size)
        self.set_value("theme", theme.name)
        self.set_value("text_size", theme.size)
