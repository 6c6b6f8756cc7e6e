"""A form in a dialog. Show it with `open`: `exec` would stop the market."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QFormLayout, QWidget

from ui.kit.theme import theme
from ui.kit.widgets import STRETCH, Button, Label, column, row


class FormDialog(QDialog):
    def __init__(self, parent: QWidget, title: str, form: QFormLayout, verb: str) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle(title)
        self.setMinimumWidth(theme.scaled(380))
        self.note = Label(role="muted", wrap=True)
        self.note.setMinimumHeight(theme.scaled(50))
        self.ok = Button(verb, self._submit, "main")
        self.ok.setDefault(True)
        form.setHorizontalSpacing(14)
        buttons = row(STRETCH, Button("Close", self.reject), self.ok)
        self.setLayout(
            column(
                Label(title, "large"),
                form,
                self.note,
                buttons,
                spacing=10,
                margins=(18, 16, 18, 14),
            )
        )

    def submit(self) -> None:
        """Act on the form, then call `finish`."""

    def finish(self, problem: str | None) -> None:
        """With a problem the dialog stays, so that nothing typed is lost."""
        if problem is None:
            self.accept()
        else:
            self.note.say(problem, "down")
            self.ok.setEnabled(True)

    def _submit(self) -> None:
        self.ok.setEnabled(False)
        self.submit()
