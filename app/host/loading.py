"""Loads a market, new, stored or rewound, and works out the moment at which it opens."""

import logging
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from typing import NamedTuple

import msgspec
from sqlalchemy.exc import SQLAlchemyError

from app.host.catch_up import CatchUpCancelledError
from app.setup.market_config import MarketConfig, NewMarketOptions, ignored_options, start_instant
from app.store.folder import DataFolder, lock_market
from app.store.journal import Journal
from app.venue.market import Market
from app.venue.venue import MAX_JUMP_DAYS
from engine.model.reference.calendar import next_trading_day, opening_call_start
from engine.model.times import DAY, Instant, date_of, moment_text
from gateways.api.errors import UserError
from gateways.views.history import History

log = logging.getLogger(__name__)


class LoadedMarket(NamedTuple):
    market: Market
    start: Instant
    """The time that the market's clock must reach before anyone may trade."""


def new_market(
    config: MarketConfig, folder: DataFolder | None, resources: ExitStack
) -> LoadedMarket:
    """Create a market, which is temporary if there is no `folder`.

    The market's clock begins at midnight, so a late start has a morning's trading behind it. If
    the user cancels the run of that morning, the market's file is deleted.
    """
    name = config.definition.profile.name
    path = None
    if folder:
        path = folder.new_market(name, date_of(config.start))
        resources.enter_context(_deleted_if_cancelled(folder, path))
    return LoadedMarket(_open(path, config, resources), config.start)


def stored_market(
    path: Path, market_options: NewMarketOptions, resources: ExitStack
) -> LoadedMarket:
    """Open a stored market.

    The market starts where it stopped or, if its day is over, at the next opening call. `--date`
    and `--start` can move that time forward, but never back.
    """
    market = _open(path, None, resources)
    _warn_of_ignored_options(market_options, market.journal.market_config)
    # A first branch that is short of its start was stopped during its first catch-up.
    earliest = market.journal.market_config.start if market.journal.branch == 1 else 0
    start = max(earliest, _next_opening_call(market) or market.now)
    if not (market_options.day or market_options.start):
        return LoadedMarket(market, start)
    asked = start_instant(market_options, market.state.profile, date_of(start))
    if asked - market.now > MAX_JUMP_DAYS * DAY:
        raise UserError(f"A stored market moves on by {MAX_JUMP_DAYS} days at most.")
    if asked < market.now:
        log.warning(
            "The stored market is at %s, and its clock never goes back.", moment_text(market.now)
        )
    return LoadedMarket(market, asked if asked >= market.now else start)


def rewound_market(
    journal: Journal, kept_history: History | None, owned: ExitStack, resources: ExitStack
) -> LoadedMarket:
    """Load the newest branch of a journal that is open already. `owned` holds its lock and file."""
    resources.enter_context(owned)
    return LoadedMarket(Market(journal, kept_history), journal.now)


@contextmanager
def damage_explained() -> Iterator[None]:
    """Turn an error that bad stored data can cause into a UserError.

    A file that is sound as a database may still hold values that no Sandown wrote.
    """
    try:
        yield
    except (
        LookupError,
        ValueError,
        TypeError,
        ArithmeticError,
        msgspec.DecodeError,
        SQLAlchemyError,
        zlib.error,
    ) as error:
        log.info("A market could not be opened", exc_info=True)
        raise UserError(
            f"The market's file may be damaged, and is left as it is: {error!r:.200}"
        ) from error


@contextmanager
def _deleted_if_cancelled(folder: DataFolder, path: Path) -> Iterator[None]:
    try:
        yield
    except CatchUpCancelledError:
        folder.delete_market(path.name)
        raise


def _open(path: Path | None, config: MarketConfig | None, resources: ExitStack) -> Market:
    if path is not None:
        if config is None and not path.is_file():
            raise UserError(f"There is no market at {path}.")
        resources.enter_context(lock_market(path))
    journal = resources.enter_context(closing(Journal(path, config)))
    return Market(journal)


async def add_missing_bars(market: Market) -> None:
    """Store the bars of the days that an earlier release ran, before any of them is pruned.

    A day that cannot be read does not keep the market from opening.
    """
    for stored in market.archive.days_without_bars():
        try:
            with damage_explained():
                await market.archive.add_bars(stored)
        except UserError as error:
            log.warning("%s has no bars. %s", stored.day, error)


def _next_opening_call(market: Market) -> Instant | None:
    """Return when the next day's opening call starts, or None if today's trading is not over."""
    state = market.state
    if not market.closed or any(listing.phase.slot == 0 for listing in state.listings.values()):
        return None
    day = next_trading_day(state.profile.calendar, state.day)
    return opening_call_start(state.profile, market.exchange.definition.instruments, day)


def _warn_of_ignored_options(market_options: NewMarketOptions, config: MarketConfig) -> None:
    """Warn of options that apply only to a new market.

    They are not an error, since one command line may create a market and later reopen it.
    """
    if flags := ignored_options(market_options, config):
        log.warning(
            "The stored market keeps its own settings, so %s had no effect. --new starts afresh.",
            " and ".join(flags),
        )
