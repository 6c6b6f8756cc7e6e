"""The dialog in which the user sets the limits at which the desk asks about an order."""

from PySide6.QtWidgets import QFormLayout, QWidget

from engine.model.prices import CENT
from engine.model.reference.profile import Profile
from ui.kit.dialogs import FormDialog
from ui.kit.fields import MoneyField, PriceField
from ui.kit.widgets import Button
from ui.orders.guard import MAX_PERCENT, MAX_VALUE, Guard, GuardLimits

_EXPLANATION = (
    "The desk asks before it sends an order or an amendment that reaches any of these. "
    "An empty value or volume is never asked about. FIX, the API and algorithms are not asked."
)


class LimitsDialog(FormDialog):
    def __init__(self, parent: QWidget, guard: Guard, profile: Profile) -> None:
        form = QFormLayout()
        super().__init__(parent, "Order warnings", form, "Save")
        self._guard = guard
        self.price = PriceField("Distance from the market, %")
        self.value = MoneyField(f"Value, {profile.currency}", profile.units.decimals, 10**6, None)
        self.volume = PriceField("Share of a day's volume, %")
        for field in self.price, self.value, self.volume:
            form.addRow(field.accessibleName(), field)
        for field in self.value, self.volume:
            field.setPlaceholderText("Never ask")
        self.defaults = Button("Defaults", lambda: self._show(GuardLimits.default(profile)))
        self.buttons.insertWidget(0, self.defaults)
        self.note.setText(_EXPLANATION)
        self._show(guard.limits)

    def submit(self) -> None:
        limits = GuardLimits(self.price.value or 0, self.value.value, self.volume.value)
        percentage = f"a percentage above 0, up to {MAX_PERCENT // CENT}"
        if not 0 < limits.price_percent <= MAX_PERCENT:
            self.finish(f"Give the distance as {percentage}.")
        elif not _empty_or_within(self.value, MAX_VALUE):
            self.finish("Give the value as an amount such as 10m, or leave it empty.")
        elif not _empty_or_within(self.volume, MAX_PERCENT):
            self.finish(f"Give the share of volume as {percentage}, or leave it empty.")
        else:
            self._guard.limits = limits
            self.finish(None)

    def _show(self, limits: GuardLimits) -> None:
        self.price.set(limits.price_percent)
        self.value.set(limits.value)
        self.volume.set(limits.volume_percent)


def _empty_or_within(field: PriceField, limit: int) -> bool:
    return not field.unreadable and (field.value is None or 0 < field.value <= limit)
