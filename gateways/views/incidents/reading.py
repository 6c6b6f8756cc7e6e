"""One pass over a day's events, which keeps what an incident's report needs of them."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from itertools import groupby, pairwise
from operator import attrgetter
from typing import NamedTuple

from msgspec.structs import replace

from engine.model import events
from engine.model.actions import LeaveHandoverNote, RecordReport
from engine.model.events import Event
from engine.model.operations.instructor import SCENARIO_TITLES
from engine.model.orders import Order
from engine.model.prices import Price
from engine.model.reference.profile import MarketDefinition
from engine.model.sessions import HELD, Cause, Scope
from engine.model.times import Instant
from engine.model.trades.statistics import Statistics
from engine.model.trades.trade import Trade, TradeStatus
from gateways.api.incidents import NamedOrder, RevisedTrade, SessionSpan
from gateways.views.bars_today import TodayBars
from gateways.views.incidents.totals import TradeTotals

_REVISIONS = events.TradeStep.CANCELLED, events.TradeStep.CORRECTED
_AGGRESSIONS = events.OrderAccepted, events.OrderAmended, events.OrderElected, events.OrderInjected
_OF_THE_INSTRUCTOR = (
    events.MarketShocked,
    events.InstructorSettingsChanged,
    events.CapsSet,
)
_PAPERWORK = (
    RecordReport(symbol="", since=0, until=0).describe()[0],
    LeaveHandoverNote().describe()[0],
)
"""The verbs of the actions that are no part of an incident."""


class Period(NamedTuple):
    since: Instant
    until: Instant

    def holds(self, at: Instant) -> bool:
        return self.since <= at <= self.until

    def overlaps(self, since: Instant, until: Instant) -> bool:
        return since <= self.until and until >= self.since


class Trip(NamedTuple):
    """An instrument's breaker has tripped. `order` is the order that reached the band."""

    change: events.SessionChanged
    order: Order | None


class AuditedAction(NamedTuple):
    entry: events.Audited
    last_event: Event | None
    """The event before the entry, which is the action's own if the action records any."""


class DayReading:
    """What happened on one day to an instrument or, with no symbol, to the whole market."""

    def __init__(
        self, definition: MarketDefinition, symbol: str, period: Period, orders: Iterable[int]
    ) -> None:
        """`orders` has the IDs of the orders to follow."""
        self.symbol = symbol
        self.warrants = {
            one.symbol for one in definition.instruments if symbol and one.underlying == symbol
        }
        """The instruments that follow this one, which are often halted with it."""
        self.period = period
        self.bars = TodayBars(definition)
        """The bars as the market saw them, since they are told of no revision."""
        self.totals = TradeTotals()
        self.sessions: defaultdict[str, list[events.SessionChanged]] = defaultdict(list)
        """Each instrument's changes of session, up to the period's end."""
        self.trips: list[Trip] = []
        self.falls: list[events.MarketBreakerTripped] = []
        self.notices: list[tuple[events.Announced, str]] = []
        """The period's announcements, each with its author if a controller made it."""
        self.actions: list[AuditedAction] = []
        """The day's actions of Market Operations, other than announcements that were made."""
        self.instructor_actions = 0
        self.revisions: dict[int, RevisedTrade] = {}
        """The revisions of the period's trades, and those that were made in the period."""
        self.orders: dict[int, NamedOrder] = {}
        self.report: events.ReportRecorded | None = None
        self._followed = set(orders)
        self._statistics: dict[str, Statistics] = {}
        self._terms: dict[int, tuple[Price, int]] = {}
        """The price and size at which each of the day's trades was made."""
        self._made = Counter[str]()
        self._unsigned: list[int] = []
        """The trades that an action has revised, until its audit entry says who and why."""
        self._aggressor: events.OrderEvent | None = None
        self._aggressor_now: Order | None = None
        self._previous: Event | None = None

    @property
    def has_every_trade(self) -> bool:
        """Whether the trades add up to the statistics, which they do not on a pruned day."""
        return all(self._made[symbol] >= day.volume for symbol, day in self._statistics.items())

    def spans(self, symbol: str) -> Iterator[SessionSpan]:
        """Yields an instrument's sessions, cut to the period."""
        by_session = groupby(self.sessions.get(symbol, ()), key=attrgetter("phase.session"))
        starts = [next(same) for _, same in by_session]
        times = pairwise([*(change.at for change in starts), self.period.until])
        for change, (start, end) in zip(starts, times, strict=True):
            if self.period.overlaps(start, end):
                phase = change.phase
                wide = any(halt.scope is Scope.MARKET for halt in phase.halts)
                yield SessionSpan(phase.session, max(start, self.period.since), end, wide)

    def apply(self, event: Event) -> None:
        match event:
            case events.OrderEvent():
                self._on_order(event)
            case events.MarketData():
                if self.symbol in ("", event.symbol):
                    self._on_market_data(event)
                elif isinstance(event, events.SessionChanged) and event.symbol in self.warrants:
                    self._on_warrants_session(event)
            case events.TradeEvent():
                if self.symbol in ("", event.trade.symbol):
                    self._on_trade(event)
            case events.DayStarted():
                self.bars.on_day_started(event)
            case events.Audited():
                self._on_audited(event)
            case events.MarketBreakerTripped() if self.period.holds(event.at):
                self.falls.append(event)
            case events.Announced() if self._tells(event):
                self.notices.append((event, ""))
            case events.ReportRecorded() if event.symbol == self.symbol:
                if event.account and self.period.overlaps(event.since, event.until):
                    self.report = event
        self._previous = event

    def _tells(self, notice: events.Announced) -> bool:
        symbols = notice.news.symbols
        relevant = not (self.symbol and symbols) or self.symbol in symbols
        return relevant and self.period.holds(notice.at)

    def _on_order(self, event: events.OrderEvent) -> None:
        if isinstance(event, _AGGRESSIONS):
            self._aggressor = event
        order = event.order
        if order.id in self._followed:
            known = self.orders.get(order.id)
            self.orders[order.id] = NamedOrder(known.entered if known else order, order, event.at)
        elif self._aggressor and order.id == self._aggressor.order.id:
            self._aggressor_now = order

    def _on_market_data(self, event: events.MarketData) -> None:
        if isinstance(event, events.StatisticsChanged):
            self._statistics[event.symbol] = event.statistics
            if isinstance(event, events.ClosePublished):
                self.bars.on_close_published(event)
            else:
                self.bars.on_statistics_changed(event)
        elif isinstance(event, events.SessionChanged) and event.at <= self.period.until:
            self.sessions[event.symbol].append(event)
            if event.cause is Cause.BREAKER and event.at >= self.period.since:
                self.trips.append(Trip(event, self._follow_aggressor(event)))

    def _on_warrants_session(self, change: events.SessionChanged) -> None:
        """Keeps the changes that stop a warrant's trading, and those that restart it."""
        earlier = self.sessions.get(change.symbol, [])[-1:]
        is_stoppage = any(one.phase.session in HELD for one in (*earlier, change))
        if is_stoppage and change.at <= self.period.until:
            self.sessions[change.symbol].append(change)

    def _follow_aggressor(self, trip: events.SessionChanged) -> Order | None:
        """Returns the order that has just tripped a breaker, and follows it from now on."""
        entry = self._aggressor
        if entry is None or (entry.at, entry.order.symbol) != (trip.at, trip.symbol):
            return None
        order, latest = entry.order, self._aggressor_now
        if order.id not in self._followed:
            self._followed.add(order.id)
            latest = latest if latest and latest.id == order.id else order
            self.orders[order.id] = NamedOrder(order, latest, trip.at)
        return order

    def _on_trade(self, event: events.TradeEvent) -> None:
        trade = event.trade
        if isinstance(event, events.Traded):
            self._terms[trade.id] = trade.price, trade.size
            if self.period.holds(trade.at):
                self.totals.add(trade)
            if event.at <= self.period.until:
                self.bars.on_traded(event)
            self._made[trade.symbol] += trade.size if trade.on_book else 0
        elif isinstance(event, events.TradeChanged) and event.step in _REVISIONS:
            self._on_revised(trade, event.at)

    def _on_revised(self, trade: Trade, at: Instant) -> None:
        if self.period.holds(trade.at) or self.period.holds(at):
            price, size = self._terms.get(trade.id, (trade.price, trade.size))
            original = replace(trade, price=price, size=size, status=TradeStatus.LIVE)
            self.revisions[trade.id] = RevisedTrade(original, trade, at)
            if trade.by_operations:
                self._unsigned.append(trade.id)

    def _on_audited(self, entry: events.Audited) -> None:
        for number in self._unsigned:
            if (revision := self.revisions[number]).at == entry.at:
                self.revisions[number] = replace(revision, author=entry.author, reason=entry.reason)
        self._unsigned.clear()
        own = self._previous if self._previous and self._previous.at == entry.at else None
        if isinstance(own, _OF_THE_INSTRUCTOR) or entry.action in SCENARIO_TITLES.values():
            self.instructor_actions += self.period.holds(entry.at)
        elif isinstance(own, events.Announced) and entry.target.endswith(own.news.headline):
            if self.notices and self.notices[-1][0] is own:
                self.notices[-1] = own, entry.author
        elif entry.action not in _PAPERWORK:
            self.actions.append(AuditedAction(entry, own))
