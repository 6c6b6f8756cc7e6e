"""The panel that shows the instructor the selected seat's progress, orders and positions."""

from typing import cast

from PySide6.QtWidgets import QBoxLayout

from gateways.api.classroom import Holdings
from ui.classroom.progress import ProgressPanel
from ui.kit.docks import Panel
from ui.kit.tabs import Tabs
from ui.kit.widgets import Label, column
from ui.market.view import MarketView
from ui.operations.client_order_item import add_review_item
from ui.tables.table import Table
from ui.trader.blotter_columns import OPTIONAL_ORDERS, firm_order_columns
from ui.trader.positions import HoldingsTable

_EMPTY = "Pick a seat, and its {} will appear here."


class HoldingsPanel(Tabs[str]):
    def __init__(self, view: MarketView) -> None:
        columns = [
            order_column for order_column in firm_order_columns(view) if not order_column.link
        ]
        orders = Table(columns, lambda x: x.order.id, _EMPTY.format("orders"), newest_first=True)
        positions = HoldingsTable(view, _EMPTY.format("positions"))
        progress = ProgressPanel()
        panels = {"Progress": progress, "Orders": Panel(), "Positions": Panel()}
        panels["Orders"].setLayout(column(orders))
        panels["Positions"].setLayout(column(positions))
        super().__init__(panels)
        self.progress, self.orders, self.positions = progress, orders, positions
        self.orders.optional_columns = OPTIONAL_ORDERS
        orders.fill_menu = lambda menu, rows: add_review_item(menu, self, view, rows[0].order)
        self.seat_name = Label(role="strong", wrap=True).shrinkable()
        self.seat_name.setContentsMargins(10, 6, 10, 0)
        self.seat_name.setProperty("user_text", True)
        cast(QBoxLayout, self.layout()).insertWidget(0, self.seat_name)
        self.seat_name.hide()

    def show_holdings(self, seat: str, held: Holdings) -> None:
        if seat != self.seat_name.text():
            self.seat_name.setText(seat)
            self.seat_name.setVisible(bool(seat))
            self.orders.rows.clear()
            self.positions.rows.clear()
        self.orders.rows.replace(held.orders)
        self.positions.rows.replace(self.positions.valued(held.by_account))
