"""The checks that a case must pass before it can be run, and the faults that only warn."""

import re
from collections.abc import Iterator
from fractions import Fraction
from functools import cache, partial
from pathlib import Path

from app.cases.case import Case, CaseEvent, CaseRole, OrderTask, TenderTask, Timed
from app.cases.case_interpreter import MARKET_NAMES, ROUND_NAMES
from app.cases.marking.measures import check_criterion
from app.cases.tasks import SIDES
from app.training.columns import seconds
from app.training.file_validator import FileValidator, raise_first
from app.training.formulas import formulas_in
from app.training.lesson import LessonError, Names
from app.training.lesson_market import definition_of
from app.training.lint import Linter
from app.training.spelling import unknown_name_message
from engine.model.times import instant
from gateways.api.clock import MAX_SPEED
from gateways.api.training import Role

_FORMULA_KEYS = (
    *("at", "when", "until", "move", "size", "limit", "ends", "price", "reserve", "seconds"),
    *("spread_bp", "done"),
)
_TEXT_KEYS = "symbol", "title", "headline", "text", "side", "instruction", "client"
_TRADERS_KEYS = "positions", "orders", "tenders", "quotes"
MIN_SPEED = Fraction(1, 10)


class CaseValidator(FileValidator):
    """`check` raises the first LessonError. A role's names are known only within that role."""

    def __init__(self, case: Case) -> None:
        super().__init__("case", ("deal",), (*ROUND_NAMES, *MARKET_NAMES))
        self._case = case
        self._tables_of_names: list[Names] = []

    def check(self) -> None:
        case = self._case
        self._check_times()
        self._names.update(ROUND_NAMES)
        for key in "sizes", "shocks":
            for name in getattr(case, key):
                if name in self._names - set(ROUND_NAMES):
                    raise LessonError(f"{key}.{name}", f"{name!r} is among the sizes already")
                self._define(f"{key}.{name}", name)
        self._check_numbers("numbers", case.numbers)
        self._check_closes(case.market)
        self._names.update(self._built_in_names)
        self._define_names_of(None)
        self._check_parts(None)
        self._check_keys("", case, ("ends_when",), ())
        shared = set(self._names)
        for index, role in enumerate(case.roles):
            self._names = set(shared)
            self._check_role(index, role)

    def warnings(self, folder: Path) -> Iterator[LessonError]:
        """Yield what can be run, but cannot mean what its author meant. Call `check` first."""
        case = self._case
        definition = cache(partial(definition_of, case.market, folder))
        actions = list(self.actions.values())
        linter = Linter(case.market.symbols, self._tables_of_names, actions, definition)
        yield from linter.warnings(self.formulas, self.actions)
        for role in None, *range(len(case.roles)):
            for place, part in case.timed_parts(role):
                if (at := _plain_time(part.at)) is not None and at >= self._end:
                    yield LessonError(f"{place}.at", "the round has ended by then")
                elif re.fullmatch("[0-9]+", str(part.at)) and int(str(part.at)) < self._start:
                    cause = f'a number counts from midnight, so write "start + {part.at}"'
                    yield LessonError(f"{place}.at", cause)

    @property
    def _start(self) -> Fraction:
        return seconds(instant(self._case.market.date, self._case.market.start))

    @property
    def _end(self) -> Fraction:
        return seconds(instant(self._case.market.date, self._case.market.end))

    def _check_times(self) -> None:
        market, speed = self._case.market, self._case.speed
        if market.end <= market.start:
            raise LessonError("market.end", "it must be after the start")
        if not MIN_SPEED <= speed <= MAX_SPEED:
            raise LessonError(
                "minutes",
                f"the clock would run at {float(speed):,.2f} times real time, and may run at "
                f"{float(MIN_SPEED)} to {MAX_SPEED:,} times",
            )

    def _check_numbers(self, place: str, numbers: Names) -> None:
        super()._check_numbers(place, numbers)
        self._tables_of_names.append(numbers)

    def _define_names_of(self, role: int | None) -> None:
        """Define the names that events and tasks set, since any other of them may read those."""
        for place, part in self._case.timed_parts(role):
            for name in part.numbers:
                self._define(f"{place}.numbers.{name}", name)
            for number, action in enumerate(getattr(part, "do", ()), 1):
                for name in action.set or ():
                    self._define(f"{place}.do[{number}].set", name)

    def _check_role(self, index: int, role: CaseRole) -> None:
        place = f"roles[{index + 1}]"
        self._check_numbers(f"{place}.numbers", role.numbers)
        self._check_text("briefing", self._case.briefing)
        self._check_text(f"{place}.briefing", role.briefing)
        for key in _TRADERS_KEYS if role.desk is not Role.TRADER else ():
            if getattr(role, key):
                raise LessonError(f"{place}.{key}[1]", "only a role at the trader desk can trade")
        self._define_names_of(index)
        self._check_parts(index)
        for number, limit in enumerate(role.limits, 1):
            self._check_keys(f"{place}.limits[{number}]", limit, ("value", "most"), ("title",))
            self._check_symbol(f"{place}.limits[{number}].symbol", limit.symbol)
        if not any(criterion.points for criterion in role.criteria):
            raise LessonError(f"{place}.criteria[1]", "some criterion must have points")
        for number, criterion in enumerate(role.criteria, 1):
            at = f"{place}.criteria[{number}]"
            check_criterion(at, criterion)
            texts = "measured", "advice"
            self._check_keys(at, criterion, ("formula", "best", "worst"), texts)
            for formula in (criterion.terms or {}).values():
                self._check_formula(f"{at}.terms", formula)

    def _check_parts(self, role: int | None) -> None:
        for place, part in self._case.timed_parts(role):
            keys = part.__struct_fields__
            self._check_numbers(f"{place}.numbers", part.numbers)
            formulas, texts = (
                [k for k in some if k in keys] for some in (_FORMULA_KEYS, _TEXT_KEYS)
            )
            self._check_keys(place, part, formulas, texts)
            self._check_symbol(f"{place}.symbol", part.symbol)
            self._check_part(place, part)

    def _check_part(self, place: str, part: Timed) -> None:
        side = getattr(part, "side", "buy")
        if not formulas_in(side) and side not in SIDES:
            cause = 'it must be "buy", "sell", or a formula in braces, such as "{way}"'
            raise LessonError(f"{place}.side", cause)
        if isinstance(part, TenderTask) and (part.price is None) == (part.reserve is None):
            raise LessonError(place, "give a price or a reserve, and not both")
        if isinstance(part, OrderTask) and part.at_close and part.ends is not None:
            raise LessonError(place, "give ends or at_close, not both")
        if isinstance(part, CaseEvent):
            faults = {
                "give it a headline, a move or something to do": not (
                    part.headline or part.do or part.numbers or part.move is not None
                ),
                "a text needs a headline": part.text and not part.headline,
                "sudden needs a move": part.sudden and part.move is None,
            }
            raise_first(place, faults)
            for number, action in enumerate(part.do, 1):
                self.actions[f"{place}.do[{number}]"] = action
                if action.answer is not None or action.use:
                    raise LessonError(
                        f"{place}.do[{number}]", "answer and use are for lessons only"
                    )
                self._check_action(f"{place}.do[{number}]", action)

    def _check_symbol(self, place: str, symbol: str) -> None:
        self._check_text(place, symbol)
        symbols = self._case.market.symbols
        if symbol and not formulas_in(symbol) and symbol not in symbols:
            raise LessonError(place, unknown_name_message("symbol", symbol, symbols))


def _plain_time(formula: object) -> Fraction | None:
    """Returns the seconds since midnight of a formula that is only a time of day, or else None."""
    if match := re.fullmatch(r"clock\('([0-9]+):([0-9]+)(?::([0-9]+))?'\)", str(formula)):
        return Fraction(3_600 * int(match[1]) + 60 * int(match[2]) + int(match[3] or 0))
    return None
