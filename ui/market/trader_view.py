"""A trader's copy of the market: level 1, and the firm's orders, parents, trades and positions."""

from collections import defaultdict

from PySide6.QtCore import Signal

from engine.model import events
from engine.model.orders import Order, Side
from engine.model.parents import Parent
from engine.model.trades.accounts import AccountPositions
from engine.model.trades.trade import Trade
from gateways.api.desk import DeskSnapshot, TradingDesk
from ui.market.view import MarketView


class TraderView(MarketView):
    desk: TradingDesk
    parents_changed = Signal()
    """A parent has changed, or another is being worked by hand. Emitted at most once a frame."""
    work_started = Signal()
    """The user has begun to work a parent by hand, and its instrument has been selected."""

    def __init__(self, desk: TradingDesk, snapshot: DeskSnapshot) -> None:
        assert snapshot.member is not None
        assert snapshot.house_accounts is not None
        self.member = snapshot.member
        self.accounts = AccountPositions(snapshot.house_accounts, snapshot.opening_positions)
        self.open_orders: defaultdict[str, dict[int, Order]] = defaultdict(dict)
        """The firm's open orders, by symbol and then by ID. `trades` is arranged likewise."""
        self.trades: defaultdict[str, dict[int, Trade]] = defaultdict(dict)
        self.awaiting_answer: set[int] = set()
        """The IDs of the trades that wait for the firm's answer."""
        self.parents = {parent.id: parent for parent in snapshot.parents}
        """The firm's parent orders of today, by ID and oldest first."""
        self._worked_id: int | None = None
        self._parents_changed = True
        for trade in snapshot.trades:
            self._apply_trade(trade)
        super().__init__(desk, snapshot)
        self._changes.trades |= {trade.id: trade for trade in snapshot.trades}

    @property
    def worked_parent(self) -> Parent | None:
        """The parent that the ticket and the ladder work, if any.

        A parent stays here after it has ended, until the user leaves it. An order too many is then
        refused, and does not become the house's.
        """
        return self.parents.get(self._worked_id or 0)

    def parent_for(self, symbol: str, side: Side) -> Parent | None:
        """Return the parent to which a new order from this desk would belong, if any."""
        parent = self.worked_parent
        return parent if parent and (parent.symbol, parent.side) == (symbol, side) else None

    def work(self, number: int | None) -> None:
        """Begin to work a parent by hand or, given None, go back to trading for the house.

        A parent that is unknown, has ended or has a running algorithm is ignored.
        """
        parent = self.parents.get(number or 0)
        if number is None:
            self._worked_id = None
            self.parents_changed.emit()
        elif parent and parent.live and not parent.is_running:
            self._worked_id = number
            self.select_symbol(parent.symbol)
            self.parents_changed.emit()
            self.work_started.emit()

    def flush(self) -> None:
        super().flush()
        if self._parents_changed:
            self._parents_changed = False
            self.parents_changed.emit()

    def _apply_event(self, event: events.Event) -> None:
        super()._apply_event(event)
        match event:
            case events.OrderEvent(order=order):
                self._apply_order(order)
            case events.TradeEvent(trade=trade):
                self._apply_trade(trade)
            case events.ParentEvent(parent=parent):
                self._apply_parent(parent)
            case events.Admitted(member=member):
                self.accounts.admit(member)
            case events.DayStarted():
                self.parents.clear()
                self._worked_id = None
                self._parents_changed = True
                self.accounts.start_day()
                self.trades.clear()
                self.awaiting_answer.clear()

    def _apply_order(self, order: Order) -> None:
        if order.live:
            self.open_orders[order.symbol][order.id] = order
        else:
            self.open_orders[order.symbol].pop(order.id, None)

    def _apply_parent(self, parent: Parent) -> None:
        self.parents[parent.id] = parent
        self._parents_changed = True
        if parent.id == self._worked_id and parent.is_running:
            self._worked_id = None

    def _apply_trade(self, trade: Trade) -> None:
        self.accounts.apply(trade)
        self.trades[trade.symbol][trade.id] = trade
        if trade.awaits(self.member.firm):
            self.awaiting_answer.add(trade.id)
        else:
            self.awaiting_answer.discard(trade.id)
