"""Reads a market's profile from TOML, and checks it. `docs/profiles.md` explains each key."""

import logging
import warnings
from datetime import date
from functools import cache
from itertools import pairwise
from pathlib import Path

from msgspec.structs import replace

from app.setup.files import Table, read_toml
from app.setup.ranges import PROFILE
from engine.model.orders import OrderType, TimeInForce
from engine.model.reference.profile import Profile, Segment, Timetable
from engine.model.sessions import HELD, UNSCHEDULED_CALLS, Session
from engine.model.trades.trade import ON_BOOK
from gateways.api.errors import UserError
from resources import path_of

BUILT_IN = {"jse": "Johannesburg", "idx": "Indonesia"}
CALENDAR_YEARS = 30

_UNSCHEDULED = UNSCHEDULED_CALLS | {*HELD, Session.CLOSED}

log = logging.getLogger(__name__)


def read_profile(market: str) -> Profile:
    """Read the built-in profile of this name, or else the file at this path. Raises UserError."""
    if market in BUILT_IN:
        return _built_in_profile(market)
    if not Path(market).exists():
        raise UserError(f"There is no market {market!r}. Give {', '.join(BUILT_IN)} or a file.")
    return _read_profile_file(Path(market))


@cache
def _built_in_profile(market: str) -> Profile:
    """Read a built-in profile once, since every lesson and new market starts from one."""
    return _read_profile_file(path_of(f"markets/{market}.toml"))


def _read_profile_file(path: Path) -> Profile:
    profile = read_toml(path, Profile, _apply_segment_defaults, PROFILE)
    try:
        _check_profile(profile)
    except ValueError as error:
        raise UserError(f"{path}: {error}.") from error
    return profile


def companion_file(market: str, name: str) -> Path:
    """The path of a file that a profile names: beside the profile, or else built in."""
    beside = Path(market).parent / name
    built_in = path_of(f"markets/{name}")
    use_beside = market not in BUILT_IN and (beside.exists() or not built_in.exists())
    return beside if use_beside else built_in


def with_public_holidays(profile: Profile, first: date) -> Profile:
    """Add the country's public holidays to the calendar, for `CALENDAR_YEARS` from `first`.

    The year before is covered too, for the simulated days that precede a new market.
    A market stores these dates, so a newer calendar library cannot change its past.
    """
    import holidays

    calendar = profile.calendar
    if not calendar.country:
        return profile
    known = holidays.country_holidays(calendar.country).supported_categories
    if unknown := [category for category in calendar.holiday_categories if category not in known]:
        raise UserError(
            f"`calendar.holiday_categories` must be among {', '.join(known)} "
            f"for {calendar.country}, not {unknown[0]!r}."
        )
    # The library warns if it knows a country's holidays for only some of the years.
    with warnings.catch_warnings(record=True, action="always") as caught:
        public = holidays.country_holidays(
            calendar.country,
            years=range(first.year - 1, first.year + CALENDAR_YEARS),
            categories=calendar.holiday_categories,
        )
    for text in {str(warning.message) for warning in caught if warning.category is UserWarning}:
        log.warning("The calendar of %s: %s", calendar.country, text)
    days = tuple(sorted({*calendar.holidays, *public}))
    return replace(profile, calendar=replace(calendar, holidays=days))


def _apply_segment_defaults(table: Table) -> Table:
    """Give each segment the settings in `every_segment` that it does not have itself."""
    shared = table.pop("every_segment", {})
    segments = table.get("segments")
    if not isinstance(shared, dict):
        raise ValueError("every_segment must be a table")
    if isinstance(segments, dict):
        table["segments"] = {
            code: shared | segment if isinstance(segment, dict) else segment
            for code, segment in segments.items()
        }
    return table


def _check_profile(profile: Profile) -> None:
    """Check the settings that depend on each other. Each is already within its own range."""
    for code, segment in profile.segments.items():
        if segment.schedule not in profile.schedules:
            raise ValueError(f"segment {code} names no schedule that exists: {segment.schedule!r}")
        _check_segment(code, segment)
    if profile.units.lot > profile.limits.order_size:
        raise ValueError("`units.lot` may not be above `limits.order_size`")
    if profile.reporting.starts.tzinfo or ON_BOOK & profile.reporting.types.keys():
        raise ValueError("reporting starts at a local time, and its types are off-book ones")
    for name, schedule in profile.schedules.items():
        for timetable in schedule.normal, schedule.early_close, schedule.close_out:
            if timetable is not None:
                _check_timetable(name, timetable)


def _check_segment(code: str, segment: Segment) -> None:
    for name, ladder in ("ticks", segment.ticks), ("price_limits", segment.price_limits):
        if ladder and 0 not in ladder:
            raise ValueError(f"the {name} of {code} must start at 0")
    for (_, below), (start, above) in pairwise(sorted(segment.ticks.items())):
        if start % below or start % above:
            raise ValueError(f"the ticks of {code} change at {start}, which both must divide")
    if OrderType.LIMIT not in segment.order_types or TimeInForce.DAY not in segment.times_in_force:
        raise ValueError(f"segment {code} must take limit orders, and DAY orders")


def _check_timetable(name: str, timetable: Timetable) -> None:
    if any(at.tzinfo for at in timetable):
        raise ValueError(f"the times of schedule {name} are local, and take no offset")
    sessions = [timetable[at] for at in sorted(timetable)]
    if len(sessions) < 2 or sessions[-1] is not Session.CLOSED:
        raise ValueError(f"each day of schedule {name} needs sessions, and must end with closed")
    if wrong := _UNSCHEDULED.intersection(sessions[:-1]):
        raise ValueError(f"schedule {name} cannot have {min(wrong)} during the day")
