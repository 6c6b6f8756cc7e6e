"""The trading calendar: which days are trading days, and the timetable of each."""

from collections.abc import Iterable
from datetime import date, timedelta
from itertools import pairwise

from engine.model.reference.instruments import Instrument
from engine.model.reference.profile import Calendar, Profile, Timetable
from engine.model.reference.profile import DayKind as DayKind
from engine.model.sessions import Session, Slot
from engine.model.times import Instant, instant

_ONE_DAY = timedelta(days=1)
_THURSDAY = 3


def trades_on(calendar: Calendar, day: date) -> bool:
    if day in calendar.dates:
        return calendar.dates[day] is not DayKind.NON_TRADING
    return day.weekday() < 5 and day not in calendar.holidays


def next_trading_day(calendar: Calendar, after: date) -> date:
    return _first_trading_day(calendar, after + _ONE_DAY, _ONE_DAY)


def previous_trading_day(calendar: Calendar, before: date) -> date:
    return _first_trading_day(calendar, before - _ONE_DAY, -_ONE_DAY)


def settlement_day(profile: Profile, day: date) -> date:
    for _ in range(profile.settlement_days):
        day = next_trading_day(profile.calendar, day)
    return day


def day_kind(calendar: Calendar, day: date) -> DayKind:
    if day in calendar.dates:
        return calendar.dates[day]
    if not trades_on(calendar, day):
        return DayKind.NON_TRADING
    if f"{day:%m-%d}" in calendar.early_close:
        return DayKind.EARLY_CLOSE
    if day.month in calendar.close_out_months and day == _close_out_day(calendar, day):
        return DayKind.CLOSE_OUT
    return DayKind.NORMAL


def has_days_of(calendar: Calendar, kind: DayKind) -> bool:
    """Whether the calendar has any early-close days, or any close-out days."""
    yearly = calendar.early_close if kind is DayKind.EARLY_CLOSE else calendar.close_out_months
    return bool(yearly) or kind in calendar.dates.values()


def next_day_of(calendar: Calendar, kind: DayKind, after: date) -> date | None:
    """Return the next day of a kind, or None if there is none within a year."""
    days = (after + n * _ONE_DAY for n in range(1, 367))
    return next((day for day in days if day_kind(calendar, day) is kind), None)


def opening_call_start(profile: Profile, instruments: Iterable[Instrument], day: date) -> Instant:
    """Return the earliest time on a trading day at which any of the instruments takes orders."""
    idle = (Session.CLOSED, Session.START_OF_TRADING)
    slots = (slot for instrument in instruments for slot in slots_of(profile, instrument, day))
    return min((slot.start for slot in slots if slot.session not in idle), default=instant(day))


def slots_of(profile: Profile, instrument: Instrument, day: date) -> tuple[Slot, ...]:
    """Return an instrument's timetable, from midnight until the next trading day begins.

    The first and last slots are always `CLOSED`.
    """
    timetable = sorted(_timetable(profile, instrument, day).items())
    changes = [
        (instant(day), Session.CLOSED),
        *((instant(day, clock), session) for clock, session in timetable),
        (instant(next_trading_day(profile.calendar, day)), Session.CLOSED),
    ]
    return tuple(Slot(session, start, end) for (start, session), (end, _) in pairwise(changes))


def _timetable(profile: Profile, instrument: Instrument, day: date) -> Timetable:
    schedule = profile.schedules[profile.segments[instrument.segment].schedule]
    match day_kind(profile.calendar, day):
        case DayKind.NON_TRADING:
            return {}
        case DayKind.EARLY_CLOSE if schedule.early_close:
            return schedule.early_close
        case DayKind.CLOSE_OUT if instrument.fco and schedule.close_out:
            return schedule.close_out
    return schedule.normal


def _close_out_day(calendar: Calendar, month: date) -> date:
    """Return the month's third Thursday or, if that is a holiday, the trading day before it."""
    fifteenth = month.replace(day=15)
    thursday = fifteenth + timedelta(days=(_THURSDAY - fifteenth.weekday()) % 7)
    return _first_trading_day(calendar, thursday, -_ONE_DAY)


def _first_trading_day(calendar: Calendar, day: date, step: timedelta) -> date:
    while not trades_on(calendar, day):
        day += step
    return day
