"""Starting a coroutine from a Qt slot."""

import asyncio
import logging
from collections.abc import Callable, Coroutine
from pathlib import Path
from typing import Any, TypeVar

from PySide6.QtCore import QObject
from shiboken6 import isValid

from gateways.api.desk import UnansweredError

T = TypeVar("T")

_running: set[asyncio.Task[Any]] = set()
"""The unfinished tasks, to which asyncio itself keeps only weak references."""

log = logging.getLogger(__name__)


def start_task(
    owner: QObject, work: Coroutine[Any, Any, T], then: Callable[[T], object] | None = None
) -> None:
    """Runs `work` as a task, and passes its result to `then` if `owner` still exists.

    If `work` raises, the exception is logged and `then` is not called.
    """

    def finish(task: asyncio.Task[T]) -> None:
        _running.discard(task)
        if task.cancelled():
            return
        error = task.exception()
        if isinstance(error, UnansweredError):
            log.info("A query was not answered: %s", error)
        elif error:
            log.error("A request failed", exc_info=error)
        elif then is not None and isValid(owner):
            then(task.result())

    task = asyncio.ensure_future(work)
    _running.add(task)
    task.add_done_callback(finish)


async def write_file(path: Path, write: Callable[[], object], what: str = "") -> tuple[str, str]:
    """Calls `write` on a worker thread, and returns a message for the user and its tone."""
    try:
        await asyncio.to_thread(write)
    except OSError as error:
        return f"Cannot write {path}: {error.strerror}.", "down"
    return f"Saved {what} to {path}." if what else f"Saved {path}.", "text"
