"""Market surveillance: finds the events that Market Operations should look at.

`AlertChecks` examines single events, and the detectors look for patterns among them. Both put
their alerts in one `AlertLog`.
"""

import logging
from collections.abc import Callable, Iterable
from typing import Any

from engine.model.events import AlertsReviewed, DayStarted, Event
from engine.model.reference.profile import MarketDefinition
from engine.model.times import Instant
from engine.state.state import State
from gateways.api.alerts import Alert, AlertKind, Severity
from gateways.views.abuse.detector import AbuseDetector
from gateways.views.alert_checks import AlertChecks
from gateways.views.alert_log import AlertLog
from gateways.views.detectors import Detector

log = logging.getLogger(__name__)


class Surveillance:
    def __init__(self, definition: MarketDefinition) -> None:
        self.alerts = AlertLog()
        """The alerts, with any that have yet to commit. `History.alerts` has the committed ones."""
        self.patterns_from: Instant = 0
        """No pattern raises an alert before this, which a lesson sets past its invented history."""
        self._definition = definition
        self._checks = AlertChecks(definition, self.alerts)
        self._start_detectors()

    def apply(self, event: Event) -> None:
        """Raises any alert that an event calls for, and follows the reviews."""
        kind = type(event)
        if kind is DayStarted:
            self.alerts.start_day()
            self._start_detectors()
        for examine in self._handlers.get(kind, ()):
            try:
                examine(event)
            except Exception:
                # A detector's fault must not fail the member's order that it was examining.
                if kind not in self._faulty:
                    log.exception("Surveillance could not examine %s", kind.__name__)
                self._faulty.add(kind)

    def resume(self, recent: Iterable[Event], state: State) -> None:
        """Takes up a day that is under way, from its latest events and the state after them.

        The alerts of those events were raised when they happened, so they go to a spare log now.
        """
        alerts = self.alerts
        self.alerts = self._checks.log = AlertLog()
        for event in recent:
            self.apply(event)
        self.alerts = self._checks.log = alerts
        for detector in self._detectors:
            detector.resume(state)

    def connection_lost(self, at: Instant, comp_id: str, why: str, firm: str = "") -> None:
        text = f"{comp_id} was lost. {why}"
        kind = AlertKind.CONNECTION
        self._raise(Alert(0, at, kind, text, firm=firm, comp_id=comp_id, severity=Severity.MEDIUM))

    def _start_detectors(self) -> None:
        self._faulty: set[type] = set()
        """The kinds of event on which a fault has been logged today."""
        self._handlers: dict[type, list[Callable[[Any], None]]] = {AlertsReviewed: [self._review]}
        abuse = AbuseDetector(self._definition, self._raise)
        self._detectors: list[Detector] = [self._checks, abuse]
        for detector in self._detectors:
            for kind, handler in detector.handlers.items():
                self._handlers.setdefault(kind, []).append(handler)

    def _raise(self, alert: Alert) -> None:
        if alert.at >= self.patterns_from:
            self.alerts.add(alert)

    def _review(self, event: AlertsReviewed) -> None:
        self.alerts.review(event)
