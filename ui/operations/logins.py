"""The panel of every login, with its state and sequence numbers."""

from functools import partial

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QMenu

from engine.model.operations.logins import LoginStep, Switch
from gateways.api.logins import GATEWAY_TITLES, LoginChange, LoginView
from ui.kit.docks import Panel
from ui.kit.tasks import start_task
from ui.kit.widgets import Button, column
from ui.operations.action_dialog import ConfirmDialog
from ui.operations.member_forms import PasswordDialog
from ui.operations.switches import SwitchMenu
from ui.operations.view import OperationsView
from ui.tables.columns import Column, chip_column, muted, number_column
from ui.tables.table import Table

_QUESTIONS = {
    LoginStep.LOCK: ("Lock", "It is logged out, and cannot log on. Its orders stay."),
    LoginStep.LOG_OUT: ("Log out", "It may log on again. Lock it to keep it out."),
    LoginStep.RESET_SEQUENCE: (
        "Reset the numbers of",
        "It is logged out, both sequence numbers return to 1, and nothing can be resent.",
    ),
}


def _state(login: LoginView) -> tuple[str, str]:
    if login.locked:
        return "Locked", "down"
    if Switch.SILENT in login.switches:
        return "Silent", "warning"
    if Switch.REFUSE_LOGONS in login.switches and not login.logged_on:
        return "Barred", "warning"
    return ("Logged on", "up") if login.logged_on else ("Away", "muted")


def _switches(login: LoginView) -> str:
    names = {
        Switch.CROSS_ORDERS: "Crosses",
        Switch.CANCEL_ON_DISCONNECT: "CoD",
        Switch.FAIL_SUBSCRIPTIONS: "Failing",
    }
    return ", ".join(name for switch, name in names.items() if switch in login.switches)


_Column = Column[LoginView]
_COLUMNS: list[Column[LoginView]] = [
    _Column("CompID", "ALPHAPT1", lambda x: x.comp_id, bold=True, no_elide=True),
    _Column("Gateway", "Post trade", lambda x: GATEWAY_TITLES[x.gateway], tone=muted),
    _Column("Firm", "HADEDA", lambda x: x.who.firm, no_elide=True),
    chip_column("State", "Logged on", _state),
    number_column("Next in", "00,000", lambda x: x.next_in),
    number_column("Next out", "00,000", lambda x: x.next_out),
    number_column("In/s", "000", lambda x: x.rate_in, tone=muted),
    number_column("Out/s", "000", lambda x: x.rate_out, tone=muted),
    number_column("Owed", "000", lambda x: x.held, tone=muted),
    _Column("Switches", "Crosses", _switches, tone=muted, no_elide=True),
    _Column(
        "Last refusal", "", lambda x: x.last_refusal or "", tone=lambda _: "warning", stretches=True
    ),
]


class LoginsPanel(Panel):
    def __init__(self, view: OperationsView) -> None:
        super().__init__()
        self._view = view
        self.table = Table(_COLUMNS, lambda x: x.comp_id, "Logins will appear here.")
        self.table.rows.tooltip = lambda x: x.last_refusal or ""
        self.table.rows.is_own = lambda _: True
        self.issue = Button("Issue…", lambda: PasswordDialog(self, view).open(), "quiet")
        self.lock = Button("", self._lock, "quiet")
        self.log_out = Button("Log out…", partial(self._step, LoginStep.LOG_OUT), "quiet")
        self.reset = Button("Reset…", self._offer_resets, "quiet")
        self.menu = QMenu(self)
        self.menu.addAction("Password…", self._reset_password)
        self.menu.addAction("Sequence numbers…", partial(self._step, LoginStep.RESET_SEQUENCE))
        self.menu.addAction("Request counts", partial(self._step, LoginStep.RESET_REQUESTS))
        self.switches = Button("Switches…", self._offer_switches, "quiet")
        self.switch_menu = SwitchMenu(self, view)
        self.tools = [self.issue, self.lock, self.log_out, self.reset, self.switches]
        self.table.optional_columns = "Owed", "Switches", "Firm", "In/s", "Out/s"
        self.setLayout(column(self.table))
        self.table.selection_changed.connect(self._enable_buttons)
        view.changed.connect(lambda: self.read() if self.isVisible() else None)
        self._enable_buttons()

    def showEvent(self, event: QShowEvent) -> None:
        self.read()

    def read(self, select: str = "") -> None:
        """Fetch and show the logins, and select the one whose CompID is `select`."""

        def show(logins: list[LoginView]) -> None:
            self.table.rows.replace(logins)
            self.table.select(select)
            self._enable_buttons()

        start_task(self, self._view.desk.logins(), show)

    def chosen(self) -> LoginView | None:
        return self.table.only_selected()

    def _enable_buttons(self) -> None:
        login = self.chosen()
        self.lock.setText("Unlock" if login and login.locked else "Lock…")
        self.lock.setEnabled(login is not None)
        self.reset.setEnabled(login is not None)
        self.switches.setEnabled(login is not None)
        self.log_out.setEnabled(login is not None and login.logged_on)

    def _lock(self) -> None:
        login = self.chosen()
        self._step(LoginStep.UNLOCK if login and login.locked else LoginStep.LOCK)

    def _offer_resets(self) -> None:
        self.table.reveal_selection()
        self.menu.popup(self.reset.menu_position)

    def _offer_switches(self) -> None:
        if login := self.chosen():
            self.table.reveal_selection()
            self.switch_menu.offer(login, self.switches.menu_position)

    def _reset_password(self) -> None:
        if login := self.chosen():
            PasswordDialog(self, self._view, login.comp_id).open()

    def _step(self, step: LoginStep) -> None:
        """Apply a step to the selected login. A step that logs it out is confirmed first."""
        if (login := self.chosen()) is None:
            return
        change = LoginChange(login.comp_id, step)
        if step not in _QUESTIONS:
            if self.table.reveal_selection():
                self._view.act(change)
            return
        verb, warning = _QUESTIONS[step]
        question = f"{verb} {login.comp_id}?"
        ConfirmDialog(self, self._view, question, verb.removesuffix(" of"), change, warning).open()
