"""The dialog that changes a segment's tolerances and call length, to see what would happen."""

from decimal import Decimal, InvalidOperation

from PySide6.QtWidgets import QFormLayout, QLineEdit, QWidget

from engine.model.actions import SetTolerances
from engine.model.operations.tolerances import ToleranceOverride
from engine.model.times import clock_text
from gateways.api.desk import Reply
from ui.classroom.what_if import ShockRepeater
from ui.kit.combo_box import ValueComboBox
from ui.kit.dialogs import FormDialog
from ui.kit.fields import SizeField
from ui.kit.status_messages import status_messages
from ui.kit.tasks import start_task
from ui.kit.widgets import Button, named
from ui.operations.view import OperationsView

AUTHOR = "Instructor"
_UNREADABLE = "Give each tolerance as a percentage, such as 2.5, and the call in whole seconds."


class TolerancesDialog(FormDialog):
    def __init__(self, parent: QWidget, view: OperationsView, repeater: ShockRepeater) -> None:
        self._view, self._repeater = view, repeater
        self._symbols = {x.instrument.segment: symbol for symbol, x in view.listings.items()}
        self.segment = ValueComboBox(
            "Segment", {name: (name, "") for name in sorted(self._symbols)}
        )
        self.segment.set(view.listing.instrument.segment)
        self.static, self.dynamic = (
            named(name, QLineEdit(maxLength=12, placeholderText="None"))
            for name in ("Static tolerance", "Dynamic tolerance")
        )
        self.seconds = SizeField("Call length")
        for field in self.static, self.dynamic:
            field.setAlignment(self.seconds.alignment())
        form = QFormLayout()
        form.addRow("Segment", self.segment)
        form.addRow("Static tolerance, %", self.static)
        form.addRow("Dynamic tolerance, %", self.dynamic)
        form.addRow("Call length, seconds", self.seconds)
        super().__init__(parent, "What if the tolerances were different?", form, "Set")
        self.restore = Button("Undo changes", self._restore, tip="Go back to the profile's values")
        self.again = Button("Rewind and shock again", self._shock_again)
        self.buttons.insertWidget(0, self.restore)
        self.buttons.insertWidget(1, self.again)
        self.again.setVisible(repeater.can_rewind)
        self.again.setEnabled(repeater.last_shock is not None)
        self.note.setText(
            f"The call is a volatility auction or a re-opening. {self._about_shock()}"
        )
        self.segment.currentIndexChanged.connect(self._show_segment)
        view.destroyed.connect(self.reject)
        self._show_segment()

    def submit(self) -> None:
        if action := self._read():
            self._send(action)

    def _about_shock(self) -> str:
        if shock := self._repeater.last_shock:
            what = " ".join(shock.action.describe())
            return (
                f"“{what}”, at {clock_text(shock.at)}, was the last shock. "
                "A rewind keeps the present under a bookmark, and logs connected clients out."
            )
        offer = "After a shock, you can rewind here and run it again under new tolerances."
        return offer if self._repeater.can_rewind else ""

    def _show_segment(self) -> None:
        listing = self._view.listings[self._symbols[self.segment.value]]
        now = listing.breaker_settings(self._view.profile.auctions)
        for field, percent in (self.static, now.static), (self.dynamic, now.dynamic):
            field.setText("" if percent is None else str(percent))
        self.seconds.set(now.call_seconds)
        self.restore.setEnabled(listing.override is not None)

    def _read(self) -> SetTolerances | None:
        """Returns the form's action, or else shows why the form cannot be read."""
        try:
            static, dynamic = _percent(self.static), _percent(self.dynamic)
        except InvalidOperation:
            self.finish(_UNREADABLE)
            return None
        if self.seconds.unreadable:
            self.finish(_UNREADABLE)
            return None
        override = ToleranceOverride(static, dynamic, self.seconds.value)
        return SetTolerances(segment=self.segment.value, override=override, author=AUTHOR)

    def _restore(self) -> None:
        self._send(SetTolerances(segment=self.segment.value, reset=True, author=AUTHOR))

    def _send(self, action: SetTolerances) -> None:
        def show_outcome(reply: Reply) -> None:
            if not reply.problem:
                status_messages.posted.emit(f"{' '.join(action.describe())}: done.", "text")
            self.finish(reply.problem)

        start_task(self, self._view.send(action), show_outcome)

    def _shock_again(self) -> None:
        def show_outcome(problem: str | None) -> None:
            self.again.setEnabled(True)
            self.finish(problem)

        if self.ok.isEnabled() and (action := self._read()):
            self.again.setEnabled(False)
            self.ok.setEnabled(False)
            start_task(self, self._check_and_repeat(action), show_outcome)

    async def _check_and_repeat(self, action: SetTolerances) -> str | None:
        """Tries the tolerances first, so that a mistake in them costs no rewind."""
        reply = await self._view.desk.act(action, dry_run=True)
        return reply.problem or await self._repeater.repeat(action)


def _percent(field: QLineEdit) -> Decimal | None:
    """Returns a typed percentage, or None for an empty field. Raises InvalidOperation."""
    text = field.text().strip().removesuffix("%").replace(",", ".")
    if text and not Decimal(text).is_finite():
        raise InvalidOperation
    return Decimal(text) if text else None
