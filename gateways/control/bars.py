"""Reads the parameters of `GET /v1/bars`, and asks the venue for those bars."""

from collections.abc import Mapping
from datetime import date

from engine.model.times import DAY, Instant, instant
from engine.state.state import State
from gateways.api.bars import MAX_BARS, Bar, Interval
from gateways.control.bodies import NotFoundError, parse_time
from gateways.port import VenuePort
from gateways.views.bars import BarQuery

_PARAMETERS = frozenset({"symbol", "interval", "from", "to"})


async def bars_asked_for(venue: VenuePort, parameters: Mapping[str, str]) -> list[Bar]:
    """Returns the bars, oldest first. A parameter that is empty counts as left out."""
    if unknown := parameters.keys() - _PARAMETERS:
        raise ValueError(f"The filters are symbol, interval, from and to, not {min(unknown)[:80]}.")
    name = _name(venue.state, parameters.get("symbol", ""))
    interval = _interval(parameters.get("interval") or Interval.ONE_MINUTE)
    now = venue.clock.now
    first, last = parameters.get("from"), parameters.get("to")
    since = _period("from", first, now)[0] if first else instant(date.min)
    until = _period("to", last, now)[1] if last else instant(date.max)
    if first and last and since > until:
        raise ValueError("from must not be later than to.")
    limit = MAX_BARS + 1 if first else MAX_BARS
    bars = await venue.bars(BarQuery(name, interval, since, until, limit))
    if len(bars) > MAX_BARS:
        raise ValueError(
            f"That is more than {MAX_BARS:,} bars. Ask for a shorter time or a longer interval."
        )
    return bars


def _name(state: State, name: str) -> str:
    if not name:
        raise ValueError("Give symbol: an instrument's symbol, or an index's name.")
    if name not in state.listings and name not in state.indices:
        raise NotFoundError(f"{name[:80]!r} is not listed, and is not an index in /v1/market.")
    return name


def _interval(text: str) -> Interval:
    try:
        return Interval(text)
    except ValueError:
        raise ValueError(f"interval must be 1m, 5m, 1h or 1d, not {text[:80]!r}.") from None


def _period(name: str, text: str, now: Instant) -> tuple[Instant, Instant]:
    """Returns the first and last instants of a date or, for a time, that time twice."""
    try:
        if ":" in text:
            at = parse_time(name, text, now)
            return at, at
        midnight = instant(date.fromisoformat(text))
    except ValueError:
        raise ValueError(f"{name} must be HH:MM:SS, YYYY-MM-DD or YYYY-MM-DDTHH:MM:SS.") from None
    return midnight, midnight + DAY - 1
