"""The dialogs that host a class and join one."""

from PySide6.QtNetwork import QAbstractSocket, QNetworkInterface
from PySide6.QtWidgets import QFormLayout, QLineEdit, QWidget

from engine.model.wording import count
from gateways.api.classroom import MAX_SEAT_NAME_LENGTH
from gateways.api.errors import UserError
from ui.classroom.manager import ClassManager
from ui.kit.combo_box import ValueComboBox
from ui.kit.dialogs import FormDialog
from ui.kit.tasks import start_task
from ui.kit.widgets import Choice, named

_LOOPBACK = "127.0.0.1"
_UNENCRYPTED = "Nothing is encrypted, so use a network that you trust."


def own_addresses() -> dict[str, str]:
    """Returns this computer's IPv4 addresses, each with its network's name. Loopback is last."""
    networks = {
        entry.ip().toString(): interface.humanReadableName()
        for interface in QNetworkInterface.allInterfaces()
        if interface.flags() & QNetworkInterface.InterfaceFlag.IsRunning
        for entry in interface.addressEntries()
        if entry.ip().protocol() == QAbstractSocket.NetworkLayerProtocol.IPv4Protocol
        and not entry.ip().isLoopback()
    }
    return networks | {_LOOPBACK: "this computer only"}


class HostDialog(FormDialog):
    def __init__(self, parent: QWidget, classes: ClassManager) -> None:
        try:
            seats, problem = classes.saved_seat_count(), ""
        except UserError as error:
            seats, problem = 0, str(error)
        addresses = {
            address: (f"{address}  ({name})", "") for address, name in own_addresses().items()
        }
        self.address = ValueComboBox("Listen on", addresses)
        self.fresh = Choice({False: f"Carry on, with {count(seats, 'seat')}", True: "A new class"})
        self.fresh.set(not seats)
        form = QFormLayout()
        form.addRow("Listen on", self.address)
        form.addRow("Class", self.fresh)
        super().__init__(parent, "Host a class", form, "Host")
        form.setRowVisible(self.fresh, bool(seats))
        self._classes = classes
        opened = f"This opens the address to seats alone, and they need the code. {_UNENCRYPTED}"
        self.note.show_text(problem or opened, "warning" if problem else "")

    def submit(self) -> None:
        start_task(
            self, self._classes.host(self.address.value, fresh=self.fresh.value), self.finish
        )


class JoinDialog(FormDialog):
    def __init__(self, parent: QWidget, classes: ClassManager) -> None:
        address, name = classes.last_joined
        self.address = QLineEdit(address, placeholderText="192.168.1.20:9800", maxLength=260)
        self.code = QLineEdit(placeholderText="As the instructor shows it", maxLength=200)
        self.name = QLineEdit(name, maxLength=MAX_SEAT_NAME_LENGTH)
        form = QFormLayout()
        fields = {"Address": self.address, "Join code": self.code, "Your name": self.name}
        for title, field in fields.items():
            form.addRow(title, named(title, field))
        super().__init__(parent, "Join a class", form, "Join")
        self._classes = classes
        next(field for field in fields.values() if not field.text()).setFocus()
        self.note.setText("To return to your seat, give the same name. " + _UNENCRYPTED)

    def submit(self) -> None:
        typed = (field.text().strip() for field in (self.address, self.name, self.code))
        self.note.show_text("Connecting…", "accent")
        start_task(self, self._classes.join(*typed), self.finish)
