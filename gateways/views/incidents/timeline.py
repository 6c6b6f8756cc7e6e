"""An incident's timeline. If it is too long, the routine entries are the first to be left out."""

from collections import Counter
from collections.abc import Iterator, Mapping
from enum import IntEnum, auto
from operator import attrgetter

from engine.model.descriptions.halts import fall_headline
from engine.model.descriptions.sessions import session_names
from engine.model.descriptions.terms import terms_text
from engine.model.events import Announced, Audited, SessionChanged
from engine.model.ids import order_id
from engine.model.listing import Listing
from engine.model.prices import readable
from engine.model.sessions import Cause
from engine.model.times import MINUTE
from engine.model.wording import count, listed
from gateways.api.alerts import KIND_TITLES, Alert, AlertKind, Severity
from gateways.api.incidents import (
    MAX_ENTRIES,
    MAX_INCIDENT_ALERTS,
    EntryKind,
    TimelineEntry,
    alert_name,
)
from gateways.views.incidents.reading import DayReading, Trip

MAX_NOTICE_TEXT = 400
_MAX_NAMED_SYMBOLS = 4
_SAME_CHANGE_WITHIN = 2 * MINUTE
"""Calls end at random times, so like changes of session within this time make one entry."""
_CAUSES = {
    Cause.EXTENSION: " was extended",
    Cause.EXTENDED: " was extended",
    Cause.SHORTENED: " was shortened",
}
_NOUNS = {
    EntryKind.SESSION: "session change",
    EntryKind.BREAKER: "breaker",
    EntryKind.ALERT: "alert",
    EntryKind.ACTION: "action",
    EntryKind.NOTICE: "notice",
}
_MOST_OF_KIND = {EntryKind.ALERT: MAX_INCIDENT_ALERTS, EntryKind.BREAKER: 20, EntryKind.NOTICE: 25}
"""The limits that keep a flood of one kind from crowding out the actions and sessions."""
_TOLD_ELSEWHERE = Cause.BREAKER, Cause.RESUMPTION_SET


class _Rank(IntEnum):
    """What a timeline keeps first."""

    GRAVE = auto()
    RESPONSE = auto()
    SCHEDULE = auto()
    NOTABLE = auto()
    ROUTINE = auto()


_ALERT_RANKS = {
    Severity.HIGH: _Rank.GRAVE,
    Severity.MEDIUM: _Rank.NOTABLE,
    Severity.LOW: _Rank.ROUTINE,
}
_Ranked = tuple[_Rank, TimelineEntry]


def timeline_of(
    day: DayReading, listings: Mapping[str, Listing], alerts: list[Alert], actions: list[Audited]
) -> tuple[list[TimelineEntry], list[str]]:
    """Returns the entries in order of time, and a sentence about any that are left out."""
    ranked = [
        *(
            _alert_entry(alert)
            for alert in alerts
            if alert.kind is not AlertKind.BREAKER and day.period.holds(alert.at)
        ),
        *((_Rank.NOTABLE, _trip_entry(trip)) for trip in day.trips),
        *(
            (_Rank.GRAVE, TimelineEntry(event.at, EntryKind.BREAKER, fall_headline(event.fall)))
            for event in day.falls
        ),
        *((_Rank.RESPONSE if one.done else _Rank.NOTABLE, _action_entry(one)) for one in actions),
        *_session_entries(day, listings),
        *(_notice_entry(notice, author) for notice, author in day.notices),
    ]
    room = dict.fromkeys(EntryKind, MAX_ENTRIES) | _MOST_OF_KIND
    chosen: set[int] = set()
    dropped = Counter[EntryKind]()
    for index, (_, entry) in sorted(enumerate(ranked), key=lambda pair: pair[1][0]):
        if len(chosen) < MAX_ENTRIES and room[entry.kind]:
            room[entry.kind] -= 1
            chosen.add(index)
        else:
            dropped[entry.kind] += 1
    kept = [ranked[index][1] for index in sorted(chosen)]
    counts = listed([count(number, _NOUNS[kind]) for kind, number in dropped.items()])
    left_out = f"The timeline keeps the weightiest entries, and leaves out {counts}."
    return sorted(kept, key=attrgetter("at")), [left_out] if dropped else []


def alert_text(alert: Alert) -> str:
    where = f" in {alert.symbol}" if alert.symbol else ""
    return f"{KIND_TITLES[alert.kind]}{where} ({alert_name(alert)}): {alert.text}"


def trip_text(trip: Trip) -> str:
    breach, order = trip.change.phase.breach, trip.order
    breaker = "breaker"
    if breach:
        band = breach.band
        breaker = (
            f"{band.percent}% {band.kind} breaker at {readable(breach.price)}, "
            f"against a reference of {readable(band.reference)}"
        )
    culprit = "An order"
    if order:
        terms = terms_text(order.size, order.price) + ("" if order.price else " at market")
        culprit = f"{order.owner.firm}'s order {order_id(order.id)} to {order.side} {terms}"
    return f"{culprit} tripped {trip.change.symbol}'s {breaker}. A volatility auction began"


def _alert_entry(alert: Alert) -> _Ranked:
    return _ALERT_RANKS[alert.severity], TimelineEntry(alert.at, EntryKind.ALERT, alert_text(alert))


def _trip_entry(trip: Trip) -> TimelineEntry:
    return TimelineEntry(trip.change.at, EntryKind.BREAKER, trip_text(trip))


def _action_entry(entry: Audited) -> TimelineEntry:
    outcome = entry.outcome if entry.done else f"Refused: {entry.outcome}"
    text = ". ".join(filter(None, (f"{entry.action} {entry.target}", outcome)))
    return TimelineEntry(entry.at, EntryKind.ACTION, text, entry.author, entry.reason)


def _notice_entry(notice: Announced, author: str) -> _Ranked:
    news = notice.news
    audience = "" if news.public else f"To {news.login or news.firm} only. "
    body = news.text if len(news.text) <= MAX_NOTICE_TEXT else f"{news.text[:MAX_NOTICE_TEXT]}…"
    text = f"{audience}{news.headline.rstrip('.')}. {body}"
    entry = TimelineEntry(notice.at, EntryKind.NOTICE, text, author)
    return _Rank.RESPONSE if author else _Rank.NOTABLE, entry


def _session_entries(day: DayReading, listings: Mapping[str, Listing]) -> Iterator[_Ranked]:
    """Yields one entry for each change of session, however many instruments make it together."""
    changes = (
        change
        for of_symbol in day.sessions.values()
        for change in of_symbol
        if change.at >= day.period.since and change.cause not in _TOLD_ELSEWHERE
    )
    groups: list[tuple[str, list[SessionChanged]]] = []
    latest: dict[str, list[SessionChanged]] = {}
    for change in sorted(changes, key=attrgetter("at")):
        name = session_names(listings[change.symbol], change.phase.session)[0]
        text = name + _CAUSES.get(change.cause, "")
        group = latest.get(text)
        if day.symbol or group is None or change.at > group[0].at + _SAME_CHANGE_WITHIN:
            group = latest[text] = []
            groups.append((text, group))
        group.append(change)
    for text, group in groups:
        symbols = list(dict.fromkeys(change.symbol for change in group))
        many = len(symbols) > _MAX_NAMED_SYMBOLS
        where = count(len(symbols), "instrument") if many else listed(symbols)
        rank = _Rank.SCHEDULE if many or day.symbol else _Rank.ROUTINE
        yield rank, TimelineEntry(group[0].at, EntryKind.SESSION, f"{where}: {text}")
