"""The members' orders and trades, the News and the alerts of the days before today.

The journal never prunes a step in which a member or Market Operations had a part, so a day's
orders, trades and News are read from its events when a desk first asks for them. Alerts also
depend on the crowd's steps and on the gateways, so each day's alerts are stored as it ends.
An alert that is carried over and reviewed later is stored again with the day of that review.

A day is read in batches, between which the market runs, and only one day is read at a time.
"""

import asyncio
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Protocol

import msgspec
from msgspec.structs import replace

from engine.model.events import Announced, AnyOrderEvent, Event, OrderEvent, ParentEvent, TradeEvent
from engine.model.parents import Parent
from engine.model.reference.profile import MarketDefinition
from engine.model.trades.trade import Trade
from gateways.api.alerts import Alert, AlertKind, Severity
from gateways.api.errors import UserError
from gateways.views.alert_checks import AlertChecks
from gateways.views.alert_log import AlertLog
from gateways.views.bars import BarArchive

ALERTS = "alerts"
"""The kind of the day summary that holds a day's alerts."""
CARRIED_ALERTS = "carried alerts"
"""The kind of the day summary that holds the reviewed alerts that were carried over to a day."""
MAX_CACHED_DAYS = 10
MAX_CACHED_ROWS = 200_000
"""The most rows to keep in memory. The day that was asked for last is kept whatever its size."""
_MAX_LATER_DAYS = 10_000


class DayArchive(BarArchive, Protocol):
    """The finished days of a market's journal, on the branch that is in use."""

    def days(self) -> list[date]:
        """Returns the finished days, oldest first."""

    def events(self, day: date, *, with_crowd_trades: bool) -> Iterator[list[Event]]:
        """Yields, in small batches, the events of a day's steps that are never pruned.

        `with_crowd_trades` adds the steps in which the crowd traded, if they are still kept.
        """

    def summary(self, day: date, kind: str) -> bytes | None: ...


def pack_alerts(alerts: Iterable[Alert]) -> bytes:
    """Returns the summary to store, under the kind `ALERTS`, for a day that has ended."""
    return msgspec.json.encode(list(alerts))


def unpack_alerts(day: date, stored: bytes) -> list[Alert]:
    try:
        return msgspec.json.decode(stored, type=list[Alert])
    except msgspec.DecodeError as error:
        raise UserError(f"The stored alerts of {day} are damaged: {error}.") from error


def graded(alert: Alert, definition: MarketDefinition) -> Alert:
    """Gives a severity, a firm and links to an alert that an older release stored without them."""
    is_routine = alert.kind in (AlertKind.MOVE, AlertKind.EXTENSION)
    if is_routine or alert.evidence or alert.severity is not Severity.LOW:
        return alert
    # The text of an alert about an order or a trade begins with the firm.
    firm = alert.text.partition(" ")[0] if alert.order or alert.trade else alert.firm
    if alert.order and firm in definition.simulated:
        severity = Severity.LOW
    elif alert.order or (alert.kind is AlertKind.BREAKER and not alert.symbol):
        severity = Severity.HIGH
    else:
        severity = Severity.MEDIUM
    orders, trades = (tuple(filter(None, [number])) for number in (alert.order, alert.trade))
    return replace(alert, firm=firm, severity=severity, orders=orders, trades=trades)


@dataclass
class DayActivity:
    """One day's orders, trades and News, before they are filtered for a desk."""

    orders: dict[int, AnyOrderEvent] = field(default_factory=dict)
    """The last event of each order of a firm that is not simulated, by the order's ID."""
    trades: dict[int, Trade] = field(default_factory=dict)
    """The last version of each trade or report of a firm that is not simulated, by its ID."""
    parents: dict[int, Parent] = field(default_factory=dict)
    news: list[Announced] = field(default_factory=list)
    rebuilt_alerts: list[Alert] | None = None

    @property
    def size(self) -> int:
        return len(self.orders) + len(self.trades) + len(self.parents) + len(self.news)

    def apply(self, event: Event, simulated: frozenset[str]) -> None:
        match event:
            case OrderEvent(order=order) if order.owner.firm not in simulated:
                self.orders[order.id] = event
            case TradeEvent(trade=trade):
                if not {trade.buyer.owner.firm, trade.seller.owner.firm} <= simulated:
                    self.trades[trade.id] = trade
            case ParentEvent(parent=parent):
                self.parents[parent.id] = parent
            case Announced():
                self.news.append(event)


class EarlierDays:
    """Reads the finished days of one branch. A rewind needs a new `EarlierDays`."""

    def __init__(
        self,
        archive: DayArchive,
        definition: MarketDefinition,
        live_alerts: Mapping[int, Alert] | None = None,
    ) -> None:
        """`live_alerts` has the alerts that can still be reviewed, by ID."""
        self._live_alerts = {} if live_alerts is None else live_alerts
        self.archive = archive
        self.definition = definition
        self._cache: dict[date, DayActivity] = {}
        """The days that have been read, with the one that was asked for last at the end."""
        self._reading = asyncio.Lock()

    def days(self) -> list[date]:
        return self.archive.days()

    async def activity(self, day: date) -> DayActivity:
        """Returns a day's orders, trades and News. Raises UserError if they cannot be read."""
        if day not in self._cache:
            async with self._reading:
                if day not in self._cache:
                    self._cache[day] = await self._read(day)
        self._cache[day] = activity = self._cache.pop(day)
        self._trim_cache()
        return activity

    async def alerts(self, day: date) -> tuple[list[Alert], bool]:
        """Returns a day's alerts, and whether they had to be worked out again from its events.

        An alert that was worked out again has no ID.
        """
        if (stored := self.archive.summary(day, ALERTS)) is not None:
            latest = await self._reviewed_after(day)
            alerts = (latest.get(alert.id, alert) for alert in unpack_alerts(day, stored))
            return [graded(alert, self.definition) for alert in alerts], False
        activity = await self.activity(day)
        async with self._reading:
            if activity.rebuilt_alerts is None:
                activity.rebuilt_alerts = await self._rebuild_alerts(day)
        return activity.rebuilt_alerts, True

    async def _reviewed_after(self, day: date) -> dict[int, Alert]:
        """Returns the latest version of each alert that was carried over beyond a day, by ID."""
        latest = dict(self._live_alerts)
        later = self.archive.summaries(CARRIED_ALERTS, "", day, date.max, _MAX_LATER_DAYS)
        for later_day, stored in later:
            latest = {alert.id: alert for alert in unpack_alerts(later_day, stored)} | latest
            await asyncio.sleep(0)
        return latest

    async def _read(self, day: date) -> DayActivity:
        if day not in self.days():
            raise UserError(f"This market has no finished day on {day}.")
        activity = DayActivity()
        simulated = self.definition.simulated
        for batch in self.archive.events(day, with_crowd_trades=False):
            for event in batch:
                activity.apply(event, simulated)
            await asyncio.sleep(0)
        return activity

    async def _rebuild_alerts(self, day: date) -> list[Alert]:
        checks = AlertChecks(self.definition, AlertLog())
        for batch in self.archive.events(day, with_crowd_trades=True):
            checks.apply(batch)
            await asyncio.sleep(0)
        return [replace(alert, id=0) for alert in checks.log]

    def _trim_cache(self) -> None:
        cache = self._cache
        while len(cache) > MAX_CACHED_DAYS or (
            len(cache) > 1 and sum(day.size for day in cache.values()) > MAX_CACHED_ROWS
        ):
            del cache[next(iter(cache))]
