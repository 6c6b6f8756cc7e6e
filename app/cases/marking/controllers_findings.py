"""Marks a controller's findings on alerts, and its report."""

from app.cases.marking.controllers_shift import Shift
from app.cases.marking.measure import Reading
from engine.model.actions import RecordReport
from engine.model.times import MINUTE, clock_text
from engine.model.wording import count, listed
from gateways.api.alerts import PATTERN_KINDS, Severity

LEAST_WORDS = 10
"""The fewest words that make an account of an incident."""


def manipulator(shift: Shift) -> Reading:
    """The points are shared among the firms that the seat accused, so guessing does not pay."""
    culprit, accused = shift.culprit, shift.accused
    truth = f"The manipulator in {shift.symbol} was {culprit}, from {clock_text(shift.began)}."
    if culprit not in accused:
        return Reading(0, f"{truth} You named {listed(sorted(accused)) or 'nobody'}.")
    others = f", but also {count(len(accused) - 1, 'other firm')}" if len(accused) > 1 else ""
    return Reading(1 / len(accused), f"{truth} You named it{others}.")


def innocent_firms(shift: Shift) -> Reading:
    """An innocent firm is cleared by a finding on its alert. To accuse one loses all the points."""
    if wronged := sorted(shift.accused.keys() - {shift.culprit}):
        return Reading(0, f"You accused {listed(wronged)}, which had not manipulated the market.")
    alerts = [x for x in shift.alerts if x.firm != shift.culprit and x.severity != Severity.LOW]
    suspects = {alert.firm for alert in alerts}
    cleared = {alert.firm for alert in alerts if alert.id in shift.findings}
    if not suspects:
        return Reading(float(bool(shift.findings)), "No innocent firm raised an alert.")
    text = f"You cleared {len(cleared)} of {count(len(suspects), 'innocent firm')} with an alert."
    if waiting := sorted(suspects - cleared):
        text += f" You recorded no finding on {listed(waiting)}."
    return Reading(len(cleared) / len(suspects), text)


def time_to_name(shift: Shift) -> Reading:
    named = shift.accused.get(shift.culprit)
    if named is None or named < shift.began:
        return Reading(None, "You did not name the manipulator once it had begun.")
    alerts = (x for x in shift.alerts if x.firm == shift.culprit and x.kind in PATTERN_KINDS)
    seen = min((alert.at for alert in alerts if alert.at <= named), default=shift.began)
    seconds = shift.wall_seconds(seen, named)
    text = f"You named {shift.culprit} {count(seconds, 'second')} of real time after its alert."
    return Reading(seconds, text, share=1 / len(shift.accused))


def incident_report(shift: Shift) -> Reading:
    """The best of the seat's reports counts. Its account must name the firm that was at fault."""
    readings = [
        _reading_of(shift, report)
        for report in shift.done
        if isinstance(report, RecordReport)
        and report.symbol in ("", shift.symbol)
        and report.since - MINUTE <= shift.began <= report.until
    ]
    nothing = Reading(0, f"You wrote no report that covers {clock_text(shift.began)}.")
    return max(readings, key=lambda reading: reading.figure or 0, default=nothing)


def _reading_of(shift: Shift, report: RecordReport) -> Reading:
    if len(report.account.split()) < LEAST_WORDS:
        return Reading(0.3, f"Your report's own account had under {LEAST_WORDS} words.")
    if shift.culprit.lower() not in report.account.lower():
        return Reading(0.6, f"Your report's account did not name {shift.culprit}.")
    return Reading(1, f"You reported the incident, with an account that names {shift.culprit}.")
