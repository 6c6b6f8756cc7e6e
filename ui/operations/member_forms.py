"""The dialogs that add or act on a member, issue its logins, and enter an order for it."""

from collections.abc import Callable

from PySide6.QtWidgets import QLineEdit, QWidget

from engine.model import actions, requests
from engine.model.firms import Member, Participant
from engine.model.operations.logins import LoginStep
from gateways.api.desk import Reply
from gateways.api.logins import GATEWAY_TITLES, LoginChange, Operation
from ui.kit.combo_box import ValueComboBox
from ui.kit.confirmation import FormPreview
from ui.kit.widgets import Choice, message_box, named
from ui.market.price_checks import PriceCheck
from ui.operations.action_dialog import ActionDialog
from ui.operations.view import OperationsView
from ui.trader.order_form import IncompleteFormError, OrderForm
from ui.trader.styles import Style


def member_menu(members: list[Member]) -> ValueComboBox[Member]:
    return ValueComboBox(
        "Trader", {m: (f"{m.firm}  {m.group}  {m.trader}", m.name) for m in members}
    )


def _text(name: str, text: str = "", hint: str = "") -> QLineEdit:
    return named(name, QLineEdit(text, placeholderText=hint, maxLength=64))


class MemberScopeDialog(ActionDialog):
    """Confirms an action on a trader, or on the trader's whole group or firm."""

    destructive = True

    def __init__(
        self,
        parent: QWidget,
        view: OperationsView,
        verb: str,
        member: Member,
        action: Callable[[Participant], Operation],
    ) -> None:
        self._action = action
        scopes = {
            Participant(member.firm): f"Firm {member.firm}",
            Participant(member.firm, member.group): f"Group {member.group}",
            member.who: f"Trader {member.trader}",
        }
        self.reach = Choice(scopes)
        super().__init__(parent, view, f"{verb}: {member.name}", verb, {"For": self.reach})

    def request(self) -> Operation:
        return self._action(self.reach.value)


class ParticipantDialog(ActionDialog):
    def __init__(self, parent: QWidget, view: OperationsView) -> None:
        self.firm = _text("Firm", hint="New, or one that exists")
        self.title = _text("Firm's name")
        self.group = _text("Trader group")
        self.trader = _text("Trader")
        self.account = _text("Account", hint="Eight digits")
        parts = self.firm, self.title, self.group, self.trader, self.account
        fields = {part.accessibleName(): part for part in parts}
        super().__init__(parent, view, "Add a participant", "Add", fields)
        self.warning = "It can trade once you issue it a login."

    def request(self) -> Operation | str:
        parts = self.firm, self.group, self.trader, self.account
        firm, group, trader, account = (part.text().strip() for part in parts)
        known = next((member.name for member in self.view.members if member.firm == firm), None)
        self.title.setEnabled(known is None)
        if not (firm and group and trader and account):
            return "Give the firm, its trader group, the trader and an account."
        name = known or self.title.text().strip() or firm
        return actions.Admit(member=Member(firm, name, group, trader, account))


class PasswordDialog(ActionDialog):
    """Issues a login or, given a CompID, resets its password."""

    def __init__(self, parent: QWidget, view: OperationsView, comp_id: str = "") -> None:
        self._step = LoginStep.RESET_PASSWORD if comp_id else LoginStep.ISSUE
        self.comp_id = _text("CompID", comp_id)
        self.gateway = Choice(GATEWAY_TITLES)
        self.member = member_menu([member for member in view.members if not member.simulated])
        self.password = _text("Password", hint="Empty to have one made up")
        self.password.setEchoMode(QLineEdit.EchoMode.Password)
        issuing = {"CompID": self.comp_id, "Trader": self.member, "Gateway": self.gateway}
        fields = {"Password": self.password} if comp_id else issuing | {"Password": self.password}
        title, verb = (
            (f"Reset {comp_id}'s password", "Reset") if comp_id else ("Issue a login", "Issue")
        )
        super().__init__(parent, view, title, verb, fields)
        self.warning = "Only a hash of the password is kept."

    def request(self) -> Operation | str:
        if not (comp_id := self.comp_id.text().strip()):
            return "Give the CompID that it will log on with."
        password = self.password.text()
        who = self.member.value.who
        return LoginChange(comp_id, self._step, password, self.gateway.value, who)

    def show_reply(self, reply: Reply) -> None:
        if reply.password and not self.password.text() and (owner := self.parentWidget()):
            text = f"{self.comp_id.text()}'s password is shown this once:\n\n{reply.password}"
            message_box(owner, "Password", text).open()
        super().show_reply(reply)


class OrderDialog(ActionDialog):
    """Enters an order on a member's behalf."""

    def __init__(self, parent: QWidget, view: OperationsView, member: Member) -> None:
        self.member = member_menu(view.members)
        self.order = OrderForm(view, member)
        self.member.set(member)
        self._symbol = view.symbol
        fields = {"For": self.member, "": self.order}
        super().__init__(parent, view, f"Enter an order in {view.symbol}", "Enter", fields)
        if layout := self.order.layout():
            layout.setContentsMargins(0, 0, 0, 0)
        self.halt_shortcut.set_instruments([view.symbol])
        self.warning = "The member is told that Market Operations entered it."
        self.member.currentIndexChanged.connect(lambda: self.order.set_member(self.member.value))
        self.order.edited.connect(self.refresh)
        self.order.price.set(view.listing.ticks.floor(view.listing.statistics.mark))
        self.order.reset()

    def request(self) -> Operation | str:
        if self.view.symbol != self._symbol:
            front = f"{self.view.symbol} has come to the front."
            return f"{front} Dismiss this, and choose {self._symbol}."
        if self.order.type.value is Style.BOOK_OVER:
            return "Enter a book-over's legs as two EHL orders."
        try:
            return actions.OnBehalf(request=self.order.orders()[0])
        except IncompleteFormError as error:
            return str(error)

    async def explain(self, operation: Operation) -> FormPreview:
        assert isinstance(operation, actions.OnBehalf)
        order = operation.request
        assert isinstance(order, requests.NewOrder | requests.CrossOrder)
        check = PriceCheck(self.view.listings[order.symbol], self.view.profile)
        return check.of_order(FormPreview(self.warning), order, own=False)
