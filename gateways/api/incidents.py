"""An incident, as its report tells it, and the handover, which lists what is still in force."""

from enum import StrEnum, auto

from engine.model.orders import Order
from engine.model.sessions import Session
from engine.model.times import Instant
from engine.model.trades.trade import Trade
from engine.model.value import Value
from gateways.api.alerts import Alert, Severity
from gateways.api.bars import Bar

# The most rows in each part of an incident. `Incident.left_out` counts the rest.
MAX_ENTRIES = 100
MAX_REVISIONS = 100
MAX_FIRMS = 20
MAX_INCIDENT_ALERTS = 15
MAX_NAMED_ORDERS = 30
MAX_IN_FORCE = 40
"""The most items of each subject in a handover."""


def is_notable(alert: Alert) -> bool:
    """Whether an alert is more than routine, or a controller has written about it."""
    return alert.severity is not Severity.LOW or any(note.text for note in alert.notes)


def alert_name(alert: Alert) -> str:
    """Returns "alert 12". An alert that was rebuilt from an older release's day has no ID."""
    return f"alert {alert.id}" if alert.id else "an alert"


class IncidentQuery(Value):
    """An instrument, or with no symbol the market, over a period of one market day.

    A missing end is that of the other end's day. With neither, the period is today so far.
    """

    symbol: str = ""
    since: Instant | None = None
    until: Instant | None = None


class EntryKind(StrEnum):
    SESSION = auto()
    BREAKER = auto()
    ALERT = auto()
    ACTION = auto()
    NOTICE = auto()


class TimelineEntry(Value):
    at: Instant
    kind: EntryKind
    text: str
    author: str = ""
    reason: str = ""


class SessionSpan(Value):
    """The time that an instrument spent in one session."""

    session: Session
    start: Instant
    end: Instant
    market_wide: bool
    """Whether the session began with a halt of the instrument's whole market in force."""


class RevisedTrade(Value):
    """A trade as it was made, and as its last cancellation or correction left it."""

    original: Trade
    revised: Trade
    at: Instant
    author: str = ""
    """The controller who revised the trade, or empty if its parties agreed to."""
    reason: str = ""


class NamedOrder(Value):
    """An order that an alert names or that tripped a breaker."""

    entered: Order
    latest: Order
    changed_at: Instant


class FirmActivity(Value):
    """A firm's trades of the period, as they were made. Sizes are in shares."""

    firm: str
    name: str
    trades: int
    bought: int
    sold: int
    turnover: int
    revised: int
    """How many of the firm's trades were cancelled or corrected."""
    alerts: int
    """How many alerts name the firm, other than routine ones."""


class IncidentSummary(Value):
    """The sentences that a regulator reads first."""

    happened: list[str]
    seen: list[str]
    done: list[str]


class Incident(Value):
    symbol: str
    """The instrument, or empty for the whole market."""
    name: str
    """The instrument's name or, for the market, that of the main index, which `bars` then shows."""
    since: Instant
    until: Instant
    as_of: Instant
    summary: IncidentSummary
    timeline: list[TimelineEntry]
    bars: list[Bar]
    """The one-minute bars, which include the trades that were later cancelled."""
    interruptions: list[SessionSpan]
    """An instrument's calls and halts or, for the market, the halts of a whole market."""
    revisions: list[RevisedTrade]
    firms: list[FirmActivity]
    alerts: list[Alert]
    """The gravest alerts first."""
    orders: list[NamedOrder]
    left_out: list[str]
    account: str = ""
    """The controller's account, from the latest report that overlaps this one."""
    author: str = ""
    """Who wrote `account`."""


class InForceKind(StrEnum):
    """The subjects of a handover, in the order in which it lists them."""

    HALT = auto()
    RESUMPTION = auto()
    SUSPENSION = auto()
    MEMBER_SUSPENSION = auto()
    REPORTING_HALT = auto()
    MOVED_SESSION = auto()
    LOGIN = auto()
    FEED_FAULT = auto()
    LIMIT = auto()
    MARKER = auto()
    ALERT = auto()


IN_FORCE_NOUNS = {
    InForceKind.HALT: "halt",
    InForceKind.RESUMPTION: "scheduled resumption",
    InForceKind.SUSPENSION: "suspension",
    InForceKind.MEMBER_SUSPENSION: "suspended member",
    InForceKind.REPORTING_HALT: "reporting halt",
    InForceKind.MOVED_SESSION: "moved session",
    InForceKind.LOGIN: "login restriction",
    InForceKind.FEED_FAULT: "feed fault",
    InForceKind.LIMIT: "changed limit",
    InForceKind.MARKER: "marker",
    InForceKind.ALERT: "open alert",
}


class InForce(Value):
    """One thing that is still in force. Who set it, when and why are empty where not known."""

    kind: InForceKind
    text: str
    at: Instant | None = None
    author: str = ""
    reason: str = ""


class HandoverNote(Value):
    at: Instant
    author: str
    text: str


class Handover(Value):
    as_of: Instant
    items: list[InForce]
    note: HandoverNote | None
    left_out: list[str]
