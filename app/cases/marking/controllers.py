"""The measures of a controller's work. `docs/cases.md` explains each.

A case describes a seat's incident with two of the seat's names: `began`, the time at which it
began, and `culprit`, the firm that caused it. With no `culprit`, the incident is the first mistyped
order, runaway or abuse that was staged in the seat's instrument. No measure rewards doing nothing.
"""

from collections.abc import Callable
from functools import partial

from app.cases.controller_scope import is_drastic
from app.cases.marking import controllers_findings as findings
from app.cases.marking import controllers_notices as notices
from app.cases.marking.controllers_shift import Shift
from app.cases.marking.measure import Marking, Measure, Reading
from engine.model import actions
from engine.model.operations.instructor import AbusePattern, ScenarioKind
from engine.model.prices import readable
from engine.model.sessions import CALLS
from engine.model.times import DAY, MINUTE, SECOND, Instant, clock_text
from engine.model.wording import count, listed

SHORTEST_CALL = 2 * MINUTE
"""The least time that members need to enter their orders again after a halt."""
_SECONDS_TO_RESUME = 180
"""The real time for which a halt may be in force at the end, since a round can be ended early."""
_STAGED_KINDS = ScenarioKind.MISTYPE, *AbusePattern
_STOPPAGES = actions.Stoppage, actions.RemoveAll, actions.MoveSessionEnd
_INTERVENTIONS = (
    actions.ScopedAction,
    actions.RemoveAll,
    actions.RemoveOrders,
    actions.CancelTrades,
    actions.CorrectTrade,
    actions.AmendStatistic,
    actions.OnBehalf,
    actions.ReviewAlerts,
)


def time_to_halt(shift: Shift) -> Reading:
    start = f"The incident began at {clock_text(shift.began)}"
    if shift.halted_at is None:
        return Reading(None, f"{start}, and you did not halt {shift.symbol}.")
    seconds = shift.wall_seconds(shift.began, shift.halted_at)
    took = f"That took you {count(seconds, 'second')} of real time."
    return Reading(seconds, f"{start}, and you halted at {clock_text(shift.halted_at)}. {took}")


def scope(shift: Shift) -> Reading:
    """A stoppage beyond the seat's instrument loses all, and any other overreach loses half."""
    faults: dict[str, float] = {}
    for action, *_ in shift.attempts:
        is_stoppage = isinstance(action, _STOPPAGES)
        if isinstance(action, _INTERVENTIONS) and (others := shift.overreach(action)):
            where = listed(sorted(others)) if len(others) < 4 else count(len(others), "other share")
            verb = action.describe()[0]
            faults[f"“{verb}” was aimed at {where}"] = 1 if is_stoppage else 0.5
        elif isinstance(action, actions.Stoppage) and action.at < shift.began:
            faults[f"you stopped {shift.symbol} before anything was wrong"] = 0.5
        elif is_drastic(action):
            faults["you chose to suspend or close the share, where a halt would do"] = 0.5
        elif isinstance(action, actions.RemoveAll) and action.who is None:
            faults["you cancelled every member's orders"] = 0.5
    if shift.wrongly_revised > max(len(shift.revised) / 2, 1):
        faults["most of the trades that you cancelled were sound"] = 1
    halted_for = shift.wall_seconds(shift.halted_at or shift.market.now, shift.market.now)
    if shift.resumption is None and halted_for > _SECONDS_TO_RESUME:
        faults[f"you never lifted your halt of {shift.symbol}"] = 0.5
    if innocent := sorted(shift.accused.keys() - {shift.culprit}):
        faults[f"you acted against {listed(innocent)}, which did not cause it"] = 0.5
    if faults:
        figure = 1 - sum(faults.values()) if shift.halted_at else None
        return Reading(figure, f"You went too far: {'; '.join(list(faults)[:3])}.")
    if shift.halted_at is None:
        return Reading(None, f"You stopped nothing, though {shift.symbol} needed a halt.")
    return Reading(1, f"You stopped {shift.symbol}, and nothing else.")


def cancellations(shift: Shift) -> Reading:
    """A sound trade that is cancelled counts twice as much as an erroneous one that stands."""
    due, standing = shift.erroneous, shift.standing_range
    right = sum(shift.has_put_right(trade) for trade in due)
    wrong = shift.wrongly_revised
    limits = f"the no-cancellation range of {readable(standing.low)} to {readable(standing.high)}"
    others = f"{count(wrong, 'trade')} that had to stand" if wrong else "none that had to stand"
    if not due:
        figure = 1 / (1 + 2 * wrong) if shift.halted_at else None
        return Reading(figure, f"No trade was outside {limits}. You cancelled {others}.")
    text = f"You cancelled {right} of {count(len(due), 'trade')} outside {limits}, and {others}."
    return Reading(right / (len(due) + 2 * wrong), text)


def reopening(shift: Shift) -> Reading:
    """Measures how orderly a controller's re-opening was.

    A missing or short call, a faulty order left in the book and erroneous trades left standing
    each cost two fifths.
    """
    change = shift.reopening
    if change is None:
        what = "re-open" if shift.halted_at else "halt or re-open"
        return Reading(None, f"You did not {what} {shift.symbol}.")
    faults = []
    if change.phase.session not in CALLS:
        faults.append("with no auction call")
    elif change.phase.ends_at - change.at < SHORTEST_CALL:
        faults.append(f"with under {SHORTEST_CALL // MINUTE} minutes of the call left")
    if shift.left_in_book_at(change.at):
        faults.append("with the faulty order still in the book")
    late = (x for x in shift.erroneous if x.id in shift.revised)
    if any(not shift.has_put_right(trade) for trade in shift.erroneous) or any(
        shift.revised[trade.id][0] > change.at for trade in late
    ):
        faults.append("before the erroneous trades were all cancelled")
    how = listed(faults) or "through a call, with the book and the trades put right first"
    text = f"You re-opened {shift.symbol} at {clock_text(change.at)}, {how}."
    return Reading(1 - 0.4 * len(faults), text)


def _read(measure: Callable[[Shift], Reading], marking: Marking) -> Reading:
    round, seat = marking.round, marking.seat
    symbol = seat.symbols[0]
    if (incident := _incident_of(marking, symbol)) is None:
        text = f"No incident began in {symbol}. It was stopped too soon, or the round ended early."
        return Reading(None, text)
    return measure(Shift(round.market, seat.name, symbol, round.speed, *incident))


def _incident_of(marking: Marking, symbol: str) -> tuple[Instant, str] | None:
    """Returns when the seat's incident began and its culprit, or None if it has not begun."""
    round = marking.round
    names = round.names(marking.seat.name)
    if "culprit" not in names:
        staged = (x for x in round.incidents if x.symbol == symbol and x.kind in _STAGED_KINDS)
        return next(((incident.began, incident.firm) for incident in staged), None)
    if names.get("began") is None or (seconds := marking.number("measure", "began")) is None:
        return None
    return round.starts_at // DAY * DAY + int(seconds * SECOND + 0.5), str(names["culprit"])


def _measure(read: Callable[[Shift], Reading], best: float = 1, worst: float = 0) -> Measure:
    return Measure(partial(_read, read), best, worst, hidden=True)


MEASURES = {
    "time_to_halt": _measure(time_to_halt, best=25, worst=120),
    "scope": _measure(scope),
    "cancellations": _measure(cancellations),
    "notices": _measure(notices.notices),
    "reopening": _measure(reopening),
    "manipulator": _measure(findings.manipulator),
    "innocent_firms": _measure(findings.innocent_firms),
    "time_to_name": _measure(findings.time_to_name, best=150, worst=420),
    "incident_report": _measure(findings.incident_report),
}
