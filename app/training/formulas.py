"""Evaluates a lesson's formulas, which can read its market but change nothing.

A formula is a small subset of Python's expressions. Numbers are exact fractions. A value that does
not exist is None: arithmetic with None gives None, and `<` or `>` with None is false.
"""

import ast
import operator
import re
from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache
from math import isfinite
from typing import Any

from simpleeval import InvalidExpression, SimpleEval

from app.training.budget import Budget
from app.training.lesson import MAX_FORMULA
from app.training.search_result import SUMMARIES, SearchResult
from engine.model.prices import CENT, price_text, readable

MAX_WHOLE_DIGITS, MAX_FRACTION_DIGITS = 30, 4_000
_LARGEST, _LARGEST_DENOMINATOR = 10**MAX_WHOLE_DIGITS, 10**MAX_FRACTION_DIGITS
_BITS_PER_UNIT_OF_WORK = 16
_BRACES = re.compile(r"\{([^{}]*)\}")
_SYNTAX = (
    *(ast.Expression, ast.Constant, ast.Name, ast.Load, ast.Attribute, ast.Call, ast.keyword),
    *(ast.BinOp, ast.UnaryOp, ast.BoolOp, ast.Compare, ast.IfExp, ast.And, ast.Or),
)
_CONSTANTS = {"true": True, "false": False, "none": None}


class FormulaError(ValueError):
    pass


def numeric(apply: Callable[..., Any], missing: Any = None) -> Callable[..., Any]:
    """Wrap a function to take only numbers of bounded size, and to give `missing` for None."""

    def checked(*values: Any) -> Any:
        if None in values:
            return missing
        for value in values:
            if not isinstance(value, int | Fraction):
                raise FormulaError("arithmetic and ordering need numbers")
            if abs(value) >= _LARGEST:
                raise FormulaError(f"a number may have {MAX_WHOLE_DIGITS} digits at most")
            if value.denominator >= _LARGEST_DENOMINATOR:
                raise FormulaError(
                    f"an exact fraction has grown past {MAX_FRACTION_DIGITS:,} digits. "
                    "Round it each time, as in round(x, 0.001)"
                )
        return apply(*values)

    return checked


_OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: numeric(operator.add),
    ast.Sub: numeric(operator.sub),
    ast.Mult: numeric(operator.mul),
    ast.Div: numeric(lambda a, b: Fraction(a) / b if b else None),
    ast.USub: numeric(operator.neg),
    ast.Lt: numeric(operator.lt, False),
    ast.LtE: numeric(operator.le, False),
    ast.Gt: numeric(operator.gt, False),
    ast.GtE: numeric(operator.ge, False),
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
    ast.Not: operator.not_,
}
ARITHMETIC = {
    "min": numeric(min),
    "max": numeric(max),
    "abs": numeric(abs),
    "round": numeric(lambda value, step=1: (2 * value + step) // (2 * step) * step),
}


@lru_cache(maxsize=4_096)
def parse_formula(formula: str) -> ast.expr:
    """Parse a formula. Raises FormulaError if it is too long, or has syntax that is not allowed."""
    if len(formula) > MAX_FORMULA:
        raise FormulaError(f"a formula may have {MAX_FORMULA} characters at most")
    try:
        tree = ast.parse(" ".join(formula.split()), mode="eval")
    except (SyntaxError, ValueError, RecursionError, MemoryError) as error:
        raise FormulaError(f"{formula.strip()[:60]!r} cannot be read as a formula") from error
    for node in ast.walk(tree):
        if isinstance(node, ast.Set):
            raise FormulaError(f"{formula.strip()[:60]!r} has braces, which only a text needs")
        is_indirect_call = isinstance(node, ast.Call) and not isinstance(node.func, ast.Name)
        if is_indirect_call or not (isinstance(node, _SYNTAX) or type(node) in _OPERATORS):
            raise FormulaError(
                f"{formula.strip()[:60]!r} has more than + - * /, comparisons, and, or, not and if"
            )
    return tree.body


def formulas_in(text: str) -> list[str]:
    """The formulas that a text has in braces."""
    return _BRACES.findall(text)


class Evaluator(SimpleEval):  # type: ignore[misc]
    """Evaluates formulas and fills in texts, and charges the work to a budget.

    `lookup` gives the value of a name, and `functions` has what can be called besides `ARITHMETIC`.
    """

    def __init__(
        self,
        lookup: Callable[[str], Any],
        functions: dict[str, Callable[..., Any]],
        budget: Budget | None = None,
    ) -> None:
        super().__init__(dict(_OPERATORS), functions | ARITHMETIC)
        self.budget = budget or Budget()
        self.nodes[ast.Name] = lambda node: (
            _CONSTANTS[node.id] if node.id in _CONSTANTS else lookup(node.id)
        )
        self.nodes[ast.Constant] = self._constant
        self.nodes[ast.Attribute] = self._field

    def value(self, formula: str | float) -> Any:
        self.budget.spend_work(len(str(formula)))
        try:
            return self.eval(str(formula), parse_formula(str(formula)))
        except (InvalidExpression, TypeError, ArithmeticError, RecursionError) as error:
            raise FormulaError(f"{str(formula)[:60]!r} cannot be worked out: {error}") from error

    def text(self, template: str) -> str:
        """Fill in the formulas in braces.

        Lines are joined, and an empty line starts a paragraph.
        """
        filled = _BRACES.sub(self._fill, template)
        self.budget.spend_work(len(template))
        return "\n\n".join(" ".join(part.split()) for part in filled.strip().split("\n\n"))

    def field_value(self, given: Any) -> Any:
        """Fill in a field of a control API action.

        Text that is just one formula in braces gives that formula's value, which need not be text.
        """
        if isinstance(given, list):
            return [self.field_value(item) for item in given]
        if not isinstance(given, str):
            return given
        if not (whole := _BRACES.fullmatch(given)):
            return self.text(given)
        value = self.value(whole[1])
        if isinstance(value, Fraction):
            return int(value) if value.denominator == 1 else price_text(round(value * CENT))
        return value

    def _eval(self, node: ast.AST) -> Any:
        """Evaluate a node. A fraction uses more of the work budget the longer its denominator."""
        value = super()._eval(node)
        if isinstance(value, Fraction):
            self.budget.spend_work(value.denominator.bit_length() // _BITS_PER_UNIT_OF_WORK)
        return value

    def _fill(self, braces: re.Match[str]) -> str:
        text = value_text(self.value(braces[1]))
        self.budget.spend_work(len(text))
        return text

    def _constant(self, node: ast.Constant) -> Any:
        if isinstance(node.value, float) and isfinite(node.value):
            return Fraction(str(node.value))
        if not isinstance(node.value, int | str):
            raise FormulaError(f"{node.value!r} is no number or text")
        return node.value

    def _field(self, node: ast.Attribute) -> Any:
        result = self._eval(node.value)
        if not isinstance(result, SearchResult):
            raise FormulaError(f".{node.attr} must follow a search, such as orders()")
        self.budget.spend_work(len(result.rows) if node.attr in SUMMARIES else 0)
        return result.get(node.attr)


def is_constant(name: str) -> bool:
    return name in _CONSTANTS


def value_text(value: Any) -> str:
    """A value as the learner is shown it. A search is shown as its number of rows."""
    if isinstance(value, SearchResult):
        return value_text(value.get("count"))
    if isinstance(value, int | Fraction) and not isinstance(value, bool):
        return readable(round(value * CENT))
    return "–" if value is None else str(value)
