"""An alert, which asks Market Operations to look at something, and its review."""

from collections.abc import Collection
from enum import StrEnum, auto

from engine.model.operations.alert_reviews import AlertStatus, Conclusion
from engine.model.prices import readable
from engine.model.times import Instant
from engine.model.value import Value

MAX_ALERTS = 1_000
"""The most alerts of one kind and severity that a market keeps at a time."""
MAX_LINKS = 200
"""The most orders, and the most trades, that one alert names."""
MAX_NOTES = 50
"""The most notes that one alert keeps. The audit trail has any earlier ones."""


class AlertKind(StrEnum):
    BREAKER = auto()
    EXTENSION = auto()
    MOVE = auto()
    ORDER = auto()
    REJECTS = auto()
    SELF_TRADE = auto()
    CONNECTION = auto()
    LAYERING = auto()
    MARKING_THE_CLOSE = auto()
    WASH_TRADING = auto()
    RAMPING = auto()
    RUNAWAY = auto()


KIND_TITLES = {
    AlertKind.BREAKER: "Breaker",
    AlertKind.EXTENSION: "Extension",
    AlertKind.MOVE: "Price move",
    AlertKind.ORDER: "Unusual order",
    AlertKind.REJECTS: "Rejects",
    AlertKind.SELF_TRADE: "Self-trade",
    AlertKind.CONNECTION: "Lost line",
    AlertKind.LAYERING: "Layering",
    AlertKind.MARKING_THE_CLOSE: "Marking the close",
    AlertKind.WASH_TRADING: "Wash trading",
    AlertKind.RAMPING: "Ramping",
    AlertKind.RUNAWAY: "Runaway",
}

PATTERN_KINDS = (
    AlertKind.LAYERING,
    AlertKind.MARKING_THE_CLOSE,
    AlertKind.WASH_TRADING,
    AlertKind.RAMPING,
    AlertKind.RUNAWAY,
)
"""The kinds that a detector raises for a pattern in one firm's orders and trades."""


class Severity(StrEnum):
    """How much an alert matters, with the most serious first. A low one is routine."""

    HIGH = auto()
    MEDIUM = auto()
    LOW = auto()


class EvidenceUnit(StrEnum):
    COUNT = auto()
    SHARES = auto()
    PERCENT = auto()
    SECONDS = auto()
    TIMES = auto()
    PRICE = auto()
    """A price in the engine's units."""


_UNIT_SUFFIXES = {
    EvidenceUnit.SHARES: " shares",
    EvidenceUnit.PERCENT: "%",
    EvidenceUnit.SECONDS: " s",
    EvidenceUnit.TIMES: " times",
}


class Evidence(Value):
    """One number behind an alert, such as "Cancelled unfilled", 96, PERCENT."""

    label: str
    value: int | float
    unit: EvidenceUnit = EvidenceUnit.COUNT
    threshold: int | float | None = None
    """The profile's threshold for this number, in the same unit, if it has one."""

    @property
    def value_text(self) -> str:
        return self._text(self.value)

    @property
    def threshold_text(self) -> str:
        return "" if self.threshold is None else self._text(self.threshold)

    def _text(self, number: float) -> str:
        if self.unit is EvidenceUnit.PRICE:
            return readable(int(number))
        return f"{number:,.2f}".rstrip("0").rstrip(".") + _UNIT_SUFFIXES.get(self.unit, "")


class AlertNote(Value):
    """One step of an alert's review: a change of status, a note, or both."""

    at: Instant
    author: str
    text: str
    status: AlertStatus | None = None
    conclusion: Conclusion | None = None


class Alert(Value):
    """One alert. The fields after `text` say what it is about, so that a desk can show that."""

    id: int
    """A number that the market never gives to another alert."""
    at: Instant
    kind: AlertKind
    text: str
    symbol: str = ""
    order: int = 0
    """The one order that the alert is about, if there is only one."""
    trade: int = 0
    firm: str = ""
    comp_id: str = ""
    severity: Severity = Severity.LOW
    since: Instant | None = None
    """When the pattern began. An alert about one moment has None."""
    until: Instant | None = None
    """When the pattern was last seen, if it went on after the alert was raised."""
    evidence: tuple[Evidence, ...] = ()
    orders: tuple[int, ...] = ()
    """The IDs of the orders behind the alert, oldest first."""
    trades: tuple[int, ...] = ()
    status: AlertStatus = AlertStatus.OPEN
    conclusion: Conclusion | None = None
    notes: tuple[AlertNote, ...] = ()

    @property
    def period(self) -> tuple[Instant, Instant]:
        """The first and last moments of what the alert is about."""
        return self.since or self.at, self.until or self.at


def subject_of(alerts: Collection[Alert]) -> str:
    """Names the kind, instrument and firm that some alerts share, as "Layering KRU ELAND"."""
    columns = zip(*((KIND_TITLES[x.kind], x.symbol, x.firm) for x in alerts), strict=True)
    return " ".join(column[0] for column in columns if column[0] and len(set(column)) == 1)
