"""Runs a loaded market up to the moment at which it opens, and reports the progress."""

import asyncio
import logging
from collections.abc import Callable

from app.venue.market import Market
from app.venue.pace import time_limit
from engine.model.times import DAY, HOUR, MINUTE, Instant, date_of, moment_text
from gateways.api.catch_up import CatchUp
from gateways.api.errors import UserError

_SLICE = 0.03
"""The wall seconds between commits."""
_UNNOTICED = 0.7
"""The wall seconds after which a run that was expected to be short is reported too."""
_BUSY_FROM, _BUSY_UNTIL = 9 * HOUR, 17 * HOUR
"""Roughly the part of a day in which the crowd trades, which is nearly all of the work."""
_IDLE_SPEED_UP = 500
"""Roughly how many times faster the clock runs while the crowd is not trading."""

log = logging.getLogger(__name__)


class CatchUpCancelledError(UserError):
    """The user cancelled the run."""


async def catch_up(market: Market, target: Instant, report: Callable[[CatchUp], None]) -> None:
    """Run the market up to `target`, in slices that keep the event loop responsive.

    A run that takes a noticeable time is reported before each slice, and once more when it has
    ended. Raises CatchUpCancelledError if it is cancelled.
    """
    first = market.now
    busy = _busy_spans(market, target)
    work = _work(busy, first, target)
    if work > HOUR:
        log.warning("Running the market up to %s ...", moment_text(target))
    market.skip_crowd_until(date_of(target))
    progress, is_noticeable = CatchUp(target, first), time_limit(_UNNOTICED)
    arrived = reported = False
    try:
        while not arrived:
            if market.now < target and (work > 15 * MINUTE or is_noticeable()):
                progress.now = market.now
                progress.percent = int(100 * _work(busy, first, market.now) / work)
                reported = True
                report(progress)
            await asyncio.sleep(0)
            if progress.cancelled:
                raise CatchUpCancelledError("Cancelled. The present market carries on.")
            arrived = market.run_until(target, time_limit(_SLICE))
            market.clock_request = None
            market.commit()
        progress.now, progress.percent = target, 100
    finally:
        progress.ended = True
        if reported:
            report(progress)


def _busy_spans(market: Market, target: Instant) -> list[tuple[Instant, Instant]]:
    """Return when the crowd trades on the way. It is left out of the days in between."""
    midnights = {at // DAY * DAY for at in (market.now, target)} if market.crowd else ()
    return [(midnight + _BUSY_FROM, midnight + _BUSY_UNTIL) for midnight in midnights]


def _work(busy: list[tuple[Instant, Instant]], start: Instant, end: Instant) -> float:
    """Estimate the work between two moments, in milliseconds of the crowd's trading."""
    trading = sum(max(min(end, until) - max(start, since), 0) for since, until in busy)
    return trading + (end - start) / _IDLE_SPEED_UP
