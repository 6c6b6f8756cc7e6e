"""The field for the account and capacity of one side of an order or a trade."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QLineEdit, QWidget

from engine.model.orders import Capacity
from engine.model.requests import Leg
from ui.kit.widgets import Choice, named, plain_tooltip, row
from ui.market.accounts import first_client_account


class LegField(QWidget):
    edited = Signal()

    def __init__(self, name: str, account: str, capacity: Capacity = Capacity.PRINCIPAL) -> None:
        super().__init__()
        self.account = named(name, QLineEdit(account, maxLength=8))
        self.account.setAlignment(Qt.AlignmentFlag.AlignRight)
        self.capacity = Choice({option: option.value for option in reversed(Capacity)})
        self.capacity.set(capacity)
        for option, button in self.capacity.buttons.items():
            button.setToolTip(plain_tooltip(f"{option.name.title()} capacity"))
        self.setLayout(row(self.account, self.capacity, spacing=4))
        self.account.textChanged.connect(self.edited)
        self.capacity.chosen.connect(self.edited)

    @classmethod
    def client(cls, name: str, own_account: str) -> "LegField":
        """Make the field for the other side of a trade within one firm.

        It suggests a client's account, numbered next after the firm's own, in an agency capacity.
        """
        return cls(name, first_client_account(own_account), Capacity.AGENCY)

    @property
    def value(self) -> Leg:
        return Leg(self.account.text(), self.capacity.value)
