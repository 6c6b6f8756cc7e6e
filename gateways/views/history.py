"""Today's events, indexed for the desks, the control API and the "Why?" answers.

The venue passes in each turn's events once they have committed. When a market is reopened, the
history is rebuilt from today's events in the journal. `bars` builds today's bars from them, and
`costs` the costs of today's parent orders.
"""

from bisect import bisect_left
from collections import defaultdict, deque
from collections.abc import Callable, Iterable
from operator import attrgetter
from typing import Any

from engine.model.events import (
    ORDER_EVENTS,
    Announced,
    AnyOrderEvent,
    ClosePublished,
    DayStarted,
    Event,
    ParentChanged,
    ParentFilled,
    StatisticsChanged,
    TradeChanged,
    Traded,
    Tripped,
    Uncrossed,
)
from engine.model.reference.profile import MarketDefinition
from engine.model.times import Instant
from engine.state.state import State
from gateways.api.alerts import Alert
from gateways.api.costs import Review
from gateways.api.history import MAX_NEWS, TAPE_EVENTS, TapeEvent
from gateways.views.bars_today import TodayBars
from gateways.views.costs.review import build_review
from gateways.views.costs.today import TodayCosts
from gateways.views.member_activity import MemberTallies
from gateways.views.surveillance import Surveillance


class History:
    def __init__(self, definition: MarketDefinition) -> None:
        self.tapes: defaultdict[str, list[TapeEvent]] = defaultdict(list)
        """Each instrument's tape, by symbol."""
        self.news: deque[Announced] = deque(maxlen=MAX_NEWS)
        self.announcement_count = 0
        """How many announcements there have been today, including any that `news` has dropped."""
        self.orders: dict[int, AnyOrderEvent] = {}
        """Each order's latest event. After reopening, a crowd order's may be missing or old."""
        self.earlier_events: defaultdict[int, list[AnyOrderEvent]] = defaultdict(list)
        """The events before the latest, for each order of a firm that is not simulated."""
        self._by_firm: defaultdict[str, list[int]] = defaultdict(list)
        self.uncrossings: defaultdict[str, list[Uncrossed]] = defaultdict(list)
        self.surveillance = Surveillance(definition)
        """Raises the alerts. The venue shows it each event before the commit that stores them."""
        self.alerts: dict[int, Alert] = {}
        """The committed alerts by ID, oldest first: today's, and those carried over to today."""
        self.changed_alerts: list[Alert] = []
        """The alerts that the latest commit raised or changed."""
        self.dropped_alerts: list[int] = []
        """The IDs of the alerts that the latest commit removed."""
        self.members = MemberTallies(definition)
        self.bars = TodayBars(definition)
        self.costs = TodayCosts()
        self._definition = definition
        self._simulated = definition.simulated

    def use_surveillance(self, surveillance: Surveillance) -> None:
        """Takes the surveillance that the venue has restored, with its stored alerts."""
        self.surveillance = surveillance
        self.alerts = {alert.id: alert for alert in surveillance.alerts}
        self.apply_alerts({})

    def apply_alerts(self, changes: dict[int, Alert | None]) -> None:
        """Takes in the alerts that one commit has changed. None is for an alert that has left."""
        self.changed_alerts = list(filter(None, changes.values()))
        self.dropped_alerts = [number for number, alert in changes.items() if alert is None]
        self.alerts.update((alert.id, alert) for alert in self.changed_alerts)
        for number in self.dropped_alerts:
            self.alerts.pop(number, None)

    def orders_of(self, firm: str) -> list[AnyOrderEvent]:
        """Returns the latest event of each of a firm's orders today. A simulated firm has none."""
        return [self.orders[number] for number in self._by_firm[firm]]

    def order_count(self, firm: str) -> int:
        return len(self._by_firm[firm])

    def review(self, parent_id: int, now: Instant) -> Review:
        """Returns the review of one of today's parent orders."""
        symbol = self.costs.parents[parent_id].symbol
        return build_review(
            self.costs,
            parent_id,
            now,
            definition=self._definition,
            tape=self.tapes.get(symbol, []),
            minutes=self.bars.minutes(symbol),
        )

    def apply(self, events: Iterable[Event]) -> None:
        """Adds committed events to the history."""
        for event in events:
            self.members.apply(event)
            if handler := _HANDLERS.get(type(event)):
                handler(self, event)

    def truncate(self, at: Instant, state: State) -> None:
        """Forgets everything from `at` onwards, after a rewind to `state` within today.

        Truncating is quicker than rebuilding the history from the journal.
        """
        self.members.truncate(at, state)
        self.bars.truncate(at, state)
        self.costs.truncate(at, state)
        for index in self.tapes, self.uncrossings, self.earlier_events:
            for events in index.values():
                del events[bisect_left(events, at, key=attrgetter("at")) :]
        while self.news and self.news[-1].at >= at:
            self.news.pop()
            self.announcement_count -= 1
        for number in [number for number, event in self.orders.items() if event.at >= at]:
            if earlier := self.earlier_events.get(number):
                self.orders[number] = earlier.pop()
            else:
                del self.orders[number]
        for numbers in self._by_firm.values():
            numbers[:] = filter(self.orders.__contains__, numbers)

    def _on_order_event(self, event: AnyOrderEvent) -> None:
        order = event.order
        if order.owner.firm not in self._simulated:
            self.costs.on_members_order(event)
            if order.id in self.orders:
                self.earlier_events[order.id].append(self.orders[order.id])
            else:
                self._by_firm[order.owner.firm].append(order.id)
        self.orders[order.id] = event

    def _on_traded(self, event: Traded) -> None:
        self.bars.on_traded(event)
        self.costs.on_traded(event)

    def _on_trade_changed(self, event: TradeChanged) -> None:
        self.bars.on_trade_changed(event)
        self.costs.on_trade_changed(event)

    def _on_tape_event(self, event: TapeEvent) -> None:
        self.tapes[event.symbol].append(event)

    def _on_uncrossed(self, event: Uncrossed) -> None:
        self.uncrossings[event.symbol].append(event)

    def _on_announced(self, event: Announced) -> None:
        self.news.append(event)
        self.announcement_count += 1

    def _on_day_started(self, event: DayStarted) -> None:
        self.tapes.clear()
        self.news.clear()
        self.announcement_count = 0
        self.orders.clear()
        self.earlier_events.clear()
        self._by_firm.clear()
        self.uncrossings.clear()
        self.bars.on_day_started(event)
        self.costs = TodayCosts()


_HANDLERS: dict[type, Callable[[History, Any], None]] = {
    **dict.fromkeys(ORDER_EVENTS, History._on_order_event),
    **dict.fromkeys(TAPE_EVENTS, History._on_tape_event),
    Uncrossed: History._on_uncrossed,
    Announced: History._on_announced,
    Traded: History._on_traded,
    TradeChanged: History._on_trade_changed,
    Tripped: lambda history, event: history.costs.on_tripped(event),
    ParentChanged: lambda history, event: history.costs.on_parent_event(event),
    ParentFilled: lambda history, event: history.costs.on_parent_event(event),
    StatisticsChanged: lambda history, event: history.bars.on_statistics_changed(event),
    ClosePublished: lambda history, event: history.bars.on_close_published(event),
    DayStarted: History._on_day_started,
}
"""The method that takes in each class of event. Other events leave the history as it is."""
