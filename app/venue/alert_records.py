"""Stores a market's alerts, in the same commit as the steps that raised or reviewed them.

Alerts are stored, and never raised again from the journal. A lost connection is no event, and
reopening does not read most of the steps in which the crowd only moved its orders. Each rewind
point holds the alerts of its minute.
"""

from collections.abc import Iterable
from contextlib import suppress
from datetime import date
from operator import attrgetter

import msgspec
from msgspec.structs import replace

from app.store.journal import Journal
from app.store.summaries import read_summaries
from app.store.writes import DaySummary
from engine.model.events import DayStarted, Event
from engine.model.times import instant
from engine.model.value import Value
from engine.state.state import State
from gateways.api.alerts import Alert
from gateways.api.errors import UserError
from gateways.port import Record
from gateways.views.alert_checks import AlertChecks
from gateways.views.alert_log import AlertLog
from gateways.views.earlier_days import (
    ALERTS,
    CARRIED_ALERTS,
    graded,
    pack_alerts,
    unpack_alerts,
)
from gateways.views.surveillance import Surveillance

SPACE = "alerts"
"""Holds each alert under its ID, and their `_Numbering`. A rewind restores this space."""
_LAST_ID_SPACE = "last-alert"
"""Holds the `_Numbering` again, where no rewind restores it, so that no ID is given twice."""
_NUMBERING = "numbering"

RECENT_STEPS = 20_000
"""How many of today's latest steps the detectors see again after a restart or a rewind."""


class _Numbering(Value):
    last_id: int
    carried_to: int


def stored_alerts(journal: Journal) -> list[Alert] | None:
    """Return today's and the carried alerts, or None if an older release wrote the journal last."""
    saved = journal.read_records(SPACE)
    return _decoded(saved) if _NUMBERING in saved else None


class AlertRecords:
    """Runs a market's surveillance on each step before it commits, and stores the alerts."""

    def __init__(self, journal: Journal, state: State) -> None:
        self.surveillance = Surveillance(journal.market_config.definition)
        self._log = self.surveillance.alerts
        self._day = state.day if journal.last_seq else None
        self._encoded: dict[int, tuple[Alert, Record]] = {}
        """A cache of the alerts' encoded records, by ID. Every rewind point stores them all."""
        self._saved_numbering: _Numbering | None = None
        self._upgrade: list[Record] = []
        """The deletions of an older release's records, until they have been committed."""
        self._restore(journal, state)
        first = max(journal.day_from, journal.last_seq - RECENT_STEPS + 1)
        self.surveillance.resume(journal.events(first), state)

    def watch(self, seq: int, events: list[Event]) -> list[DaySummary]:
        """Examine the events of step `seq`, and return the summaries of any day that they end."""
        summaries = []
        apply = self.surveillance.apply
        for event in events:
            if type(event) is DayStarted:
                if self._day:
                    summaries += self._summaries(seq, self._day)
                self._day = event.day
            apply(event)
        return summaries

    def unsaved(self) -> list[Record]:
        """Return the records that have changed since `take_saved`, for the next commit."""
        if not self._log.changes and self._saved_numbering == self._numbering:
            return []
        changed = [
            self._record(alert) if alert else Record(SPACE, str(number), None)
            for number, alert in self._log.changes.items()
        ]
        return [*self._upgrade, *changed, *map(self._numbering_record, (SPACE, _LAST_ID_SPACE))]

    def take_saved(self) -> dict[int, Alert | None]:
        """Note that the `unsaved` records have been committed, and return what they changed."""
        changes, self._log.changes = self._log.changes, {}
        for number, alert in changes.items():
            if alert is None:
                self._encoded.pop(number, None)
        self._saved_numbering = self._numbering
        self._upgrade = []
        return changes

    def records(self) -> list[Record]:
        """Return every record that a rewind point needs."""
        return [*map(self._record, self._log), self._numbering_record(SPACE)]

    @property
    def _numbering(self) -> _Numbering:
        return _Numbering(self._log.last_id, self._log.carried_to)

    def _numbering_record(self, space: str) -> Record:
        return Record(space, _NUMBERING, msgspec.json.encode(self._numbering))

    def _record(self, alert: Alert) -> Record:
        made = self._encoded.get(alert.id)
        if made is None or made[0] is not alert:
            record = Record(SPACE, str(alert.id), msgspec.json.encode(alert))
            made = self._encoded[alert.id] = alert, record
        return made[1]

    def _summaries(self, seq: int, day: date) -> list[DaySummary]:
        summaries = [DaySummary(seq, day, ALERTS, "", pack_alerts(self._log.todays()))]
        if reviewed := [alert for alert in self._log.carried() if alert.notes]:
            summaries.append(DaySummary(seq, day, CARRIED_ALERTS, "", pack_alerts(reviewed)))
        return summaries

    def _restore(self, journal: Journal, state: State) -> None:
        saved = journal.read_records(SPACE)
        if _NUMBERING in saved:
            numbering = msgspec.json.decode(saved[_NUMBERING], type=_Numbering)
            self._log.restore(_decoded(saved), numbering.last_id, numbering.carried_to)
            self._saved_numbering = numbering
        else:
            last_id = _last_summarised_id(journal)
            self._log.restore([], last_id, last_id)
            for alert in _alerts_of_older_release(journal, _decoded(saved), state.day):
                self._log.add(alert)
            reused = set(map(str, self._log.changes))
            self._upgrade = [Record(SPACE, key, None) for key in saved.keys() - reused]
        for data in journal.read_records(_LAST_ID_SPACE).values():
            furthest = msgspec.json.decode(data, type=_Numbering)
            self._log.last_id = max(self._log.last_id, furthest.last_id)


def _decoded(saved: dict[str, bytes]) -> list[Alert]:
    found = (data for key, data in saved.items() if key != _NUMBERING)
    return sorted((msgspec.json.decode(data, type=Alert) for data in found), key=attrgetter("id"))


def _last_summarised_id(journal: Journal) -> int:
    ids = [0]
    for day, data in read_summaries(journal, ALERTS, ""):
        # A damaged summary is reported when its day is looked up.
        with suppress(UserError):
            ids += (alert.id for alert in unpack_alerts(day, data))
    return max(ids)


def _alerts_of_older_release(journal: Journal, stored: list[Alert], day: date) -> Iterable[Alert]:
    """Return today's alerts for a release that stored only some kinds, and raised the rest again.

    The stored alerts replace all others of their kinds. The crowd's like orders share one alert,
    so a reading that skips some steps raises it for another order.
    """
    definition = journal.market_config.definition
    checks = AlertChecks(definition, AlertLog())
    checks.apply(journal.today())
    todays = [graded(alert, definition) for alert in stored if alert.at >= instant(day)]
    stored_kinds = {alert.kind for alert in todays}
    others = (alert for alert in checks.log if alert.kind not in stored_kinds)
    return (replace(alert, id=0) for alert in sorted((*todays, *others), key=attrgetter("at")))
