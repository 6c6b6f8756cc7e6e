"""An alert, which asks Market Operations to look at something."""

from enum import StrEnum, auto

from engine.model.times import Instant
from engine.model.value import Value

MAX_ALERTS = 1_000


class AlertKind(StrEnum):
    BREAKER = auto()
    EXTENSION = auto()
    MOVE = auto()
    ORDER = auto()
    REJECTS = auto()
    SELF_TRADE = auto()
    CONNECTION = auto()


class Alert(Value):
    """One alert. The fields after `text` say what it is about, so that a desk can show that."""

    number: int
    at: Instant
    kind: AlertKind
    text: str
    symbol: str = ""
    order: int = 0
    trade: int = 0
    firm: str = ""
    comp_id: str = ""
