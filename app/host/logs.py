"""Warnings go to standard error as single lines. Tracebacks go to the log file only."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from logging.handlers import RotatingFileHandler
from pathlib import Path

MOST_BYTES = 2_000_000


class _OneLine(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        cause = f": {record.exc_info[1]!r}" if record.exc_info else ""
        return record.getMessage() + cause


def log_to_console() -> None:
    console = logging.StreamHandler()
    console.setFormatter(_OneLine())
    logging.basicConfig(level=logging.WARNING, handlers=[console])


@contextmanager
def log_to(path: Path) -> Iterator[None]:
    file = RotatingFileHandler(
        path, maxBytes=MOST_BYTES, backupCount=1, encoding="utf-8", delay=True
    )
    file.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(name)s: %(message)s"))
    logging.getLogger().addHandler(file)
    try:
        yield
    finally:
        logging.getLogger().removeHandler(file)
        file.close()
