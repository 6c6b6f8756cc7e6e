"""The list of a replay's keys, which F1 opens."""

from collections.abc import Mapping

from PySide6.QtWidgets import QFormLayout, QWidget

from ui.kit.dialogs import ReadingDialog
from ui.kit.widgets import Label, native_keys

_IN_PANELS = {
    "Up, Down": "In the picture, read out the next price; in a list, pick the next row",
    "Enter": "In the picture, pick the order; in a list, go to the row or open it",
    "Esc": "Dismiss the replay",
}


class KeysDialog(ReadingDialog):
    def __init__(self, parent: QWidget, keys: Mapping[str, str]) -> None:
        form = QFormLayout()
        form.setHorizontalSpacing(18)
        form.setVerticalSpacing(4)
        for names, description in {**keys, **_IN_PANELS}.items():
            shown = ", ".join(map(native_keys, names.split(", ")))
            form.addRow(Label(shown, "strong"), Label(description))
        super().__init__(parent, "Replay's keys", form)
