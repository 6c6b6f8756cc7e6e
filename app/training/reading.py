"""Reads a lesson file, and adds the file's name and line to each fault in it."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache, partial
from itertools import islice
from pathlib import Path
from typing import Any

from app.setup.files import Table, read_text, read_toml
from app.training.lesson import Lesson, LessonError
from app.training.lesson_market import definition_of
from app.training.lint import lint_lesson
from app.training.validation import LessonValidator
from gateways.api.errors import UserError

MAX_WARNINGS = 20


def read_lesson(path: Path) -> Lesson:
    """Read and validate a lesson. Raises UserError with the first fault."""
    lesson = read_toml(path, Lesson, _wrap_operations)
    with locating_errors(path):
        LessonValidator(lesson).check()
    return lesson


def warnings_of(lesson: Lesson, path: Path) -> list[str]:
    """The faults that do not stop a lesson from being played, each with its line and place."""
    validator = LessonValidator(lesson)
    validator.check()
    definition = cache(partial(definition_of, lesson.market, path.parent))
    warnings = lint_lesson(lesson, validator.formulas, validator.actions, definition)
    return [located_message(warning, path) for warning in islice(warnings, MAX_WARNINGS)]


@contextmanager
def locating_errors(path: Path) -> Iterator[None]:
    """Raise each LessonError again as a UserError that names the file and the line."""
    try:
        yield
    except LessonError as error:
        raise UserError(located_message(error, path)) from error


def located_message(error: LessonError, path: Path) -> str:
    """The error's message, with the file and, if it can be found, the line."""
    line = _line_of(read_text(path), error.place) if path.is_file() else None
    return f"{path}, line {line}: {error}." if line else f"{path}: {error}."


def _line_of(text: str, place: str) -> int | None:
    """The number of the line that has a place's key, or else of its table's first line."""
    table, position, key = re.findall(r"\A(\w+)(?:\[([0-9]+)\])?\.?(\w*)", place)[0]
    lines = list(enumerate(text.splitlines(), 1))
    table_start = re.compile(rf"\s*(\[\[?{table}\]|{table}\s*=)")
    starts = [number for number, line in lines if table_start.match(line)]
    index = int(position or 1) - 1
    if index >= len(starts):
        return None
    start = starts[index]
    for number, line in lines[start:]:
        if re.match(r"\s*\[+\w", line):  # The next table begins here.
            break
        if key and re.match(rf"\s*{key}\s*=", line):
            return number
    return start


def _wrap_operations(table: Table) -> Table:
    """Move each control API action's keys under `operation`, so that it fits `LessonAction`.

    `after` and `times` belong to the lesson, so they stay outside.
    """

    def wrapped(action: Any) -> Any:
        if not (isinstance(action, dict) and "action" in action):
            return action
        timing = {key: action.pop(key) for key in ("after", "times") if key in action}
        return {"operation": action, **timing}

    for name in "events", "steps", "mistakes":
        for part in table[name] if isinstance(table.get(name), list) else ():
            for key in ("do", "solve") if isinstance(part, dict) else ():
                if isinstance(part.get(key), list):
                    part[key] = list(map(wrapped, part[key]))
    return table
