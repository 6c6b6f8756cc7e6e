"""The dialog that shows how far a market has been run towards its start."""

from math import ceil

from PySide6.QtCore import QElapsedTimer, Qt
from PySide6.QtWidgets import QApplication, QDialog, QProgressBar, QWidget
from shiboken6 import isValid

from engine.model.times import Instant, clock_text, date_of, local
from engine.model.wording import count
from gateways.api.catch_up import CatchUp
from ui.kit.dialogs import dialog_layout
from ui.kit.theme import theme
from ui.kit.widgets import STRETCH, Button, Label, named, row

_WHY = "Every order and trade on the way is run, so the books and charts have a real history."
_ENOUGH_TO_ESTIMATE = 5
"""The percentage from which the time left is estimated."""


def progress_text(percent: int, seconds: float) -> str:
    """Gives the percentage done in `seconds`, and the time left to the next five seconds."""
    if not _ENOUGH_TO_ESTIMATE <= percent < 100:
        return f"{percent}%"
    left = 5 * ceil(seconds * (100 - percent) / percent / 5)
    wait = count(left, "second") if left < 90 else count(round(left / 60), "minute")
    return f"{percent}%  ·  about {wait} left"


class CatchUpDialog(QDialog):
    """Cancels the run when it is closed. With no parent, it is all that Sandown shows so far."""

    def __init__(self, parent: QWidget | None, progress: CatchUp) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle("Sandown")
        if parent is None:
            self.setStyleSheet(theme.sheet)
        self.progress = progress
        self._timer = QElapsedTimer()
        self._timer.start()
        self._spans_days = date_of(progress.now) != date_of(progress.target)
        self.title = Label(f"Running the market up to {self._time_text(progress.target)}", "large")
        self.clock, self.percent = Label(role="huge"), Label(role="muted")
        self.bar = named("Progress", QProgressBar(textVisible=False))
        self.cancel = Button("Cancel" if parent else "Quit", self.reject)
        parts = (
            self.title,
            Label(_WHY, "muted", wrap=True),
            row(self.clock, STRETCH, self.percent),
            self.bar,
            row(STRETCH, self.cancel, margins=(0, 6, 0, 0)),
        )
        self.setLayout(dialog_layout(*parts))
        self.setMinimumWidth(max(theme.scaled(420), self.minimumSizeHint().width()))
        # The key that confirmed the New market dialog must not also press Cancel.
        self.setFocus()
        self.refresh()

    def refresh(self) -> None:
        self.clock.setText(self._time_text(self.progress.now))
        self.percent.setText(progress_text(self.progress.percent, self._timer.elapsed() / 1_000))
        self.bar.setValue(self.progress.percent)
        self.cancel.setEnabled(not self.progress.ended)

    def reject(self) -> None:
        """Cancels the run. Once the run has ended, the dialog waits for the window to open."""
        if not self.progress.ended:
            self.progress.cancelled = True
            super().reject()

    def _time_text(self, at: Instant) -> str:
        day = f"{local(at):%a} {local(at).day} {local(at):%b} " if self._spans_days else ""
        return day + clock_text(at, "minutes")


class CatchUpDisplay:
    """Shows each run that a host reports, in a dialog of its own."""

    def __init__(self) -> None:
        self._dialog: CatchUpDialog | None = None
        self._window: QWidget | None = None

    @property
    def dialog(self) -> CatchUpDialog | None:
        dialog = self._dialog
        return dialog if dialog and isValid(dialog) and dialog.isVisible() else None

    def use_window(self, window: QWidget) -> None:
        """Closes the dialog of the launch, and shows any later one over the window."""
        self._window = window
        if self.dialog:
            self.dialog.accept()

    def show(self, progress: CatchUp) -> None:
        """At launch the dialog stays until the window opens, so that the screen is never empty."""
        if self.dialog and progress.ended and self._window:
            self.dialog.accept()
        elif self.dialog:
            self.dialog.refresh()
        elif not (progress.ended or progress.cancelled):
            parent = self._window and (QApplication.activeModalWidget() or self._window)
            self._dialog = CatchUpDialog(parent, progress)
            self._dialog.open()

    def cancel(self) -> None:
        """Cancels the run that is under way, if there is one."""
        if self.dialog:
            self.dialog.reject()
