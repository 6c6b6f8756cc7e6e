"""Today so far, as screens and queries need it. It is read from events and never recomputed."""

from collections import defaultdict, deque

from engine.events import (
    Announced,
    AnyOrderEvent,
    DayStarted,
    Event,
    IndicativeChanged,
    OrderFilled,
    Printed,
    ReferencesChanged,
    SessionChanged,
    Traded,
)

TapeEvent = Printed | IndicativeChanged | ReferencesChanged | SessionChanged
"""What a chart is drawn from."""

MOST_NEWS = 1_000


class History:
    def __init__(self, simulated: frozenset[str]) -> None:
        self._simulated = simulated
        self.tapes: defaultdict[str, list[TapeEvent]] = defaultdict(list)
        self.trades: list[Traded] = []
        self.news: deque[Announced] = deque(maxlen=MOST_NEWS)
        self.orders: defaultdict[str, dict[int, AnyOrderEvent]] = defaultdict(dict)
        """By firm, the latest event of each order. The crowd's are not kept."""
        self.fills: defaultdict[str, list[OrderFilled]] = defaultdict(list)

    def follow(self, event: Event) -> None:
        if isinstance(event, AnyOrderEvent):
            if (firm := event.order.owner.firm) not in self._simulated:
                self.orders[firm][event.order.id] = event
                if isinstance(event, OrderFilled):
                    self.fills[firm].append(event)
        elif isinstance(event, TapeEvent):
            self.tapes[event.symbol].append(event)
        elif isinstance(event, Traded):
            self.trades.append(event)
        elif isinstance(event, Announced):
            self.news.append(event)
        elif isinstance(event, DayStarted):
            for kept in self.tapes, self.trades, self.news, self.orders, self.fills:
                kept.clear()
