"""The panel of every firm's trading limit, and the dialog that sets one."""

from PySide6.QtWidgets import QWidget

from engine.model.actions import SetTradingLimit
from engine.model.trades.limits import TradingLimit
from gateways.api.logins import Operation
from ui.kit.docks import Panel
from ui.kit.fields import MoneyField
from ui.kit.widgets import Button, column
from ui.market.limits import EXPLANATION, limit_columns
from ui.operations.action_dialog import ActionDialog
from ui.operations.view import OperationsView
from ui.tables.columns import Column, muted
from ui.tables.table import Table


class LimitsPanel(Panel):
    def __init__(self, view: OperationsView) -> None:
        super().__init__()
        self._view = view
        columns: list[Column[TradingLimit]] = [
            Column("Firm", "HADEDA", lambda x: x.firm, bold=True, no_elide=True),
            Column("Name", "Alpha Ridge", lambda x: view.firms[x.firm], tone=muted, stretches=True),
            *limit_columns(view.units),
        ]
        self.table = Table(columns, lambda x: x.firm, "No firm matches the filter.")
        self.table.rows.tooltip = lambda _: EXPLANATION
        self.change = Button("Set limit…", self._change, "quiet", "Set this firm's (Enter)")
        self.change.setEnabled(False)
        self.tools = [self.change, self.table.filter_box()]
        self.setLayout(column(self.table))
        self.table.selection_changed.connect(
            lambda: self.change.setEnabled(len(self.table.selected()) == 1)
        )
        self.table.activated.connect(self._change)
        view.changed.connect(lambda: self.table.rows.replace(list(view.limits.values())))

    def _change(self) -> None:
        if limit := self.table.only_selected():
            LimitDialog(self, self._view, limit).open()


class LimitDialog(ActionDialog):
    def __init__(self, parent: QWidget, view: OperationsView, old: TradingLimit) -> None:
        self._firm = old.firm
        currency = view.profile.currency
        decimals = view.profile.units.decimals
        self.limit = MoneyField("Trading limit", decimals, 1_000_000, old.limit)
        self.opening = MoneyField("Opening position", decimals, 1_000_000, old.opening)
        self.limit.setPlaceholderText("None")
        self._opening = self.opening.value
        fields = {f"Limit, {currency}": self.limit, f"Opening, {currency}": self.opening}
        super().__init__(parent, view, f"{old.firm}'s trading limit", "Set", fields)
        self.limit.selectAll()

    def request(self) -> Operation | str:
        limit = self.limit.value
        opening = self.opening.value
        if opening is None or self.limit.unreadable:
            return "Give each as an amount, such as 2,500,000. An empty limit is none."
        now = self.view.limits[self._firm]
        if (limit, opening) == (now.limit, self._opening):
            return "Give the new limit, or leave it empty for none."
        planned = now.planned - now.opening + opening
        self.warning = f"Its planned position is {self.view.units.money(planned)}."
        if limit is not None and planned > limit:
            self.warning += " That is over the limit: its orders stay, and it can buy no more."
        changed = None if opening == self._opening else opening
        return SetTradingLimit(firm=self._firm, limit=limit, opening=changed)
