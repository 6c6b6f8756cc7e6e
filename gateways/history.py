"""Today so far, as screens and queries need it. It is read from events and never recomputed."""

from collections import defaultdict, deque

from engine.events import (
    Announced,
    AnyOrderEvent,
    DayStarted,
    Event,
    IndicativeChanged,
    Printed,
    PrintRevised,
    ReferencesChanged,
    SessionChanged,
)
from engine.reference.profile import Definition
from gateways.alerts import Watch

TapeEvent = Printed | PrintRevised | IndicativeChanged | ReferencesChanged | SessionChanged
"""What a chart is drawn from."""

MOST_NEWS = 1_000


class History:
    def __init__(self, definition: Definition) -> None:
        self.tapes: defaultdict[str, list[TapeEvent]] = defaultdict(list)
        self.news: deque[Announced] = deque(maxlen=MOST_NEWS)
        self.announcements = 0
        """Today's, even if `news` has let some go."""
        self.orders: dict[int, AnyOrderEvent] = {}
        """The latest event of each. After a restart, the crowd's may be missing or out of date."""
        self.watch = Watch(definition)

    def follow(self, event: Event) -> None:
        self.watch.follow(event)
        if isinstance(event, AnyOrderEvent):
            self.orders[event.order.id] = event
        elif isinstance(event, TapeEvent):
            self.tapes[event.symbol].append(event)
        elif isinstance(event, Announced):
            self.news.append(event)
            self.announcements += 1
        elif isinstance(event, DayStarted):
            self.announcements = 0
            for kept in self.tapes, self.news, self.orders:
                kept.clear()
