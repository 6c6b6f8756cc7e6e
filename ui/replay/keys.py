"""The list of a replay's keys, which F1 opens."""

from collections.abc import Mapping

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QFormLayout, QWidget

from ui.kit.widgets import STRETCH, Button, Label, column, native_keys, row

_IN_PANELS = {
    "Up, Down": "In the picture, read out the next price; in a list, pick the next row",
    "Enter": "In the picture, pick the order; in a list, go to the row or open it",
    "Esc": "Dismiss the replay",
}


class KeysDialog(QDialog):
    def __init__(self, parent: QWidget, keys: Mapping[str, str]) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle("Replay's keys")
        form = QFormLayout()
        form.setHorizontalSpacing(18)
        form.setVerticalSpacing(4)
        for names, description in {**keys, **_IN_PANELS}.items():
            shown = ", ".join(map(native_keys, names.split(", ")))
            form.addRow(Label(shown, "strong"), Label(description))
        buttons = row(STRETCH, Button("Dismiss", self.reject))
        self.setLayout(column(form, buttons, spacing=10, margins=(18, 16, 18, 14)))
