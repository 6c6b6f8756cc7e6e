"""The market in which a lesson is set, and the trades that it has had before the lesson begins."""

from collections.abc import Iterator, Mapping
from datetime import date, time
from fractions import Fraction
from functools import lru_cache
from pathlib import Path

from msgspec.structs import replace

from app.crowd.seeded_random import SeededRandom
from app.setup.market_config import MarketConfig, NewMarketOptions, build_market_config
from app.setup.profiles import BUILT_IN
from app.training.lesson import LessonAction, LessonError, MarketSetting
from engine.model.listing import Listing
from engine.model.prices import CENT, price_text
from engine.model.reference.profile import MarketDefinition
from engine.model.sessions import Session
from engine.model.ticks import Ticks
from engine.model.times import DAY, MINUTE, SECOND, Instant
from gateways.api.errors import UserError

_HISTORY_MINUTES = 20


def market_config_of(
    setting: MarketSetting, seed: int, folder: Path, closes: Mapping[str, object], *, crowd: bool
) -> MarketConfig:
    """A file's market, with only its own symbols, and with `closes` as their previous closes.

    Raises ValueError or UserError if the market cannot be made.
    """
    full = _full_market(setting, seed, folder, crowd)
    profile = full.definition.profile
    listed = {instrument.symbol: instrument for instrument in full.definition.instruments}
    if missing := [symbol for symbol in setting.symbols if symbol not in listed]:
        raise ValueError(f"{missing[0][:20]} is not listed in {setting.profile}")
    for symbol, close in closes.items():
        if not (isinstance(close, int | Fraction) and 1 <= close <= profile.limits.price_cents):
            raise LessonError("market.closes", f"{symbol}'s must be a price")
        old = listed[symbol]
        ticks = Ticks(old.tick, profile.segments[old.segment].ticks)
        listed[symbol] = replace(old, previous_close=ticks.nearest(round(close * CENT)))
    chosen = tuple(listed[symbol] for symbol in dict.fromkeys(setting.symbols))
    # The crowd's news would interfere with the script, so its first story is put off for a day.
    crowd_config = replace(full.crowd, big_story_seconds=DAY // SECOND) if full.crowd else None
    if setting.market_breaker:
        profile = profile.with_market_breaker(True)
    definition = replace(full.definition, profile=profile, instruments=chosen)
    return replace(full, definition=definition, crowd=crowd_config)


def definition_of(
    setting: MarketSetting, folder: Path, crowd: bool = True
) -> MarketDefinition | None:
    """The profile, firms and instruments, or None if the lesson's market cannot be made."""
    try:
        return _full_market(setting, 0, folder, crowd).definition
    except (ValueError, UserError):
        return None


def _full_market(setting: MarketSetting, seed: int, folder: Path, crowd: bool) -> MarketConfig:
    """The market with all its instruments. A user's own profile is read afresh each time."""
    terms = setting.date, setting.start, crowd
    if setting.profile in BUILT_IN:
        return replace(_built_in_market(setting.profile, *terms), seed=seed)
    return replace(_market(str(folder / setting.profile), *terms), seed=seed)


def _market(profile: str, day: date, start: time, crowd: bool) -> MarketConfig:
    options = NewMarketOptions(market=profile, day=day, start=start, seed=0, crowd=crowd)
    return build_market_config(options)


_built_in_market = lru_cache(maxsize=32)(_market)


def earlier_trades(
    listing: Listing, start: Instant, rng: SeededRandom
) -> Iterator[tuple[Instant, LessonAction]]:
    """Yield a trade history for the chart, newest first, each trade with its time.

    The instrument opens at its previous close. In the last minutes before `start` its price
    wanders, and ends at that close again.
    """
    close = listing.statistics.previous_close
    lot = listing.instrument.lot
    trading = [slot for slot in listing.slots if slot.session is Session.CONTINUOUS]
    if not trading or start < trading[0].start + 2 * MINUTE:
        raise LessonError("market.history", "the start must be well into continuous trading")
    since = max(start - _HISTORY_MINUTES * MINUTE, trading[0].start + MINUTE)
    times = range(start - 20 * SECOND, since, -7 * SECOND)
    in_opening_call = trading[0].start - MINUTE
    ticks_per_step = max(close // listing.tick // 3_000, 1)
    steps = 0
    for at in *times, in_opening_call:
        price = listing.ticks.step(close, 0 if at == in_opening_call else steps * ticks_per_step)
        size = rng.between(1, 12) * max(100 // lot, 1) * lot
        yield at, LessonAction(trade=size, at=price_text(price), symbol=listing.symbol)
        # The walk is random, with a pull back towards the close of an eighth of its distance.
        steps += rng.between(-1, 1) - int(steps / 8)
