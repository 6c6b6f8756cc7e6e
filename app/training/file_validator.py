"""The checks of names, formulas, texts and actions that lessons and cases share."""

import ast
from collections.abc import Iterable, Mapping
from keyword import iskeyword
from typing import get_args

import msgspec

from app.training.columns import TABLES
from app.training.formulas import ARITHMETIC, FormulaError, formulas_in, is_constant, parse_formula
from app.training.lesson import (
    FORMULA_VERBS,
    VERBS,
    Formula,
    LessonAction,
    LessonError,
    MarketSetting,
    Names,
)
from app.training.search_result import SUMMARIES, field_of
from app.training.spelling import unknown_name_message
from gateways.control.actions import AnyActionBody

FUNCTIONS = "between", "pick", "clock", "time", *ARITHMETIC, *TABLES
"""The names that any formula can call. `Interpreter._functions` has those that are spelt here."""
_ALSO_FREE_AS_NAMES = "alerts", "uses", "indices"
"""The searches that an earlier release lacked, so that a lesson may have a number so named."""
_BUILT_IN_NAMES = "now", "n", *TABLES["instruments"]
_ACTION_FORMULA_KEYS = *FORMULA_VERBS, "at", "size", "stop", "mes", "expires"
_CONTROL_ACTIONS = {body.__struct_config__.tag: body for body in get_args(AnyActionBody)}
_FIELDS = {*SUMMARIES, *(name for columns in TABLES.values() for name in columns)}


class FileValidator:
    """The base of a file's validator. Each check raises LessonError at the first fault."""

    def __init__(self, subject: str, functions: Iterable[str], names: Iterable[str] = ()) -> None:
        """`functions` and `names` are those that only this kind of file has."""
        self._subject = subject
        self._functions = *FUNCTIONS, *functions
        self._built_in_names = *_BUILT_IN_NAMES, *names
        self._names: set[str] = set()
        self.actions: dict[str, LessonAction] = {}
        """Every action in the file, by its place."""
        self.formulas: list[tuple[str, Formula]] = []
        """Every formula that has been checked, with its place."""

    def _check_numbers(self, place: str, numbers: Names) -> None:
        for name, formula in numbers.items():
            self._check_formula(f"{place}.{name}", formula)
            self._define(f"{place}.{name}", name)

    def _check_closes(self, market: MarketSetting) -> None:
        for symbol, formula in market.closes.items():
            self._check_formula("market.closes", formula)
            if symbol not in market.symbols:
                cause = unknown_name_message("symbol", symbol, market.symbols)
                raise LessonError("market.closes", cause)

    def _define(self, place: str, name: str) -> None:
        is_taken = (
            name in (*self._built_in_names, *self._functions) and name not in _ALSO_FREE_AS_NAMES
        )
        if is_taken or is_constant(name) or iskeyword(name):
            raise LessonError(place, f"{name!r} has a meaning already, so choose another name")
        self._names.add(name)

    def _check_action(self, place: str, action: LessonAction) -> None:
        if sum(getattr(action, verb) is not None for verb in (*VERBS, "operation")) != 1:
            raise LessonError(place, f"give exactly one of action, {', '.join(VERBS)}")
        by_learner = ".solve[" in place or place.startswith("mistakes")
        faults = {
            "only the learner answers, so this belongs in a mistake": action.answer is not None
            and not by_learner,
            "the learner's moves are made in turn, and have no after": action.after and by_learner,
            "only the learner uses a tool, so this belongs in solve or in a mistake": action.use
            and not by_learner,
            "alert needs a status, a conclusion or a note": action.alert is not None
            and not (action.status or action.conclusion or action.note),
            "algo needs buy or sell": action.algo and action.buy is None and action.sell is None,
            "set needs a name and a formula": action.set == {},
            f"a {self._subject}'s actions have no dry_run": "dry_run" in (action.operation or ()),
        }
        raise_first(place, faults)
        self._check_keys(place, action, _ACTION_FORMULA_KEYS, ("by", "to", "symbol", "note"))
        for formula in (action.set or {}).values():
            self._check_formula(f"{place}.set", formula)
        if action.operation is not None:
            self._check_operation(place, action.operation)

    def _check_operation(self, place: str, operation: Mapping[str, object]) -> None:
        name = str(operation.get("action", ""))
        body = _CONTROL_ACTIONS.get(name)
        if body is None:
            known = map(str, _CONTROL_ACTIONS)
            raise LessonError(place, unknown_name_message("action", name, known))
        keys = [field.encode_name for field in msgspec.structs.fields(body)]
        for key, value in operation.items():
            if key not in ("action", *keys):
                raise LessonError(place, unknown_name_message(f"field of {name} called", key, keys))
            for item in value if isinstance(value, list) else [value]:
                self._check_text(f"{place}.{key}", str(item))

    def _check_keys(
        self, place: str, part: object, formulas: Iterable[str], texts: Iterable[str]
    ) -> None:
        """Check the keys of `part` that hold `formulas`, and those that hold `texts`."""
        for key in formulas:
            if (formula := getattr(part, key)) is not None:
                self._check_formula(f"{place}.{key}".lstrip("."), formula)
        for key in texts:
            self._check_text(f"{place}.{key}", getattr(part, key))

    def _check_text(self, place: str, text: str) -> None:
        formulas = formulas_in(text)
        if text.count("{") != len(formulas) or text.count("}") != len(formulas):
            raise LessonError(place, "a brace has no partner")
        for formula in formulas:
            self._check_formula(place, formula)

    def _check_formula(self, place: str, formula: Formula) -> None:
        try:
            nodes = list(ast.walk(parse_formula(str(formula))))
        except FormulaError as error:
            raise LessonError(place, str(error)) from error
        self.formulas.append((place, formula))
        called = {id(node.func) for node in nodes if isinstance(node, ast.Call)}
        for node in nodes:
            if id(node) not in called and (fault := self._fault_in(node)):
                raise LessonError(place, fault)

    def _fault_in(self, node: ast.AST) -> str | None:
        match node:
            case ast.Name(id=name) if name not in self._names and not is_constant(name):
                return unknown_name_message("name", name, self._names)
            case ast.Attribute(attr=name) if name not in _FIELDS:
                return unknown_name_message("field", name, _FIELDS)
            case ast.Call(func=ast.Name(id=name)) if name not in self._functions:
                return unknown_name_message("function", name, self._functions)
            case ast.Call(func=ast.Name(id=name), keywords=keywords) if name in TABLES:
                for keyword in keywords:
                    field = field_of(keyword.arg or "")
                    if field not in TABLES[name]:
                        return unknown_name_message(f"field of {name} called", field, TABLES[name])
        return None


def raise_first(place: str, faults: Mapping[str, object]) -> None:
    """Raise the first of the messages whose condition is true."""
    for message, applies in faults.items():
        if applies:
            raise LessonError(place, message)
