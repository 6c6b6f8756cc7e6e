"""Stores those of today's alerts that reopening a market would otherwise forget.

Reopening raises most alerts again from today's events. But a lost connection or a gateway's reject
is no event, and the steps in which the crowd only moved its orders are not read again.
"""

from collections import Counter, deque
from datetime import date
from operator import attrgetter

import msgspec
from msgspec.structs import replace

from engine.model.times import instant
from gateways.api.alerts import MAX_ALERTS, Alert, AlertKind
from gateways.port import Record
from gateways.views.surveillance import Surveillance

SPACE = "alerts"

_STORED_KINDS = frozenset({AlertKind.CONNECTION, AlertKind.REJECTS, AlertKind.ORDER})


def restore_alerts(surveillance: Surveillance, saved: dict[str, bytes], day: date) -> None:
    """Put today's stored alerts among those that its events have raised, and number them again.

    `day` is the market day, which lasts over a weekend.

    The stored alerts replace all others of their kinds. The crowd's like orders share one alert,
    so a reading that skips some steps raises it for another order.
    """
    stored = (msgspec.json.decode(data, type=Alert) for data in saved.values())
    todays = sorted((one for one in stored if one.at >= instant(day)), key=attrgetter("id"))
    raised = Counter(replace(alert, id=0) for alert in surveillance.alerts)
    stored_kinds = {alert.kind for alert in todays}
    others = (alert for alert in surveillance.alerts if alert.kind not in stored_kinds)
    wanted = Counter(replace(alert, id=0) for alert in (*todays, *others))
    if wanted != raised:
        alerts = sorted(wanted.elements(), key=attrgetter("at"))
        numbered = (replace(alert, id=number) for number, alert in enumerate(alerts, 1))
        surveillance.alerts = deque(numbered, MAX_ALERTS)
        surveillance.raised = len(alerts)


class AlertRecords:
    def __init__(self, surveillance: Surveillance, saved: dict[str, bytes]) -> None:
        self._surveillance = surveillance
        self._saved_to = surveillance.raised
        wanted = dict.fromkeys(saved) | {record.key: record.data for record in self.records()}
        self._unsaved = [
            Record(SPACE, key, data) for key, data in wanted.items() if data != saved.get(key)
        ]

    def take_unsaved(self) -> list[Record]:
        """Return the records that have changed since the last call, for the next commit."""
        unsaved, self._unsaved = self._unsaved, []
        if self._saved_to != self._surveillance.raised:
            unsaved += self.records(after=self._saved_to)
            self._saved_to = self._surveillance.raised
        return unsaved

    def records(self, after: int = 0) -> list[Record]:
        """Return the records of today's alerts. Keys are used again, so the space stays small."""
        return [
            Record(SPACE, str(alert.id % MAX_ALERTS), msgspec.json.encode(alert))
            for alert in self._surveillance.since(after)
            if alert.kind in _STORED_KINDS
        ]
