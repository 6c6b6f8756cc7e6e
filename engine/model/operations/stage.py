"""What an instructor can set or stir up. The engine puts each in order, and the crowd acts."""

from enum import StrEnum, auto

from engine.model.orders import Side
from engine.model.value import Value


class Temper(StrEnum):
    CALM = auto()
    NORMAL = auto()
    WILD = auto()


class PausePoint(StrEnum):
    NEVER = auto()
    BREAKER = auto()
    UNCROSSING = auto()


class Stage(Value):
    revealed: bool = False
    """Traders may see the depth of the visible book."""
    temper: Temper = Temper.NORMAL
    pause_at: PausePoint = PausePoint.NEVER
    """It is for the next one only."""


class CueKind(StrEnum):
    SHOCK = auto()
    NEWS = auto()
    DRAIN = auto()
    MISTYPE = auto()
    RUNAWAY = auto()
    STOP_RUNAWAY = auto()
    BREAKER = auto()
    EXTENSION = auto()


CUES = {
    CueKind.SHOCK: "Shock the price",
    CueKind.NEWS: "Break news",
    CueKind.DRAIN: "Drain liquidity",
    CueKind.MISTYPE: "Send a mistyped order",
    CueKind.RUNAWAY: "Start a runaway algorithm",
    CueKind.STOP_RUNAWAY: "Stop the runaway algorithm",
    CueKind.BREAKER: "Force a breaker",
    CueKind.EXTENSION: "Force an extension",
}


class Cue(Value):
    kind: CueKind
    symbol: str
    side: Side = Side.BUY
    """Buying pushes the price up."""
    percent: int = 5
    headline: str = ""
    firm: str = ""
    """Which of the crowd's misbehaves."""
