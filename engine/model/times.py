"""Market time: milliseconds since 1970-01-01 00:00 on the exchange's own wall clock."""

from datetime import UTC, date, datetime, time, timedelta, tzinfo

Instant = int
SECOND = 1_000
MINUTE = 60 * SECOND
HOUR = 60 * MINUTE
DAY = 24 * HOUR

_EPOCH = datetime(1970, 1, 1)
_MILLISECOND = timedelta(milliseconds=1)


def instant(day: date, clock: time = time()) -> Instant:
    return (datetime.combine(day, clock, tzinfo=None) - _EPOCH) // _MILLISECOND


def local(at: Instant) -> datetime:
    """Return a market time as a naive `datetime` on the exchange's wall clock."""
    return _EPOCH + at * _MILLISECOND


def date_of(at: Instant) -> date:
    return local(at).date()


def utc(at: Instant, zone: tzinfo) -> datetime:
    return local(at).replace(tzinfo=zone).astimezone(UTC)


def moment_text(at: Instant) -> str:
    return f"{local(at):%Y-%m-%d %H:%M:%S}"


def clock_text(at: Instant, precision: str = "seconds") -> str:
    """Format the time of day, with a precision of `minutes`, `seconds` or `milliseconds`."""
    return local(at % DAY).time().isoformat(precision)
