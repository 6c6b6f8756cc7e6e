"""The list of what a lesson or a case teaches."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QWidget

from ui.kit.widgets import Label, column, frame, row


class TaughtList(QWidget):
    """Has a bullet for each line, under a caption. It is hidden while it has no lines."""

    def __init__(self, caption: str) -> None:
        super().__init__()
        self._lines: tuple[str, ...] = ()
        self._column = column(Label(caption, "caption"), spacing=7)
        self.setLayout(self._column)
        self.hide()

    def show_lines(self, lines: tuple[str, ...]) -> None:
        if lines == self._lines:
            return
        self._lines = lines
        for old in self.findChildren(QFrame, "taught"):
            old.hide()
            old.deleteLater()
        for line in lines:
            bullet = Label()
            bullet.show_text("•", "accent")
            bullet.setAlignment(Qt.AlignmentFlag.AlignTop)
            layout = row(bullet, text := Label(line, wrap=True).shrinkable())
            layout.setStretchFactor(text, 1)
            self._column.addWidget(taught := frame("taught", layout))
            taught.show()
        self.setVisible(bool(lines))
