"""What only the marking may know of a round: the fair prices, and the incidents that it staged."""

from bisect import bisect_left
from collections.abc import Mapping
from operator import itemgetter

from msgspec import Struct, field

from app.crowd.pricing import scaled
from app.crowd.recorded_path import PAR
from app.setup.market_config import MarketConfig
from engine.model.events import Event, OrderAccepted
from engine.model.orders import Side
from engine.model.prices import BP, Price
from engine.model.times import Instant

Revaluations = dict[str, list[tuple[Instant, int]]]
"""The time of each story or shock and its move in basis points, by symbol."""


class HiddenPrices:
    """The fair prices: a path that was drawn from the seed, times each story's and shock's move.

    The crowd quotes round the same price, plus the lasting impact of the seats' trades. That
    impact is left out here, so no order changes these prices.
    """

    def __init__(self, config: MarketConfig, revaluations: Revaluations) -> None:
        self._paths = config.followed
        self._closes = {one.symbol: one.previous_close for one in config.definition.instruments}
        self._revaluations = revaluations

    def price_at(self, symbol: str, at: Instant) -> Price:
        path = self._paths[symbol]
        level = path.level_at(min(max(at, path.times[0]), path.times[-1])) or PAR
        price = scaled(self._closes[symbol], level, PAR)
        moves = self._revaluations.get(symbol, [])
        for _, move_bp in moves[: bisect_left(moves, at + 1, key=itemgetter(0))]:
            price = scaled(price, BP + move_bp, BP)
        return price

    def path(self, symbol: str, since: Instant, until: Instant) -> list[tuple[Instant, Price]]:
        """Returns the price at both ends, at each bend, and just before and after each jump."""
        jumps = (at - lag for at, _ in self._revaluations.get(symbol, ()) for lag in (1, 0))
        times = {since, until, *self._paths[symbol].times, *jumps}
        return [(at, self.price_at(symbol, at)) for at in sorted(times) if since <= at <= until]


class StagedIncident(Struct):
    """The orders that one scenario, or one `buy` or `sell` action, has sent in one instrument."""

    kind: str
    """A pattern of abuse, another kind of scenario, or "orders" for an action."""
    symbol: str
    firm: str
    side: Side
    began: Instant
    ended: Instant
    """The times of the first and the latest order."""
    orders: list[int] = field(default_factory=list)


def with_orders(
    known: Mapping[str, StagedIncident], key: str, kind: str, firm: str, events: list[Event]
) -> StagedIncident | None:
    """Returns the incident with a command's new orders added, or None if it entered none.

    With no `firm`, the incident is put down to the sender of its latest order.
    """
    orders = [event.order for event in events if type(event) is OrderAccepted]
    if not orders:
        return None
    first = orders[0]
    incident = known.get(key) or StagedIncident(
        kind, first.symbol, firm, first.side, first.entered_at, first.entered_at
    )
    incident.firm = firm or first.owner.firm
    incident.ended = first.entered_at
    incident.orders += (order.id for order in orders)
    return incident
