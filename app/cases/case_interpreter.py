"""Works out a case's formulas, for the whole round or as one seat."""

from collections import ChainMap
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from fractions import Fraction
from typing import Any

from app.cases.case import Case
from app.cases.seats import RoundSeat
from app.crowd.seeded_random import SeededRandom
from app.training.budget import Budget
from app.training.columns import cents, seconds
from app.training.command_builder import Actor
from app.training.event_runner import Job
from app.training.formulas import value_text
from app.training.interpreter import Interpreter
from app.training.lesson import Formula, LessonError
from engine.model.listing import Listing
from engine.model.parent_defaults import arrival_price
from engine.model.prices import CENT, Price
from engine.model.times import DAY, SECOND, Instant, instant
from engine.state.state import State

ROUND_NAMES = "start", "end", "minutes", "speed", "traders"
"""The names that have their values before the market exists."""
MARKET_NAMES = "firm", "mid", "fair", "adv", "lot", "sign", "gross_position"
"""The names that a case's formulas have besides a lesson's, once the market exists."""


def fixed_names(case: Case, traders: int) -> dict[str, Any]:
    """Returns the values of `ROUND_NAMES`, and of the case's sizes and shocks."""
    market = case.market
    start, end = (seconds(instant(market.date, clock)) for clock in (market.start, market.end))
    values = start, end, case.minutes, case.speed, traders
    figures = {name: Fraction(str(figure)) for name, figure in (case.sizes | case.shocks).items()}
    return {"n": 1, **dict(zip(ROUND_NAMES, values, strict=True)), **figures}


def own_position(state: State, seat: RoundSeat, symbol: str) -> int:
    """Returns the shares that a seat holds, without those that it has traded for its clients."""
    held = state.positions.get((seat.member.firm, symbol))
    orders = (order for order in seat.orders if order.symbol == symbol)
    for_clients = sum(order.side.sign * state.parents[order.parent_id].filled for order in orders)
    return (held.size if held else 0) - for_clients


class CaseInterpreter(Interpreter):
    """Works out a case's formulas.

    A job's random numbers come from the seed, its seat and its place, so no stream is saved.
    """

    def __init__(self, case: Case, seed: int, shared_names: dict[str, Any]) -> None:
        rng = SeededRandom(seed, "case", 0)
        super().__init__(case.market.date, rng, Budget("case"), {"deal": self._deal})
        self.names = self._shared_names = shared_names
        self.seat: RoundSeat | None = None
        self.volumes: Mapping[str, int] = {}
        self.fair_price: Callable[[str, Instant], Price] = lambda symbol, at: 0
        self._seed = seed
        self._job = Job("numbers")
        self._deals = 0

    @contextmanager
    def working_as(self, seat: RoundSeat | None, job: Job) -> Iterator[None]:
        """Use a seat's names, firm and instrument, and a job's random numbers."""
        before = self.seat, self.names, self.actor, self.rng, self._job, self._deals
        state = self.market.state
        self.seat, self._job, self._deals = seat, job, 0
        if seat:
            self.names = ChainMap(seat.names, self._shared_names)
            self.actor = Actor(seat.member, job.symbol or seat.symbols[0])
        else:
            self.names = self._shared_names
            self.actor = Actor(state.first_member, job.symbol or next(iter(state.listings)))
        stream = f"{job.place} {seat.number if seat else ''}"
        self.rng = _RandomOnDemand(self._seed, stream, job.repeat)
        try:
            yield
        finally:
            self.seat, self.names, self.actor, self.rng, self._job, self._deals = before

    def look_at(self, place: str, symbol: str) -> None:
        """Bring the instrument that a text names into view, unless the text is empty."""
        if symbol and (symbol := self.text(f"{place}.symbol", symbol)):
            if symbol not in self.market.state.listings:
                raise LessonError(f"{place}.symbol", f"{symbol[:20]} is not one of the symbols")
            # To a seat with a copy of the first instrument, that instrument means the copy.
            if self.seat and symbol == next(iter(self.market.state.listings)):
                symbol = self.seat.symbols[0]
            self.actor = Actor(self.actor.member, symbol)

    @property
    def listing(self) -> Listing:
        return self.market.state.listings[self.actor.symbol]

    def assign(self, place: str, name: str, formula: Formula) -> None:
        value = self.value(place, formula)
        if not isinstance(value, int | Fraction | str | None):
            cause = f"{name} must be a number or text. Put .count or a field after a search"
            raise LessonError(place, cause)
        self.names[name] = value

    def number(self, place: str, formula: Formula, missing: int | None = None) -> Fraction:
        """Returns a formula's number. `missing` stands for a value that does not exist."""
        value = self.value(place, formula)
        value = missing if value is None else value
        if not isinstance(value, int | Fraction):
            raise LessonError(place, f"{formula!r} is {value_text(value)!r}, and not a number")
        if not -(10**15) < value < 10**15:
            raise LessonError(place, f"{formula!r} has more than 15 digits")
        return Fraction(value)

    def instant(self, place: str, formula: Formula) -> Instant:
        """Returns a time of the round's day."""
        at = int(self.number(place, formula) * SECOND)
        if not 0 <= at < DAY:
            raise LessonError(place, f"{formula!r} is not a time of day, in seconds since midnight")
        return instant(self._day) + at

    def price(self, place: str, formula: Formula) -> Price:
        """Returns a price on a tick of the instrument in view."""
        price = round(self.number(place, formula) * CENT)
        if price <= 0:
            raise LessonError(place, "a price must be above zero")
        return self.listing.ticks.nearest(price)

    def shares(self, place: str, formula: Formula) -> int:
        """Returns a size in whole lots of the instrument in view. It may be negative."""
        lot = self.listing.instrument.lot
        return round(self.number(place, formula) / lot) * lot

    def _lookup(self, name: str) -> Any:
        match name:
            case "firm":
                return self.actor.member.firm
            case "mid":
                return cents(arrival_price(self.listing))
            case "fair":
                return cents(self.fair_price(self.actor.symbol, self.market.now))
            case "adv":
                return self.volumes[self.actor.symbol]
            case "lot":
                return self.listing.instrument.lot
            case "position" if self.seat:
                return own_position(self.market.state, self.seat, self.actor.symbol)
            case "gross_position" if self.seat:
                state = self.market.state
                return sum(abs(own_position(state, self.seat, symbol)) for symbol in state.listings)
        return super()._lookup(name)

    def _deal(self, first: Any, *others: Any) -> Any:
        """Give the choices to a role's seats in turn, starting from one that the seed picks."""
        choices = first, *others
        self._deals += 1
        rng = SeededRandom(self._seed, f"deal {self._deals} {self._job.place}", self._job.repeat)
        turn = rng.between(0, len(others)) + (self.seat.number if self.seat else 0)
        return choices[turn % len(choices)]


class _RandomOnDemand(SeededRandom):
    """Seeds itself at the first draw. Most conditions draw nothing, and seeding is slow."""

    def __init__(self, seed: int, name: str, at: int) -> None:
        def first_draw() -> float:
            SeededRandom.__init__(self, seed, name, at)
            return self._draw()

        self._draw = first_draw
