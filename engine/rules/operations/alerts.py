"""Records a controller's review of alerts. The `Operator` has checked that the alerts exist."""

from engine.model.actions import ReviewAlerts
from engine.model.events import AlertsReviewed
from engine.model.operations.alert_reviews import AlertStatus
from engine.model.refusals import Code, RefusedError
from engine.rules.operations.registry import rule_for
from engine.state.state import State


@rule_for(ReviewAlerts)
def review(state: State, command: ReviewAlerts) -> None:
    note = command.note.strip()
    if not command.ids:
        raise RefusedError(Code.BAD_ALERT, "Name at least one alert.")
    if command.status is None and not note:
        raise RefusedError(Code.BAD_ALERT, "Give the alert a status or a note.")
    if command.conclusion and command.status is not AlertStatus.CLOSED:
        raise RefusedError(Code.BAD_ALERT, "An alert gets its finding when it is closed.")
    ids = tuple(dict.fromkeys(command.ids))
    state.record(
        AlertsReviewed(state.now, ids, command.status, command.conclusion, note, command.author)
    )
