"""The range of every number and name in the files from which a market is made.

The ranges are checked when a file is read, and never when a stored market is opened, so a range
can be narrowed without locking anyone out of a market. That is why they are here and not on the
types that a market stores. A test fails for any field that has no range.

`validation.py` explains the patterns that name the fields. `docs/profiles.md` lists the ranges.
"""

import re
from collections.abc import Sized
from dataclasses import replace
from datetime import date
from ipaddress import IPv4Address
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from app.setup.validation import Range, Ranges
from engine.model.operations.tolerances import MAX_CALL_SECONDS, TOLERANCE_RANGE, is_tolerance
from engine.model.prices import CENT
from engine.rules.operations.members import MAX_MEMBERS, NAME_PATTERN
from gateways.api.logins import GATEWAY_PORTS
from gateways.auth.logins import PASSWORD_PATTERN

_LARGEST = 2**63 - 1
"""The largest integer that TOML has."""


def whole(low: int, high: int = _LARGEST) -> Range:
    high_text = "2^63 - 1" if high == _LARGEST else f"{high:,}"
    return Range(
        f"a whole number from {low:,} to {high_text}", lambda number: low <= number <= high
    )


def text(longest: int, shortest: int = 0) -> Range:
    span = f"{shortest:,} to {longest:,}" if shortest else f"up to {longest:,}"
    return Range(f"text of {span} characters", lambda value: shortest <= len(value) <= longest)


def items(maximum: int, minimum: int = 0, kind: str = "list") -> Range:
    def holds(value: Sized) -> bool:
        return minimum <= len(value) <= maximum

    span = f"{minimum:,} to {maximum:,}" if minimum else f"up to {maximum:,}"
    return Range(f"a {kind} of {span} items", holds)


def table(maximum: int, minimum: int = 0) -> Range:
    return items(maximum, minimum, "table")


def matching(pattern: str, description: str) -> Range:
    return Range(description, re.compile(pattern).fullmatch)


def _clamped(low: int, high: int) -> Range:
    """A range of whole numbers that moves a positive value outside it to its nearest end.

    People write an extreme number to mean "no limit" or "never", so it gets a warning, not a
    refusal.
    """
    return replace(
        whole(low, high),
        substitute=lambda number: min(max(number, low), high) if number > 0 else None,
    )


def _harmless(stated: Range) -> Range:
    """A range that only warns, for a setting where a value outside it simply has no effect."""
    return replace(stated, substitute=lambda value: value)


def _secret(stated: Range) -> Range:
    """A range whose messages never show the value."""
    return replace(stated, secret=True)


def _is_time_zone(name: str) -> bool:
    try:
        return bool(re.fullmatch(r"([A-Za-z][\w+-]{0,30}/?){1,4}", name[:65]) and ZoneInfo(name))
    except (ZoneInfoNotFoundError, ValueError, OSError):
        return False


def _is_country(name: str) -> bool:
    import holidays
    from holidays.registry import EntityLoader

    return not name or isinstance(getattr(holidays, name, None), EntityLoader)


def _is_day_of_year(day: str) -> bool:
    try:
        return bool(date.fromisoformat(f"2000-{day}"))
    except ValueError:
        return False


def _is_address(address: str) -> bool:
    host, _, port = address.rpartition(":")
    try:
        return bool(IPv4Address(host)) and 0 < int(port) < 65_536
    except ValueError:
        return False


_TITLE = matching(r"[^\x00-\x1f\x7f]{0,200}", "one line of up to 200 characters")
_CODE = matching(r"[A-Za-z0-9]{1,8}", "1 to 8 letters and digits")
_FILE = matching(r"[^\0]{1,1000}", "the name of a file")
_NAME = matching(NAME_PATTERN, "1 to 20 letters, digits, hyphens and underscores")
_SECTOR = matching(
    r"[0-9]{1,4}|(?=.*[^\W\d])[^\x00-\x1f\x7f]{1,40}",
    "a code, or a name of up to 40 characters",
)
_INDEX_NAME = matching(
    r"(?! )[^\x00-\x1f\x7f]{1,40}(?<! )",
    "one line of 1 to 40 characters, with no space at either end",
)
_ACCOUNT = matching(r"[0-9]{8}", "eight digits, in quotes")
_ADDRESS = Range("an IPv4 address and a port, such as 127.0.0.1:9901", _is_address)
_TOLERANCE = Range(TOLERANCE_RANGE, is_tolerance)
_COUNT, _POSITIVE, _PORT = whole(0), whole(1), whole(0, 65_535)
_ALERT_SECONDS, _ALERT_PERCENT, _ALERT_SIZE = whole(1, 86_400), whole(1, 100), whole(1, 10**6)
_CALL_SECONDS, _EXTENSIONS = whole(1, MAX_CALL_SECONDS), whole(0, 1_000)
_PRICE_STEP, _CHOICES = whole(0, 10**12), items(100)

PROFILE: Ranges = {
    "name": _TITLE,
    "timezone": Range("a time zone such as Africa/Johannesburg", _is_time_zone),
    "currency": _TITLE,
    "calendar.country": Range("the code of a country with known holidays, such as ZA", _is_country),
    "calendar.holidays": items(3_000),
    "calendar.early_close": items(366),
    "calendar.early_close.*": _harmless(Range('a month and day such as "12-24"', _is_day_of_year)),
    "calendar.close_out_months": _CHOICES,
    "calendar.close_out_months.*": _harmless(whole(1, 12)),
    "calendar.holiday_categories": items(100, 1),
    "calendar.holiday_categories.*": _TITLE,
    "calendar.dates": table(3_000),
    # Any order within these three limits fits the fields of every wire protocol.
    "limits.order_size": _clamped(1, 10**12),
    "limits.price_cents": _clamped(1, 10**12),
    "limits.order_value_cents": _clamped(1, 10**18),
    "limits.open_orders_per_firm": _POSITIVE,
    "limits.client_id_length": _POSITIVE,
    "limits.adverts_per_firm": _POSITIVE,
    "auctions.volatility_seconds": _CALL_SECONDS,
    "auctions.reopening_seconds": _CALL_SECONDS,
    "auctions.market_order_extension_seconds": _CALL_SECONDS,
    "auctions.price_monitoring_seconds": _CALL_SECONDS,
    "auctions.random_end_seconds": whole(0, 3_600),
    "auctions.market_order_extensions": _EXTENSIONS,
    "auctions.price_monitoring_extensions": table(100),
    "auctions.price_monitoring_extensions.*": _EXTENSIONS,
    "auctions.closing_vwap_seconds": _clamped(1, 86_400),
    "schedules": table(1_000, 1),
    "schedules.key": _TITLE,
    **{f"schedules.*.{day}": table(1_440) for day in ("normal", "early_close", "close_out")},
    "segments": table(1_000, 1),
    "segments.key": _CODE,
    "segments.*.name": _TITLE,
    "segments.*.market": _CODE,
    "segments.*.schedule": _TITLE,
    "segments.*.closing_price": _CHOICES,
    "segments.*.tolerances": table(100),
    "segments.*.tolerances.*.static": _TOLERANCE,
    "segments.*.tolerances.*.dynamic": _TOLERANCE,
    "segments.*.mrs.percent_of_adv": whole(1, 1_000_000),
    "segments.*.mrs.at_least": whole(0, 10**12),
    "segments.*.mrs.most_value_cents": _POSITIVE,
    "segments.*.order_types": _CHOICES,
    "segments.*.times_in_force": _CHOICES,
    "segments.*.ticks": table(100),
    "segments.*.ticks.key": _PRICE_STEP,
    "segments.*.ticks.*": whole(1, 10**12),
    "segments.*.price_limits": table(100),
    "segments.*.price_limits.key": _PRICE_STEP,
    "segments.*.session_names": table(100),
    "segments.*.instrument_code": matching(r"[A-Z_]{0,12}", "up to 12 capitals and underscores"),
    "durations.ehl_seconds": _CALL_SECONDS,
    "ratings.ems_divisor": _POSITIVE,
    "ratings.trading_days_a_month": whole(1, 366),
    "ratings.first_value_cents": _POSITIVE,
    "ratings.second_value_cents": _POSITIVE,
    "ratings.first_days_percent": _COUNT,
    "ratings.second_days_percent": _COUNT,
    "ratings.always_first": _CHOICES,
    "ratings.always_first.*": _TITLE,
    "ratings.always_third": _CHOICES,
    "ratings.always_third.*": _TITLE,
    "reporting.types": table(100),
    "reporting.types.*.name": _TITLE,
    "reporting.types.*.markets": _CHOICES,
    "reporting.types.*.markets.*": _TITLE,
    "reporting.types.*.least_ems": whole(0, 10**9),
    "reporting.types.*.matches_in": _CHOICES,
    "alerts.move_percent": _POSITIVE,
    "alerts.order_ems": _POSITIVE,
    "alerts.order_price_percent": _POSITIVE,
    "alerts.rejects": _clamped(1, 10**9),
    "alerts.reject_seconds": _POSITIVE,
    "alerts.layering.life_seconds": _ALERT_SECONDS,
    "alerts.layering.pull_seconds": _ALERT_SECONDS,
    "alerts.layering.within_bp": _ALERT_SIZE,
    "alerts.layering.filled_percent": _ALERT_PERCENT,
    "alerts.layering.other_side_percent": _ALERT_PERCENT,
    "alerts.layering.depth_percent": _ALERT_SIZE,
    "alerts.layering.adv_bp": _ALERT_SIZE,
    "alerts.layering.usual_trades": _ALERT_SIZE,
    "alerts.marking_the_close.late_seconds": _ALERT_SECONDS,
    "alerts.marking_the_close.move_bp": _ALERT_SIZE,
    "alerts.marking_the_close.usual_move_percent": _ALERT_SIZE,
    "alerts.marking_the_close.volume_percent": _ALERT_PERCENT,
    "alerts.marking_the_close.adv_bp": _ALERT_SIZE,
    "alerts.wash_trading.seconds": _ALERT_SECONDS,
    "alerts.wash_trading.trades": whole(2, 100),
    "alerts.wash_trading.adv_bp": _ALERT_SIZE,
    "alerts.wash_trading.matched_seconds": _ALERT_SECONDS,
    "alerts.wash_trading.net_percent": _ALERT_PERCENT,
    "alerts.ramping.seconds": _ALERT_SECONDS,
    "alerts.ramping.steps": whole(2, 100),
    "alerts.ramping.move_bp": _ALERT_SIZE,
    "alerts.ramping.usual_move_percent": _ALERT_SIZE,
    "alerts.ramping.volume_percent": _ALERT_PERCENT,
    "alerts.ramping.adv_bp": _ALERT_SIZE,
    "alerts.ramping.usual_trades": _ALERT_SIZE,
    "alerts.runaway.orders": whole(10, 10_000),
    "alerts.runaway.seconds": _ALERT_SECONDS,
    "alerts.runaway.share_percent": _ALERT_PERCENT,
    "alerts.runaway.quoting_times": _ALERT_SIZE,
    "units.code": matching(r"[A-Z]{3,4}", "three or four capitals"),
    "units.lot": whole(1, 10**9),
    "files.instruments": _FILE,
    "files.firms": _FILE,
    "files.crowd": _FILE,
    "index.name": _INDEX_NAME,
    "index.base": whole(1, 1_000_000),
    "index.sectors": table(200),
    "index.sectors.key": _SECTOR,
    "index.sectors.*": _INDEX_NAME,
    "market_breaker.levels": items(10),
    "market_breaker.levels.*.fall_percent": _TOLERANCE,
    "market_breaker.levels.*.halt_seconds": _CALL_SECONDS,
}

_ROLES = "makers", "small_traders", "trend_followers", "value_traders"
_ACTIVITY = {
    "pace_ms": _clamped(100, 10**12),
    "half_spread_bp": whole(1, 100_000),
    "daily_move_bp": whole(1, 100_000),
    "clip_cents": _POSITIVE,
}
_STORY = {
    "headline": text(1_000),
    "text": text(10_000),
    "move_bp": whole(-9_999, 100_000),
    "sectors": items(100),
    "sectors.*": text(60, 1),
}
_DAY_SHAPE = {"": table(101, 1), ".key": whole(0, 100), ".*": whole(1, 10_000)}

CROWD: Ranges = {
    **dict.fromkeys(_ROLES, items(MAX_MEMBERS, 1)),
    **{f"{role}.*": _NAME for role in _ROLES},
    "institutions": items(MAX_MEMBERS),
    "institutions.*": _NAME,
    "moves.market_percent": whole(0, 100),
    "moves.sector_percent": whole(0, 100),
    "moves.overnight_percent": whole(0, 1_000),
    "moves.bursts_per_thousand": whole(0, 1_000),
    **{
        f"shape.{curve}{part}": allowed
        for curve in ("volatility", "activity")
        for part, allowed in _DAY_SHAPE.items()
    },
    "flow.closing_percent": whole(0, 90),
    "flow.parent_bp": whole(1, 10_000),
    "flow.impact_percent": whole(0, 1_000),
    "flow.lasting_percent": whole(0, 1_000),
    "news_seconds": _clamped(1, 10**9),
    "big_story_seconds": _clamped(1, 10**9),
    "segments": table(1_000),
    "segments.key": _TITLE,
    **{
        f"{parent}.{key}": allowed
        for parent in ("elsewhere", "segments.*")
        for key, allowed in _ACTIVITY.items()
    },
    "big_stories": items(10_000, 1),
    "stories": items(10_000, 1),
    **{
        f"{parent}.*.{key}": allowed
        for parent in ("big_stories", "stories")
        for key, allowed in _STORY.items()
    },
}

FIRMS: Ranges = {
    "firms": items(MAX_MEMBERS, 1),
    "firms.*.firm": _NAME,
    "firms.*.name": text(60, 1),
    "firms.*.trader": _NAME,
    "firms.*.account": _ACCOUNT,
    "demo_password": text(200),
}

CONFIG: Ranges = {
    "token": _secret(matching(r"[!-~]{8,200}", "8 to 200 ASCII characters, with no spaces")),
    **{f"ports.{name}": _PORT for name in ("control", *GATEWAY_PORTS)},
    "limits.throttle": whole(0, 1_000_000),
    "limits.downloads": whole(0, 1_000_000),
    "limits.crowd_history_days": whole(1, 10_000),
    "feeds": table(1_000),
    "feeds.key": _TITLE,
    "feeds.*.a": _ADDRESS,
    "feeds.*.b": _ADDRESS,
    "feeds.*.unicast": items(1_000),
    "feeds.*.unicast.*": _ADDRESS,
    "feeds.*.replay": _PORT,
    "feeds.*.recovery": _PORT,
    "participants": items(10_000),
    **{f"participants.*.{key}": _NAME for key in ("comp_id", "firm", "trader_group", "trader")},
    "participants.*.password": _secret(matching(PASSWORD_PATTERN, "1 to 64 ASCII characters")),
    "participants.*.account": _ACCOUNT,
}

_LIST_COUNT = replace(
    whole(1, 10**10 - 1), description="a whole number above zero, of up to 10 digits"
)
_LIST_PRICE = Range(
    "a number above zero, with up to three decimal places", lambda price: 0 < price < 10**10 * CENT
)

LIST: Ranges = {
    **dict.fromkeys(("id", "lot", "mrs", "adv"), _LIST_COUNT),
    **dict.fromkeys(("previous_close", "tick", "face_value"), _LIST_PRICE),
    "symbol": matching(r"[A-Za-z0-9][A-Za-z0-9._-]{0,11}", "up to 12 letters and digits"),
    "name": matching(r"[^\x00-\x1f\x7f]{1,80}", "up to 80 characters, with no control characters"),
    "segment": _TITLE,
    "isin": matching(r"[A-Z]{2}[A-Z0-9]{9}[0-9]", "an ISIN of 12 characters"),
    "sub_type": matching(r"[A-Z]{2,3}", "two or three capitals, such as ETF"),
    "days_traded": replace(whole(0, 100), description="a whole percentage"),
    "sector": _SECTOR,
    "underlying": matching(r"[^\x00-\x1f\x7f]{1,80}", "a symbol or the name of an index"),
    "gearing": Range(
        "a whole number from -20 to 20, other than 0", lambda gearing: 0 < abs(gearing) <= 20
    ),
    "shares": replace(
        whole(1, 10**12 - 1), description="a whole number above zero, of up to 12 digits"
    ),
}
"""The fields of an instrument list. The profile's limits narrow the price and the lot."""
