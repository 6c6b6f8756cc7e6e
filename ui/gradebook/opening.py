"""Opens the gradebook's window, which is neither imported nor built before it is asked for."""

from PySide6.QtWidgets import QWidget

from gateways.api.gradebook import GradebookService


def open_gradebook(parent: QWidget, gradebook: GradebookService) -> None:
    """Shows the gradebook in a window of its own, or raises that window if it is open."""
    from ui.gradebook.window import GradebookWindow

    owner = parent.window()
    window = owner.findChild(GradebookWindow) or GradebookWindow(owner, gradebook)
    window.show()
    window.raise_()
    window.activateWindow()
