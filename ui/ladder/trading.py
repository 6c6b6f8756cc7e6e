"""What the ladder's clicks and keys do. Only an armed ladder sends anything."""

from PySide6.QtCore import QObject, Signal

from engine.model.orders import Side
from engine.model.prices import Price
from ui.kit.status_messages import status_messages
from ui.ladder import notes
from ui.ladder.contents import MARKET, OrderGroup
from ui.ladder.geometry import SIDE_OF
from ui.ladder.grid import Grid
from ui.ladder.pointer import Spot
from ui.orders.actions import OrderActions
from ui.orders.size_field import InstrumentSizeField


class Trading(QObject):
    price_picked = Signal(object, object)
    """A price for the ticket, and a side or None."""

    def __init__(self, grid: Grid, actions: OrderActions) -> None:
        super().__init__(grid)
        self._grid, self._actions = grid, actions
        grid.clicked.connect(self._on_click)
        grid.right_clicked.connect(self._on_right_click)
        grid.dropped.connect(self.move)

    def order(self, side: Side, price: Price, *, stop: bool = False) -> None:
        """Places an order or, if the ladder is not armed, fills in the ticket."""
        state, contents = self._grid.interaction, self._grid.rows.contents
        if not state.armed:
            self.price_picked.emit(price, side)
        elif state.size:
            self._actions.place(contents.symbol, side, state.size, price, stop=stop)
        else:
            problem = InstrumentSizeField.wanted(contents.units.counted_in, "ladder's size")
            status_messages.posted.emit(problem, "down")

    def move(self, group: OrderGroup, price: Price) -> None:
        if self.may_move(group):
            self._actions.move_all(group.orders, price)

    def may_move(self, group: OrderGroup) -> bool:
        """Returns whether orders can be moved, and tells the user if they cannot."""
        if group.price == MARKET:
            status_messages.posted.emit("An order that has no price cannot be moved.", "warning")
            return False
        return self._is_armed()

    def pull(self, groups: list[OrderGroup]) -> None:
        if groups and self._is_armed():
            self._actions.cancel(order for group in groups for order in group.orders)

    def show_menu(self, spot: Spot, groups: list[OrderGroup]) -> None:
        if orders := [order for group in groups for order in group.orders]:
            self._actions.show_menu(orders[0], self._grid.screen_point(spot))

    def _is_armed(self) -> bool:
        if not self._grid.interaction.armed:
            status_messages.posted.emit(notes.NOT_ARMED, "warning")
        return self._grid.interaction.armed

    def _on_click(self, spot: Spot, with_shift: bool) -> None:
        if spot.price == MARKET:
            return
        if side := SIDE_OF.get(spot.column):
            self.order(side, spot.price, stop=with_shift)
        elif not self._grid.interaction.armed and not spot.group:
            self.price_picked.emit(spot.price, None)

    def _on_right_click(self, spot: Spot, with_shift: bool) -> None:
        """Pulls the orders under the pointer or, under Bid or Offer, that side's at the price."""
        at_price = self._grid.rows.contents.groups.get(spot.price, [])
        of_side = [group for group in at_price if group.side is SIDE_OF.get(spot.column)]
        groups = [spot.group] if spot.group else of_side
        if self._grid.interaction.armed and not with_shift:
            self.pull(groups)
        else:
            self.show_menu(spot, groups)
