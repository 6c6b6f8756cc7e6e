"""The keys of a ladder that has the focus. They act on the row of a cursor."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent

from engine.model.orders import Side
from engine.model.prices import Price
from ui.ladder.contents import MARKET
from ui.ladder.geometry import Column
from ui.ladder.grid import Grid
from ui.ladder.pointer import Spot
from ui.ladder.trading import Trading

KEYS = (
    ("Up, Down, PgUp, PgDown", "Move the cursor"),
    ("Space", "Centre on the market, and follow it"),
    ("A, Esc", "Arm; disarm"),
    ("0 to 9", "Type a size, and then Enter"),
    ("B, S", "Buy or sell at the cursor; with Shift, on a stop"),
    ("Enter", "Put the cursor's price in the ticket"),
    ("N", "Go to the next of your orders"),
    ("Shift+Up, Shift+Down", "Move the orders at the cursor by a tick"),
    ("M", "Pick up the orders at the cursor; then M or Enter puts them down"),
    ("Del", "Pull the orders at the cursor; with Shift, all in the instrument"),
    ("Menu, Shift+F10", "Open the menu of the order at the cursor"),
    ("D, C", "Switch depth; switch compact rows"),
)
"""Each key and what it does, for the list of shortcuts."""

_Key = Qt.Key
_SHIFT = Qt.KeyboardModifier.ShiftModifier
Act = Callable[[], object]


class Keys:
    def __init__(self, grid: Grid, trading: Trading, switches: dict[int, Act]) -> None:
        """`switches` has what the panel's own keys do."""
        self._grid, self._trading = grid, trading
        self._rows, self._state = grid.rows, grid.interaction
        self._repeating: dict[int, Act] = {
            _Key.Key_Up: partial(self._step, 1),
            _Key.Key_Down: partial(self._step, -1),
            _Key.Key_PageUp: partial(self._page, 1),
            _Key.Key_PageDown: partial(self._page, -1),
        }
        self._plain: dict[int, Act] = switches | {
            _Key.Key_Space: grid.centre,
            _Key.Key_Escape: grid.abandon,
            _Key.Key_B: partial(self._order, Side.BUY),
            _Key.Key_S: partial(self._order, Side.SELL),
            _Key.Key_N: self._go_to_next_order,
            _Key.Key_M: self._pick_up_or_put_down,
            _Key.Key_Return: self._enter,
            _Key.Key_Enter: self._enter,
            _Key.Key_Delete: self._pull,
            _Key.Key_Backspace: self._pull,
            _Key.Key_Menu: self._show_menu,
        }
        self._shifted: dict[int, Act] = {
            _Key.Key_Up: partial(self._nudge, 1),
            _Key.Key_Down: partial(self._nudge, -1),
            _Key.Key_B: partial(self._order, Side.BUY, stop=True),
            _Key.Key_S: partial(self._order, Side.SELL, stop=True),
            _Key.Key_Delete: self._pull_all,
            _Key.Key_Backspace: self._pull_all,
            _Key.Key_F10: self._show_menu,
        }

    def act_of(self, event: QKeyEvent) -> Act | None:
        """Returns what a key does, if anything. Only the keys that move the cursor repeat."""
        modifiers = event.modifiers() & ~Qt.KeyboardModifier.KeypadModifier
        if not modifiers and event.key() in self._repeating:
            return self._repeating[event.key()]
        acts = self._shifted if modifiers == _SHIFT else {} if modifiers else self._plain
        act = acts.get(event.key())
        return self._grid.refresh if act and event.isAutoRepeat() else act

    def _go_to(self, price: Price, group: tuple[Side, str] | None = None) -> None:
        if price != MARKET:
            self._rows.bring_into_view(price)
        self._state.cursor, self._state.cursor_group = price, group

    def _step(self, rows: int) -> None:
        """Moves the cursor. The first key only shows it, at the best price on that side."""
        if cursor := self._state.cursor:
            price = self._rows.axis.step(cursor, rows)
            if price == self._rows.axis.fold:
                price = self._rows.axis.ticks.step(cursor, rows)
            self._go_to(price)
        else:
            self._show_cursor(Side.SELL if rows > 0 else Side.BUY)

    def _page(self, sign: int) -> None:
        rows = sign * max(len(self._rows.prices) - 2, 1)
        self._rows.scroll(rows)
        if self._state.cursor:
            self._step(rows)

    def _show_cursor(self, side: Side) -> None:
        contents = self._rows.contents
        best = None if contents.indicative else contents.best[side]
        price = best or contents.market_range[0]
        in_view = [row for row in self._rows.prices if self._rows.is_price(row)]
        stays = in_view and not self._rows.following and self._rows.side_of(price)
        self._go_to(in_view[len(in_view) // 2] if stays else price)

    def _order(self, side: Side, *, stop: bool = False) -> None:
        if self._state.cursor:
            self._state.cursor_group = None
            self._trading.order(side, self._state.cursor, stop=stop)
        else:
            self._show_cursor(side)

    def _enter(self) -> None:
        if self._state.moving:
            self._pick_up_or_put_down()
        elif self._state.cursor:
            self._trading.price_picked.emit(self._state.cursor, None)

    def _go_to_next_order(self) -> None:
        """Goes down through the firm's groups of orders, and then starts again from the top."""
        groups, cursor = self._rows.contents.all_groups, self._state.cursor
        if current := self._state.group_at_cursor(self._rows):
            later = groups[groups.index(current) + 1 :]
        else:
            later = [group for group in groups if cursor is None or group.price <= cursor]
        for group in (later or groups)[:1]:
            self._go_to(group.price, group.kind)

    def _nudge(self, steps: int) -> None:
        group = self._state.group_at_cursor(self._rows)
        if group and self._trading.may_move(group):
            price = self._rows.axis.ticks.step(group.price, steps)
            self._trading.move(group, price)
            self._go_to(price, group.kind)

    def _pick_up_or_put_down(self) -> None:
        state = self._state
        if state.moving:
            if state.cursor:
                self._trading.move(state.moving, state.cursor)
                state.cursor_group = state.moving.kind
            self._grid.abandon()
        elif (group := state.group_at_cursor(self._rows)) and self._trading.may_move(group):
            state.moving = group

    def _pull(self) -> None:
        if group := self._state.group_at_cursor(self._rows):
            self._trading.pull([group])

    def _pull_all(self) -> None:
        self._trading.pull(self._rows.contents.all_groups)

    def _show_menu(self) -> None:
        if (group := self._state.group_at_cursor(self._rows)) and self._state.cursor is not None:
            self._trading.show_menu(Spot(self._state.cursor, Column.ORDERS), [group])
