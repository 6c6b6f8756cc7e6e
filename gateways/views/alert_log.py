"""A market's alerts with their reviews: today's, and those carried over from earlier days."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from msgspec.structs import replace

from engine.model.events import AlertsReviewed
from engine.model.operations.alert_reviews import AlertStatus
from engine.model.times import Instant
from gateways.api.alerts import (
    MAX_ALERTS,
    MAX_LINKS,
    MAX_NOTES,
    Alert,
    AlertKind,
    AlertNote,
    Severity,
)

_Pattern = tuple[AlertKind, str, str, Instant | None]


class AlertLog:
    """Iterates over the alerts, oldest first.

    Each kind and severity has its own room, so a flood pushes out only alerts like its own.
    """

    def __init__(self) -> None:
        self.last_id = 0
        self.carried_to = 0
        """The last ID that was given before today."""
        self.changes: dict[int, Alert | None] = {}
        """Each alert that has changed, or None if it has left. The reader of these clears them."""
        self._alerts: dict[int, Alert] = {}
        self._like: defaultdict[tuple[AlertKind, Severity], dict[int, None]] = defaultdict(dict)
        self._patterns: dict[_Pattern, int] = {}

    def __iter__(self) -> Iterator[Alert]:
        return iter(self._alerts.values())

    def __len__(self) -> int:
        return len(self._alerts)

    def get(self, alert_id: int) -> Alert | None:
        return self._alerts.get(alert_id)

    def todays(self) -> list[Alert]:
        return [alert for alert in self if alert.id > self.carried_to]

    def carried(self) -> list[Alert]:
        return [alert for alert in self if alert.id <= self.carried_to]

    def restore(self, alerts: Iterable[Alert], last_id: int, carried_to: int) -> None:
        """Takes in stored alerts, oldest first, which keep their IDs."""
        self.last_id, self.carried_to = last_id, carried_to
        for alert in alerts:
            self.put(alert)
        self.changes.clear()

    def add(self, alert: Alert) -> int:
        """Gives an alert an ID, or updates the alert about the same pattern. Returns the ID."""
        alert = replace(alert, orders=alert.orders[:MAX_LINKS], trades=alert.trades[:MAX_LINKS])
        earlier = self.get(self._patterns.get(_pattern(alert), 0))
        if earlier and earlier.status is not AlertStatus.CLOSED:
            self.put(alert := _updated(earlier, alert))
        else:
            self.last_id += 1
            self.put(alert := replace(alert, id=self.last_id))
        return alert.id

    def put(self, alert: Alert) -> None:
        """Stores an alert that has its ID, in place of any earlier version."""
        if (old := self.get(alert.id)) and old.severity is not alert.severity:
            del self._like[old.kind, old.severity][old.id]
        like = self._like[alert.kind, alert.severity]
        if alert.id not in like and len(like) >= MAX_ALERTS:
            unreviewed = (number for number in like if not self._alerts[number].notes)
            self._remove(self._alerts[next(unreviewed, next(iter(like)))])
        like[alert.id] = None
        self._alerts[alert.id] = self.changes[alert.id] = alert
        if alert.since is not None and alert.id >= self._patterns.get(_pattern(alert), 0):
            self._patterns[_pattern(alert)] = alert.id

    def review(self, event: AlertsReviewed) -> None:
        note = AlertNote(event.at, event.author, event.note, event.status, event.conclusion)
        for alert in filter(None, map(self.get, event.ids)):
            status = event.status or alert.status
            is_closed = status is AlertStatus.CLOSED
            conclusion = (event.conclusion or alert.conclusion) if is_closed else None
            notes = (*alert.notes, note)[-MAX_NOTES:]
            self.put(replace(alert, status=status, conclusion=conclusion, notes=notes))

    def start_day(self) -> None:
        """Carries over the alerts that are not closed.

        One of high severity, or one that a controller has begun to review, stays until it is
        closed. Any other stays for one more day.
        """
        for alert in list(self):
            lasts = alert.severity is Severity.HIGH or alert.notes or alert.id > self.carried_to
            if alert.status is AlertStatus.CLOSED or not lasts:
                self._remove(alert)
        self.carried_to = self.last_id

    def _remove(self, alert: Alert) -> None:
        del self._alerts[alert.id], self._like[alert.kind, alert.severity][alert.id]
        if self._patterns.get(_pattern(alert)) == alert.id:
            del self._patterns[_pattern(alert)]
        self.changes[alert.id] = None


def _updated(earlier: Alert, latest: Alert) -> Alert:
    """Returns a pattern's latest alert, with the review, the links and any higher severity."""
    return replace(
        latest,
        id=earlier.id,
        at=earlier.at,
        until=latest.until or latest.at,
        status=earlier.status,
        notes=earlier.notes,
        severity=min(earlier.severity, latest.severity, key=list(Severity).index),
        orders=_joined(earlier.orders, latest.orders),
        trades=_joined(earlier.trades, latest.trades),
    )


def _joined(earlier: tuple[int, ...], latest: tuple[int, ...]) -> tuple[int, ...]:
    """Returns the latest links, after as many of the other earlier ones as there is room for."""
    known = set(latest)
    others = [number for number in earlier if number not in known]
    return (*others[: MAX_LINKS - len(latest)], *latest)


def _pattern(alert: Alert) -> _Pattern:
    return alert.kind, alert.firm, alert.symbol, alert.since
