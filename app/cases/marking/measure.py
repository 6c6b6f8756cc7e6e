"""What a built-in measure is given, and what it returns."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple
from weakref import WeakKeyDictionary

from app.cases.marking.facts import RoundFacts
from app.cases.marking.scheme import Criterion
from app.cases.marking.tape import Execution, SortedTape
from app.cases.marking.valuation import impact_cost
from app.cases.seats import DealtOrder, RoundSeat
from app.crowd.day_plan import InstrumentPlan
from app.training.lesson import Formula, LessonError
from app.venue.market import Market
from engine.model.descriptions.sizes import size_text
from engine.model.reference.money import money_text
from engine.model.wording import count

_TAPES: WeakKeyDictionary[Market, dict[str, SortedTape]] = WeakKeyDictionary()
"""A cache of the sorted tapes, by market and symbol, which all of a round's seats share."""


class Reading(NamedTuple):
    figure: float | None
    """What was measured, or None if there is nothing to mark, which earns no points."""
    text: str
    """A sentence for the seat, with the figure."""
    share: float = 1.0
    """The part of the points that is on offer. Half an order can earn only half of them."""


class Marking:
    """One seat's round, as a measure sees it. Unless `final`, no hidden price may be used."""

    def __init__(self, round: RoundFacts, seat: RoundSeat, *, final: bool) -> None:
        self.round, self.seat, self.final = round, seat, final
        self.state, self.history = round.market.state, round.market.history
        self.firm = seat.member.firm
        self.now = max(min(round.market.now, round.ends_at), round.starts_at)
        self.place = ""
        self.criterion: Criterion | None = None
        """The criterion that is being marked, whose place in the file is `place`."""
        self._fills: dict[int, list[Execution]] = {}

    def number(self, key: str, formula: Formula) -> float | None:
        """Work out one of the criterion's formulas for this seat. Raises LessonError."""
        place = f"{self.place}.{key}"
        value = self.round.value(self.seat.name, formula, place)
        if value is not None and not isinstance(value, int | Fraction):
            raise LessonError(place, "it must give a number, or true or false")
        return None if value is None else float(value)

    def term(self, name: str, default: float = 0) -> float:
        terms = self.criterion and self.criterion.terms
        value = self.number(f"terms.{name}", terms[name]) if terms and name in terms else None
        return default if value is None else value

    def money(self, amount: float) -> str:
        return money_text(round(amount), self.state.profile)

    def size(self, shares: float, *, bare: bool = False) -> str:
        """Return a total over instruments. It is in lots only if they all have the same lot."""
        profile = self.state.profile
        first, *others = (listing.instrument for listing in self.state.listings.values())
        lot = first.lot if profile.units.lots else 1
        if profile.units.lots and any(other.lot != lot for other in others):
            return count(round(shares), "share")
        return size_text(profile, first, round(shares / lot) * lot, bare=bare)

    def tape(self, symbol: str) -> SortedTape:
        tapes = _TAPES.setdefault(self.round.market, {})
        if symbol not in tapes or not tapes[symbol].is_current(self.state):
            tapes[symbol] = SortedTape(self.state, symbol)
        return tapes[symbol]

    def plan(self, symbol: str) -> InstrumentPlan | None:
        crowd = self.round.market.crowd
        return crowd.plan_of(self.state, symbol) if crowd else None

    def fills_of(self, order: DealtOrder) -> list[Execution]:
        """Return the executions of a client order's children, oldest first."""
        if (number := order.parent_id) not in self._fills:
            events = self.history.costs.fills.get(number, ())
            trades = (self.state.today.trades[event.trade_id] for event in events)
            self._fills[number] = [Execution(trade, order.side) for trade in trades if trade.live]
        return self._fills[number]

    @cached_property
    def house(self) -> dict[str, list[Execution]]:
        """The seat's executions that are for no client order of the case's, by symbol.

        They count in whatever account they were booked, so that a loss cannot be put aside.
        """
        for_clients = {
            (fill.trade.id, fill.side)
            for order in self.seat.orders
            for fill in self.fills_of(order)
        }
        traded = (x for x in self.state.listings if (self.firm, x) in self.state.positions)
        return {
            symbol: [
                one
                for one in self.tape(symbol).executions[self.firm]
                if (one.trade.id, one.side) not in for_clients
            ]
            for symbol in traded
        }

    def gain_from_seats(self, symbol: str, executions: Iterable[Execution]) -> int:
        """Return what some executions gained by being with seats, and not with the crowd.

        For each counterparty, that is any gain against the crowd's price just before, and the
        impact that the net number of shares would have had.
        """
        tape, plan = self.tape(symbol), self.plan(symbol)
        if plan is None:
            return 0
        gains: defaultdict[str, int] = defaultdict(int)
        nets: defaultdict[str, int] = defaultdict(int)
        for one in executions:
            trade, other = one.trade, one.counterparty
            if other not in self.state.simulated and not tape.is_in_crowds_auction(trade):
                gains[other] += one.shares * (tape.price_before(trade.at) - trade.price)
                nets[other] += one.shares
        price = tape.price_before(self.now)
        return sum(
            max(gains[other], 0) + impact_cost(plan, net, price, self.round.scale(symbol))
            for other, net in nets.items()
        )


class Measure(NamedTuple):
    """A built-in measure. One with no `best` or `worst` needs the criterion to give them."""

    read: Callable[[Marking], Reading]
    best: float | None = None
    worst: float | None = None
    terms: tuple[str, ...] = ()
    """The terms that a criterion must give."""
    optional_terms: tuple[str, ...] = ()
    hidden: bool = False
    """Whether the measure would give the case away, and so waits for the round's end."""
