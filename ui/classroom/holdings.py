"""The panel that shows the instructor the selected seat's orders and positions."""

from gateways.api.classroom import Holdings
from ui.kit.docks import Panel
from ui.kit.tabs import Tabs
from ui.kit.widgets import Label, column
from ui.market.order_columns import ENTERED_SIZE
from ui.market.view import MarketView
from ui.tables.table import Table
from ui.trader.blotter_columns import OPTIONAL_ORDERS, Holding, firm_order_columns, position_columns

_EMPTY = "Pick a seat, and its {} will appear here."


class HoldingsPanel(Tabs[str]):
    def __init__(self, view: MarketView) -> None:
        columns = [
            order_column for order_column in firm_order_columns(view) if not order_column.link
        ]
        orders = Table(columns, lambda x: x.order.id, _EMPTY.format("orders"), newest_first=True)
        positions = Table(
            position_columns(view.units), lambda x: x.symbol, _EMPTY.format("positions")
        )
        panels = {"Orders": Panel(), "Positions": Panel()}
        panels["Orders"].setLayout(column(orders))
        panels["Positions"].setLayout(column(positions))
        super().__init__(panels)
        self._view, self.orders, self.positions = view, orders, positions
        self.orders.optional_columns = OPTIONAL_ORDERS
        self.orders.set_column_hidden(ENTERED_SIZE, True)
        self.seat_name = Label(role="strong")
        self.tools.insert(0, self.seat_name)

    def show_holdings(self, seat: str, held: Holdings) -> None:
        if seat != self.seat_name.text():
            self.seat_name.setText(seat)
            self.orders.rows.clear()
            self.positions.rows.clear()
        listings = self._view.listings
        self.orders.rows.replace(held.orders)
        self.positions.rows.replace(
            [
                Holding(symbol, position, listings[symbol].statistics.mark)
                for symbol, position in held.positions.items()
            ]
        )
