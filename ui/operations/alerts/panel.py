"""The panel of surveillance alerts, with the serious and open ones first."""

from PySide6.QtCore import QItemSelectionModel, Signal
from PySide6.QtWidgets import QMenu

from gateways.api.alerts import Alert
from ui.kit.docks import Panel
from ui.kit.menus import add_item
from ui.kit.widgets import Button, column
from ui.market.view import Changes
from ui.operations.alerts.detail import AlertDetail
from ui.operations.alerts.groups import QueueRow
from ui.operations.alerts.queue import AlertQueue
from ui.operations.view import OperationsView

_Select = QItemSelectionModel.SelectionFlag


class AlertsPanel(Panel):
    activated = Signal(Alert)
    """The user has chosen an alert, or a group with this as its latest. Show `detail` now."""

    def __init__(self, view: OperationsView) -> None:
        super().__init__()
        self._view = view
        self.table = AlertQueue(view)
        self.detail = AlertDetail(view)
        """The selected alerts in full, which the desk places."""
        self.closed = Button("Show closed", role="quiet", tip="List the closed alerts, last")
        self.closed.setCheckable(True)
        self.closed.toggled.connect(self.table.show_closed)
        self.tools += [self.closed, self.table.search]
        self.setLayout(column(self.table))
        self.table.fill_menu = self._fill_menu
        self.table.selection_changed.connect(self._show_selected)
        self.table.clicked.connect(self._activate)
        self.table.stepped.connect(self._activate)
        self.table.opened.connect(self._open)
        self.detail.recorded.connect(self.table.setFocus)
        view.changed.connect(self._refresh)

    def open_most_serious(self) -> None:
        """Give the queue the focus, and show the alert at its top."""
        self.table.setFocus()
        # `selectRow` would take a shortcut's Ctrl and Shift as a wish to extend the selection.
        only_that_row = _Select.ClearAndSelect | _Select.Rows
        self.table.selectionModel().setCurrentIndex(self.table.rows.index(0, 0), only_that_row)
        self._activate()

    def _refresh(self, changes: Changes) -> None:
        if changes.reset or changes.alerts:
            self.table.refresh()

    def _show_selected(self) -> None:
        if alerts := self.table.selected_alerts():
            self.detail.show_alerts(alerts)

    def _activate(self) -> None:
        if alerts := self.table.selected_alerts():
            self.detail.show_alerts(alerts)
            self.activated.emit(alerts[-1])

    def _open(self) -> None:
        self._activate()
        self.detail.note.setFocus()

    def _fill_menu(self, menu: QMenu, rows: list[QueueRow]) -> None:
        self._activate()
        for button in self.detail.steps():
            add_item(menu, button.text(), button.click).setEnabled(button.isEnabled())
