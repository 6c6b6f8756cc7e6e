"""The dialog that caps the order value and the position of one seat, or of every seat."""

from PySide6.QtWidgets import QFormLayout, QWidget

from engine.model.reference.profile import Profile
from engine.model.trades.caps import Caps
from gateways.api.classroom import Cap, InstructorService, SeatView
from ui.kit.dialogs import FormDialog
from ui.kit.fields import MoneyField
from ui.kit.tasks import start_task


class CapsDialog(FormDialog):
    def __init__(
        self,
        parent: QWidget,
        instructor_service: InstructorService,
        profile: Profile,
        seat: SeatView | None,
        current: Caps,
    ) -> None:
        self.order_value = MoneyField(
            "One order", profile.units.decimals, 100_000, current.order_value
        )
        self.position = MoneyField("Position", profile.units.decimals, 100_000, current.position)
        form = QFormLayout()
        for field in self.order_value, self.position:
            field.setPlaceholderText("None")
            form.addRow(f"{field.accessibleName()}, {profile.currency}", field)
        title = f"Cap {seat.name}" if seat else "Cap every seat, and those yet to join"
        super().__init__(parent, title, form, "Set")
        self._instructor_service = instructor_service
        self._seat = seat.name if seat else None
        self.note.setText(
            "The position is long or short in any one instrument, and counts open orders. "
            "Orders that are already in the book stay."
        )

    def submit(self) -> None:
        fields = self.order_value, self.position
        if any(field.unreadable for field in fields):
            self.finish("Give each as an amount, such as 250,000. An empty cap is none.")
        else:
            caps = Caps(*(field.value for field in fields))
            start_task(self, self._instructor_service.change(Cap(self._seat, caps)), self.finish)
