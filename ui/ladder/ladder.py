"""The price ladder's panel: its controls, its rows and the lines that say what it is doing."""

from functools import partial

from PySide6.QtCore import QEvent, QObject, QSize, Qt, Signal
from PySide6.QtGui import QEnterEvent, QHideEvent, QKeyEvent, QPaintEvent, QShowEvent
from PySide6.QtWidgets import QStackedWidget, QWidget

from engine.model.orders import Side
from engine.model.wording import count
from ui.kit.docks import Panel
from ui.kit.remembered import Remembered, remembered
from ui.kit.theme import set_scaled_size, theme
from ui.kit.widgets import STRETCH, Button, Label, column, plain_tooltip, row, set_tone
from ui.ladder import notes
from ui.ladder.contents import Contents
from ui.ladder.depth_feed import DepthFeed
from ui.ladder.grid import Grid
from ui.ladder.keys import Keys
from ui.ladder.switches import ArmSwitch, DepthSwitch
from ui.ladder.traded import TradedVolume
from ui.ladder.trading import Trading
from ui.market.selection import Selection
from ui.market.trader_view import TraderView
from ui.market.view import Changes
from ui.orders.actions import OrderActions
from ui.orders.size_field import InstrumentSizeField

_TYPING_MODIFIERS = Qt.KeyboardModifier.KeypadModifier | Qt.KeyboardModifier.ShiftModifier
"""The modifiers with which a digit can be typed. Some keyboards need Shift."""


class Ladder(Panel):
    price_picked = Signal(object, object)
    """A price for the ticket, and a side or None."""
    depth_revealed = Signal()
    """Depth has just been revealed, or was when the desk opened."""

    def __init__(self, view: TraderView, selection: Selection, actions: OrderActions) -> None:
        super().__init__()
        self.selection = selection
        self._view, self._actions = view, actions
        self._feed = DepthFeed(self, view, selection)
        self._traded = TradedVolume(selection)
        self._revealed = False
        self._client_order: int | None = None
        """The ID of the parent that is being worked in the ladder's instrument, if any."""
        self._stale = True
        """Whether the ladder has been out of view since it last read the market."""
        self.grid = Grid(self._contents())
        self.arm = ArmSwitch()
        self.quantity = InstrumentSizeField("Ladder's size", view.units)
        self.quantity.setToolTip(f"The {view.units.counted_in} in each order, such as 500 or 5k")
        self.depth_switch = DepthSwitch(view)
        self.compact = Button(
            "Compact", role="quiet", tip="Leave out the prices at which there is nothing (C)"
        )
        self.compact.setCheckable(True)
        self.centre = Button(
            "Centre", self.grid.centre, "quiet", "Centre on the market, and follow it (Space)"
        )
        self.working_for = Label(role="note").shrinkable()
        self.note = Label(role="note").shrinkable()
        self.pull = {side: Button("", partial(self._pull, side), "quiet") for side in Side}
        self._footer = QStackedWidget()
        self._trading = Trading(self.grid, actions)
        switches = {
            Qt.Key.Key_A: self.arm,
            Qt.Key.Key_D: self.depth_switch,
            Qt.Key.Key_C: self.compact,
        }
        self._keys = Keys(self.grid, self._trading, {key: x.click for key, x in switches.items()})
        self._lay_out()
        self._connect()
        self._on_instrument()

    def remembered(self, name: str) -> dict[str, Remembered]:
        """Returns the fields to restore after the instrument. A ladder always opens disarmed."""
        return {
            f"{name}/size": Remembered(self._size_text, self._restore_size),
            f"{name}/compact": remembered(self.compact, personal=True),
        }

    def disarm(self) -> None:
        self.arm.setChecked(False)

    def sizeHint(self) -> QSize:
        return QSize(theme.scaled(290), theme.scaled(480))

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Takes the keys of the rows, ahead of any shortcut of the desk."""
        if not isinstance(event, QKeyEvent) or event.type() == QEvent.Type.KeyRelease:
            return False
        typing = event.text().isdigit() and not event.modifiers() & ~_TYPING_MODIFIERS
        act = partial(self._type_size, event.text()) if typing else self._keys.act_of(event)
        if act is None:
            return False
        if event.type() == QEvent.Type.KeyPress:
            act()
            self.grid.refresh()
        elif event.key() == Qt.Key.Key_Escape:
            return False
        event.accept()
        return True

    def enterEvent(self, event: QEnterEvent) -> None:
        self.grid.pointer_near = True

    def leaveEvent(self, event: QEvent) -> None:
        self.grid.pointer_near = False
        self._show_market()

    def showEvent(self, event: QShowEvent) -> None:
        self._catch_up()

    def hideEvent(self, event: QHideEvent) -> None:
        self._stand_down()

    def paintEvent(self, event: QPaintEvent) -> None:
        """Catches up when the ladder's dock is raised, for which Qt sends no show event."""
        self._catch_up()
        super().paintEvent(event)

    def _lay_out(self) -> None:
        buttons = QWidget()
        buttons.setLayout(row(self.pull[Side.BUY], STRETCH, self.pull[Side.SELL], spacing=0))
        self._footer.addWidget(buttons)
        self._footer.addWidget(self.note)
        set_scaled_size(self._footer, height=21)
        self.note.setIndent(3)
        self.working_for.setIndent(3)
        controls = row(self.arm, self.quantity, self.depth_switch, self.compact, spacing=3)
        heading = row(self.working_for, self.centre, spacing=0)
        heading.setStretch(0, 1)
        layout = column(controls, heading, self.grid, self._footer, spacing=0, margins=(2, 2, 2, 0))
        layout.setStretch(2, 1)
        self.setLayout(layout)
        self.setFocusProxy(self.grid)

    def _connect(self) -> None:
        self.grid.installEventFilter(self)
        self.grid.changed.connect(self._show_note)
        self._trading.price_picked.connect(self.price_picked)
        self.arm.toggled.connect(self._on_armed)
        self.arm.clicked.connect(self._focus_rows)
        self.quantity.textChanged.connect(self._on_size)
        self.quantity.returnPressed.connect(self._focus_rows)
        self.compact.toggled.connect(self._on_compact)
        self._feed.arrived.connect(self._show_market)
        self.selection.changed.connect(self._on_instrument)
        self._view.changed.connect(self._on_changes)
        self._view.parents_changed.connect(self._on_parents_changed)

    def _size_text(self) -> str:
        return f"{self.selection.symbol}:{self.quantity.text()}"

    def _restore_size(self, text: str) -> None:
        """Restores a size only to the instrument that it was typed for."""
        symbol, _, size = text.rpartition(":")
        if symbol == self.selection.symbol:
            self.quantity.setText(size)

    def _contents(self) -> Contents:
        return Contents(self._view, self.selection.listing, self._feed.depth, self._traded)

    def _on_parents_changed(self) -> None:
        """Disarms the ladder if its next order would be for someone else."""
        parent = self._view.worked_parent
        number = parent.id if parent and parent.symbol == self.selection.symbol else None
        if number != self._client_order:
            self._client_order = number
            self.disarm()
        self._show_market()

    def _on_changes(self, changes: Changes) -> None:
        if changes.reset:
            self._stand_down()
            self.update()
        was_revealed, self._revealed = self._revealed, self._view.instructor_settings.revealed
        if self._revealed and not was_revealed:
            self.depth_revealed.emit()
        if self.visibleRegion().isEmpty():
            self._stand_down()
            return
        self._feed.refresh()
        # The depth that is on its way repaints the ladder, so only the user's orders cannot wait.
        if self._feed.depth is None or changes.orders:
            self._show_market()

    def _on_instrument(self) -> None:
        self._stand_down()
        self.quantity.set_instrument(self.selection.listing)
        self._on_size()
        self._on_parents_changed()
        if not self.visibleRegion().isEmpty():
            self._catch_up()

    def _stand_down(self) -> None:
        """Disarms the ladder, and has it start afresh when it is next in view."""
        self.disarm()
        self._feed.forget()
        self._stale = True

    def _catch_up(self) -> None:
        if self._stale:
            self._stale = False
            self._feed.refresh()
            self._show_market()
            self.grid.centre()

    def _show_market(self) -> None:
        if self._stale:
            return
        self._traded.catch_up()
        self.depth_switch.refresh()
        symbol = self.selection.symbol
        text, tone, tip = notes.working_for(self._view, symbol, self._actions.leg.account)
        self.working_for.show_text(text, tone)
        self.working_for.setToolTip(plain_tooltip(tip))
        orders = self._view.open_orders[symbol].values()
        for side, button in self.pull.items():
            number = sum(order.side is side for order in orders)
            button.setText(f"Pull {count(number, side)}" if number else f"Pull {side}s")
            button.setEnabled(bool(number))
        contents, before = self._contents(), self.grid.rows.contents
        self.grid.show_contents(contents)
        # Held compact rows have no room for the levels that depth brings.
        gained_depth = contents.has_depth and not before.has_depth
        if gained_depth and self.compact.isChecked() and not self.arm.isChecked():
            self.grid.centre()

    def _show_note(self) -> None:
        rows = self.grid.rows
        text, tone = notes.note(rows, self.grid.interaction, self._view)
        self.note.show_text(text, tone)
        self.grid.setAccessibleDescription(text)
        self._footer.setCurrentIndex(bool(text))
        set_tone(self.centre, "" if rows.following and not rows.left_out else "warning")

    def _focus_rows(self) -> None:
        self.grid.setFocus()

    def _on_armed(self, armed: bool) -> None:
        self.grid.interaction.armed = armed
        self.grid.abandon()
        self.grid.refresh()

    def _on_size(self) -> None:
        self.grid.interaction.size = self.quantity.value
        self.grid.refresh()

    def _on_compact(self, compact: bool) -> None:
        self.grid.rows.compact = compact
        self.grid.centre()

    def _type_size(self, digit: str) -> None:
        """Starts a new size. The cursor waits on its row until Enter brings the focus back."""
        cursor = self.grid.interaction.cursor
        self.quantity.setFocus()
        self.quantity.setText(digit)
        self.grid.interaction.cursor = cursor

    def _pull(self, side: Side) -> None:
        orders = self._view.open_orders[self.selection.symbol].values()
        self._actions.cancel([order for order in orders if order.side is side])
