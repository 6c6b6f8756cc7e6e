"""The shape of a case file. Each field is a TOML key, which `docs/case-files.md` explains."""

import re
from collections.abc import Iterator
from datetime import time
from fractions import Fraction
from typing import Annotated

from msgspec import Meta, field

from app.cases.marking.scheme import Criteria, PenaltyPoints, Points
from app.training.lesson import (
    Formula,
    Key,
    LessonActions,
    MarketSetting,
    Names,
    Text,
    Word,
)
from engine.model.parents import Benchmark
from engine.model.reference.profile import Settings
from engine.model.times import SECOND, instant
from gateways.api.cases import CaseCard
from gateways.api.training import Role

Title = Annotated[str, Meta(min_length=1, max_length=80)]
Line = Annotated[str, Meta(max_length=200)]
Interval = Annotated[int, Meta(gt=0, le=86_400)]
Figures = Annotated[
    dict[
        Word,
        Annotated[int, Meta(ge=-(10**15), le=10**15)] | Annotated[float, Meta(ge=-1e15, le=1e15)],
    ],
    Meta(max_length=30),
]
"""Names with plain numbers, which the form that copies a case can change."""


class Timed(Settings, kw_only=True):
    """The base of what a case does at a time, on a condition, or else as the round starts."""

    at: Formula | None = None
    """A time of day in seconds. The file may have a TOML time instead."""
    when: Formula | None = None
    """A condition to wait for, from `at` onwards."""
    every: Interval | None = None
    until: Formula | None = None
    numbers: Names = field(default_factory=dict)
    """Names that are worked out afresh each time, before the other keys."""
    symbol: Line = ""


class CaseEvent(Timed, kw_only=True):
    """Public news, a move in the fair price, and actions as in a lesson."""

    title: Line = ""
    """What the instructor's timetable calls the event."""
    headline: Line = ""
    text: Text = ""
    move: Formula | None = None
    """The percentage by which the fair price changes."""
    sudden: bool = False
    """Whether the crowd rushes to the new price and trips a breaker, and does not drift to it."""
    do: LessonActions = ()


class OrderTask(Timed, kw_only=True):
    """A client order."""

    side: Line
    size: Formula
    limit: Formula | None = None
    ends: Formula | None = None
    benchmark: Benchmark = Benchmark.VWAP
    at_close: bool = False
    by_hand: bool = False
    """Whether the client forbids an algorithm."""
    instruction: Line = ""


class TenderTask(Timed, kw_only=True):
    """A block at the client's `price`, or one that the seat prices against a hidden `reserve`."""

    side: Line
    """The side that the seat would take."""
    size: Formula
    price: Formula | None = None
    reserve: Formula | None = None
    seconds: Formula = 30
    """How long the seat has to answer, on the wall clock."""
    client: Line = "A client"


class PositionTask(Timed, kw_only=True):
    """Shares that the seat is given, or is made short of if `size` is negative."""

    size: Formula
    price: Formula = "mid"


class NewsTask(Timed, kw_only=True):
    """News that only the seat gets."""

    text: Text


class QuoteTask(Timed, kw_only=True):
    """A duty to bid and offer `size` shares, no further apart than `spread_bp`."""

    size: Formula
    spread_bp: Formula
    ends: Formula | None = None
    in_calls: bool = False
    """Whether the duty applies in auction calls, instead of in continuous trading."""


class DutyTask(Timed, kw_only=True):
    """Something that the seat is asked to do, in words."""

    title: Title
    text: Text = ""
    done: Formula | None = None


class CaseLimit(Settings):
    """A seat is fined whenever `value` goes above `most`."""

    title: Title
    value: Formula
    most: Formula
    fine: Points = 5
    every: Interval | None = None
    """The seconds on the wall clock after which a breach that goes on is fined again."""
    symbol: Line = ""


TIMED_KEYS = "positions", "orders", "tenders", "news", "quotes", "duties", "events"
"""The keys of a role that hold `Timed` parts. Parts that are due together come in this order."""
_FEW = Meta(max_length=50)


class CaseRole(Settings):
    """What each seat of one kind is asked to do. Each draws its own `numbers`."""

    title: Title
    criteria: Criteria
    desk: Role = Role.TRADER
    briefing: Text = ""
    own_instrument: bool = False
    """Whether each seat of the role gets its own copy of the case's first instrument."""
    numbers: Names = field(default_factory=dict)
    positions: Annotated[tuple[PositionTask, ...], _FEW] = ()
    orders: Annotated[tuple[OrderTask, ...], _FEW] = ()
    tenders: Annotated[tuple[TenderTask, ...], _FEW] = ()
    news: Annotated[tuple[NewsTask, ...], _FEW] = ()
    quotes: Annotated[tuple[QuoteTask, ...], _FEW] = ()
    duties: Annotated[tuple[DutyTask, ...], _FEW] = ()
    events: Annotated[tuple[CaseEvent, ...], _FEW] = ()
    limits: Annotated[tuple[CaseLimit, ...], Meta(max_length=10)] = ()


class CaseMarket(MarketSetting, kw_only=True):
    """The market in which a case is set."""

    end: time
    halt_minutes: Annotated[int, Meta(gt=0, le=600)] | None = None
    """How long a market-wide halt lasts, in place of the profile's time."""
    volatility: Annotated[int, Meta(ge=0, le=2_000)] = 100
    """The size of the fair price's random walk, as a percentage of the usual."""
    one_way: bool = False
    """Whether the traders' tasks all push the price the same way."""
    alternatives: Annotated[tuple[Key, ...], Meta(max_length=100)] = ()
    """The symbols that a copy of the case may have in place of the first."""


class Case(Settings):
    title: Title
    briefing: Text
    minutes: Annotated[int, Meta(gt=0, le=240)]
    """How long a round lasts on the wall clock."""
    market: CaseMarket
    roles: Annotated[tuple[CaseRole, ...], Meta(min_length=1, max_length=8)]
    summary: Annotated[str, Meta(max_length=400)] = ""
    teaches: Annotated[tuple[Line, ...], Meta(max_length=6)] = ()
    teaching_note: Annotated[str, Meta(max_length=8_000)] = ""
    robots: bool = False
    pass_mark: Points = 50
    ends_when: Formula | None = None
    sizes: Figures = field(default_factory=dict)
    shocks: Figures = field(default_factory=dict)
    numbers: Names = field(default_factory=dict)
    events: Annotated[tuple[CaseEvent, ...], Meta(max_length=200)] = ()
    penalties: PenaltyPoints = PenaltyPoints()

    @property
    def speed(self) -> Fraction:
        """How many seconds of market time pass in one on the wall clock."""
        market = self.market
        length = instant(market.date, market.end) - instant(market.date, market.start)
        return Fraction(length, SECOND * 60 * self.minutes)

    @property
    def desks(self) -> tuple[Role, ...]:
        return tuple(dict.fromkeys(role.desk for role in self.roles))

    def card(self, name: str) -> CaseCard:
        """Return the case's card. The note's sizes, shocks and `{symbol}` are filled in."""
        known = {"symbol": self.market.symbols[0], **self.sizes, **self.shocks}
        note = re.sub(r"\{(\w+)\}", lambda x: str(known.get(x[1], x[0])), self.teaching_note)
        about = self.minutes, self.summary, self.teaches, note
        return CaseCard(name, self.title, self.desks, *about, robots=self.robots)

    def timed_parts(self, role: int | None) -> Iterator[tuple[str, Timed]]:
        """Yield the events and tasks of a role, or with None the case's own, with their places."""
        if role is None:
            yield from ((f"events[{number}]", one) for number, one in enumerate(self.events, 1))
            return
        for key in TIMED_KEYS:
            for number, part in enumerate(getattr(self.roles[role], key), 1):
                yield f"roles[{role + 1}].{key}[{number}]", part
