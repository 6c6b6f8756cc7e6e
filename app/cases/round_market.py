"""The market of a round: the case's instruments, scaled to the class, with the seats as firms."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from math import isqrt

from msgspec.structs import replace

from app.cases.case import CaseMarket
from app.cases.seats import RoundSeat
from app.crowd.drawn_paths import drawn_paths
from app.setup.market_config import MarketConfig
from app.training.lesson import LessonError
from engine.model.reference.calendar import slots_of
from engine.model.reference.instruments import Instrument
from engine.model.reference.profile import Profile, ReportType, TradingLimits
from engine.model.reference.sizes import reserve_size
from engine.model.sessions import TRADING
from engine.model.times import MINUTE, instant
from engine.model.trades.trade import TradeType
from engine.state.state import State
from gateways.api.training import Role

WARM_UP = 10 * MINUTE
"""How long before a round's start the crowd arrives, to build the book."""
MAX_SPEEDUP = 10
"""A larger class's crowd moves more often, up to this many times. Beyond that its orders grow."""
PRIVATE_TRADE = TradeType.GIVE_UP
"""The type of the trade that an accepted tender or a starting position is. It is not published."""


def round_config(
    base: MarketConfig, setting: CaseMarket, seats: Sequence[RoundSeat], copies: Sequence[str]
) -> MarketConfig:
    """Returns a round's market, made from the `base` that has the case's instruments as listed."""
    assert base.crowd is not None
    definition = base.definition
    profile = _round_profile(definition.profile, setting)
    check_market(base, setting)
    first, *others = definition.instruments
    last_id = max(instrument.id for instrument in definition.instruments)
    twins = [
        replace(first, id=last_id + number, symbol=symbol, name=f"{first.name} {number}", isin="")
        for number, symbol in enumerate(copies[1:], 2)
    ]
    instruments = tuple(
        _scaled(listed, profile, scale_of(setting, seats, listed.symbol))
        for listed in (first, *twins, *others)
    )
    firms = {seat.member.firm for seat in seats}
    accounts = {seat.member.account for seat in seats}
    # The profile's first firm stays, as the one that the instructor trades for.
    house = [m for m in definition.members[:1] if m.firm not in firms and m.account not in accounts]
    crowd = (member for member in definition.members if member.simulated)
    members = *house, *(seat.member for seat in seats), *crowd
    definition = replace(definition, profile=profile, instruments=instruments, members=members)
    since, until = instant(setting.date, setting.start), instant(setting.date, setting.end)
    paths = drawn_paths(
        definition, base.crowd, base.seed, since - WARM_UP, until, setting.volatility
    )
    return replace(base, definition=definition, followed=paths)


def check_market(base: MarketConfig, setting: CaseMarket) -> None:
    """Raise LessonError if a round cannot be run in these instruments at these times."""
    profile, instruments = base.definition.profile, base.definition.instruments
    start, end = instant(setting.date, setting.start), instant(setting.date, setting.end)
    for listed in instruments:
        slots = slots_of(profile, listed, setting.date)
        faults = {
            "has no adv in its list, and a case's sizes need one": not listed.adv,
            f"follows {listed.underlying}, and a case needs a price of its own": listed.underlying,
            "does not trade between the start and the end": not any(
                slot.session in TRADING and slot.start < end and slot.end > start for slot in slots
            ),
        }
        for cause, applies in faults.items():
            if applies:
                raise LessonError("market.symbols", f"{listed.symbol} {cause}")
    if (setting.market_breaker or setting.halt_minutes) and not profile.breaker_levels:
        cause = "it needs market_breaker = true, and a profile that has one, such as idx"
        key = "market_breaker" if setting.market_breaker else "halt_minutes"
        raise LessonError(f"market.{key}", cause)


def scale_of(setting: CaseMarket, seats: Sequence[RoundSeat], symbol: str) -> Fraction:
    """Returns the factor on the crowd's volume and depth in an instrument.

    It follows the size of the traders' net flow. That grows with their number if they all go one
    way, and otherwise with its square root.
    """
    traders = max(sum(seat.desk is Role.TRADER and symbol in seat.symbols for seat in seats), 1)
    return Fraction(traders) if setting.one_way else Fraction(isqrt(traders * 10_000), 100)


def speedups_of(state: State, volumes: Mapping[str, int]) -> dict[str, int]:
    """Returns how many times more often than usual the crowd is to move in each instrument.

    A book that is refilled more often serves a class. One that was only deeper would also let any
    one seat rush its order for nothing.
    """
    return {
        symbol: min(round((listing.instrument.adv or 0) / volumes[symbol]), MAX_SPEEDUP)
        for symbol, listing in state.listings.items()
    }


def listed_volumes(base: MarketConfig, copies: Sequence[str]) -> dict[str, int]:
    """Returns each instrument's average daily volume before it is scaled."""
    volumes = {listed.symbol: listed.adv or 0 for listed in base.definition.instruments}
    return volumes | dict.fromkeys(copies, volumes[copies[0]])


def _scaled(listed: Instrument, profile: Profile, scale: Fraction) -> Instrument:
    """The least size of a hidden order stays as it was, since the tasks' sizes do."""
    mrs = reserve_size(listed, profile.segments[listed.segment])
    return replace(listed, adv=int((listed.adv or 0) * scale), mrs=mrs)


def _round_profile(profile: Profile, setting: CaseMarket) -> Profile:
    """The case's own limits take the place of the profile's trading limits."""
    private = ReportType("Give up", "dual", published=False, counted=False)
    reporting = replace(profile.reporting, types=profile.reporting.types | {PRIVATE_TRADE: private})
    breaker = profile.market_breaker
    if minutes := setting.halt_minutes:
        levels = (
            replace(level, halt_seconds=level.halt_seconds and 60 * minutes)
            for level in breaker.levels
        )
        breaker = replace(breaker, levels=tuple(levels))
    return replace(
        profile, reporting=reporting, market_breaker=breaker, trading_limits=TradingLimits()
    )
