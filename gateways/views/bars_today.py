"""Today's one-minute and daily bars, for every instrument and index.

A minute's bar counts the trades on the book, as they now stand: a cancelled trade is left out, and
a corrected one has its new price and size at its first time. An instrument's daily bar is its
statistics, so it has the official open and close.

Taking in an event only appends it to a list. The bars are built from that list later, a batch at a
time or when someone asks, and are built again after a revision or a rewind.
"""

from bisect import bisect_left
from collections import defaultdict
from operator import attrgetter

from msgspec.structs import replace

from engine.model.events import (
    ClosePublished,
    DayStarted,
    StatisticsChanged,
    TradeChanged,
    Traded,
    TradeStep,
)
from engine.model.indices import Index, Indices
from engine.model.listing import Listing
from engine.model.prices import Price
from engine.model.reference.profile import MarketDefinition
from engine.model.times import DAY, MINUTE, Instant
from engine.model.trades.statistics import Statistics
from engine.model.trades.trade import ON_BOOK, Trade
from engine.state.state import State
from gateways.api.bars import Bar, merged

BATCH = 100
"""How many events `build_batch` adds to the bars."""


def first_indices(definition: MarketDefinition) -> Indices:
    """Returns the indices as they stood before the market's first day."""
    segments = definition.profile.segments
    listings = (Listing.new(one, segments[one.segment]) for one in definition.instruments)
    return Indices(definition.profile, listings)


class _Builder:
    """Builds one-minute bars from trades and closing prices, which must come in order of time."""

    def __init__(self, definition: MarketDefinition, statistics: dict[str, Statistics]) -> None:
        self.minutes: defaultdict[str, list[Bar]] = defaultdict(list)
        self.indices = first_indices(definition)
        self._previous_closes = {symbol: day.previous_close for symbol, day in statistics.items()}
        self._closed: set[str] = set()
        for symbol, close in self._previous_closes.items():
            self.indices.update(symbol, Statistics(close))

    def add_trade(self, trade: Trade) -> None:
        symbol = trade.symbol
        self._add(symbol, trade.at, trade.price, trade.size)
        if symbol not in self._closed:
            self._mark(symbol, trade.price)
        for index in self.indices.containing(symbol):
            self._add(index.name, trade.at, index.value, trade.size)

    def add_close(self, symbol: str, at: Instant, close: Price) -> None:
        """Moves the indices to a member's closing price, which later trades do not change."""
        self._closed.add(symbol)
        before = [(index, index.value) for index in self.indices.containing(symbol)]
        self._mark(symbol, close)
        for index, value in before:
            if index.value != value:
                self._add(index.name, at, index.value, 0)

    def _mark(self, symbol: str, price: Price) -> None:
        self.indices.update(symbol, Statistics(self._previous_closes[symbol], last=price))

    def _add(self, name: str, at: Instant, price: Price, size: int) -> None:
        bars = self.minutes[name]
        start = at - at % MINUTE
        if bars and (bar := bars[-1]).start == start:
            high, low = max(bar.high, price), min(bar.low, price)
            bars[-1] = Bar(start, bar.open, high, low, price, bar.volume + size)
        else:
            bars.append(Bar(start, price, price, price, price, size))


class TodayBars:
    """Answers by *name*, which is an instrument's symbol or an index's name."""

    def __init__(self, definition: MarketDefinition) -> None:
        self.midnight: Instant | None = None
        """When today began, or None before the first day."""
        self._definition = definition
        self._statistics: dict[str, Statistics] = {}
        self._events: list[Traded | ClosePublished] = []
        """The trades on the book as they were made, and each instrument's first closing price."""
        self._revisions: list[TradeChanged] = []
        self._start_again()

    def on_day_started(self, event: DayStarted) -> None:
        self.midnight = event.at // DAY * DAY
        self._statistics.clear()
        self._events.clear()
        self._revisions.clear()
        self._start_again()

    def on_traded(self, event: Traded) -> None:
        if event.trade.type in ON_BOOK:
            self._events.append(event)

    def on_trade_changed(self, event: TradeChanged) -> None:
        if event.trade.on_book and event.step in (TradeStep.CANCELLED, TradeStep.CORRECTED):
            self._revisions.append(event)
            self._start_again()

    def on_statistics_changed(self, event: StatisticsChanged) -> None:
        self._statistics[event.symbol] = event.statistics

    def on_close_published(self, event: ClosePublished) -> None:
        before = self._statistics.get(event.symbol)
        if before and before.close:
            self._start_again()
        else:
            self._events.append(event)
        self.on_statistics_changed(event)

    def truncate(self, at: Instant, state: State) -> None:
        """Forgets everything from `at` onwards, after a rewind to `state` within today."""
        for events in self._events, self._revisions:
            del events[bisect_left(events, at, key=attrgetter("at")) :]
        self._statistics = {symbol: one.statistics for symbol, one in state.listings.items()}
        self._start_again()

    def build_batch(self) -> None:
        """Adds a batch of events to the bars if one is waiting, so that no query waits long."""
        if len(self._events) - self._built >= BATCH:
            self._build(self._built + BATCH)

    def names(self) -> list[str]:
        return [*self._statistics, *self._up_to_date().indices]

    def minutes(self, name: str) -> list[Bar]:
        """Returns the one-minute bars, oldest first. A minute in which nothing traded has none."""
        return list(self._up_to_date().minutes.get(name, ()))

    def day(self, name: str) -> Bar | None:
        """Returns the day's bar so far, or None until there is a trade or a closing price."""
        if self.midnight is None:
            return None
        if name in self._statistics:
            return self._instrument_day(name, self.midnight)
        return self._index_day(self._up_to_date().indices[name], self.midnight)

    def has_every_trade(self) -> bool:
        """Whether the minutes add up to the statistics, which they do not on a pruned day."""
        minutes = self._up_to_date().minutes
        return all(
            sum(bar.volume for bar in minutes.get(symbol, ())) == today.volume
            for symbol, today in self._statistics.items()
        )

    def _instrument_day(self, symbol: str, midnight: Instant) -> Bar | None:
        """The high and low also cover the close, which may be a mid price that never traded."""
        today = self._statistics[symbol]
        if today.last is None and today.close is None:
            return None
        close = today.mark
        # A cross counts in the statistics, but does not set the opening price.
        opened = today.open or next((bar.open for bar in self.minutes(symbol)), close)
        prices = opened, today.high or close, today.low or close, close
        return Bar(midnight, opened, max(prices), min(prices), close, today.volume)

    def _index_day(self, index: Index, midnight: Instant) -> Bar | None:
        members = [self._statistics[symbol] for symbol in index.members]
        minutes = self.minutes(index.name)
        if not minutes and not any(today.close for today in members):
            return None
        value = index.value
        bar = merged([*minutes, Bar(midnight, value, value, value, value, 0)], midnight)
        return replace(bar, volume=sum(today.volume for today in members))

    def _start_again(self) -> None:
        self._builder: _Builder | None = None
        self._revised: dict[int, Trade] = {}
        """The latest version of each revised trade, by ID."""
        self._built = 0
        """How many of the events are in the bars."""

    def _up_to_date(self) -> _Builder:
        return self._build(len(self._events))

    def _build(self, stop: int) -> _Builder:
        if self._builder is None:
            self._builder = _Builder(self._definition, self._statistics)
            self._revised = {event.trade.id: event.trade for event in self._revisions}
        builder = self._builder
        for event in self._events[self._built : stop]:
            if isinstance(event, ClosePublished):
                builder.add_close(event.symbol, event.at, self._statistics[event.symbol].mark)
            elif (trade := self._revised.get(event.trade.id, event.trade)).live:
                builder.add_trade(trade)
        self._built = stop
        return builder
