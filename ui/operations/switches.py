"""The menu that sets a login's rights, and injects faults into its connection."""

from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QMenu, QWidget

from engine.model.operations.logins import QRI_FAULTS, LoginStep, Switch
from gateways.api.logins import ORDER_ENTRY_GATEWAYS, Gateway, LoginChange, LoginView
from ui.operations.view import OperationsView


class SwitchMenu(QMenu):
    def __init__(self, parent: QWidget, view: OperationsView) -> None:
        super().__init__(parent)
        self._view = view

    def offer(self, login: LoginView, at: QPoint) -> None:
        logged_on = login.logged_on
        is_trading_login = login.gateway in ORDER_ENTRY_GATEWAYS
        has_sequence_numbers = logged_on and login.next_in is not None
        self.clear()
        self._add("Drop the line", login, LoginStep.DROP_LINE, logged_on)
        self._add("Skip a sequence number", login, LoginStep.SKIP_NUMBER, has_sequence_numbers)
        self._add("Go silent", login, Switch.SILENT, has_sequence_numbers)
        self._add("Refuse logons", login, Switch.REFUSE_LOGONS, True)
        self._add("Expire the password", login, LoginStep.EXPIRE_PASSWORD, True)
        self.addSeparator()
        if login.gateway is Gateway.QRI:
            for step, name in QRI_FAULTS.items():
                self._add(f"Raise: {name}", login, step, logged_on)
            self._add("Fail subscriptions", login, Switch.FAIL_SUBSCRIPTIONS, True)
        else:
            self._add_rights(login, is_trading_login, logged_on)
        self.popup(at)

    def _add_rights(self, login: LoginView, is_trading_login: bool, logged_on: bool) -> None:
        self._add("May send cross orders", login, Switch.CROSS_ORDERS, is_trading_login)
        when = " (once it has logged out)" if is_trading_login and logged_on else ""
        self._add(
            f"Cancel on disconnect{when}",
            login,
            Switch.CANCEL_ON_DISCONNECT,
            is_trading_login and not logged_on,
        )

    def _add(self, text: str, login: LoginView, choice: LoginStep | Switch, enabled: bool) -> None:
        action = self.addAction(text)
        action.setEnabled(enabled)
        if isinstance(choice, Switch):
            action.setCheckable(True)
            on = choice in login.switches
            action.setChecked(on)
            step = LoginStep.SWITCH_OFF if on else LoginStep.SWITCH_ON
            change = LoginChange(login.comp_id, step, switch=choice)
        else:
            change = LoginChange(login.comp_id, choice)
        action.triggered.connect(lambda: self._view.act(change))
