"""What an instructor can set or stir up. The engine puts each in order, and the crowd acts."""

from enum import StrEnum, auto

from engine.model.orders import Side
from engine.model.value import Value


class CrowdVolatility(StrEnum):
    CALM = auto()
    NORMAL = auto()
    WILD = auto()


class PausePoint(StrEnum):
    NEVER = auto()
    BREAKER = auto()
    UNCROSSING = auto()


class InstructorSettings(Value):
    revealed: bool = False
    """Traders may see the depth of the visible book."""
    volatility: CrowdVolatility = CrowdVolatility.NORMAL
    pause_at: PausePoint = PausePoint.NEVER
    """It is for the next one only."""


class ScenarioKind(StrEnum):
    SHOCK = auto()
    NEWS = auto()
    DRAIN = auto()
    MISTYPE = auto()
    RUNAWAY = auto()
    STOP_RUNAWAY = auto()
    BREAKER = auto()
    EXTENSION = auto()


SCENARIO_TITLES = {
    ScenarioKind.SHOCK: "Shock the price",
    ScenarioKind.NEWS: "Break news",
    ScenarioKind.DRAIN: "Drain liquidity",
    ScenarioKind.MISTYPE: "Send a mistyped order",
    ScenarioKind.RUNAWAY: "Start a runaway algorithm",
    ScenarioKind.STOP_RUNAWAY: "Stop the runaway algorithm",
    ScenarioKind.BREAKER: "Force a breaker",
    ScenarioKind.EXTENSION: "Force an extension",
}


class Scenario(Value):
    kind: ScenarioKind
    symbol: str
    side: Side = Side.BUY
    """Buying pushes the price up."""
    percent: int = 5
    headline: str = ""
    firm: str = ""
    """Which of the crowd's misbehaves."""
