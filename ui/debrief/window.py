"""The debrief in a window of its own, which can fill this display or another."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication, QKeyEvent, QResizeEvent
from PySide6.QtWidgets import QLayout, QWidget

from gateways.api.scores import RoundResult
from ui.debrief.scorecard import AskToWaive
from ui.debrief.view import RoundDebrief
from ui.kit.theme import theme
from ui.kit.widgets import Button, column

_UNZOOMED_WIDTH, _UNZOOMED_HEIGHT = 900, 510
"""The window's size at which the text has its usual size. It grows with a larger window."""
_FULL_SCREEN_KEYS = Qt.Key.Key_F, Qt.Key.Key_F5, Qt.Key.Key_F11
"""A clicker's button that starts a slide show sends F5."""


class DebriefWindow(QWidget):
    def __init__(self, parent: QWidget, ask_to_waive: AskToWaive | None = None) -> None:
        super().__init__(parent.window(), Qt.WindowType.Window)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.debrief = RoundDebrief(ask_to_waive)
        self.full_screen = Button("Full screen", self.toggle_full_screen, "quiet", "Shortcut: F")
        self.display = Button("Next display", self.fill_next_display, "quiet", "Shortcut: D")
        for button in self.display, self.full_screen, Button("Dismiss", self.close, "quiet", "Esc"):
            self.debrief.tools.addWidget(button)
        self.display.setVisible(len(QGuiApplication.screens()) > 1)
        layout = column(self.debrief)
        # The contents' size follows the window's, so it must not stop the window from shrinking.
        layout.setSizeConstraint(QLayout.SizeConstraint.SetNoConstraint)
        self.setLayout(layout)
        self.setMinimumSize(theme.scaled(760), theme.scaled(420))
        self.resize(parent.window().size().expandedTo(self.screen().availableSize() * 0.8))

    def toggle_full_screen(self) -> None:
        self.setWindowState(self.windowState() ^ Qt.WindowState.WindowFullScreen)
        self._name_full_screen()

    def fill_next_display(self) -> None:
        screens = QGuiApplication.screens()
        screen = screens[(screens.index(self.screen()) + 1) % len(screens)]
        self.showNormal()
        self.setScreen(screen)
        self.setGeometry(screen.availableGeometry())
        self.showFullScreen()
        self._name_full_screen()

    def _name_full_screen(self) -> None:
        self.full_screen.setText("Leave full screen" if self.isFullScreen() else "Full screen")

    def resizeEvent(self, event: QResizeEvent) -> None:
        zoom = min(
            self.width() / theme.scaled(_UNZOOMED_WIDTH),
            self.height() / theme.scaled(_UNZOOMED_HEIGHT),
        )
        self.debrief.set_zoom(max(int(zoom * 10) / 10, 1))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in _FULL_SCREEN_KEYS:
            self.toggle_full_screen()
        elif event.key() == Qt.Key.Key_D:
            self.fill_next_display()
        elif event.key() == Qt.Key.Key_Escape and not event.isAutoRepeat():
            (self.toggle_full_screen if self.isFullScreen() else self.close)()


def open_debrief(
    parent: QWidget, result: RoundResult, seat: str = "", ask_to_waive: AskToWaive | None = None
) -> DebriefWindow:
    """Opens a round's debrief, with `seat` picked out. It outlasts a change of workspace."""
    window = DebriefWindow(parent, ask_to_waive)
    window.setWindowTitle(f"Debrief: {result.title}")
    window.show()
    window.debrief.show_result(result, seat)
    window.debrief.setFocus()
    return window
