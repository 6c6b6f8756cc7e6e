"""Reads a case file. Each fault has the file's name, its line and its place, as in a lesson."""

import re
from datetime import time
from itertools import islice
from pathlib import Path
from typing import Any

from app.cases.case import TIMED_KEYS, Case
from app.cases.validation import CaseValidator
from app.setup.files import Table, read_toml
from app.training.reading import MAX_WARNINGS, located_message, locating_errors, wrap_operation


def read_case(path: Path) -> Case:
    """Read and validate a case. Raises UserError with the first fault."""
    case = read_toml(path, Case, _prepare)
    with locating_errors(path):
        CaseValidator(case).check()
    return case


def case_warnings(case: Case, path: Path) -> list[str]:
    """The faults that do not stop a case from being run, each with its line and place."""
    validator = CaseValidator(case)
    validator.check()
    warnings = islice(validator.warnings(path.parent), MAX_WARNINGS)
    return [located_message(warning, path) for warning in warnings]


def _prepare(table: Table) -> Table:
    """Make each time of day a formula, and fit each control API action to `LessonAction`."""
    roles = _tables_in(table, "roles")
    tasks = (part for role in roles for key in TIMED_KEYS for part in _tables_in(role, key))
    for part in *_tables_in(table, "events"), *tasks:
        for key in "at", "ends":
            if _is_time(part.get(key)):
                part[key] = f"clock('{part[key]}')"
        if isinstance(part.get("do"), list):
            part["do"] = list(map(wrap_operation, part["do"]))
    return table


def _tables_in(table: Table, key: str) -> list[Table]:
    parts = table.get(key)
    return [part for part in parts if isinstance(part, dict)] if isinstance(parts, list) else []


def _is_time(value: Any) -> bool:
    if isinstance(value, str):
        return bool(re.fullmatch(r"[0-9]{1,2}:[0-9:.]+", value))
    return isinstance(value, time)
