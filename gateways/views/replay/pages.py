"""Turns the events of one instrument's day into the rows of a replay."""

from collections.abc import Iterable

from engine.model import events
from engine.model.events import Event, OrderEvent
from gateways.api.history import TapeEvent
from gateways.api.replay import PAGE_ROWS, BookChange, ChangeKind, ReplayTrade

CHANGE_KINDS: dict[type, ChangeKind] = {
    events.OrderAccepted: ChangeKind.ACCEPTED,
    events.OrderRejected: ChangeKind.REJECTED,
    events.OrderAmended: ChangeKind.AMENDED,
    events.OrderCancelled: ChangeKind.CANCELLED,
    events.OrderExpired: ChangeKind.EXPIRED,
    events.OrderFilled: ChangeKind.FILLED,
    events.FillRevised: ChangeKind.REVISED,
    events.OrderRestated: ChangeKind.RESTATED,
    events.OrderElected: ChangeKind.ELECTED,
    events.OrderInjected: ChangeKind.INJECTED,
    events.OrderParked: ChangeKind.PARKED,
    events.OrderRepriced: ChangeKind.REPRICED,
    events.OrderCarried: ChangeKind.CARRIED,
}


class PageRows:
    """Gathers one instrument's rows from whole steps."""

    def __init__(self, symbol: str) -> None:
        self._symbol = symbol
        self.changes: list[BookChange] = []
        self.trades: list[ReplayTrade] = []
        self.tape: list[TapeEvent] = []

    @property
    def full(self) -> bool:
        return len(self.changes) + len(self.tape) >= PAGE_ROWS

    def add(self, step: int, step_events: Iterable[Event]) -> None:
        symbol = self._symbol
        for event in step_events:
            if isinstance(event, OrderEvent):
                if event.order.symbol == symbol:
                    self.changes.append(change_of(event, step))
            elif isinstance(event, TapeEvent):
                if event.symbol == symbol:
                    self.tape.append(event)
            elif isinstance(event, events.TradeEvent):
                trade = event.trade
                if trade.symbol == symbol and trade.executed:
                    self.trades.append(ReplayTrade(trade, trade.aggressor, step))


def change_of(event: OrderEvent, step: int = 0) -> BookChange:
    order = event.order
    return BookChange(
        event.at,
        order.id,
        CHANGE_KINDS[type(event)],
        order.side,
        order.owner.firm,
        order.price,
        order.leaves,
        order.place,
        order.priority,
        step,
        event.trade_id if isinstance(event, (events.OrderFilled, events.FillRevised)) else 0,
        order.type,
        order.stop_price,
    )
