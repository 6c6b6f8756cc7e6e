"""Works out the formulas and texts of a lesson or a case, with the file's names and market."""

import re
from collections.abc import Callable, Iterator, MutableMapping
from contextlib import contextmanager
from datetime import date, time
from functools import partial
from typing import Any

from app.crowd.seeded_random import SeededRandom
from app.training.budget import Budget
from app.training.columns import TABLES, seconds
from app.training.command_builder import Actor
from app.training.formulas import Evaluator, numeric, value_text
from app.training.lesson import Formula, LessonError
from app.training.search_result import SearchResult
from app.training.tables import MarketTables
from app.venue.market import Market
from engine.model.times import DAY, SECOND, clock_text, instant
from gateways.api.errors import UserError


class Interpreter:
    """A fault in a formula raises LessonError at the place that is given with it.

    Formulas can read the market once `attach` has been called.
    """

    def __init__(
        self,
        day: date,
        rng: SeededRandom,
        budget: Budget,
        functions: dict[str, Callable[..., Any]],
    ) -> None:
        """`functions` has what a formula can call in this kind of file only."""
        self.names: MutableMapping[str, Any] = {"n": 1}
        self.rng = rng
        self.budget = budget
        self.evaluator = Evaluator(self._lookup, self._functions() | functions, budget)
        self._day = day

    def attach(self, market: Market) -> None:
        """Let formulas read a market, as its first firm and with its first instrument in view."""
        self.market = market
        self.actor = Actor(market.state.first_member, next(iter(market.state.listings)))
        self.tables = MarketTables(
            lambda: market.state, lambda: market.history.surveillance.alerts, self.budget
        )

    def value(self, place: str, formula: Formula) -> Any:
        with errors_at(place):
            return self.evaluator.value(formula)

    def text(self, place: str, template: str) -> str:
        with errors_at(place):
            return self.evaluator.text(template)

    def assign(self, place: str, name: str, formula: Formula) -> None:
        self.names[name] = self.value(place, formula)

    def _lookup(self, name: str) -> Any:
        if name == "now":
            return seconds(self.market.now)
        if name in TABLES["instruments"]:
            return self.tables.of_instrument(self.actor.symbol, self.actor.member.firm, name)
        return self.names.get(name)

    def _functions(self) -> dict[str, Callable[..., Any]]:
        """The functions that any formula can call. `file_validator.FUNCTIONS` must name each."""

        def between(low: int, high: int, step: int) -> Any:
            return low + step * self.rng.between(0, (high - low) // step)

        def search(table: str, **wanted: Any) -> SearchResult:
            if not hasattr(self, "tables"):
                raise ValueError(f"{table}() cannot be used before the market exists")
            return self.tables.search(table, self.actor.member.firm, **wanted)

        return {
            "between": lambda low, high, step=1: numeric(between)(low, high, step),
            "pick": lambda first, *others: self.rng.pick((first, *others)),
            "clock": lambda text: seconds(instant(self._day, _time_of(text))),
            "time": numeric(lambda at: clock_text(int(at * SECOND) % DAY)),
            **{table: partial(search, table) for table in TABLES},
        }


def _time_of(text: object) -> time:
    try:
        return time.fromisoformat(re.sub(r"\A(?=[0-9]:)", "0", str(text)))
    except ValueError:
        raise ValueError(
            f"clock() needs a time such as '16:50', not {value_text(text)[:40]!r}"
        ) from None


@contextmanager
def errors_at(place: str) -> Iterator[None]:
    """Raise each ValueError or UserError again as a LessonError at this place."""
    try:
        yield
    except LessonError:
        raise
    except (ValueError, UserError) as error:
        raise LessonError(place, str(error).replace("`$.", "`").rstrip(".")) from error
