"""How the desk words an alert, its status and its review."""

from collections.abc import Sequence

from engine.model.operations.alert_reviews import CONCLUSION_TITLES, AlertStatus
from engine.model.times import Instant, clock_text, date_of
from gateways.api.alerts import KIND_TITLES, PATTERN_KINDS, Alert, AlertNote, Severity

SEVERITY_CHIPS = {
    Severity.HIGH: ("▲ High", "down"),
    Severity.MEDIUM: ("Medium", "warning"),
    Severity.LOW: ("Low", "muted"),
}
_STATUS_VERBS = {
    None: "noted",
    AlertStatus.OPEN: "reopened it",
    AlertStatus.ACKNOWLEDGED: "acknowledged it",
    AlertStatus.CLOSED: "closed it",
}


def about(alert: Alert) -> str:
    return alert.symbol or ("Line" if alert.comp_id else "Firm" if alert.firm else "All")


def headline(alerts: Sequence[Alert]) -> str:
    """Name the kind of some like alerts, with their number and any login or firm they share."""
    names = {alert.comp_id or alert.firm for alert in alerts}
    title = KIND_TITLES[alerts[0].kind]
    if len(alerts) > 1:
        title += f" ({len(alerts):,})"
    return f"{title}: {name}" if len(names) == 1 and (name := names.pop()) else title


def full_text(alert: Alert) -> str:
    """Return the alert's sentence, after its kind if the kind is not plain from the sentence."""
    return f"{KIND_TITLES[alert.kind]}: {alert.text}" if alert.kind in PATTERN_KINDS else alert.text


def status_text(alert: Alert) -> str:
    return CONCLUSION_TITLES[alert.conclusion] if alert.conclusion else alert.status.capitalize()


def day_text(at: Instant) -> str:
    return f"{date_of(at).day} {date_of(at):%b}"


def time_text(at: Instant, now: Instant) -> str:
    """Return a time of day, after its date if that is not today."""
    return clock_text(at) if date_of(at) == date_of(now) else f"{day_text(at)} {clock_text(at)}"


def note_text(note: AlertNote, now: Instant) -> str:
    finding = f" ({CONCLUSION_TITLES[note.conclusion].lower()})" if note.conclusion else ""
    verb = _STATUS_VERBS[note.status]
    action = f"{note.author} {verb}" if note.author else verb.removesuffix(" it").capitalize()
    done = f"{time_text(note.at, now)}  {action}{finding}"
    return f"{done}: {note.text}" if note.text else f"{done}."
