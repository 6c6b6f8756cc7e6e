"""Everything that is fixed when a market is made."""

import logging
import secrets
from collections.abc import Callable, Iterable, Mapping
from csv import DictReader
from dataclasses import dataclass, field
from datetime import date, datetime, time
from functools import cache
from pathlib import Path
from typing import Literal
from zoneinfo import ZoneInfo

import msgspec
from msgspec import Struct
from msgspec.structs import replace

from app.crowd.config import CrowdConfig
from app.crowd.recorded_path import RecordedPath
from app.setup.files import read_toml
from app.setup.firms import read_members
from app.setup.lists.instruments import read_instruments
from app.setup.paths.followed import read_followed
from app.setup.paths.reading import FirstDay
from app.setup.profiles import BUILT_IN, companion_file, read_profile, with_public_holidays
from app.setup.ranges import CROWD
from engine.model.firms import Member
from engine.model.reference.calendar import next_trading_day, trades_on
from engine.model.reference.instruments import Instrument
from engine.model.reference.profile import MarketDefinition, Profile
from engine.model.times import Instant, date_of, instant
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
    market_breaker: bool | None = None
    """Whether the market has its profile's market-wide breaker."""
    in_window: bool = False
    """Whether the market is made for the workstation's window."""
    follow: Mapping[str, Path] = field(default_factory=dict)
    """The file of bars or trades that the crowd follows in each of these symbols."""


def build_market_config(options: NewMarketOptions) -> MarketConfig:
    """Read and check every file that a new market needs. Raises UserError."""
    if options.follow and not options.crowd:
        raise UserError(
            "It is the crowd that follows a file, so --follow cannot go with --no-crowd."
        )
    market = options.market or "jse"
    profile, start = profile_and_start(options)
    files = profile.files
    instruments = read_instruments(list_file(options, profile), profile, options.list_choices)
    members = read_members(companion_file(market, files.firms))
    first = FirstDay(date_of(start), chosen=options.day is not None)
    followed = {}
    for symbol, (path, told) in read_followed(options.follow, profile, instruments, first).items():
        log.warning("%s follows %s: %s %s", symbol, path.source, told.summary, " ".join(told.notes))
        followed[symbol] = path
    own_companies = bool(followed) or has_own_companies(instruments)
    return MarketConfig(
        MarketDefinition(profile, instruments, members, own_companies),
        secrets.randbelow(1_000_000) if options.seed is None else options.seed,
        start,
        _read_crowd_config(companion_file(market, files.crowd), members) if options.crowd else None,
        followed,
        PAST_DAYS,
    )


def profile_and_start(options: NewMarketOptions) -> tuple[Profile, Instant]:
    """A new market's profile, and the time at which its clock starts. Raises UserError."""
    profile = read_profile(options.market or "jse")
    day = options.day or wall_clock(profile).date()
    profile = with_public_holidays(profile, _checked_day(day))
    profile = profile.with_market_breaker(_has_market_breaker(options, profile))
    if options.day is None and options.start != "now" and not trades_on(profile.calendar, day):
        day = next_trading_day(profile.calendar, day)
    return profile, start_instant(options, profile, day)


def list_file(options: NewMarketOptions, profile: Profile) -> Path:
    """The user's instrument list, or else the profile's."""
    return options.instruments or companion_file(options.market or "jse", profile.files.instruments)


def stored_market_config(stored: bytes | str) -> MarketConfig:
    """Decode a market's stored configuration.

    A market that does not say whether its companies are a user's own is judged by its instruments.
    """
    config = msgspec.json.decode(stored, type=MarketConfig)
    if "own_companies" in msgspec.json.decode(stored)["definition"]:
        return config
    own = has_own_companies(config.definition.instruments)
    return replace(config, definition=replace(config.definition, own_companies=own))


def has_own_companies(instruments: Iterable[Instrument]) -> bool:
    """Whether any instrument is not one of Sandown's fictional ones, by its symbol and name."""
    return any((each.symbol, each.name) not in _fictional_companies() for each in instruments)


@cache
def _fictional_companies() -> set[tuple[str, str]]:
    lists = (companion_file(market, read_profile(market).files.instruments) for market in BUILT_IN)
    rows = (row for path in lists for row in DictReader(path.read_text("utf-8").splitlines()))
    return {(row["symbol"], row["name"]) for row in rows}


def market_breaker_by_default(market: str, profile: Profile, *, crowd_in_window: bool) -> bool:
    """Whether a new market has its market-wide breaker if the user does not say.

    A built-in market has it only where people watch the crowd, so that it halts no client's test.
    """
    breaker = profile.market_breaker
    return crowd_in_window and bool(breaker.levels) if market in BUILT_IN else breaker.enabled


def _has_market_breaker(options: NewMarketOptions, profile: Profile) -> bool:
    if options.market_breaker is None:
        watched = options.crowd and options.in_window
        return market_breaker_by_default(options.market or "jse", profile, crowd_in_window=watched)
    if options.market_breaker and not profile.market_breaker.levels:
        raise UserError(
            f"The {profile.name} profile has no market-wide breaker to switch on. "
            "Use --market idx, or a profile that has `market_breaker.levels`."
        )
    return options.market_breaker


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
        and not _reads_as(
            lambda: _as_stored(read_instruments(path, profile, choices), config), instruments
        ),
        "--seed": options.seed not in (None, config.seed),
        "--no-crowd": not options.crowd and config.crowd is not None,
        "--follow": options.follow and not _reads_as(lambda: _is_followed(options, config), True),
        "--market-breaker": options.market_breaker not in (None, bool(profile.breaker_levels)),
    }
    return [flag for flag, differing in differs.items() if differing]


def _is_followed(options: NewMarketOptions, config: MarketConfig) -> bool:
    """Whether the files give a stored market's paths, from their first day or from its own."""
    profile, instruments = config.definition.profile, config.definition.instruments
    readings = (
        read_followed(options.follow, profile, instruments, FirstDay(date_of(config.start), chosen))
        for chosen in (False, True)
    )
    paths = ({symbol: path for symbol, (path, _) in each.items()} for each in readings)
    return config.followed in paths


def _as_stored(instruments: tuple[Instrument, ...], config: MarketConfig) -> tuple[Instrument, ...]:
    """The instruments without what the release that made a market did not read from a list.

    A market with no simulated past days is older than underlyings and sectors' names.
    """
    if config.past_days:
        return instruments
    with_sector = {each.symbol for each in config.definition.instruments if each.sector}
    return tuple(
        replace(
            each, underlying="", gearing=1, sector=each.sector if each.symbol in with_sector else ""
        )
        for each in instruments
    )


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
    if unknown := [firm for firm in crowd.firms if firm not in simulated]:
        raise UserError(f"{path} names {unknown[0]}, which is not a simulated firm of the market.")
    if crowd.moves.market_percent + crowd.moves.sector_percent > 100:
        raise UserError(
            f"{path}: `moves.market_percent` and `moves.sector_percent` add up to over 100."
        )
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
