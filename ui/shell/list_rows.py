"""The part of the New market dialog that shows a list's rows and takes decisions on them."""

from collections.abc import Callable

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QAbstractItemView, QWidget

from engine.model.reference.instruments import Instrument
from engine.model.wording import count
from gateways.api.lists import ListPreview, ListRow, PriceUnit, RowKey, Unpriced
from ui.kit.fields import PriceField
from ui.kit.theme import set_scaled_size
from ui.kit.widgets import STRETCH, Button, Choice, Label, column, frame, is_enter, row
from ui.tables.columns import Column, muted, number_column, price_column
from ui.tables.formats import IDENTIFIER
from ui.tables.table import Table

_TYPE, _DEFAULT, _SKIP = "type", "default", "skip"


def _remark(line: ListRow) -> str:
    if line.faults:
        return "; ".join(fault.text[0].upper() + fault.text[1:] for fault in line.faults)
    if line.left_out or line.lacks_price:
        return "Left out" if line.left_out else "No price"
    return " ".join(line.warnings)


def _remark_tone(line: ListRow) -> str:
    return "down" if line.faults or line.lacks_price else "muted" if line.left_out else "warning"


def _tone(line: ListRow) -> str:
    return "faint" if line.left_out else "text"


def _instrument_value(value: Callable[[Instrument], int]) -> Callable[[ListRow], int | None]:
    return lambda line: value(line.instrument) if line.instrument else None


_COLUMNS: list[Column[ListRow]] = [
    number_column("Row", "000", lambda x: x.number, IDENTIFIER, muted),
    Column("Symbol", "WWWW", lambda x: x.symbol, tone=_tone, bold=True),
    Column("Name", "Drakenstein Platinum Ltd", lambda x: x.name, tone=_tone),
    Column(
        "Segment", "ZA01", lambda x: x.instrument.segment if x.instrument else "", no_elide=True
    ),
    price_column("Previous close", _instrument_value(lambda x: x.previous_close)),
    number_column("Lot", "000", _instrument_value(lambda x: x.lot), tone=muted),
    Column("Remark", "No price", _remark, tone=_remark_tone, stretches=True, wraps=True),
]


class _RowPrice(PriceField):
    """A price field that keeps Enter for itself, so that it never presses the dialog's Start."""

    entered = Signal()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if is_enter(event):
            self.entered.emit()
        else:
            super().keyPressEvent(event)


class ListRows(QWidget):
    """A table in which the user gives a row a price or leaves it out.

    The rows that need a decision come first. Typed prices are in the market's own unit.
    """

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.decisions: dict[RowKey, Unpriced] = {}
        self._order: list[RowKey] = []
        self._listed_first: set[RowKey] = set()
        self.table = Table(_COLUMNS, lambda line: line.key, "")
        self.table.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.table.rows.tooltip = _remark
        self.table.selection_changed.connect(self._on_row_selected)

        self._unpriced_title = Label(role="strong")
        self.unpriced = Choice(
            {_TYPE: "Type each", _DEFAULT: "Give a default", _SKIP: "Leave all out"}
        )
        self.default = PriceField("Default price")
        self.unpriced.chosen.connect(self._choose_for_unpriced)
        self.default.textChanged.connect(self.changed)
        self._unpriced_bar = _bar(self._unpriced_title, STRETCH, self.unpriced, self.default)

        self._row_title = Label(role="muted", wrap=True)
        self._row_title.setProperty("user_text", True)
        self.price = _RowPrice("Price of the selected row")
        self.leave_out = Button("Leave this row out", self._toggle_row, "choice")
        self.leave_out.setCheckable(True)
        self.price.textChanged.connect(self._type_price)
        self.price.entered.connect(self._select_next)
        self.table.delete_pressed.connect(self.leave_out.click)
        self.table.doubleClicked.connect(lambda: self.price.setFocus())
        self._row_bar = _bar(self._row_title, self.leave_out, self.price)
        for field in self.default, self.price:
            set_scaled_size(field, width=120)
        layout = column(self._unpriced_bar, self.table, self._row_bar, spacing=1)
        layout.setStretchFactor(self.table, 1)
        self.setLayout(layout)
        self.reset()

    @property
    def for_unpriced(self) -> Unpriced | None:
        """The user's decision for all rows with no price: a default price, "skip", or None."""
        if self.unpriced.value == _DEFAULT:
            # An unreadable default counts as zero, which each row then reports as its fault.
            return (self.default.value or 0) if self.default.text().strip() else None
        return "skip" if self.unpriced.value == _SKIP else None

    def reset(self) -> None:
        self.decisions = {}
        self.unpriced.set(_TYPE)
        self.default.hide()
        self.default.clear()
        self.show_list(ListPreview())

    def show_list(self, preview: ListPreview) -> None:
        flagged = {line.key for line in preview.rows if line.unpriced or line.faults}
        # A row keeps its place when the user's decision has mended it.
        self._listed_first = flagged | (self._listed_first & self.decisions.keys())
        lines = sorted(preview.rows, key=lambda line: line.key not in self._listed_first)
        selected = self._selected
        rows = self.table.rows
        order = [line.key for line in lines]
        if self._order != order:
            self._order = order
            rows.clear()
        rows.hold(False)
        rows.replace(lines)
        self.table.empty_text = "" if lines else "The rows appear here once the list can be read."
        unpriced = sum(line.unpriced for line in lines)
        self._unpriced_title.setText(f"{count(unpriced, 'row')} with no price")
        self._unpriced_bar.setVisible(bool(unpriced))
        unit = preview.unit_names.get(PriceUnit.MINOR)
        for field in self.default, self.price:
            field.setPlaceholderText(f"Price in {unit}")
        if selected and rows.contains(selected.key):
            self.table.select(selected.key)
        elif lines and lines[0].key in self._listed_first:
            self.table.select(lines[0].key)
        self._describe_row()

    @property
    def _selected(self) -> ListRow | None:
        return next(iter(self.table.selected()), None)

    def _on_row_selected(self) -> None:
        line = self._selected
        decision = self.decisions.get(line.key) if line else None
        self.price.blockSignals(True)
        self.price.set(decision if isinstance(decision, int) and decision else None)
        self.price.blockSignals(False)
        self.leave_out.setChecked(decision == "skip")
        self._describe_row()

    def _describe_row(self) -> None:
        line = self._selected
        self._row_bar.setVisible(bool(self._order))
        self.leave_out.setEnabled(line is not None)
        self.price.setEnabled(line is not None and not self.leave_out.isChecked())
        if line is None:
            self._row_title.show_text("Select a row to change its price or leave it out.")
        else:
            title = f"Row {line.number}, {line.symbol}".removesuffix(", ")
            self._row_title.show_text(f"{title}  ·  {_remark(line) or line.name}", "text")

    def _choose_for_unpriced(self) -> None:
        self.default.setVisible(self.unpriced.value == _DEFAULT)
        if self.unpriced.value != _SKIP:
            (self.default if self.unpriced.value == _DEFAULT else self.price).setFocus()
        self.changed.emit()

    def _type_price(self) -> None:
        self._decide((self.price.value or 0) if self.price.text().strip() else None)

    def _toggle_row(self) -> None:
        self._decide("skip" if self.leave_out.isChecked() else None)
        self._on_row_selected()

    def _decide(self, decision: Unpriced | None) -> None:
        """Records a decision for the selected row. None withdraws the row's decision."""
        if line := self._selected:
            others = {key: other for key, other in self.decisions.items() if key != line.key}
            self.decisions = others if decision is None else others | {line.key: decision}
            self.changed.emit()

    def _select_next(self) -> None:
        """Goes to the next row that still has a fault or no price."""
        lines = self.table.rows.shown()
        selected = self._selected
        at = lines.index(selected) if selected in lines and selected else -1
        following = lines[at + 1 :] + lines[: max(at, 0)]
        undecided = (line for line in following if line.faults or line.lacks_price)
        if line := next(undecided, None):
            self.table.select(line.key)
        else:
            self.table.setFocus(Qt.FocusReason.OtherFocusReason)


def _bar(*parts: QWidget | None) -> QWidget:
    layout = row(*parts, margins=(8, 6, 8, 6))
    layout.setStretch(0, 1)
    return frame("panel", layout)
