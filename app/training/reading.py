"""Reads a lesson file, and adds the file's name and line to each fault in it."""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cache, partial
from itertools import islice, takewhile
from math import inf
from pathlib import Path
from typing import Any

from app.setup.files import Table, read_text, read_toml
from app.training.lesson import Lesson, LessonError
from app.training.lesson_market import definition_of
from app.training.lint import lint_lesson
from app.training.spelling import KNOWN_VALUES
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
    definition = cache(partial(definition_of, lesson.market, path.parent, lesson.market.crowd))
    warnings = lint_lesson(lesson, validator.formulas, validator.actions, definition)
    return [located_message(warning, path) for warning in islice(warnings, MAX_WARNINGS)]


def card_warning(noun: str, warnings: list[str]) -> str:
    """Returns the warning for the card of a "lesson" or a "case", or "" if the file has none."""
    if not warnings:
        return ""
    first = warnings[0].partition(KNOWN_VALUES)[0]
    return f"This {noun} may mark wrongly. {first} For more, run sandown {noun} check."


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
    lines = list(enumerate(text.splitlines(), 1))
    found, path = None, ""
    for key, position in re.findall(r"(\w+)(?:\[([0-9]+)\])?", place):
        path = rf"{path}\.{key}" if path else key
        headers = _lines_like(rf"\s*\[\[?{path}\]", lines)
        index = int(position or 1) - 1
        if index >= len(headers):
            # A key belongs to the table only until the next table begins.
            own = takewhile(lambda line: not re.match(r"\s*\[+\w", line[1]), lines)
            keys = _lines_like(rf"\s*{key}\s*=", own)
            return keys[0] if keys and (found or not index) else found
        found = headers[index]
        end = headers[index + 1] if index + 1 < len(headers) else inf
        lines = [line for line in lines if found < line[0] < end]
    return found


def _lines_like(pattern: str, lines: Iterable[tuple[int, str]]) -> list[int]:
    return [number for number, line in lines if re.match(pattern, line)]


def wrap_operation(action: Any) -> Any:
    """Move a control API action's keys under `operation`, so that it fits `LessonAction`.

    `after` and `times` belong to the file, so they stay outside.
    """
    if not (isinstance(action, dict) and "action" in action):
        return action
    timing = {key: action.pop(key) for key in ("after", "times") if key in action}
    return {"operation": action, **timing}


def _wrap_operations(table: Table) -> Table:
    for name in "events", "steps", "mistakes":
        for part in table[name] if isinstance(table.get(name), list) else ():
            for key in ("do", "solve") if isinstance(part, dict) else ():
                if isinstance(part.get(key), list):
                    part[key] = list(map(wrap_operation, part[key]))
    return table
