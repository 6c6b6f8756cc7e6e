"""Gathers an incident from the journal, for the desk, the control API and `sandown report`.

The day is read in small batches, between which the market runs.
"""

import asyncio
import re
from collections import Counter
from collections.abc import Callable, Iterator
from datetime import date
from operator import attrgetter
from typing import Protocol, TypeVar

from engine.model.events import AlertsReviewed, Event
from engine.model.listing import Listing
from engine.model.scopes import name_at
from engine.model.sessions import CALLS, HELD, Scope
from engine.model.times import DAY, MINUTE, Instant, date_of, instant, moment_text
from engine.model.wording import count
from engine.state.state import State
from gateways.api import incidents
from gateways.api.alerts import PATTERN_KINDS, Alert, AlertKind, Severity
from gateways.api.bars import MAX_BARS, Bar, Interval
from gateways.api.errors import UserError
from gateways.api.incidents import (
    FirmActivity,
    Incident,
    IncidentQuery,
    NamedOrder,
    SessionSpan,
    is_notable,
)
from gateways.api.replay import ReplayDesk
from gateways.views.bars import BarQuery, read_bars
from gateways.views.earlier_days import EarlierDays
from gateways.views.history import History
from gateways.views.incidents.reading import AuditedAction, DayReading, Period
from gateways.views.incidents.summary import IncidentFacts, summary_of
from gateways.views.incidents.timeline import timeline_of

T = TypeVar("T")

_ORDERS_OF_AN_ALERT = 20
_EVENTS_BETWEEN_TURNS = 400


class IncidentSource(Protocol):
    """A market, whether it is running or has only been read from its file."""

    @property
    def state(self) -> State: ...

    @property
    def history(self) -> History: ...

    @property
    def earlier_days(self) -> EarlierDays: ...


async def gather_incident(
    source: IncidentSource,
    past: ReplayDesk,
    query: IncidentQuery,
    now: Instant,
    may_see: Callable[[Event], bool] | None = None,
) -> Incident:
    """Raises UserError for an instrument or a period that the market does not have.

    With `may_see`, the incident is drawn only from the events that it passes.
    """
    state, symbol = source.state, query.symbol
    if symbol and symbol not in state.listings:
        raise UserError(f"{symbol[:80]!r} is not listed.")
    date_, period = _period(query, [*source.earlier_days.days(), state.day], now)
    of_period = [one for one in await _alerts(source, date_) if period.overlaps(*one.period)]
    own = sorted((one for one in of_period if symbol in ("", one.symbol)), key=gravity)
    named = _named_orders(own)
    day = DayReading(source.earlier_days.definition, symbol, period, named)
    name = symbol or state.indices.main.name
    for batch in source.earlier_days.archive.events(date_, with_crowd_trades=True):
        await asyncio.sleep(0)
        for start in range(0, len(batch), _EVENTS_BETWEEN_TURNS):
            for event in filter(may_see, batch[start : start + _EVENTS_BETWEEN_TURNS]):
                day.apply(event)
            day.bars.build_batch()
            await asyncio.sleep(0)

    involved = _involved(day, own)
    alerts = sorted((one for one in of_period if _concerns(one, symbol, involved)), key=gravity)
    actions = list(_actions(day, state.listings.get(symbol), alerts, involved))
    in_period = [action for action in actions if period.holds(action.entry.at)]
    responses = [
        entry for entry, event in in_period if entry.done and type(event) is not AlertsReviewed
    ]
    bars = _bars(source, day, name)
    # Freeing a whole day's trades at once would stall the market for a tenth of a second.
    for at in range(period.until, instant(date_), -10 * MINUTE):
        day.bars.truncate(at, state)
        await asyncio.sleep(0)
    timeline, left_out = timeline_of(day, state.listings, alerts, [one.entry for one in in_period])

    def first(rows: list[T], limit: int, what: str) -> list[T]:
        if len(rows) > limit:
            left_out.append(f"Of {len(rows):,} {what}, the first {limit} are listed.")
        return rows[:limit]

    revisions = sorted(day.revisions.values(), key=lambda one: one.original.id)
    wanted = list(dict.fromkeys([*named, *(trip.order.id for trip in day.trips if trip.order)]))
    shown = first(wanted, incidents.MAX_NAMED_ORDERS, "orders behind alerts and breakers")
    orders = [one for number in shown if (one := await _named_order(state, past, day, number))]
    if len(orders) < len(shown):
        left_out.append(f"The journal no longer has {count(len(shown) - len(orders), 'order')}.")
    firms = _firms(state, day, alerts)
    return Incident(
        symbol=symbol,
        name=state.listings[symbol].instrument.name if symbol else name,
        since=period.since,
        until=period.until,
        as_of=now,
        summary=summary_of(IncidentFacts(day, state.profile, name, bars, alerts, responses)),
        timeline=timeline,
        bars=bars,
        interruptions=_interruptions(state, day),
        revisions=first(revisions, incidents.MAX_REVISIONS, "cancelled or corrected trades"),
        firms=first(firms, incidents.MAX_FIRMS, "firms, by alerts and then by value"),
        alerts=first(alerts, incidents.MAX_INCIDENT_ALERTS, "alerts, with the gravest first"),
        orders=orders,
        left_out=[*left_out, *_omissions(day, own, actions)],
        account=day.report.account if day.report else "",
        author=day.report.author if day.report else "",
    )


def gravity(alert: Alert) -> tuple[int, bool, bool, Instant]:
    """Returns the key that sorts the gravest alerts first."""
    severity = list(Severity).index(alert.severity)
    return severity, not alert.notes, alert.kind not in PATTERN_KINDS, alert.at


def _period(query: IncidentQuery, days: list[date], now: Instant) -> tuple[date, Period]:
    """Returns the market day and the period of a query. `days` has the days that have begun."""
    since, until = query.since, query.until
    if since is None:
        since = instant(days[-1]) if until is None else until // DAY * DAY
    if since < instant(days[0]):
        raise UserError(f"The period starts before this market's first day, {days[0]}.")
    if since > now:
        raise UserError(f"The period starts after the market's time, which is {moment_text(now)}.")
    if until is not None and until < since:
        raise UserError("The period ends before it starts.")
    day = date_of(since)
    if day not in days:
        raise UserError(f"This market had no trading day on {day}.")
    end = min(instant(day) + DAY - 1, now)
    if until is not None and min(until, now) > end + 1:
        raise UserError(f"A report covers one day at most, so end the period on {day}.")
    return day, Period(since, end if until is None else min(until, end))


async def _alerts(source: IncidentSource, day: date) -> list[Alert]:
    """Returns a day's alerts as they stand now."""
    if day == source.state.day:
        return list(source.history.alerts.values())
    stored, _ = await source.earlier_days.alerts(day)
    return stored


def _named_orders(alerts: list[Alert]) -> list[int]:
    return [
        number
        for alert in alerts[: incidents.MAX_INCIDENT_ALERTS]
        if is_notable(alert)
        for number in alert.orders[:_ORDERS_OF_AN_ALERT] or filter(None, [alert.order])
    ]


async def _named_order(
    state: State, past: ReplayDesk, day: DayReading, number: int
) -> NamedOrder | None:
    """Returns an order, or None. The reading lacks the steps in which the crowd only quoted."""
    read = day.orders.get(number)
    if read and read.entered.owner.firm not in state.simulated:
        return read
    if history := await past.order_history(number):
        return NamedOrder(history[0].order, history[-1].order, history[-1].at)
    return read


def _involved(day: DayReading, alerts: list[Alert]) -> set[str]:
    """Returns the firms and logins that an alert names, or whose order is behind an incident."""
    owners = [one.entered.owner for one in day.orders.values()]
    names = {name for owner in owners for name in (owner.firm, owner.login)}
    return (names | {name for alert in alerts for name in (alert.firm, alert.comp_id)}) - {""}


def _concerns(alert: Alert, symbol: str, involved: set[str]) -> bool:
    if not symbol or alert.symbol:
        return symbol in ("", alert.symbol)
    return alert.kind is AlertKind.BREAKER or bool({alert.firm, alert.comp_id} & involved)


def _actions(
    day: DayReading, listing: Listing | None, alerts: list[Alert], involved: set[str]
) -> Iterator[AuditedAction]:
    """Yields the day's actions on the instrument, its warrants, its alerts or a firm involved."""
    if listing is None:
        yield from day.actions
        return
    ids = {alert.id for alert in alerts}
    symbols = {listing.symbol, *day.warrants}
    names = involved | symbols | {name_at(listing, scope) for scope in Scope}
    for action in day.actions:
        entry, event = action
        if isinstance(event, AlertsReviewed):
            concerns = not ids.isdisjoint(event.ids)
        else:
            words = re.split(r"[\s,:()]+", entry.target)
            touched = entry.touched.split()
            concerns = not (symbols.isdisjoint(touched) and names.isdisjoint(words))
        if concerns:
            yield action


def _bars(source: IncidentSource, day: DayReading, name: str) -> list[Bar]:
    since, until = day.period
    since -= since % MINUTE
    if day.has_every_trade:
        return [bar for bar in day.bars.minutes(name) if since <= bar.start <= until]
    query = BarQuery(name, Interval.ONE_MINUTE, since, until, MAX_BARS)
    return read_bars(source.history.bars, source.earlier_days.archive, query)


def _interruptions(state: State, day: DayReading) -> list[SessionSpan]:
    if day.symbol:
        return [span for span in day.spans(day.symbol) if span.session in {*CALLS, *HELD}]
    share = next(iter(state.indices.main.members or state.listings))
    return [span for span in day.spans(share) if span.market_wide]


def _firms(state: State, day: DayReading, alerts: list[Alert]) -> list[FirmActivity]:
    """Returns each firm's activity: first those in alerts, then in revisions, then the largest."""
    revised = Counter(
        firm
        for one in day.revisions.values()
        for firm in {one.original.buyer.owner.firm, one.original.seller.owner.firm}
    )
    alerted = Counter(alert.firm for alert in alerts if is_notable(alert))
    totals = day.totals
    columns = totals.trades, totals.bought, totals.sold, totals.turnover, revised, alerted
    firms = [
        FirmActivity(firm, name, *(column[firm] for column in columns))
        for firm, name in {member.firm: member.name for member in state.members.values()}.items()
        if any(column[firm] for column in columns)
    ]
    return sorted(firms, key=attrgetter("alerts", "revised", "turnover"), reverse=True)


def _omissions(day: DayReading, alerts: list[Alert], actions: list[AuditedAction]) -> Iterator[str]:
    for alert in alerts[: incidents.MAX_INCIDENT_ALERTS]:
        if is_notable(alert) and len(alert.orders) > _ORDERS_OF_AN_ALERT:
            yield (
                f"Of the {len(alert.orders):,} orders that alert {alert.id} names, "
                f"at most the first {_ORDERS_OF_AN_ALERT} are listed."
            )
    if later := sum(action.entry.at > day.period.until for action in actions):
        yield f"The timeline lacks {count(later, 'action')} from later on that day."
    if day.instructor_actions:
        yield "The instructor's staging of the simulation is left out."
    if not day.has_every_trade:
        yield (
            "The simulated firms' trades with each other on this day are no longer kept. The "
            "firms' totals lack them, and any breaker that they tripped is shown only by its alert."
        )
