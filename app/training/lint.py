"""Finds what in a lesson can be played, but cannot mean what its author meant.

The linter works out which values each expression can have (its `Domain`), and reports a comparison
that can never be true or a condition that never changes. Such a fault does not stop a lesson from
opening, so a user's existing lessons keep working. The desk shows it as a warning, and `lesson
check` fails the lesson.
"""

import ast
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cache
from itertools import pairwise

from app.training.columns import TABLES
from app.training.formulas import formulas_in, is_constant, parse_formula
from app.training.lesson import YOU, Formula, Lesson, LessonAction, LessonError, Names
from app.training.search_result import ABOVE, BELOW, SUMMARIES, field_of
from app.training.spelling import unknown_name_message
from app.training.vocabulary import (
    FIRM_FIELDS,
    FLAG,
    NUMBER,
    OTHER,
    SCOPED_ACTIONS,
    SEARCH,
    TEXT,
    Domain,
    Vocabulary,
)
from engine.model.reference.profile import MarketDefinition

_MAX_SOURCES = 200
"""How many names and branches are followed to learn what one expression can be."""
_CONDITION_PLACE = re.compile(r"(?:\w+\[[0-9]+\]\.)*(met|until|when|done|ends_when)")
"""Matches the places that hold a condition."""
_SUMMARY_FIELDS = {
    "size": "size",
    "filled": "filled",
    "average": "value",
    "ids": "id",
    "high": "price",
    "low": "price",
}
"""The field that each summary of a search is made from."""
_RESULT_DOMAINS = {"right": FLAG, "time": TEXT, **dict.fromkeys(TABLES, SEARCH)}
"""What each function of a formula returns. Any function that is not here returns a number."""
_ACTION_FIELDS = {"symbols": "symbol"} | {
    name: name for name in ("symbol", "segment", "market", "reason", "firm", "counterparty")
}
"""The fields of the control API's actions that name something in the market."""


def lint_lesson(
    lesson: Lesson,
    formulas: Iterable[tuple[str, Formula]],
    actions: Mapping[str, LessonAction],
    definition: Callable[[], MarketDefinition | None],
) -> Iterator[LessonError]:
    """Yield the lesson's warnings. The formulas and actions, each with its place, must be valid."""
    questions = [step.id for step in lesson.steps if step.id and step.answer is not None]
    symbols = lesson.market.symbols
    linter = Linter(symbols, [lesson.numbers], list(actions.values()), definition, questions)
    yield from linter.warnings(formulas, actions)
    for number, mistake in enumerate(lesson.mistakes, 1):
        if mistake.step not in questions and any(
            action.answer is not None for action in mistake.do
        ):
            cause = f"it gives an answer, but the step {mistake.step!r} asks no question"
            yield LessonError(f"mistakes[{number}].do", cause)


class Linter:
    """Each `in_` method yields a sentence for every fault in one kind of expression."""

    def __init__(
        self,
        symbols: Iterable[str],
        numbers: Iterable[Names],
        actions: list[LessonAction],
        definition: Callable[[], MarketDefinition | None],
        questions: Iterable[str] = (),
    ) -> None:
        self._questions = tuple(questions)
        self._definitions: dict[str, list[ast.expr]] = defaultdict(list)
        """Every formula that is assigned to each name, in `[numbers]` or by `set`."""
        self._variables: set[str] = set()
        """The names that an action sets, and that can therefore change during the lesson."""
        # These are cached, since a name's formula is followed from every place that uses it.
        self._sources = cache(self._find_sources)
        self._tables = cache(self._find_tables)
        assigned = [action.set for action in actions if action.set]
        for names in *numbers, *assigned:
            for name, formula in names.items():
                self._definitions[name].append(parse_formula(str(formula)))
        self._variables.update(*assigned)
        operations = [action.operation for action in actions if action.operation]
        added_firms = (
            str(source.value)
            for operation in operations
            if operation["action"] == "add_participant"
            for source in self._sources(_expression_of(operation.get("firm", "")))
            if isinstance(source, ast.Constant)
        )
        self._vocabulary = Vocabulary(symbols, definition, added_firms)

    def warnings(
        self, formulas: Iterable[tuple[str, Formula]], actions: Mapping[str, LessonAction]
    ) -> Iterator[LessonError]:
        """Yield the faults in a file's formulas and actions, each of which comes with its place."""
        for place, formula in formulas:
            causes = self.in_formula(parse_formula(str(formula)), place)
            yield from (LessonError(place, cause) for cause in dict.fromkeys(causes))
        for place, action in actions.items():
            yield from (LessonError(place, cause) for cause in self.in_action(action))

    def in_formula(self, formula: ast.expr, place: str) -> Iterator[str]:
        for node in ast.walk(formula):
            match node:
                case ast.Call(func=ast.Name(id=name)) if name in TABLES:
                    yield from self._in_search(name, node)
                case ast.Call(func=ast.Name(id="right"), args=[step]):
                    questions = Domain(TEXT.kind, "question", self._questions)
                    yield from self._mismatches("right()", questions, step)
                case ast.Compare():
                    yield from self._in_comparison(node)
                case ast.Attribute():
                    yield from self._in_field(node)
                case ast.BoolOp(values=[*firsts, _]):
                    yield from _constant_conditions(
                        [operand for operand in firsts if isinstance(operand, ast.Constant)]
                    )
                case ast.IfExp(test=test):
                    yield from _constant_conditions([test])
        if condition := _CONDITION_PLACE.fullmatch(place):
            if isinstance(formula, ast.BoolOp | ast.UnaryOp):
                yield from _constant_conditions([formula])
            if condition[1] == "met":
                yield from self._in_objective(formula)

    def in_action(self, action: LessonAction) -> Iterator[str]:
        named: list[tuple[str, object]] = [
            ("symbol", action.symbol),
            ("firm", action.by),
            ("firm", action.to),
        ]
        for key, value in (action.operation or {}).items():
            values = value if isinstance(value, list) else [value]
            named += [(_ACTION_FIELDS[key], item) for item in values if key in _ACTION_FIELDS]
        for field, value in named:
            # A value of the wrong type is refused, with its cause, when the action is carried out.
            if value and isinstance(value, int if field == "reason" else str):
                domain = self._vocabulary.domain("", field)
                also_allowed = ["", YOU] if field == "firm" and action.operation is None else [""]
                yield from self._mismatches(field, domain, _expression_of(value), also_allowed)

    def _in_search(self, table: str, call: ast.Call) -> Iterator[str]:
        if call.args:
            yield f"{table}() takes each value with its field's name, as in {table}(field=value)"
        wanted = {keyword.arg or "": keyword.value for keyword in call.keywords}
        action = wanted.get("action")
        scoped = isinstance(action, ast.Constant) and action.value in SCOPED_ACTIONS
        for key, value in wanted.items():
            field = field_of(key)
            domain = self._vocabulary.domain(
                table, "scope" if scoped and field == "target" else field
            )
            if not key.endswith((ABOVE, BELOW)):
                # Every firm's orders are found by firm_not=''.
                also_allowed = [""] if key == "firm_not" else []
                yield from self._mismatches(field, domain, value, also_allowed)
            elif domain.kind == NUMBER.kind or domain.known is None:
                yield from self._mismatches(field, Domain(domain.kind), value)
            else:
                yield f"{field} is not a number, so nothing is above or below it"

    def _in_comparison(self, node: ast.Compare) -> Iterator[str]:
        sides = pairwise([node.left, *node.comparators])
        for operator, (left, right) in zip(node.ops, sides, strict=True):
            if not isinstance(operator, ast.Eq | ast.NotEq):
                for side in left, right:
                    yield from self._mismatches("what is ordered", NUMBER, side)
                continue
            for one, other in (left, right), (right, left):
                variables = [
                    source for source in self._sources(one) if not isinstance(source, ast.Constant)
                ]
                domains = {self._domain(source) for source in variables} - {None}
                if len(domains) == 1:
                    # A report to no counterparty has '' for that side's firm.
                    also_allowed = [""] if getattr(one, "attr", "") in FIRM_FIELDS else []
                    causes = list(
                        self._mismatches(_quoted(one), domains.pop(), other, also_allowed)
                    )
                    yield from causes
                    if causes:
                        break

    def _in_field(self, node: ast.Attribute) -> Iterator[str]:
        tables = self._tables(node.value)
        needed = _SUMMARY_FIELDS.get(node.attr, node.attr)
        everywhere = node.attr in SUMMARIES and node.attr not in _SUMMARY_FIELDS
        if tables and not everywhere and not any(needed in TABLES[table] for table in tables):
            yield unknown_name_message(
                f"field of {tables[0]} called", node.attr, TABLES[tables[0]], listed=True
            )

    def _in_objective(self, formula: ast.expr) -> Iterator[str]:
        names = {node.id for node in ast.walk(formula) if isinstance(node, ast.Name)}
        if names.isdisjoint({"now", "right", *TABLES, *TABLES["instruments"], *self._variables}):
            yield "it reads nothing that the learner can change, so every learner gets one mark"
        elif isinstance(formula, ast.Name) and formula.id in (
            "symbol",
            "session",
            "name",
            "segment",
        ):
            yield f"{formula.id} always has a value, so compare it with the one that is wanted"

    def _mismatches(
        self,
        subject: str,
        domain: Domain | None,
        value: ast.expr,
        also_allowed: list[str] | None = None,
    ) -> Iterator[str]:
        """Yield a fault for each thing that `value` can be and `subject` cannot.

        `subject` can be anything in `domain` or in `also_allowed`.
        """
        for source in self._sources(value):
            actual = self._domain(source)
            if domain is None or actual is None:
                continue
            literal = source.value if isinstance(source, ast.Constant) else None
            if literal in (also_allowed or ()):
                continue
            if domain.known is not None and literal is not None and literal not in domain.known:
                yield unknown_name_message(domain.name, literal, domain.known, listed=True)
            elif actual.kind != domain.kind and {actual.kind, domain.kind} != {
                NUMBER.kind,
                FLAG.kind,
            }:
                has_search = SEARCH in (actual, domain)
                advice = ". Put .count after a search to count it" if has_search else ""
                yield f"{subject} is {domain.kind}, but {_quoted(source)} is {actual.kind}{advice}"
            elif domain.known and actual.known and set(domain.known).isdisjoint(actual.known):
                yield f"no {domain.name} is ever the same as {_quoted(source)}"

    def _find_sources(self, node: ast.expr) -> list[ast.expr]:
        """The expressions that can give `node` its value, through names, `if`, `or` and `pick`."""
        sources = []
        waiting = [node]
        seen = set()
        for _ in range(_MAX_SOURCES):
            if not waiting:
                break
            match expression := waiting.pop(0):
                case ast.Name(id=name) if name in self._definitions:
                    waiting += [] if name in seen else self._definitions[name][:_MAX_SOURCES]
                    seen.add(name)
                case ast.IfExp():
                    waiting += expression.body, expression.orelse
                case ast.BoolOp(op=ast.And(), values=[*_, last]):
                    waiting.append(last)
                case (
                    ast.BoolOp(values=parts)
                    | ast.Call(func=ast.Name(id="pick" | "deal"), args=parts)
                ):
                    waiting += parts
                case _:
                    sources.append(expression)
        return sources

    def _domain(self, source: ast.expr) -> Domain | None:
        """The values that an expression can have, or None if it may be anything, as `none` may."""
        match source:
            case ast.Constant(value=value):
                return TEXT if isinstance(value, str) else NUMBER
            case ast.Name(id=name) if is_constant(name):
                return None if name == "none" else FLAG
            case ast.Name(id=name) if name in TABLES["instruments"]:
                return self._vocabulary.domain("instruments", name)
            case ast.Name(id="firm"):
                return TEXT
            case ast.Attribute(attr=field):
                tables = [
                    table
                    for table in self._tables(source.value)
                    if field in (*TABLES[table], *SUMMARIES)
                ]
                domains = {self._vocabulary.domain(table, field) for table in tables}
                return domains.pop() if len(domains) == 1 and OTHER not in domains else None
            case ast.Call(func=ast.Name(id=name)):
                return _RESULT_DOMAINS.get(name, NUMBER)
            case ast.Compare() | ast.UnaryOp(op=ast.Not()):
                return FLAG
        return NUMBER

    def _find_tables(self, node: ast.expr) -> list[str]:
        """The tables from which an expression's rows may come."""
        tables = []
        waiting = list(self._sources(node))
        for _ in range(_MAX_SOURCES):
            if not waiting:
                break
            match waiting.pop(0):
                case ast.Call(func=ast.Name(id=name)) if name in TABLES:
                    tables.append(name)
                case ast.Attribute(attr="first", value=inner):
                    waiting += self._sources(inner)
        return list(dict.fromkeys(tables))


def _constant_conditions(conditions: list[ast.expr]) -> Iterator[str]:
    """Yield a fault for each bare value among conditions, as in `session == 'halt' or 'pause'`."""
    waiting = list(conditions)
    while waiting:
        match condition := waiting.pop():
            case ast.BoolOp(values=parts):
                waiting += parts
            case ast.UnaryOp(op=ast.Not(), operand=operand):
                waiting.append(operand)
            case ast.Constant() | ast.Name(id="true" | "false"):
                yield f"{_quoted(condition)} stands alone as a condition. Compare something with it"


def _expression_of(value: Formula | object) -> ast.expr:
    """An action's field as an expression. Text that mixes words and formulas may be anything."""
    formulas = formulas_in(value) if isinstance(value, str) else []
    if not formulas:
        return ast.Constant(value if isinstance(value, int) else str(value))
    is_one_formula = value == f"{{{formulas[0]}}}"
    return parse_formula(formulas[0]) if is_one_formula else ast.Name("none")


def _quoted(node: ast.expr) -> str:
    """The start of an expression, as its author wrote it."""
    try:
        return ast.unparse(node)[:60]
    except RecursionError:
        return "a long formula"
