"""Puts a round into words: each seat's duties and limits, and the instructor's timetable."""

from collections.abc import Iterator
from contextlib import suppress

from app.cases.case import Case, CaseEvent, DutyTask, TenderTask, Timed
from app.cases.case_script import CaseScript
from app.cases.limits import is_quoting, limit_use
from app.cases.round_records import RoundRecords
from app.cases.seats import DealtOrder, DealtQuote, RoundSeat
from app.training.event_runner import Job
from app.training.formulas import formulas_in
from app.training.lesson import LessonAction, LessonError
from engine.model.descriptions.sizes import size_text
from engine.model.prices import readable
from engine.model.times import clock_text
from engine.state.state import State
from gateways.api.cases import Duty, LimitUse, TimetableEntry

_TASK_WORDS = {
    "positions": "a position",
    "orders": "a client order",
    "tenders": "a tender",
    "news": "private news",
    "quotes": "a duty to quote",
    "duties": "a duty",
}


def duties_of(script: CaseScript, case: Case, seat: RoundSeat) -> Iterator[Duty]:
    state = script.market.state
    yield from (_order_duty(state, order) for order in seat.orders)
    yield from (_quote_duty(state, seat, duty) for duty in seat.quotes)
    parts = dict(case.timed_parts(seat.role)) if seat.duties else {}
    for duty in seat.duties:
        task, percent = parts[duty.place], None
        if isinstance(task, DutyTask) and task.done is not None:
            job = Job(duty.place, symbol=duty.symbol)
            with suppress(LessonError), script.reading_as(seat, job):
                percent = 100 * bool(script.interpreter.value(duty.place, task.done))
        yield Duty(duty.title, duty.text, percent, duty.symbol)


def limits_of(script: CaseScript, case: Case, seat: RoundSeat) -> list[LimitUse]:
    """A faulty limit is left out. The script reports it."""
    uses = []
    for number, limit in enumerate(case.roles[seat.role].limits, 1):
        place = f"roles[{seat.role + 1}].limits[{number}]"
        with suppress(LessonError), script.reading_as(seat, Job(place)):
            uses.append(limit_use(script.interpreter, place, limit))
    return uses


def _size_text(state: State, symbol: str, shares: int) -> str:
    """Returns a size as it is typed in the ticket, which on some markets counts lots."""
    return size_text(state.profile, state.listings[symbol].instrument, shares, bare=True)


def _order_duty(state: State, order: DealtOrder) -> Duty:
    parent = state.parents[order.parent_id]
    end = "the close" if order.at_close else clock_text(order.until)
    limit = "" if order.limit is None else f", limit {readable(order.limit)}"
    size, filled, left = (
        _size_text(state, order.symbol, shares)
        for shares in (order.size, parent.filled, parent.left)
    )
    title = f"{order.side.title()} {size} {order.symbol} by {end}{limit}"
    progress = f"{filled} filled, {left} {'to go' if parent.live else 'left'}."
    detail = f"{parent.instruction} {progress}".strip()
    return Duty(title, detail, 100 * parent.filled // order.size, order.symbol, order.parent_id)


def _quote_duty(state: State, seat: RoundSeat, duty: DealtQuote) -> Duty:
    size = _size_text(state, duty.symbol, duty.size)
    title = f"Bid and offer {size} {duty.symbol}, within {duty.spread_bp:g} bp"
    quoting = "quoting" if is_quoting(state, seat, duty) else "not quoting"
    detail = f"Until {clock_text(duty.until)}. You are {quoting} now."
    return Duty(title, detail, 100 * duty.met_seconds // max(duty.due_seconds, 1), duty.symbol)


def timetable_of(script: CaseScript, records: RoundRecords) -> list[TimetableEntry]:
    """Returns one entry for each event and task, however many seats it is for, in order of time.

    One that waits for a condition is put at the round's end. Any fault in the file comes first.
    """
    case, agenda = records.setup.case, records.agenda
    due: dict[str, int] = {}
    staggered = set()
    for at, job in script.pending():
        if not job.repeat:
            first = due.setdefault(job.place, records.progress.ends_at if at is None else at)
            if at is not None and at != agenda.happened.get(job.place, first):
                staggered.add(job.place)
    entries = []
    for role in None, *range(len(case.roles)):
        seat = next((seat for seat in records.seats.values() if seat.role == role), None)
        for place, part in case.timed_parts(role):
            if (at := agenda.happened.get(place) or due.get(place)) is None:
                continue
            text = _words_for(script, seat, place, part)
            if part.when is not None and place not in agenda.happened:
                text += ", at any time until this, once its condition is met"
            elif place in staggered:
                text += ", and later for other seats"
            if part.every:
                text += f", every {part.every:,} s"
            whose = "" if role is None else f"{case.roles[role].title}: "
            entries.append(TimetableEntry(at, whose + text, place in agenda.happened))
    faults = (
        TimetableEntry(script.start, f"Fault in {place}: {cause}.", True)
        for place, cause in agenda.faults.items()
    )
    return [*faults, *sorted(entries, key=lambda entry: entry.at)]


def _words_for(script: CaseScript, seat: RoundSeat | None, place: str, part: Timed) -> str:
    if isinstance(part, TenderTask) and not formulas_in(part.client):
        return f"a tender ({part.client})"
    if not isinstance(part, CaseEvent):
        return _TASK_WORDS[place.partition(".")[2].partition("[")[0]]
    if template := part.title or part.headline:
        with suppress(LessonError), script.reading_as(seat, Job(place)):
            script.interpreter.look_at(place, part.symbol)
            return script.interpreter.text(place, template)
    verbs = dict.fromkeys(map(_verb_of, part.do))
    return ", ".join(verbs).capitalize() or "The fair price moves"


def _verb_of(action: LessonAction) -> str:
    if action.operation:
        return str(action.operation["action"]).replace("_", " ")
    return "set names" if action.set else "send orders"
