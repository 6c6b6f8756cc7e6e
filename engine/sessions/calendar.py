"""Which days trade, and each day's timetable."""

from datetime import date, timedelta
from enum import StrEnum, auto
from itertools import pairwise

from engine.reference.instruments import Instrument
from engine.reference.profile import Calendar, Profile, Timetable
from engine.sessions.session import Session, Slot
from engine.times import instant

_ONE_DAY = timedelta(days=1)
_THURSDAY = 3


class DayKind(StrEnum):
    NON_TRADING = auto()
    NORMAL = auto()
    EARLY_CLOSE = auto()
    CLOSE_OUT = auto()


def trades_on(calendar: Calendar, day: date) -> bool:
    return day.weekday() < 5 and day not in calendar.holidays


def next_trading_day(calendar: Calendar, after: date) -> date:
    day = after + _ONE_DAY
    while not trades_on(calendar, day):
        day += _ONE_DAY
    return day


def kind_of(calendar: Calendar, day: date) -> DayKind:
    if not trades_on(calendar, day):
        return DayKind.NON_TRADING
    if f"{day:%m-%d}" in calendar.early_close:
        return DayKind.EARLY_CLOSE
    if day.month in calendar.close_out_months and day == _close_out_day(calendar, day):
        return DayKind.CLOSE_OUT
    return DayKind.NORMAL


def slots_of(profile: Profile, instrument: Instrument, day: date) -> tuple[Slot, ...]:
    """The day from midnight to the next trading day. It starts and ends closed."""
    changes = [
        (instant(day), Session.CLOSED),
        *((instant(day, at), s) for at, s in sorted(_timetable(profile, instrument, day).items())),
        (instant(next_trading_day(profile.calendar, day)), Session.CLOSED),
    ]
    return tuple(Slot(session, start, end) for (start, session), (end, _) in pairwise(changes))


def _timetable(profile: Profile, instrument: Instrument, day: date) -> Timetable:
    schedule = profile.schedules[profile.segments[instrument.segment].schedule]
    match kind_of(profile.calendar, day):
        case DayKind.NON_TRADING:
            return {}
        case DayKind.EARLY_CLOSE:
            return schedule.early_close
        case DayKind.CLOSE_OUT if instrument.fco and schedule.close_out:
            return schedule.close_out
    return schedule.normal


def _close_out_day(calendar: Calendar, month: date) -> date:
    """The third Thursday or, if that is a holiday, the trading day before it."""
    fifteenth = month.replace(day=15)
    day = fifteenth + timedelta(days=(_THURSDAY - fifteenth.weekday()) % 7)
    while not trades_on(calendar, day):
        day -= _ONE_DAY
    return day
