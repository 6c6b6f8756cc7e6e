"""Today so far, as screens and queries need it. It is read from events and never recomputed."""

from bisect import bisect_left
from collections import defaultdict, deque
from collections.abc import Iterable
from operator import attrgetter
from typing import Any

from engine.model.events import (
    ORDER_EVENTS,
    Announced,
    AnyOrderEvent,
    DayStarted,
    Event,
    Uncrossed,
    event_types,
)
from engine.model.orders import Order
from engine.model.reference.profile import MarketDefinition
from engine.model.times import Instant
from engine.state.state import State
from gateways.api.history import MAX_NEWS, TAPE_EVENTS, TapeEvent
from gateways.views.surveillance import WATCHED, Surveillance

_RARE = event_types(Uncrossed, Announced, DayStarted)


class History:
    def __init__(self, definition: MarketDefinition) -> None:
        self.tapes: defaultdict[str, list[TapeEvent]] = defaultdict(list)
        self.news: deque[Announced] = deque(maxlen=MAX_NEWS)
        self.announcement_count = 0
        """Today's, even if `news` has let some go."""
        self.orders: dict[int, AnyOrderEvent] = {}
        """The latest event of each. In a reopened market, the crowd's may be missing or old."""
        self.earlier_events: defaultdict[int, list[AnyOrderEvent]] = defaultdict(list)
        """The earlier events of each member's order."""
        self._by_firm: defaultdict[str, list[int]] = defaultdict(list)
        self.uncrossings: defaultdict[str, list[Uncrossed]] = defaultdict(list)
        self.surveillance = Surveillance(definition)
        self._simulated = definition.simulated

    def orders_of(self, firm: str) -> list[AnyOrderEvent]:
        """The latest event of each of today's, for a firm that is not simulated."""
        return [self.orders[number] for number in self._by_firm[firm]]

    def order_count(self, firm: str) -> int:
        return len(self._by_firm[firm])

    def apply(self, events: Iterable[Event]) -> None:
        event: Any
        for event in events:
            if (kind := type(event)) in WATCHED:
                self.surveillance.apply(event)
            if kind in ORDER_EVENTS:
                if event.order.owner.firm not in self._simulated:
                    self._follow_members(event.order)
                self.orders[event.order.id] = event
            elif kind in TAPE_EVENTS:
                self.tapes[event.symbol].append(event)
            elif kind in _RARE:
                self._follow_rare(event)

    def _follow_rare(self, event: Event) -> None:
        if type(event) is Uncrossed:
            self.uncrossings[event.symbol].append(event)
        elif type(event) is Announced:
            self.news.append(event)
            self.announcement_count += 1
        elif type(event) is DayStarted:
            self.announcement_count = 0
            self._by_firm.clear()
            for kept in self.tapes, self.news, self.orders, self.earlier_events, self.uncrossings:
                kept.clear()

    def _follow_members(self, order: Order) -> None:
        if order.id in self.orders:
            self.earlier_events[order.id].append(self.orders[order.id])
        else:
            self._by_firm[order.owner.firm].append(order.id)

    def truncate(self, at: Instant, state: State) -> None:
        """Forget all from a time of today on, which is quicker than reading the rest again."""
        self.surveillance.truncate(at, state)
        for kept in self.tapes, self.uncrossings, self.earlier_events:
            for events in kept.values():
                del events[bisect_left(events, at, key=attrgetter("at")) :]
        while self.news and self.news[-1].at >= at:
            self.news.pop()
            self.announcement_count -= 1
        for number in [number for number, event in self.orders.items() if event.at >= at]:
            if story := self.earlier_events.get(number):
                self.orders[number] = story.pop()
            else:
                del self.orders[number]
        for numbers in self._by_firm.values():
            numbers[:] = filter(self.orders.__contains__, numbers)
