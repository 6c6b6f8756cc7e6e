"""The panels of every firm's orders and trades of today.

The venue runs each search, and a panel shows the newest matches and keeps them up to date.
"""

from collections.abc import Callable, Coroutine, Iterable
from functools import partial
from typing import Any, Generic, TypeVar

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QMenu

from engine.model.orders import Order
from engine.model.trades.trade import Trade
from gateways.api.search import MAX_FOUND, Search
from gateways.api.why import Question, Subject
from ui.kit.docks import Panel
from ui.kit.menus import add_item
from ui.kit.search_field import SearchField
from ui.kit.tasks import start_task
from ui.kit.theme import set_scaled_size
from ui.kit.widgets import Button, column
from ui.market import trade_words
from ui.market.view import Changes
from ui.operations.client_order_item import add_review_item
from ui.operations.columns import order_columns, trade_columns
from ui.operations.erroneous_dialog import open_erroneous_trades
from ui.operations.order_tools import OrderTools
from ui.operations.trade_forms import CancelDialog, CorrectDialog, RangeDialog
from ui.operations.view import OperationsView
from ui.replay.target import Target
from ui.replay.why import ask_why_with_cascade
from ui.replay.window import open_replay
from ui.tables.columns import why_link
from ui.tables.table import Table

R = TypeVar("R", Order, Trade)


class _Blotter(Panel, Generic[R]):
    def __init__(
        self,
        view: OperationsView,
        table: Table[R],
        find: Callable[[str], Coroutine[Any, Any, list[R]]],
        changed: Callable[[Changes, Search], Iterable[tuple[R, bool]]],
    ) -> None:
        """`find` runs a search. `changed` pairs each changed row with whether it matches."""
        super().__init__()
        self._view = view
        self._find: Callable[[str], Coroutine[Any, Any, list[R]]] = find
        self._changed: Callable[[Changes, Search], Iterable[tuple[R, bool]]] = changed
        self.table: Table[R] = table
        self._changes_during_search: dict[int, tuple[R, bool]] | None = None
        self.search = SearchField(
            f"A symbol, firm, account, status, type, price or ID. The newest {MAX_FOUND:,} show."
        )
        set_scaled_size(self.search, width=130)
        self.search.searched.connect(self.run_search)
        self.setLayout(column(table))
        view.changed.connect(self._on_changes)

    def showEvent(self, event: QShowEvent) -> None:
        self.run_search()

    def run_search(self, text: str | None = None, select: int = 0) -> None:
        """Search for `text`, or for what is typed, and then select the row whose ID is `select`.

        Changes that arrive while the venue searches are applied on top of its results.
        """
        self.search.typing.stop()
        self.search.setText(self.search.text() if text is None else text)
        meanwhile: dict[int, tuple[R, bool]] = {}
        self._changes_during_search = meanwhile

        def show(matches: list[R]) -> None:
            if self._changes_during_search is meanwhile:
                kept = [row.id for row in self.table.selected()]
                self._changes_during_search = None
                self.table.rows.clear()
                self.table.rows.put(matches)
                self._apply_changes(meanwhile.values())
                self.table.select(select or next(iter(kept), 0))

        start_task(self, self._find(self.search.text()), show)

    def _ask_why(self, subject: Subject, row: R) -> None:
        ask_why_with_cascade(self, self._view, Question(subject, row.id))

    def _add_replay_item(self, menu: QMenu, text: str, target: Target) -> None:
        add_item(menu, text, partial(open_replay, self, self._view, target))

    def _on_changes(self, changes: Changes) -> None:
        if not self.isVisible() or self.search.typing.isActive():
            return
        changed = self._changed(changes, Search(self.search.text()))
        if changes.reset:
            self.run_search()
        elif self._changes_during_search is not None:
            self._changes_during_search |= {row.id: (row, matches) for row, matches in changed}
        else:
            self._apply_changes(changed)

    def _apply_changes(self, changed: Iterable[tuple[R, bool]]) -> None:
        """Add the rows that match, and update those that are shown even if they no longer match."""
        rows = self.table.rows
        rows.put(row for row, matches in changed if matches or rows.contains(row.id))
        rows.trim(MAX_FOUND, keep={row.id for row in self.table.selected()})


class OrdersPanel(_Blotter[Order]):
    def __init__(self, view: OperationsView) -> None:
        table = Table(
            [*order_columns(view.units, lambda x: x, lambda _: view.clock.now), why_link()],
            lambda x: x.id,
            "No order of today matches.",
            newest_first=True,
        )
        table.optional_columns = "Parent", "Trader", "Via", "Order ID", "Account"
        table.rows.is_own = lambda x: x.by_operations
        super().__init__(view, table, view.desk.find_orders, _changed_orders)
        table.fill_menu = self._fill_menu
        self.order_tools = OrderTools(self, view, table.selected)
        self.tools = [*self.order_tools.buttons, self.search]
        table.selection_changed.connect(self.order_tools.enable)
        table.why_requested.connect(partial(self._ask_why, Subject.ORDER))
        table.activated.connect(self.order_tools.ask_to_amend)
        table.delete_pressed.connect(self.order_tools.ask_to_cancel)
        view.changed.connect(self.order_tools.enable)

    def _fill_menu(self, menu: QMenu, orders: list[Order]) -> None:
        self._add_replay_item(menu, "Replay and history", Target(order=orders[0].id))
        add_review_item(menu, self, self._view, orders[0])


class TradesPanel(_Blotter[Trade]):
    def __init__(self, view: OperationsView) -> None:
        table = Table(
            [*trade_columns(view.units), why_link()],
            lambda x: x.id,
            "No trade of today matches.",
            newest_first=True,
        )
        table.optional_columns = "Sell account", "Buy account", "Value", "Trade ID"
        super().__init__(view, table, view.desk.find_trades, _changed_trades)
        self.correct = Button("Correct…", self._correct, "quiet", "Its price or size (Enter)")
        self.cancel = Button("Cancel…", self._cancel, "quiet", "Cancel the selected (Delete)")
        self.range = Button("Range…", self._range, "quiet", "Cancel all in a time and price range")
        self.tools = [self.correct, self.cancel, self.range, self.search]
        table.rows.tooltip = lambda x: trade_words.kind(x.type, view.profile)
        table.fill_menu = self._fill_menu
        table.selection_changed.connect(self._enable_buttons)
        table.why_requested.connect(partial(self._ask_why, Subject.TRADE))
        table.activated.connect(self._correct)
        table.delete_pressed.connect(self._cancel)
        self._enable_buttons()

    def _fill_menu(self, menu: QMenu, trades: list[Trade]) -> None:
        first = min(trades, key=lambda trade: trade.id)
        self._add_replay_item(menu, "Replay, with its two orders", Target(trade=first.id))
        examine = partial(open_erroneous_trades, self, self._view, first.symbol, around=first.at)
        add_item(menu, "Review erroneous trades…", examine).setEnabled(first.on_book)

    def _enable_buttons(self) -> None:
        self.correct.setEnabled(len(self.table.selected()) == 1)
        self.cancel.setEnabled(bool(self.table.selected()))

    def _correct(self) -> None:
        trades = self.table.selected()
        if len(trades) == 1:
            CorrectDialog(self, self._view, trades[0]).open()

    def _cancel(self) -> None:
        if trades := self.table.selected():
            CancelDialog(self, self._view, trades).open()

    def _range(self) -> None:
        RangeDialog(self, self._view, self.table.selected()).open()


def _changed_orders(changes: Changes, search: Search) -> list[tuple[Order, bool]]:
    return [(event.order, search.order(event.order)) for event in changes.orders.values()]


def _changed_trades(changes: Changes, search: Search) -> list[tuple[Trade, bool]]:
    return [(trade, search.trade(trade)) for trade in changes.trades.values()]
