"""The checks that a lesson must pass before it can be played."""

import ast
from collections.abc import Iterable, Iterator, Mapping
from keyword import iskeyword
from typing import get_args

import msgspec

from app.training.columns import TABLES
from app.training.formulas import ARITHMETIC, FormulaError, formulas_in, is_constant, parse_formula
from app.training.lesson import (
    FORMULA_VERBS,
    VERBS,
    Formula,
    Lesson,
    LessonAction,
    LessonError,
    LessonStep,
)
from app.training.search_result import SUMMARIES, field_of
from app.training.spelling import unknown_name_message
from gateways.control.actions import AnyActionBody

FUNCTIONS = "between", "pick", "clock", "time", "right", *ARITHMETIC, *TABLES
"""The names that a formula can call. `Script._functions` implements those that are spelt here."""
_ALSO_FREE_AS_NAMES = "alerts", "uses"
"""The searches that an earlier release lacked, so that a lesson may have a number so named."""
_BUILT_IN_NAMES = "now", "n", *TABLES["instruments"]
_ACTION_FORMULA_KEYS = *FORMULA_VERBS, "at", "size", "stop", "mes", "expires"
_CONTROL_ACTIONS = {body.__struct_config__.tag: body for body in get_args(AnyActionBody)}
_FIELDS = {*SUMMARIES, *(name for columns in TABLES.values() for name in columns)}


class LessonValidator:
    """Checks names, formulas and combinations of keys. `check` raises the first LessonError."""

    def __init__(self, lesson: Lesson) -> None:
        self._lesson = lesson
        self._step_ids = [step.id for step in lesson.steps if step.id]
        self._names: set[str] = set()
        self.actions = dict(self._all_actions())
        """Every action in the lesson, by its place."""
        self.formulas: list[tuple[str, Formula]] = []
        """Every formula that has been checked, with its place."""

    def check(self) -> None:
        lesson = self._lesson
        for name, formula in lesson.numbers.items():
            self._check_formula(f"numbers.{name}", formula)
            self._define(f"numbers.{name}", name)
        for symbol, formula in lesson.market.closes.items():
            self._check_formula("market.closes", formula)
            if symbol not in lesson.market.symbols:
                raise LessonError(
                    "market.closes", unknown_name_message("symbol", symbol, lesson.market.symbols)
                )
        for place, action in self.actions.items():
            for name in action.set or ():
                self._define(f"{place}.set", name)
        self._names.update(_BUILT_IN_NAMES)
        self._check_text("briefing", lesson.briefing)
        for place, action in self.actions.items():
            self._check_action(place, action)
        for number, step in enumerate(lesson.steps, 1):
            self._check_step(f"steps[{number}]", step)
        self._check_events_objectives_and_mistakes()

    def _check_events_objectives_and_mistakes(self) -> None:
        lesson = self._lesson
        for number, event in enumerate(lesson.events, 1):
            self._check_keys(f"events[{number}]", event, ("when", "until"), ())
            if event.at is not None and event.when is not None:
                raise LessonError(f"events[{number}]", "give at or when, not both")
        for number, objective in enumerate(lesson.objectives, 1):
            self._check_keys(
                f"objectives[{number}]", objective, ("met", "why", "reaction"), ("title", "advice")
            )
        for number, mistake in enumerate(lesson.mistakes, 1):
            if mistake.step not in self._step_ids:
                raise LessonError(
                    f"mistakes[{number}].step",
                    unknown_name_message("step", mistake.step, self._step_ids),
                )

    def _all_actions(self) -> Iterator[tuple[str, LessonAction]]:
        for name, keys in ("events", ["do"]), ("steps", ["do", "solve"]), ("mistakes", ["do"]):
            for number, part in enumerate(getattr(self._lesson, name), 1):
                for key in keys:
                    for index, action in enumerate(getattr(part, key), 1):
                        yield f"{name}[{number}].{key}[{index}]", action

    def _define(self, place: str, name: str) -> None:
        is_taken = name in (*_BUILT_IN_NAMES, *FUNCTIONS) and name not in _ALSO_FREE_AS_NAMES
        if is_taken or is_constant(name) or iskeyword(name):
            raise LessonError(place, f"{name!r} has a meaning already, so choose another name")
        self._names.add(name)

    def _check_step(self, place: str, step: LessonStep) -> None:
        self._check_keys(
            place,
            step,
            ("when", "until", "answer", "within"),
            ("text", "hint", "explain", "otherwise", "show"),
        )
        for choice in step.choices:
            self._check_text(f"{place}.choices", choice)
        faults = {
            "another step has this id": self._step_ids.count(step.id or "") > 1,
            "choices need an answer: the number of the right one": step.choices
            and step.answer is None,
            "a question has no until, to or seconds": step.answer is not None
            and (step.until is not None or step.timed),
            "within needs an answer that is typed": step.within is not None
            and (step.answer is None or step.choices),
            "give to or seconds, not both": step.to is not None and step.seconds is not None,
        }
        _raise_first(place, faults)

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
            "set needs a name and a formula": action.set == {},
            "a lesson's actions have no dry_run": "dry_run" in (action.operation or ()),
        }
        _raise_first(place, faults)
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
                self._check_formula(f"{place}.{key}", formula)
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
            case ast.Call(func=ast.Name(id=name)) if name not in FUNCTIONS:
                return unknown_name_message("function", name, FUNCTIONS)
            case ast.Call(func=ast.Name(id="right"), args=[ast.Constant(value=step)]):
                if step not in self._step_ids:
                    return unknown_name_message("step", str(step), self._step_ids)
            case ast.Call(func=ast.Name(id=name), keywords=keywords) if name in TABLES:
                for keyword in keywords:
                    field = field_of(keyword.arg or "")
                    if field not in TABLES[name]:
                        return unknown_name_message(f"field of {name} called", field, TABLES[name])
        return None


def _raise_first(place: str, faults: Mapping[str, object]) -> None:
    """Raise the first of the messages whose condition is true."""
    for message, applies in faults.items():
        if applies:
            raise LessonError(place, message)
