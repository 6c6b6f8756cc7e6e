"""The shape of a lesson file. Each field is a TOML key, which `docs/lesson-files.md` explains."""

import datetime
from datetime import time
from typing import Annotated, Any

from msgspec import Meta, field

from engine.model.operations.alert_reviews import AlertStatus, Conclusion
from engine.model.orders import Peg, Side, TimeInForce
from engine.model.parents import Algo
from engine.model.reference.profile import Settings
from engine.model.trades.trade import TradeType
from gateways.api.clock import MAX_SPEED
from gateways.api.errors import UserError
from gateways.api.training import PointerTarget, Role, Tool, TourDesk, TourWindow

MAX_FORMULA = 600
Formula = (
    Annotated[str, Meta(max_length=MAX_FORMULA)]
    | Annotated[int, Meta(ge=-(2**63), le=2**63 - 1, description="a whole number")]
    | Annotated[float, Meta(ge=-1e30, le=1e30, description="a decimal of up to 30 digits")]
)
Text = Annotated[str, Meta(max_length=4_000)]
"""Text that may hold formulas in braces."""
_WORD = "a name of up to 30 letters, digits and underscores that starts with a letter"
Word = Annotated[str, Meta(pattern=r"\A[A-Za-z][A-Za-z0-9_]{0,29}\Z", description=_WORD)]
Key = Annotated[str, Meta(max_length=100)]
"""A symbol, or the name of an action's field."""
Names = Annotated[dict[Word, Formula], Meta(max_length=1_000)]
"""Names of the author's own, each with its formula."""
Seconds = Annotated[int, Meta(ge=0, le=86_400)]
Slowdown = Annotated[int, Meta(ge=1, le=100)]
FORMULA_VERBS = (
    *("buy", "sell", "trade", "cross", "report", "accept", "amend", "cancel", "answer", "alert"),
)
VERBS = *FORMULA_VERBS, "set", "use"
YOU = "you"
"""The name by which an action's `by` or `to` means the learner's firm."""


class LessonAction(Settings):
    """An action of the script or the learner, with exactly one of `VERBS` or an `operation`."""

    buy: Formula | None = None
    sell: Formula | None = None
    trade: Formula | None = None
    cross: Formula | None = None
    report: Formula | None = None
    accept: Formula | None = None
    amend: Formula | None = None
    cancel: Formula | None = None
    answer: Formula | None = None
    set: Names | None = None
    operation: Annotated[dict[Key, Any], Meta(max_length=100)] | None = None
    """The fields of a control API action. The file has them inline, beside `action`."""
    at: Formula | None = None
    size: Formula | None = None
    stop: Formula | None = None
    mes: Formula | None = None
    expires: Formula | None = None
    peg: Peg | None = None
    tif: TimeInForce = TimeInForce.DAY
    ehl: bool = False
    eod: bool = False
    type: TradeType = TradeType.BLOCK
    side: Side = Side.BUY
    to: Text = ""
    by: Text = ""
    symbol: Text = ""
    times: Annotated[int, Meta(gt=0, le=200)] = 1
    after: Seconds = 0
    alert: Formula | None = None
    status: AlertStatus | None = None
    conclusion: Conclusion | None = None
    note: Text = ""
    use: Tool | None = None
    algo: Algo | None = None


LessonActions = Annotated[tuple[LessonAction, ...], Meta(max_length=200)]


class LessonEvent(Settings):
    """Actions that the script takes at a time, on a condition, or before the lesson starts."""

    do: LessonActions
    at: time | None = None
    when: Formula | None = None
    every: Annotated[int, Meta(gt=0, le=86_400)] | None = None
    until: Formula | None = None


class LessonStep(Settings):
    """What the coach says in one step, and what ends the step."""

    text: Text
    id: Word | None = None
    hint: Text = ""
    point: PointerTarget = ""
    do: LessonActions = ()
    until: Formula | None = None
    otherwise: Text = ""
    speed: Annotated[int, Meta(ge=0, le=MAX_SPEED)] = 0
    to: time | None = None
    seconds: Seconds | None = None
    answer: Formula | None = None
    choices: Annotated[tuple[Text, ...], Meta(max_length=6)] = ()
    explain: Text = ""
    solve: LessonActions = ()
    desk: TourDesk | None = None
    show: Text = ""
    hold: Annotated[int, Meta(ge=0, le=60)] = 0
    when: Formula | None = None
    within: Formula | None = None
    table: bool | None = None
    chapter: Annotated[str, Meta(max_length=60)] = ""
    notes: Text = ""
    start: time | None = None
    open: TourWindow | None = None
    why: Formula | None = None
    crowd_slowdown: Slowdown = 1

    @property
    def timed(self) -> bool:
        return self.to is not None or self.seconds is not None


class Objective(Settings):
    """A condition that is tested when the lesson ends, and the points that it earns."""

    title: Text
    met: Formula
    points: Annotated[int, Meta(gt=0, le=100)] = 1
    advice: Text = ""
    why: Formula | None = None
    reaction: Formula | None = None
    due: Word | None = None


class Mistake(Settings):
    """A typical wrong move in one step. `sandown lesson check` proves that it fails the lesson."""

    title: Text
    step: Word
    do: LessonActions


class MarketSetting(Settings):
    """What a lesson or a case says of the market in which it is set."""

    symbols: Annotated[tuple[Key, ...], Meta(min_length=1, max_length=100)]
    start: time
    profile: Annotated[str, Meta(max_length=1_000)] = "jse"
    date: datetime.date = datetime.date(2026, 3, 2)
    closes: Annotated[dict[Key, Formula], Meta(max_length=100)] = field(default_factory=dict)
    depth: bool = False
    market_breaker: bool = False


class LessonMarket(MarketSetting):
    history: bool = False
    crowd: bool = False
    warm_up: Annotated[int, Meta(ge=0, le=600)] | None = None
    crowd_slowdown: Slowdown | None = None


class Lesson(Settings):
    title: Annotated[str, Meta(min_length=1, max_length=80)]
    briefing: Text
    market: LessonMarket
    steps: Annotated[tuple[LessonStep, ...], Meta(min_length=1, max_length=100)]
    summary: Annotated[str, Meta(max_length=400)] = ""
    desk: Role = Role.TRADER
    minutes: Annotated[int, Meta(gt=0, le=600)] = 3
    numbers: Names = field(default_factory=dict)
    events: Annotated[tuple[LessonEvent, ...], Meta(max_length=200)] = ()
    objectives: Annotated[tuple[Objective, ...], Meta(max_length=30)] = ()
    mistakes: Annotated[tuple[Mistake, ...], Meta(max_length=30)] = ()
    teaches: Annotated[tuple[Annotated[str, Meta(max_length=200)], ...], Meta(max_length=6)] = ()
    seed: Annotated[int, Meta(ge=0, le=999_999)] = 11


class LessonError(UserError):
    """A fault in a lesson. `place` is a path of keys, such as `steps[2].until`, counting from 1."""

    def __init__(self, place: str, cause: str) -> None:
        super().__init__(f"{place}: {cause}")
        self.place, self.cause = place, cause
