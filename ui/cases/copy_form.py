"""The form that copies a case, and changes its instrument, length, sizes, shocks and weights."""

from collections.abc import Callable, Sequence
from itertools import groupby
from pathlib import Path

from msgspec.structs import replace
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFormLayout, QLineEdit, QWidget

from engine.model.prices import CENT
from gateways.api.case_service import (
    CaseExistsError,
    CaseNumber,
    CaseService,
    CaseSettings,
    CheckOutcome,
)
from gateways.api.errors import UserError
from ui.kit.combo_box import ValueComboBox
from ui.kit.dialogs import FormDialog, on_edit
from ui.kit.docks import scrolling
from ui.kit.fields import PriceField, SizeField
from ui.kit.tasks import start_task
from ui.kit.theme import theme
from ui.kit.widgets import STRETCH, Button, Label, column, frame, named, row, show_problem

_MAX_TITLE = 80
_HINT = (
    "The copy is saved among your own cases. Its timetable is rescaled to its length, and each "
    "role's weights to 100 points."
)


def open_copy_form(
    parent: QWidget, cases: CaseService, case: str, saved: Callable[[str], object] = lambda _: None
) -> "CopyCaseDialog | None":
    """Opens the form on a case. `saved` is called with the ID of each copy that it saves."""
    try:
        dialog = CopyCaseDialog(parent, cases, case, saved)
    except UserError as error:
        show_problem(parent, "Copy a case", str(error))
        return None
    dialog.open()
    return dialog


class _NumberField(PriceField):
    def __init__(self, number: CaseNumber) -> None:
        super().__init__(number.label)
        self._number = number
        self.setFixedWidth(theme.scaled(96))
        self.set(round(number.value * CENT))
        self._first_text = self.text()

    @property
    def number(self) -> CaseNumber:
        """The typed number. Raises UserError if the text is not one."""
        if self.text() == self._first_text:
            return self._number
        if self.value is None:
            self.setFocus()
            raise UserError(f"Give a number for “{self._number.label}”.")
        return replace(self._number, value=self.value / CENT)


class CopyCaseDialog(FormDialog):
    """Stays open after saving, so that the copy can be checked, changed and saved again."""

    def __init__(
        self, parent: QWidget, cases: CaseService, case: str, saved: Callable[[str], object]
    ) -> None:
        self._settings = settings = cases.settings(case)
        self._cases, self._case, self._on_saved = cases, case, saved
        self._saved: tuple[str, Path] | None = None
        """The title and file of the copy that this form saved last."""
        self._overwrite = False
        self.title = named("Title", QLineEdit(maxLength=_MAX_TITLE))
        self.title.setText(f"{settings.title} (copy)")
        self.instrument = ValueComboBox(
            "Instrument", {x: (f"{x}  {name}", "") for x, name in settings.instruments}
        )
        self.instrument.setMaxVisibleItems(15)
        self.instrument.set(settings.symbol)
        self.minutes = SizeField("Length in minutes")
        self.minutes.setFixedWidth(theme.scaled(96))
        self.minutes.set(settings.minutes)
        self.sizes, self.shocks, self.weights = (
            [_NumberField(number) for number in numbers]
            for numbers in (settings.sizes, settings.shocks, settings.weights)
        )
        form = QFormLayout()
        form.addRow("Title", self.title)
        form.addRow("Instrument", self.instrument)
        form.addRow("Length", row(self.minutes, Label("minutes", "muted"), STRETCH))
        form.addRow(self._number_columns())
        super().__init__(parent, f"Copy “{settings.title}”", form, "Save")
        self.widen(760)
        self.check = Button(
            "Check it", self._check, tip="Prove that good play scores best, on several seeds"
        )
        self.buttons.insertWidget(0, self.check)
        self.note.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        on_edit(self, self._edited)
        self._edited()

    def submit(self) -> None:
        start_task(self, self._save(), self._show_saved)

    def _number_columns(self) -> QWidget:
        """Lays out the sizes and shocks beside the weights."""
        left = _section("SIZES", self.sizes)
        left += _section("SHOCKS", self.shocks)
        right: list[QWidget] = []
        for role, fields in groupby(self.weights, lambda field: field.number.group):
            right += _section(f"WEIGHTS: {role.upper()}", list(fields))
        columns = row(spacing=28, margins=(12, 8, 12, 8))
        for parts in filter(None, (left, right)):
            columns.addLayout(column(*parts, STRETCH, spacing=4), 1)
        area = scrolling(frame("panel", columns))
        area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        area.setMinimumHeight(theme.scaled(min(34 * max(len(left), len(right)) + 16, 340)))
        return area

    def _edited(self) -> None:
        self._overwrite = False
        self.ok.setText("Save")
        self.ok.setEnabled(True)
        self.check.setEnabled(False)
        self.note.show_text(_HINT)

    def _typed_settings(self) -> CaseSettings:
        if not self.minutes.value:
            self.minutes.setFocus()
            raise UserError("Give the length as a whole number of minutes.")
        sizes, shocks, weights = (
            tuple(field.number for field in fields)
            for fields in (self.sizes, self.shocks, self.weights)
        )
        title = " ".join(self.title.text().split())
        return CaseSettings(
            title, self.instrument.value, self.minutes.value, sizes, shocks, weights
        )

    async def _save(self) -> UserError | None:
        try:
            settings = self._typed_settings()
            again = self._saved is not None and self._saved[0] == settings.title
            path = await self._cases.save_copy(
                self._case, settings, overwrite=self._overwrite or again
            )
        except UserError as error:
            return error
        self._saved = settings.title, path
        self._on_saved(path.stem)
        return None

    def _show_saved(self, error: UserError | None) -> None:
        self._overwrite = isinstance(error, CaseExistsError)
        self.ok.setText("Replace it" if self._overwrite else "Save")
        if error:
            self.finish(str(error))
        elif self._saved:
            self.note.show_text(f"Saved {self._saved[1]}. Check it before a class runs it.", "up")
            self.check.setEnabled(True)
            self.check.setFocus()

    def _check(self) -> None:
        def show(outcome: CheckOutcome) -> None:
            if self.note.text() == waiting:
                self.note.show_text(outcome.text, "up" if outcome.passed else "down")
                self.check.setEnabled(True)

        if self._saved:
            waiting = "Simulated players are playing the copy. This may take a minute or two."
            self.setFocus()
            self.check.setEnabled(False)
            self.note.show_text(waiting, "text")
            start_task(self, self._cases.check(self._saved[1].stem), show)


def _section(title: str, fields: Sequence[_NumberField]) -> list[QWidget]:
    """Returns a heading and a labelled line for each field, or nothing if there is no field."""
    lines: list[QWidget] = []
    for field in fields:
        line = row(Label(field.accessibleName(), wrap=True).shrinkable(), field)
        line.setStretch(0, 1)
        lines.append(frame("", line))
    heading = Label(title, "caption").shrinkable()
    heading.setContentsMargins(0, 6, 0, 0)
    return [heading, *lines] if lines else []
