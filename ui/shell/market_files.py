"""The File menu's commands that open, save and back up a market's file."""

from collections.abc import Callable, Coroutine
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QWidget

from ui.kit.dialogs import ask_for_file, ask_where_to_save
from ui.kit.status_messages import status_messages
from ui.kit.tasks import start_task
from ui.kit.widgets import show_problem
from ui.shell.markets import MarketManager


def ask_for_market(parent: QWidget, markets: MarketManager) -> None:
    def chosen(path: Path) -> None:
        show_outcome = partial(show_problem, parent, "Open market")
        start_task(parent, markets.open_stored(path.resolve()), show_outcome)

    ask_for_file(parent, markets.folder, "Sandown markets (*.sandown)", chosen)


def ask_to_save(parent: QWidget, markets: MarketManager) -> None:
    success_text = "Saved {}, with no logins or passwords."
    _ask_to_write(parent, "Save market", "market.sandown", markets.save_as, success_text)


def ask_to_back_up(parent: QWidget, markets: MarketManager) -> None:
    name = f"{markets.open_now.stem if markets.open_now else 'market'}-backup.sandown"
    success_text = "Backed up to {}, with its logins and their messages."
    _ask_to_write(parent, "Back up market", name, markets.back_up, success_text)


def _ask_to_write(
    parent: QWidget,
    title: str,
    name: str,
    write: Callable[[Path], Coroutine[Any, Any, str | None]],
    success_text: str,
) -> None:
    """Asks for a path, calls `write` with it, and reports the outcome."""

    def show_outcome(path: Path, problem: str | None) -> None:
        show_problem(parent, title, problem)
        status_messages.posted.emit("" if problem else success_text.format(path), "text")

    ask_where_to_save(
        parent, name, lambda path: start_task(parent, write(path), partial(show_outcome, path))
    )
