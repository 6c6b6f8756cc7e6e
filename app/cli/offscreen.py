"""Starts Qt for a command that draws a PDF and opens no window."""

from PySide6.QtCore import QCoreApplication
from PySide6.QtWidgets import QApplication


def offscreen_application() -> QCoreApplication:
    # The argument outranks QT_QPA_PLATFORM, so no display is ever opened.
    return QApplication.instance() or QApplication(["Sandown", "-platform", "offscreen"])
