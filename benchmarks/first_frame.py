"""`sandown`, which prints a line once its window has been painted."""

from PySide6.QtCore import QTimer

from app.cli.main import main
from ui.shell.window import Window


def painted(window: Window, _: object) -> None:
    if not window.property("painted"):
        window.setProperty("painted", True)
        QTimer.singleShot(0, lambda: print(flush=True))


Window.paintEvent = painted  # type: ignore[assignment]
main()
