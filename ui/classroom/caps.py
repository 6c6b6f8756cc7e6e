"""Capping one seat, or all of them."""

from PySide6.QtWidgets import QFormLayout, QWidget

from engine.prices import CENT
from engine.reference.profile import Profile
from engine.trades.caps import Caps
from gateways.classroom.protocol import Cap, SeatView, Teacher
from ui.kit.dialogs import FormDialog
from ui.kit.fields import PriceField
from ui.kit.tasks import start


class CapsDialog(FormDialog):
    def __init__(
        self, parent: QWidget, teacher: Teacher, profile: Profile, seat: SeatView | None, old: Caps
    ) -> None:
        self.order_value, self.position = PriceField("One order"), PriceField("Position")
        form = QFormLayout()
        for field, value in (self.order_value, old.order_value), (self.position, old.position):
            field.setPlaceholderText("None")
            field.scale = 10**profile.units.decimals
            field.step = 100_000 * field.scale * CENT
            field.set(value)
            form.addRow(f"{field.accessibleName()}, {profile.currency}", field)
        title = f"Cap {seat.name}" if seat else "Cap every seat, and those yet to join"
        super().__init__(parent, title, form, "Set")
        self._teacher, self._seat = teacher, seat.name if seat else None
        self.note.setText(
            "The position is long or short in any one instrument, and counts open orders. "
            "Orders that are already in the book stay."
        )

    def submit(self) -> None:
        fields = self.order_value, self.position
        if any(field.value is None and field.text().strip() for field in fields):
            self.finish("Give each as an amount, such as 250,000. An empty cap is none.")
        else:
            caps = Caps(*(field.value for field in fields))
            start(self, self._teacher.change(Cap(self._seat, caps)), self.finish)
