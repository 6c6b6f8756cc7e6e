"""The measures of a market maker's presence: how much of the time it met its duty to quote."""

from functools import partial

from app.cases.marking.measure import Marking, Measure, Reading


def _quoting(marking: Marking, *, in_calls: bool) -> Reading:
    duties = [one for one in marking.seat.quotes if one.in_calls == in_calls]
    session = "auction call" if in_calls else "continuous trading"
    if not (due := sum(one.due_seconds for one in duties)):
        return Reading(None, f"There has been no {session} to quote in.")
    percent = 100 * sum(one.met_seconds for one in duties) / due
    return Reading(percent, f"Your quote met its terms for {percent:.0f}% of the {session}.")


MEASURES = {
    "quoting": Measure(partial(_quoting, in_calls=False), 80, 0),
    "quoting_in_calls": Measure(partial(_quoting, in_calls=True), 70, 0),
}
