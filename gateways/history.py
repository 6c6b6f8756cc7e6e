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
    Uncrossed,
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
        self.stories: defaultdict[int, list[AnyOrderEvent]] = defaultdict(list)
        """The earlier events of each member's order."""
        self.uncrossings: defaultdict[str, list[Uncrossed]] = defaultdict(list)
        self.watch = Watch(definition)
        self._simulated = {member.firm for member in definition.members if member.simulated}

    def follow(self, event: Event) -> None:
        self.watch.follow(event)
        if isinstance(event, AnyOrderEvent):
            order = event.order
            if order.owner.firm not in self._simulated and order.id in self.orders:
                self.stories[order.id].append(self.orders[order.id])
            self.orders[order.id] = event
        elif isinstance(event, Uncrossed):
            self.uncrossings[event.symbol].append(event)
        elif isinstance(event, TapeEvent):
            self.tapes[event.symbol].append(event)
        elif isinstance(event, Announced):
            self.news.append(event)
            self.announcements += 1
        elif isinstance(event, DayStarted):
            self.announcements = 0
            for kept in self.tapes, self.news, self.orders, self.stories, self.uncrossings:
                kept.clear()
