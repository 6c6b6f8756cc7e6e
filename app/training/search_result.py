"""The result of a search in a formula, such as `orders(side='buy')`, and its summaries."""

import operator
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from gateways.api.why import Question

Row = Mapping[str, Any]
SUMMARIES = "count", "size", "filled", "average", "high", "low", "first", "ids"
ABOVE, BELOW, NOT = "_above", "_below", "_not"


def field_of(key: str) -> str:
    """The field that a search's keyword tests, such as `price` for `price_above`."""
    return key.removesuffix(ABOVE).removesuffix(BELOW).removesuffix(NOT)


@dataclass(frozen=True)
class SearchResult:
    rows: Sequence[Row]
    """The rows that were found, oldest first."""

    def __bool__(self) -> bool:
        return bool(self.rows)

    def where(self, **wanted: Any) -> "SearchResult":
        rows = self.rows
        for key, value in wanted.items():
            rows = _matching(rows, key, value)
        return SearchResult(rows)

    def get(self, name: str) -> Any:
        """The value of one of `SUMMARIES`, or else of a field of the last row."""
        rows = self.rows
        match name:
            case "count":
                return len(rows)
            case "size" | "filled":
                return sum(row.get(name, 0) for row in rows)
            case "average":
                shares = sum(row.get("filled", 0) for row in rows)
                return (
                    Fraction(sum(row.get("value", 0) for row in rows), shares) if shares else None
                )
            case "high" | "low":
                prices = [row["price"] for row in rows if row.get("price") is not None]
                return (max if name == "high" else min)(prices, default=None)
            case "first":
                return SearchResult(rows[:1])
            case "ids":
                return [row.get("id") for row in rows]
        return rows[-1].get(name) if rows else None


def why_of(found: object) -> Question | None:
    """The “Why?” question about the last row of a search, if it has one."""
    question: Question | None = found.get("why") if isinstance(found, SearchResult) else None
    return question


def _matching(rows: Sequence[Row], key: str, wanted: Any) -> list[Row]:
    field = field_of(key)
    if not key.endswith((ABOVE, BELOW)):
        negated = key.endswith(NOT)
        return [row for row in rows if (row[field] == wanted) != negated]
    beyond = operator.gt if key.endswith(ABOVE) else operator.lt
    if wanted is None:
        return []
    return [row for row in rows if (value := row[field]) is not None and beyond(value, wanted)]
