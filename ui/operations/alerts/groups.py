"""Folds alerts into the rows of the queue, and ranks those rows."""

from collections import defaultdict
from collections.abc import Container, Hashable, Iterable
from datetime import date
from typing import NamedTuple

from engine.model.operations.alert_reviews import AlertStatus
from engine.model.times import instant
from gateways.api.alerts import Alert, AlertKind, Severity

_SEVERITY_RANKS = {severity: rank for rank, severity in enumerate(Severity)}
_ID_LIMIT = 1 << 40


class QueueRow(NamedTuple):
    """One alert, or a group of like alerts."""

    key: Hashable
    alerts: tuple[Alert, ...]
    """The alerts, oldest first."""
    status: AlertStatus
    """A group is open while any of its alerts is."""
    rank: int
    """The row's place in the queue, which shows the lowest first."""
    unfolded: bool = False
    in_group: bool = False
    """Whether the row is one alert under its unfolded group."""

    @property
    def latest(self) -> Alert:
        return self.alerts[-1]

    @property
    def is_group(self) -> bool:
        return len(self.alerts) > 1


def single_rows(alerts: Iterable[Alert]) -> list[QueueRow]:
    return [_row(alert.id, [alert]) for alert in alerts]


def grouped_rows(
    alerts: Iterable[Alert], today: date, unfolded: Container[Hashable]
) -> list[QueueRow]:
    """Return a row for each group, and one for each alert of the groups whose keys are given."""
    midnight = instant(today)
    groups: defaultdict[Hashable, list[Alert]] = defaultdict(list)
    for alert in alerts:
        groups[_likeness(alert), alert.at < midnight].append(alert)
    rows = []
    for key, group in groups.items():
        head = _row(key, group)._replace(unfolded=len(group) > 1 and key in unfolded)
        rows.append(head)
        if head.unfolded:
            rows += (
                QueueRow(x.id, (x,), x.status, head.rank + _ID_LIMIT - x.id, in_group=True)
                for x in group
            )
    return rows


def _likeness(alert: Alert) -> Hashable:
    """Return what an alert shares with its repeats. The more serious, the more it must share."""
    if alert.severity is Severity.LOW or alert.kind is AlertKind.BREAKER:
        subject: tuple[str, ...] = ()
    elif alert.severity is Severity.MEDIUM:
        subject = alert.firm, alert.comp_id
    else:
        subject = alert.firm, alert.symbol
    return alert.status is AlertStatus.CLOSED, alert.severity, alert.kind, subject


def _row(key: Hashable, alerts: list[Alert]) -> QueueRow:
    """Make a row that ranks by being closed, then severity, then being acknowledged, then age."""
    latest = alerts[-1]
    is_open = any(alert.status is AlertStatus.OPEN for alert in alerts)
    status = AlertStatus.OPEN if is_open else latest.status
    band = (status is AlertStatus.CLOSED) * len(Severity) + _SEVERITY_RANKS[latest.severity]
    place = (2 * band + (not is_open) + 1) * _ID_LIMIT - latest.id
    # Each place leaves room after it for the rows of an unfolded group.
    return QueueRow(key, tuple(alerts), status, place * _ID_LIMIT)
