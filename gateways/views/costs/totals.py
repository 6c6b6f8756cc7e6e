"""Running totals of one instrument's trades on the book, which give any interval's VWAP at once."""

from bisect import bisect_left, bisect_right
from operator import attrgetter
from typing import NamedTuple

from engine.model.events import TradeChanged, Traded
from engine.model.parents import Parent
from engine.model.prices import Price
from engine.model.times import Instant
from engine.model.trades.trade import Trade


class Total(NamedTuple):
    volume: int
    turnover: int
    last: Price | None

    @property
    def vwap(self) -> Price | None:
        return self.turnover // self.volume if self.volume else None


class RunningTotals:
    """A *position* counts the live trades before some point of the day.

    Taking in a trade only appends it to a list. The totals catch up when someone asks, and are
    built again after a revision or a rewind.
    """

    def __init__(self) -> None:
        self.traded: list[Traded] = []
        """The trades as they were first made."""
        self._revisions: list[TradeChanged] = []
        self._start_again()

    def revise(self, event: TradeChanged) -> None:
        self._revisions.append(event)
        self._start_again()

    def truncate(self, at: Instant) -> None:
        for events in self.traded, self._revisions:
            del events[bisect_left(events, at, key=attrgetter("at")) :]
        self._start_again()

    def interval_of(self, parent: Parent) -> tuple[int, int]:
        """Returns the positions at which a parent's interval starts and stops."""
        start = self.after_print(parent.after_trade)
        last = parent.last_trade
        return start, len(self._trades) if last is None else self.after_print(last)

    def after_print(self, print_id: int) -> int:
        self._catch_up()
        return bisect_right(self._print_ids, print_id)

    def after_time(self, at: Instant) -> int:
        self._catch_up()
        return bisect_right(self._trades, at, key=attrgetter("at"))

    def live_trade(self, trade_id: int) -> Trade | None:
        """Returns a trade as it now stands, or None if it has been cancelled."""
        self._catch_up()
        position = bisect_left(self._trades, trade_id, key=attrgetter("id"))
        return next((x for x in self._trades[position : position + 1] if x.id == trade_id), None)

    def print_of(self, trade_id: int) -> tuple[int, int]:
        """Returns the positions before and after the print in which a live trade was published."""
        self._catch_up()
        print_id = self._print_ids[bisect_left(self._trades, trade_id, key=attrgetter("id"))]
        return self.after_print(print_id - 1), self.after_print(print_id)

    def between(self, start: int, stop: int) -> Total:
        if stop <= start:
            return Total(0, 0, None)
        return Total(
            self._volumes[stop] - self._volumes[start],
            self._turnovers[stop] - self._turnovers[start],
            self._trades[stop - 1].price,
        )

    def _start_again(self) -> None:
        self._counted = 0
        self._trades: list[Trade] = []
        self._print_ids: list[int] = []
        """Each trade's first print. A repriced part of an auction keeps its place by this."""
        self._volumes = [0]
        self._turnovers = [0]

    def _catch_up(self) -> None:
        if self._counted == len(self.traded):
            return
        # Only a trade that was made before the totals were last cleared can have been revised.
        revised = {} if self._counted else {x.trade.id: x.trade for x in self._revisions}
        for event in self.traded[self._counted :]:
            if (trade := revised.get(event.trade.id, event.trade)).live:
                self._trades.append(trade)
                self._print_ids.append(event.trade.print_id)
                self._volumes.append(self._volumes[-1] + trade.size)
                self._turnovers.append(self._turnovers[-1] + trade.size * trade.price)
        self._counted = len(self.traded)
