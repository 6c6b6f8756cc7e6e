"""An incident's summary: what happened, when it was seen, and what was done and how quickly."""

from collections import Counter
from collections.abc import Iterator
from operator import attrgetter, itemgetter
from typing import NamedTuple

from engine.model.descriptions.halts import fall_sentences
from engine.model.events import Audited
from engine.model.indices import points_text
from engine.model.operations.alert_reviews import CONCLUSION_TITLES, AlertStatus
from engine.model.prices import readable
from engine.model.reference.money import money_text
from engine.model.reference.profile import Profile
from engine.model.sessions import HELD
from engine.model.times import SECOND, Instant, clock_text, date_of, moment_text
from engine.model.wording import count, listed
from gateways.api.alerts import Alert, AlertKind, AlertNote
from gateways.api.bars import Bar, merged
from gateways.api.incidents import IncidentSummary, alert_name, is_notable
from gateways.views.incidents.reading import DayReading
from gateways.views.incidents.timeline import alert_text, trip_text

_MAX_CAUSES = 3
_MAX_RESPONSES = 8
_PAST_TENSE = {
    "Cancel": "cancelled",
    "Correct": "corrected",
    "Extend": "extended",
    "Halt": "halted",
    "Lock": "locked",
    "Pause": "paused",
    "Reinstate": "reinstated",
    "Resume": "resumed",
    "Schedule": "scheduled",
    "Set": "set",
    "Shorten": "shortened",
    "Suspend": "suspended",
    "Unlock": "unlocked",
}


class IncidentFacts(NamedTuple):
    day: DayReading
    profile: Profile
    name: str
    bars: list[Bar]
    alerts: list[Alert]
    """Every alert of the period, the gravest first."""
    responses: list[Audited]
    """The period's actions that were carried out, other than reviews of alerts."""


def summary_of(facts: IncidentFacts) -> IncidentSummary:
    notable = list(filter(is_notable, facts.alerts))
    gravest = [one for one in notable if one.severity is notable[0].severity]
    first = min(gravest, key=attrgetter("at"), default=None)
    return IncidentSummary(
        list(_happened(facts, notable)),
        list(_seen(facts, first)),
        list(_done(facts, first, notable)),
    )


def elapsed_text(milliseconds: int) -> str:
    """Returns a length of time to the second, such as "1 h 2 min 5 s"."""
    minutes, seconds = divmod(round(milliseconds / SECOND), 60)
    parts = zip((*divmod(minutes, 60), seconds), ("h", "min", "s"), strict=True)
    return " ".join(f"{number} {unit}" for number, unit in parts if number) or "under 1 s"


def _sentence(text: str) -> str:
    return text if text.endswith((".", "!", "?")) else f"{text}."


def _happened(facts: IncidentFacts, notable: list[Alert]) -> Iterator[str]:
    day = facts.day
    patterns = [alert for alert in notable if alert.kind is not AlertKind.BREAKER]
    causes = [
        *((alert.at, alert_text(alert)) for alert in patterns[:_MAX_CAUSES]),
        *((trip.change.at, trip_text(trip)) for trip in day.trips[:_MAX_CAUSES]),
    ]
    told = [(at, f"{clock_text(at)}. {_sentence(text)}") for at, text in causes]
    told += [(event.at, fall_sentences(event.fall)) for event in day.falls]
    yield from (text for _, text in sorted(told, key=itemgetter(0)))
    others = (
        (len(patterns) - _MAX_CAUSES, "more alert"),
        (len(day.trips) - _MAX_CAUSES, "more breaker"),
    )
    if more := [count(number, noun) for number, noun in others if number > 0]:
        yield f"The period also had {listed(more)}."
    if not (causes or day.falls):
        yield "No breaker tripped, and surveillance found nothing beyond the routine."
    yield _trading(facts)


def _trading(facts: IncidentFacts) -> str:
    symbol, prices = facts.day.symbol, facts.day.totals.prices
    sentences = []
    if facts.day.has_every_trade:
        value = money_text(facts.day.totals.value, facts.profile)
        made = f"{count(len(prices), 'trade')} on the book, worth {value}"
        none = "no trade on the book"
        sentences.append(f"{symbol or 'The market'} had {made if prices else none}.")
    if symbol and prices and facts.day.has_every_trade:
        moves = prices[0], prices[-1], min(prices), max(prices)
    elif facts.bars and (prices or not facts.day.has_every_trade):
        whole = merged(facts.bars, 0)
        moves = whole.open, whole.close, whole.low, whole.high
    else:
        return " ".join(sentences) or "The period's trades are no longer kept."
    first, last, low, high = map(readable if symbol else points_text, moves)
    whose = f"{symbol}'s first price" if symbol else f"The {facts.name} index's first value"
    unit = facts.profile.units.name if symbol else "points"
    change = f"{(moves[1] - moves[0]) / moves[0]:+.2%}"
    sentences.append(
        f"{whose} was {first} {unit} and its last {last} ({change}), "
        f"with a low of {low} and a high of {high}."
    )
    return " ".join(sentences)


def _seen(facts: IncidentFacts, first: Alert | None) -> Iterator[str]:
    if first is None:
        routine = count(len(facts.alerts), "routine alert")
        yield f"Surveillance raised {f'only {routine}' if facts.alerts else 'no alert'}."
        return
    began = first.period[0]
    delay = f"{elapsed_text(first.at - began)} after the conduct began" if began < first.at else ""
    raised = f"{alert_name(first)} at {clock_text(first.at)}"
    yield f"Surveillance raised {raised}, {delay or 'as it happened'}."
    reviews = (
        (note, alert) for alert in facts.alerts for note in alert.notes if note.at >= first.at
    )
    if review := min(reviews, key=lambda pair: pair[0].at, default=None):
        note, alert = review
        when = f"{_time(note.at, first.at)}, {elapsed_text(note.at - first.at)} later"
        yield f"{note.author or 'A controller'} took up alert {alert.id} at {when}."
    else:
        yield "No controller has acknowledged an alert of this period."


def _done(facts: IncidentFacts, first: Alert | None, notable: list[Alert]) -> Iterator[str]:
    steps = [
        *((one.at, _deed(one), one.author) for one in facts.responses),
        *(
            (notice.at, f"announced “{notice.news.headline}”", author)
            for notice, author in facts.day.notices
            if author
        ),
    ]
    # The actions that follow the alert come first, if there is not room for all.
    steps.sort(key=lambda step: (first is not None and step[0] < first.at, step[0]))
    for at, what, author in sorted(steps[:_MAX_RESPONSES], key=lambda step: step[0]):
        after = (
            f", {elapsed_text(at - first.at)} after the alert" if first and at >= first.at else ""
        )
        yield f"{clock_text(at)}{after}. {author} {what}."
    if len(steps) > _MAX_RESPONSES:
        yield f"Market Operations took {count(len(steps) - _MAX_RESPONSES, 'more action')}."
    if not steps:
        yield "The audit trail has no intervention by Market Operations in this period."
    yield from _revisions(facts)
    yield from _stoppages(facts.day)
    yield from _findings(notable)


def _deed(entry: Audited) -> str:
    """Returns an action in the past tense, to follow its author's name."""
    verb, _, rest = entry.action.partition(" ")
    if verb not in _PAST_TENSE or rest.startswith("and"):
        return f"took the action “{entry.action} {entry.target}”"
    target = entry.target
    if rest:
        target = f"{rest}: {target}" if "(" in target else f"{rest} ({target})"
    return f"{_PAST_TENSE[verb]} {target}"


def _revisions(facts: IncidentFacts) -> Iterator[str]:
    for verb, live in ("cancelled", False), ("corrected", True):
        trades = [one.original for one in facts.day.revisions.values() if one.revised.live == live]
        if trades:
            value = money_text(sum(trade.price * trade.size for trade in trades), facts.profile)
            prices = sorted({trade.price for trade in trades})
            ends = " to ".join(map(readable, dict.fromkeys((prices[0], prices[-1]))))
            made = f", made at {ends}" if facts.day.symbol else ""
            were = "was" if len(trades) == 1 else "were"
            yield f"{count(len(trades), 'trade')} worth {value}{made}, {were} {verb}."


def _stoppages(day: DayReading) -> Iterator[str]:
    """Yields how long trading was halted or paused, and whether it still was at the end."""
    lengths, still = Counter[str](), []
    for symbol, changes in day.sessions.items():
        for span in day.spans(symbol):
            if span.session in HELD:
                lengths[symbol] += span.end - span.start
        if changes[-1].phase.session in HELD:
            still.append(symbol)
    if day.symbol or len(lengths) == 1:
        for symbol, length in lengths.items():
            ending = "was still stopped at" if symbol in still else "had restarted by"
            stopped = f"was stopped for {elapsed_text(length)} of the period"
            yield f"Trading in {symbol} {stopped}, and {ending} its end."
    elif lengths:
        longest = elapsed_text(max(lengths.values()))
        yield (
            f"Trading was stopped in {len(lengths):,} instruments, for up to {longest}. "
            f"{f'{len(still):,} had not' if still else 'All had'} restarted by the period's end."
        )


def _findings(notable: list[Alert]) -> Iterator[str]:
    closed = [alert for alert in notable if alert.status is AlertStatus.CLOSED and alert.notes]
    closings: dict[AlertNote, list[Alert]] = {}
    for alert in closed[:_MAX_CAUSES]:
        note = next((one for one in reversed(alert.notes) if one.status), alert.notes[-1])
        closings.setdefault(note, []).append(alert)
    for note, alerts in closings.items():
        raised = alerts[0].at
        finding = CONCLUSION_TITLES[note.conclusion].lower() if note.conclusion else "none given"
        when = f"{_time(note.at, raised)}, {elapsed_text(note.at - raised)} after the alert"
        which = listed([alert_name(alert) for alert in alerts])
        yield f"{when}. {note.author or 'A controller'} closed {which}. Finding: {finding}."
    if still_open := sum(alert.conclusion is None for alert in notable):
        yield f"Still without a finding: {count(still_open, 'alert')}."


def _time(at: Instant, beside: Instant) -> str:
    """Returns a time, with its date if that is not the other time's."""
    return clock_text(at) if date_of(at) == date_of(beside) else moment_text(at)
