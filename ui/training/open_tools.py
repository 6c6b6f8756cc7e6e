"""Finds the tools that a learner has open, of which the market's events say nothing."""

from collections.abc import Iterator

from PySide6.QtWidgets import QApplication

from gateways.api.training import Tool
from ui.operations.erroneous_dialog import ErroneousTradesDialog
from ui.replay.window import ReplayWindow


def open_tools() -> Iterator[tuple[Tool, str]]:
    """Yields each replay and review of trades that is on screen, with its instrument."""
    for window in QApplication.topLevelWidgets():
        if isinstance(window, ReplayWindow) and window.isVisible():
            yield Tool.REPLAY, window.player.episode.recording.symbol
        elif isinstance(window, ErroneousTradesDialog) and window.isVisible():
            yield Tool.REVIEW, window.symbol
