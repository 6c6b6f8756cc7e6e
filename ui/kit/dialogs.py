"""Dialogs that hold a form, ask a question or choose a file.

Show a dialog with `open`, and never with `exec`. The venue runs on the window's thread, so `exec`
would stop the market.
"""

from collections.abc import Callable, Coroutine
from pathlib import Path
from typing import Any

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import (
    QAbstractButton,
    QBoxLayout,
    QComboBox,
    QDateTimeEdit,
    QDialog,
    QFileDialog,
    QFormLayout,
    QLayout,
    QLineEdit,
    QWidget,
)

from ui.kit.accessible_names import label_fields, name_views
from ui.kit.tasks import start_task
from ui.kit.theme import theme
from ui.kit.widgets import STRETCH, Button, Label, column, is_enter, row

_SIDE_MARGIN = 18


def dialog_layout(*parts: QWidget | QLayout | None) -> QBoxLayout:
    """Stacks a dialog's parts, with the margins and the spacing that every dialog has."""
    return column(*parts, spacing=10, margins=(_SIDE_MARGIN, 16, _SIDE_MARGIN, 14))


def button_row(dialog: QDialog, *others: QWidget, main: Button | None = None) -> QBoxLayout:
    """Lays out a dialog's last row: `others` at the left, then Dismiss and `main` at the right.

    A label among `others` takes the spare width.
    """
    buttons = row(*others, STRETCH, Button("Dismiss", dialog.reject), *([main] if main else []))
    for label in others:
        if isinstance(label, Label):
            buttons.setStretchFactor(label, 1)
    return buttons


class FormDialog(QDialog):
    """A form with a note below it, and a main button labelled `verb`. Override `submit`."""

    def __init__(self, parent: QWidget, title: str, form: QFormLayout, verb: str) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle(title)
        self.note = Label(role="muted", wrap=True)
        self.note.setMinimumHeight(theme.scaled(50))
        self.ok = Button(verb, self.confirm, "main")
        self.ok.setDefault(True)
        form.setHorizontalSpacing(14)
        self.buttons = button_row(self, main=self.ok)
        self._heading = Label(title, "large", wrap=True)
        self.body = dialog_layout(self._heading, form, self.note, self.buttons)
        self.widen(380)
        self.setLayout(self.body)

    def widen(self, width: int) -> None:
        """Makes the dialog at least `width` wide, given at the default text size."""
        self._heading.setMinimumWidth(theme.scaled(width - 2 * _SIDE_MARGIN))

    def open(self) -> None:
        """Shows the dialog with the focus in a text field, or else on the main button."""
        label_fields(self)
        name_views(self, self.windowTitle())
        if not isinstance(self.focusWidget(), QLineEdit):
            fields = (field for field in self.findChildren(QLineEdit) if field.isVisibleTo(self))
            next((field for field in fields if field.isEnabled()), self.ok).setFocus()
        super().open()

    def event(self, event: QEvent) -> bool:
        """Makes the dialog taller when a label wraps onto more lines, which Qt does not do."""
        handled = super().event(event)
        if event.type() == QEvent.Type.LayoutRequest:
            self.resize(self.width(), max(self.height(), self.heightForWidth(self.width())))
        return handled

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Makes Enter press the button that has the focus, or else confirm the form.

        An auto-repeated Enter is ignored, because the same key press may have opened the dialog.
        """
        focus = self.focusWidget()
        if not is_enter(event):
            super().keyPressEvent(event)
        elif event.isAutoRepeat():
            event.accept()
        elif isinstance(focus, Button) and not focus.isCheckable():
            focus.click()
        else:
            self.confirm()

    def confirm(self) -> None:
        """Submits the form, once, when the user presses Enter or the main button."""
        if self.ok.isEnabled():
            self.ok.setEnabled(False)
            self.submit()

    def submit(self) -> None:
        """Acts on the form. An override must call `finish` with the outcome."""

    def finish(self, problem: str | None) -> None:
        """Closes the dialog, or shows the problem and stays open so that nothing typed is lost."""
        if problem is None:
            self.accept()
        else:
            self.note.show_text(problem, "down")
            self.ok.setEnabled(True)


class QuestionDialog(FormDialog):
    """Asks the user to confirm, and then runs `work`, which returns its problem or None."""

    def __init__(
        self,
        parent: QWidget,
        question: str,
        note: str,
        verb: str,
        work: Callable[[], Coroutine[Any, Any, str | None]],
    ) -> None:
        super().__init__(parent, question, QFormLayout(), verb)
        self._work = work
        self.note.show_text(note, "text")

    def submit(self) -> None:
        start_task(self, self._work(), self.finish)


class ReadingDialog(QDialog):
    """Shows something to read, under a title."""

    def __init__(
        self, parent: QWidget, title: str, body: QWidget | QLayout, *buttons: Button
    ) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle(title)
        self.setLayout(dialog_layout(Label(title, "large"), body, button_row(self, *buttons)))
        label_fields(self)
        name_views(self, title)


def on_edit(form: QWidget, call: Callable[[], object]) -> None:
    """Calls `call` whenever `form`, or any field within it, changes."""
    for field in form, *form.findChildren(QWidget):
        if isinstance(field, QLineEdit):
            field.textChanged.connect(lambda: call())
        elif isinstance(field, QDateTimeEdit):
            field.dateTimeChanged.connect(lambda: call())
        elif isinstance(field, QComboBox):
            field.currentIndexChanged.connect(lambda: call())
        elif isinstance(field, QAbstractButton) and field.isCheckable():
            field.clicked.connect(lambda: call())


def ask_where_to_save(parent: QWidget, name: str, chosen: Callable[[Path], object]) -> None:
    """Asks for a path to save to. `name` is the suggestion, and sets the file's suffix."""
    suffix = name.rpartition(".")[2]
    dialog = QFileDialog(
        parent, "Save as", str(Path.home() / name), f"{suffix.upper()} (*.{suffix})"
    )
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setDefaultSuffix(suffix)
    dialog.fileSelected.connect(lambda path: chosen(Path(path)))
    dialog.open()


def ask_for_folder(parent: QWidget, title: str, chosen: Callable[[Path], object]) -> None:
    dialog = QFileDialog(parent, title, str(Path.home()))
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.setFileMode(QFileDialog.FileMode.Directory)
    dialog.fileSelected.connect(lambda path: chosen(Path(path)))
    dialog.open()


def ask_for_file(
    parent: QWidget, folder: Path, name_filter: str, chosen: Callable[[Path], object]
) -> None:
    dialog = QFileDialog(parent, "", str(folder), name_filter)
    dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.fileSelected.connect(lambda path: chosen(Path(path)))
    dialog.open()
