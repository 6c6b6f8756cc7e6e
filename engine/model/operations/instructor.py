"""The instructor's settings, and the scenarios that an instructor can start.

The engine only checks and records these. The crowd of simulated firms acts on the events.
"""

from enum import StrEnum, auto

from engine.model.orders import Side
from engine.model.sessions import Session
from engine.model.value import Value


class CrowdVolatility(StrEnum):
    CALM = auto()
    NORMAL = auto()
    WILD = auto()


class PausePoint(StrEnum):
    """The kind of event at which the market clock is to pause."""

    NEVER = auto()
    BREAKER = auto()
    UNCROSSING = auto()


class InstructorSettings(Value):
    revealed: bool = False
    """Whether traders may see the depth of the visible book."""
    volatility: CrowdVolatility = CrowdVolatility.NORMAL
    pause_at: PausePoint = PausePoint.NEVER
    """The clock pauses at the next such event only. This setting then returns to `NEVER`."""


class ScenarioKind(StrEnum):
    SHOCK = auto()
    NEWS = auto()
    DRAIN = auto()
    MISTYPE = auto()
    RUNAWAY = auto()
    STOP_RUNAWAY = auto()
    BREAKER = auto()
    EXTENSION = auto()
    ABUSE = auto()


class AbusePattern(StrEnum):
    LAYERING = auto()
    MARKING_THE_CLOSE = auto()
    WASH_TRADING = auto()
    RAMPING = auto()
    RUNAWAY = auto()

    @property
    def words(self) -> str:
        return "a runaway" if self is AbusePattern.RUNAWAY else self.replace("_", " ")


SCENARIO_TITLES = {
    ScenarioKind.SHOCK: "Shock the price",
    ScenarioKind.NEWS: "Break news",
    ScenarioKind.DRAIN: "Drain liquidity",
    ScenarioKind.MISTYPE: "Send a mistyped order",
    ScenarioKind.RUNAWAY: "Start a runaway algorithm",
    ScenarioKind.STOP_RUNAWAY: "Stop the runaway algorithm",
    ScenarioKind.BREAKER: "Force a breaker",
    ScenarioKind.EXTENSION: "Force an extension",
    ScenarioKind.ABUSE: "Stage abuse",
}


class Scenario(Value):
    """An incident that the crowd is to act out in one instrument."""

    kind: ScenarioKind
    symbol: str
    side: Side = Side.BUY
    """The direction of the move: `BUY` pushes the price up, and `SELL` pushes it down."""
    percent: int = 5
    headline: str = ""
    firm: str = ""
    """The simulated firm that is to misbehave, or empty to let the crowd choose one."""
    pattern: AbusePattern | None = None
    """The abuse to stage. The seed then chooses its side."""

    def wait_in(self, session: Session) -> str:
        """Says what an abuse that is staged in this session waits for, or "" if it begins now."""
        if self.pattern is AbusePattern.MARKING_THE_CLOSE:
            return "it waits for the last minute before the close"
        if self.pattern in (None, AbusePattern.RUNAWAY) or session is Session.CONTINUOUS:
            return ""
        return "it waits for continuous trading"
