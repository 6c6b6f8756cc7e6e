"""One instrument's day, indexed so that any moment of it is found without a query."""

import asyncio
import sys
from bisect import bisect_left, bisect_right, insort
from collections import defaultdict
from collections.abc import Collection, Sequence
from datetime import date
from itertools import islice
from typing import NamedTuple

import numpy as np
from msgspec.structs import replace
from numpy.typing import NDArray

from engine.model.events import SessionChanged
from engine.model.orders import BOOK, BUY, Side
from engine.model.sessions import Session
from engine.model.times import Instant, instant
from engine.model.trades.trade import Trade
from gateways.api.alerts import Alert
from gateways.api.history import TapeEvent
from gateways.api.replay import (
    BookChange,
    ChangeKind,
    PastBook,
    ReplayDay,
    ReplayDesk,
    ReplayTrade,
    book_after,
)
from ui.chart.live_scene import QUIET_SESSIONS
from ui.chart.scene import Steps

Numbers = NDArray[np.int64]
Mask = NDArray[np.bool_]

NEVER = 2**62
"""The end of an order that was still resting when the day was read."""
_CHANGES_AT_ONCE = 1_000
"""How many changes are indexed before the live market is given a turn."""


class Moment(NamedTuple):
    """A time, and the last step of that millisecond to have happened. By default all have."""

    at: Instant
    step: int = sys.maxsize


def moment_of(item: BookChange | ReplayTrade) -> Moment:
    return Moment(item.at if isinstance(item, BookChange) else item.trade.at, item.step)


class Rests(NamedTuple):
    """Arrays with an entry for each change: what it left in the book, and for how long."""

    start: Numbers
    order: Numbers
    firm: Numbers
    """The firm's number in `Recording.firm_numbers`."""
    sign: Numbers
    price: Numbers
    """The price at which the order showed in the book, or 0 if it did not."""
    size: Numbers
    following: Numbers
    """The index of the order's next change, or `NEVER`."""
    end: Numbers
    pulled_after: Numbers
    """How long the order lived if it ended by being cancelled, and otherwise `NEVER`."""

    def shown_between(self, start: float, end: float) -> Mask:
        """Return which entries showed in the book for some time within a period."""
        lasted = (self.price > 0) & (self.size > 0) & (self.end > self.start)
        return lasted & (self.start < end) & (self.end > start)


class Recording:
    def __init__(self, symbol: str, day: date) -> None:
        self.symbol, self.day = symbol, day
        self.midnight = self.until = instant(day)
        self.span = self.midnight, self.until
        """The day's trading hours so far, and any order or trade that came outside them."""
        self.changes: list[BookChange] = []
        self.trades: list[ReplayTrade] = []
        """Each trade with the terms on which it was made, and its present status."""
        self.corrections: dict[int, Trade] = {}
        """The trades whose price or size has since been corrected, as they now stand, by ID."""
        self.tape: list[TapeEvent] = []
        self.sessions: list[tuple[Instant, Session]] = []
        self.alerts: list[Alert] = []
        self.best = {side: Steps() for side in Side}
        self.firm_numbers: dict[str, int] = {}
        self._rows = np.zeros((0, 7), np.int64)
        self.rests = _rests_of(self._rows)
        self._trade_indexes: dict[int, int] = {}
        self._events: defaultdict[str, list[Moment]] = defaultdict(list)
        """The moments of each firm's events, and under "" those of every firm."""
        self._showing: dict[int, int] = {}
        self._prices: dict[Side, list[int]] = {side: [] for side in Side}
        """The price of each order that shows in the book, lowest first."""
        self._last_step = 0
        self._reading = asyncio.Lock()

    async def read(self, desk: ReplayDesk) -> None:
        """Read the day, or what has happened since the last reading. Raises UnansweredError."""
        async with self._reading:
            more = True
            while more:
                page = await desk.replay(self.symbol, self.day, self._last_step)
                await self._add(page)
                more = page.more

    def change_count(self, moment: Moment) -> int:
        """Return how many of `changes` have happened by a moment."""
        return bisect_right(self.changes, moment, key=moment_of)

    def trade_count(self, moment: Moment) -> int:
        return bisect_right(self.trades, moment, key=moment_of)

    def book(self, moment: Moment) -> PastBook:
        count, rests = self.change_count(moment), self.rests
        live = np.flatnonzero((rests.following[:count] >= count) & (rests.size[:count] > 0))
        return book_after(self.changes[index] for index in live)

    def session(self, at: Instant) -> Session:
        index = bisect_right(self.sessions, at, key=lambda entry: entry[0])
        return self.sessions[index - 1][1] if index else Session.CLOSED

    def trade(self, number: int) -> ReplayTrade | None:
        """Return a trade by its own ID, or else the first with that print's ID."""
        if number in self._trade_indexes:
            return self.trades[self._trade_indexes[number]]
        return next((x for x in self.trades if x.trade.print_id == number), None)

    def trades_between(self, start: float, end: float) -> Sequence[ReplayTrade]:
        first = bisect_left(self.trades, start, key=lambda x: x.trade.at)
        return self.trades[first : bisect_right(self.trades, end, key=lambda x: x.trade.at)]

    def changes_of(self, orders: Collection[int]) -> list[BookChange]:
        return [self.changes[i] for i in np.flatnonzero(np.isin(self.rests.order, list(orders)))]

    def of_firm(self, firm: str) -> Mask:
        """Return which of `rests` are a firm's."""
        return np.equal(self.rests.firm, self.firm_numbers.get(firm, -1))

    def next_event(self, after: Moment, firm: str = "") -> Moment | None:
        events = self._events[firm]
        index = bisect_right(events, after)
        return events[index] if index < len(events) else None

    def previous_event(self, before: Moment, firm: str = "") -> Moment | None:
        events = self._events[firm]
        index = bisect_left(events, before)
        return events[index - 1] if index else None

    def settled(self, moment: Moment) -> Moment:
        """Return a moment as that of its last event, if it falls on that event's millisecond."""
        last = self.previous_event(moment) if moment.step == sys.maxsize else None
        return last if last and last.at == moment.at else moment

    async def _add(self, page: ReplayDay) -> None:
        """Index a page in slices. The lists and arrays that panels read change together."""
        rows = [self._rows]
        events: defaultdict[str, dict[Moment, None]] = defaultdict(dict)
        for first in range(0, len(page.changes), _CHANGES_AT_ONCE):
            changes = page.changes[first : first + _CHANGES_AT_ONCE]
            rows.append(np.array([self._row(change) for change in changes], np.int64))
            for index, change in enumerate(changes, first + 1):
                moment = Moment(change.at, change.step)
                events[""][moment] = events[change.firm][moment] = None
                self._follow_best(change)
                if index == len(page.changes) or page.changes[index].at != change.at:
                    self._record_best(change.at)
            await asyncio.sleep(0)
        self.changes += page.changes
        self._rows = np.concatenate(rows)
        self.rests = _rests_of(self._rows)
        for made in page.trades:
            self._add_trade(made, events)
        for firm, moments in events.items():
            self._events[firm] += sorted(moments)
        self.tape += page.tape
        for event in page.tape:
            if isinstance(event, SessionChanged) and event.phase.session != self.session(event.at):
                self.sessions.append((event.at, event.phase.session))
        if not page.more:
            self.alerts = sorted(page.alerts, key=lambda alert: alert.at)
        self.until, self._last_step = page.until, page.last_step
        self.span = self._trading_hours()

    def _trading_hours(self) -> tuple[Instant, Instant]:
        ends = [*(at for at, _ in self.sessions[1:]), self.until]
        busy = zip(self.sessions, ends, strict=False)
        times = [at for (start, x), end in busy if x not in QUIET_SESSIONS for at in (start, end)]
        times += [made.trade.at for made in self.trades[:1] + self.trades[-1:]]
        entered = (x.at for x in self.changes if x.kind is ChangeKind.ACCEPTED)
        times += islice(entered, 1)
        return min(times, default=self.midnight), max(times, default=self.until)

    def _add_trade(self, made: ReplayTrade, events: dict[str, dict[Moment, None]]) -> None:
        trade = made.trade
        if (index := self._trade_indexes.get(trade.id)) is not None:
            first = self.trades[index]
            self.trades[index] = replace(first, trade=replace(first.trade, status=trade.status))
            if (trade.price, trade.size) == (first.trade.price, first.trade.size):
                self.corrections.pop(trade.id, None)
            else:
                self.corrections[trade.id] = trade
        elif trade.executed and trade.at >= self.midnight:
            self._trade_indexes[trade.id] = len(self.trades)
            self.trades.append(made)
            for firm in "", trade.buyer.owner.firm, trade.seller.owner.firm:
                events[firm][moment_of(made)] = None

    def _row(self, change: BookChange) -> tuple[int, ...]:
        firm = self.firm_numbers.setdefault(change.firm, len(self.firm_numbers))
        price = change.price if change.price and change.place is BOOK else 0
        pulled = change.kind is ChangeKind.CANCELLED
        return change.at, change.order, firm, change.side.sign, price, change.leaves, pulled

    def _follow_best(self, change: BookChange) -> None:
        prices = self._prices[change.side]
        if before := self._showing.pop(change.order, 0):
            del prices[bisect_left(prices, before)]
        if change.leaves and change.price and change.place is BOOK:
            self._showing[change.order] = change.price
            insort(prices, change.price)

    def _record_best(self, at: Instant) -> None:
        for side, prices in self._prices.items():
            self.best[side].add(at, prices[-1 if side is BUY else 0] if prices else None)


def _rests_of(rows: Numbers) -> Rests:
    start, order, firm, sign, price, size, pulled = np.ascontiguousarray(rows.T)
    by_order = np.argsort(order, kind="stable")
    same = order[by_order[1:]] == order[by_order[:-1]]
    earlier, later = by_order[:-1][same], by_order[1:][same]
    following, end = np.full((2, len(order)), NEVER)
    following[earlier], end[earlier] = later, start[later]
    sorted_orders = order[by_order]
    first = by_order[np.searchsorted(sorted_orders, order)]
    last = by_order[np.searchsorted(sorted_orders, order, "right") - 1]
    pulled_after = np.where(pulled[last], start[last] - start[first], NEVER)
    return Rests(start, order, firm, sign, price, size, following, end, pulled_after)
