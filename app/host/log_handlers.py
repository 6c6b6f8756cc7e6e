"""Logging. Warnings go to standard error as single lines, and tracebacks only to the log file."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from logging.handlers import RotatingFileHandler
from pathlib import Path
from traceback import walk_tb

MAX_BYTES = 2_000_000


class _OneLine(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        cause = f": {record.exc_info[1]!r}" if record.exc_info else ""
        return record.getMessage() + cause


class _OnceAMinute(logging.Filter):
    """Logs each exception once a minute, since a fault in a panel recurs in every frame."""

    def __init__(self) -> None:
        super().__init__()
        self._minutes: dict[tuple[str, int, str], float] = {}

    def filter(self, record: logging.LogRecord) -> bool:
        if not (record.exc_info and record.exc_info[2]):
            return True
        *_, (frame, line) = walk_tb(record.exc_info[2])
        place = frame.f_code.co_filename, line, str(record.exc_info[0])
        minute = record.created // 60
        repeated = self._minutes.get(place) == minute
        self._minutes[place] = minute
        return not repeated


class _LogFile(RotatingFileHandler):
    def handleError(self, record: logging.LogRecord) -> None:  # noqa: N802
        """Ignore a failed write. The disk may be full, and the console reports that already."""


def log_to_console() -> None:
    console = logging.StreamHandler()
    console.addFilter(_OnceAMinute())
    console.setFormatter(_OneLine())
    logging.basicConfig(level=logging.WARNING, handlers=[console])


@contextmanager
def log_to_file(path: Path) -> Iterator[None]:
    file = _LogFile(path, maxBytes=MAX_BYTES, backupCount=1, encoding="utf-8", delay=True)
    file.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(name)s: %(message)s"))
    file.addFilter(_OnceAMinute())
    logging.getLogger().addHandler(file)
    try:
        yield
    finally:
        logging.getLogger().removeHandler(file)
        with suppress(OSError):
            file.close()
