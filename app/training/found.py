"""The rows that a lesson's search finds."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

Row = dict[str, Any]
SUMMARIES = "count", "size", "filled", "average", "high", "low", "first", "ids"
ABOVE, BELOW, NOT = "_above", "_below", "_not"


def field_of(key: str) -> str:
    return key.removesuffix(ABOVE).removesuffix(BELOW).removesuffix(NOT)


@dataclass(frozen=True)
class Found:
    rows: Sequence[Row]
    """Oldest first."""

    def __bool__(self) -> bool:
        return bool(self.rows)

    def where(self, **wanted: Any) -> "Found":
        return Found([x for x in self.rows if all(_fits(x, *pair) for pair in wanted.items())])

    def get(self, name: str) -> Any:
        """One of `SUMMARIES`, or else a field of the last row."""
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
                return Found(rows[:1])
            case "ids":
                return [row.get("id") for row in rows]
        return rows[-1].get(name) if rows else None


def _fits(row: Row, key: str, wanted: Any) -> bool:
    value = row[field_of(key)]
    if key.endswith((ABOVE, BELOW)):
        if value is None or wanted is None:
            return False
        return bool(value > wanted if key.endswith(ABOVE) else value < wanted)
    return bool(value == wanted) != key.endswith(NOT)
