"""Everything that is fixed when a market is made."""

import logging
import secrets
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date, datetime, time
from pathlib import Path
from typing import Literal
from zoneinfo import ZoneInfo

import msgspec
from msgspec import Struct

from app.crowd.config import CrowdConfig
from app.crowd.recorded_path import RecordedPath
from app.setup.files import read_toml
from app.setup.firms import read_members
from app.setup.lists.instruments import read_instruments
from app.setup.profiles import companion_file, read_profile, with_public_holidays
from app.setup.ranges import CROWD
from engine.model.firms import Member
from engine.model.reference.calendar import next_trading_day, trades_on
from engine.model.reference.profile import MarketDefinition, Profile
from engine.model.times import Instant, instant
from gateways.api.errors import UserError
from gateways.api.lists import ListChoices

DEFAULT_START = time(8, 58)
PAST_DAYS = 60
YEARS = range(2000, 2100)

log = logging.getLogger(__name__)


class MarketConfig(Struct, frozen=True):
    """What a market was made from. The market stores it, so later releases open it unchanged."""

    definition: MarketDefinition
    seed: int
    start: Instant
    crowd: CrowdConfig | None = msgspec.field(name="habits")
    """The crowd's settings, or None for a market with no crowd."""
    followed: dict[str, RecordedPath] = msgspec.field(default_factory=dict)
    """The path that the crowd follows in each of these symbols."""
    own_companies: bool = False
    """Whether the market has a user's own companies or prices, so that its News says SIMULATED."""
    past_days: int = 0
    """How many simulated trading days of daily bars precede the first day."""


@dataclass(frozen=True)
class NewMarketOptions:
    """What a user asks for in a new market. None leaves a choice to Sandown."""

    market: str | None = None
    """A built-in profile's name, or the path of a profile."""
    instruments: Path | None = None
    day: date | None = None
    start: time | Literal["now"] | None = None
    seed: int | None = None
    crowd: bool = True
    list_choices: ListChoices = field(default_factory=ListChoices)
    """How to read `instruments`."""


def build_market_config(options: NewMarketOptions) -> MarketConfig:
    """Read and check every file that a new market needs. Raises UserError."""
    market = options.market or "jse"
    profile = read_profile(market)
    day = options.day or wall_clock(profile).date()
    profile = with_public_holidays(profile, _checked_day(day))
    if options.day is None and options.start != "now" and not trades_on(profile.calendar, day):
        day = next_trading_day(profile.calendar, day)
    files = profile.files
    path = options.instruments or companion_file(market, files.instruments)
    instruments = read_instruments(path, profile, options.list_choices)
    members = read_members(companion_file(market, files.firms))
    return MarketConfig(
        MarketDefinition(profile, instruments, members),
        secrets.randbelow(1_000_000) if options.seed is None else options.seed,
        start_instant(options, profile, day),
        _read_crowd_config(companion_file(market, files.crowd), members) if options.crowd else None,
        past_days=PAST_DAYS,
    )


def ignored_options(options: NewMarketOptions, config: MarketConfig) -> list[str]:
    """The options that ask for something other than what a stored market was made with."""
    profile = config.definition.profile
    instruments = config.definition.instruments
    market = options.market
    path = options.instruments
    choices = options.list_choices
    differs = {
        "--market": market
        and not _reads_as(lambda: read_profile(market).segments, profile.segments),
        "--instruments": path
        and not _reads_as(lambda: read_instruments(path, profile, choices), instruments),
        "--seed": options.seed not in (None, config.seed),
        "--no-crowd": not options.crowd and config.crowd is not None,
    }
    return [flag for flag, differing in differs.items() if differing]


def _reads_as(read: Callable[[], object], stored: object) -> bool:
    """Whether a file still gives the stored value.

    A stored market needs none of its files, so one that is now refused is only logged.
    """
    try:
        return read() == stored
    except UserError as error:
        log.warning("%s", error)
        return False


def _read_crowd_config(path: Path, members: tuple[Member, ...]) -> CrowdConfig:
    crowd = read_toml(path, CrowdConfig, ranges=CROWD)
    simulated = {member.firm for member in members if member.simulated}
    named = *crowd.makers, *crowd.small_traders, *crowd.trend_followers, *crowd.value_traders
    if unknown := [firm for firm in named if firm not in simulated]:
        raise UserError(f"{path} names {unknown[0]}, which is not a simulated firm of the market.")
    return crowd


def start_instant(options: NewMarketOptions, profile: Profile, default_day: date) -> Instant:
    """The time at which the market's clock starts.

    Raises UserError for a date that cannot be used.
    """
    if options.start == "now":
        if options.day is not None:
            raise UserError("--start now takes its date from the wall clock. Leave out --date.")
        now = wall_clock(profile)
        return instant(now.date(), now.time())
    day = _checked_day(options.day or default_day)
    if options.day is not None and not trades_on(profile.calendar, day):
        following = next_trading_day(profile.calendar, day)
        raise UserError(f"{day} is not a trading day. The next one is {following}.")
    return instant(day, options.start or DEFAULT_START)


def _checked_day(day: date) -> date:
    if day.year not in YEARS:
        raise UserError(f"The date must be in the years {YEARS[0]} to {YEARS[-1]}.")
    return day


def wall_clock(profile: Profile) -> datetime:
    """The real time now, in the profile's time zone."""
    return datetime.now(ZoneInfo(profile.timezone))
