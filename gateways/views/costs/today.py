"""Today's parent orders, with their children, their fills and their costs."""

from bisect import bisect_left
from collections import defaultdict
from operator import attrgetter, itemgetter

from engine.model.events import (
    AnyOrderEvent,
    OrderAccepted,
    OrderFilled,
    ParentEvent,
    ParentFilled,
    TradeChanged,
    Traded,
    TradeStep,
    Tripped,
)
from engine.model.orders import Order
from engine.model.parents import Parent
from engine.model.prices import BP, Price
from engine.model.times import Instant
from engine.state.state import State
from gateways.api.costs import Cost, Costs
from gateways.views.costs.totals import RunningTotals, Total


class TodayCosts:
    def __init__(self) -> None:
        self.parents: dict[int, Parent] = {}
        """Each parent as it now stands, oldest first."""
        self.totals: defaultdict[str, RunningTotals] = defaultdict(RunningTotals)
        # These four are by the parent's ID.
        self.fills: defaultdict[int, list[ParentFilled]] = defaultdict(list)
        self.trips: defaultdict[int, list[Tripped]] = defaultdict(list)
        self.prices_at_trips: defaultdict[int, list[tuple[Instant, Price]]] = defaultdict(list)
        """The price of each child that was live when any breaker tripped, with the time."""
        self._children: defaultdict[int, list[OrderAccepted]] = defaultdict(list)
        self._live_children: dict[int, Order] = {}
        self._acting_parent: dict[str, int] = {}
        """The parent, or 0, of each firm's latest order. A breaker's trip is put down to it."""

    def of(self, parent_id: int) -> Costs:
        parent = self.parents[parent_id]
        totals = self.totals[parent.symbol]
        market = totals.between(*totals.interval_of(parent))
        against_arrival = cost_against(parent, Total(1, parent.arrival, None))
        undone = parent.side.sign * parent.left * ((market.last or parent.arrival) - parent.arrival)
        shortfall = undone + (against_arrival.money if against_arrival else 0)
        return Costs(
            parent=parent,
            market_volume=market.volume,
            interval_vwap=market.vwap,
            last=market.last,
            against_arrival=against_arrival,
            against_vwap=cost_against(parent, market),
            shortfall=part_of_order(parent, shortfall),
        )

    def of_firm(self, firm: str | None) -> list[Costs]:
        """Returns the costs of a firm's parents, or of every firm's, oldest first."""
        return [self.of(x.id) for x in self.parents.values() if firm in (None, x.owner.firm)]

    def children(self, parent_id: int) -> list[int]:
        """Returns the IDs of a parent's accepted children, live or ended, oldest first."""
        return [event.order.id for event in self._children.get(parent_id, ())]

    def on_parent_event(self, event: ParentEvent) -> None:
        self.parents[event.parent.id] = event.parent
        if isinstance(event, ParentFilled):
            self.fills[event.parent.id].append(event)

    def on_members_order(self, event: AnyOrderEvent) -> None:
        order = event.order
        if not isinstance(event, OrderFilled):
            self._acting_parent[order.owner.firm] = order.parent
        if order.parent and isinstance(event, OrderAccepted):
            self._children[order.parent].append(event)
        if order.parent and order.live:
            self._live_children[order.id] = order
        else:
            self._live_children.pop(order.id, None)

    def on_tripped(self, event: Tripped) -> None:
        if parent_id := self._acting_parent.get(event.firm):
            self.trips[parent_id].append(event)
        for child in self._live_children.values():
            if child.price:
                self.prices_at_trips[child.parent].append((event.at, child.price))

    def on_traded(self, event: Traded) -> None:
        if event.trade.on_book:
            self.totals[event.trade.symbol].traded.append(event)

    def on_trade_changed(self, event: TradeChanged) -> None:
        if event.trade.on_book and event.step in (TradeStep.CANCELLED, TradeStep.CORRECTED):
            self.totals[event.trade.symbol].revise(event)

    def truncate(self, at: Instant, state: State) -> None:
        """Forgets everything from `at` onwards, after a rewind to `state` within today."""
        self.parents = dict(state.parents)
        self._live_children = {order.id: order for order in state.orders.values() if order.parent}
        for prices in self.prices_at_trips.values():
            del prices[bisect_left(prices, at, key=itemgetter(0)) :]
        for totals in self.totals.values():
            totals.truncate(at)
        for index in self.fills, self.trips, self._children:
            for events in index.values():
                del events[bisect_left(events, at, key=attrgetter("at")) :]


def cost_against(parent: Parent, market: Total) -> Cost | None:
    """Returns what a parent's fills cost against the market's unrounded average price."""
    if not (parent.filled and market.volume):
        return None
    # The two values are multiplied by the market's volume, which keeps them whole.
    at_market = parent.filled * market.turnover
    excess = parent.side.sign * (parent.turnover * market.volume - at_market)
    return Cost((2 * excess + market.volume) // (2 * market.volume), BP * excess / at_market)


def part_of_order(parent: Parent, money: int) -> Cost:
    """Returns an amount with its basis points of the whole order's value on arrival."""
    return Cost(money, BP * money / (parent.size * parent.arrival))
