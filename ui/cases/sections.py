"""The Task panel's sections. Each is a heading over a list, and is hidden while that is empty."""

from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QProgressBar, QWidget

from ui.kit.widgets import Label, column, row


class SectionItem(NamedTuple):
    text: str
    figure: str = ""
    """A short value at the right of the text."""
    note: str = ""
    percent: int | None = None
    tone: str = ""


class ItemRow(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.text, self.figure = Label(wrap=True).shrinkable(), Label(role="strong")
        self.figure.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignTop)
        self.note = Label(role="note", wrap=True).shrinkable()
        self.bar = QProgressBar(textVisible=False, maximum=100)
        self.line = row(self.text, self.figure)
        self.line.setStretch(0, 1)
        self.body = column(self.line, self.bar, self.note, spacing=3)
        self.setLayout(self.body)

    def show_item(self, item: SectionItem) -> None:
        self.text.show_text(item.text, item.tone)
        self.figure.show_text(item.figure, item.tone)
        self.note.setText(item.note)
        self.note.setVisible(bool(item.note))
        self.bar.setVisible(item.percent is not None)
        self.bar.setAccessibleName(item.text)
        self.bar.setValue(min(max(item.percent or 0, 0), 100))


class Section(QWidget):
    """Reuses its rows, so that a change neither flickers nor takes a button's focus."""

    def __init__(self, heading: str) -> None:
        super().__init__()
        self.heading = Label(heading, "caption")
        self.items: Sequence[SectionItem] = ()
        self.rows: list[ItemRow] = []
        self._rows = column(spacing=5)
        self.body = column(self.heading, self._rows, spacing=4)
        self.setLayout(self.body)
        self.hide()

    def show_items(self, items: Sequence[SectionItem]) -> None:
        if items == self.items:
            return
        self.items = items
        while len(self.rows) < len(items):
            self.rows.append(self.make_row(len(self.rows)))
            self._rows.addWidget(self.rows[-1])
        for index, item_row in enumerate(self.rows):
            item_row.setVisible(index < len(items))
            if index < len(items):
                item_row.show_item(items[index])
        self.setVisible(bool(items))

    def make_row(self, index: int) -> ItemRow:
        return ItemRow()
