"""The part of the New market dialog that maps an instrument list's columns to fields."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFormLayout, QScrollArea

from gateways.api.lists import ListPreview, PriceUnit
from ui.kit.combo_box import ValueComboBox
from ui.kit.theme import set_scaled_size
from ui.kit.widgets import STRETCH, Button, Choice, Label, column, frame, row

_PRICE = "previous_close"
_TITLES = {
    "symbol": "Symbol",
    _PRICE: "Price",
    "name": "Name",
    "segment": "Segment",
    "lot": "Lot",
    "id": "ID",
    "isin": "ISIN",
    "sector": "Sector",
    "adv": "Daily volume",
    "tick": "Tick",
    "mrs": "MRS",
    "fco": "Close-out",
    "sub_type": "Sub-type",
    "days_traded": "Days traded",
    "shares": "Listed shares",
    "face_value": "Face value",
    "listed_on": "Listed on",
    "underlying": "Underlying",
    "gearing": "Gearing",
}
_ALWAYS_SHOWN = "symbol", _PRICE, "name", "segment", "lot"
_NO_COLUMN = 0


class ListColumns(QScrollArea):
    """A drop-down list of columns for each field, and a choice of the prices' unit.

    Until "More fields" is pressed, only the main fields and those that the list has are shown.
    """

    changed = Signal()

    def __init__(self) -> None:
        super().__init__(widgetResizable=True)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        set_scaled_size(self, width=290)
        self.columns: dict[str, str | int] = {}
        """The column that the user has chosen for each field: its number, or "" for none."""
        self.prices_in: PriceUnit | None = None
        """The unit that the user has chosen, if any."""
        self.menus: dict[str, ValueComboBox[int]] = {}
        self.unit: Choice[PriceUnit] | None = None
        self._built_for: object = None
        self._preview = ListPreview()
        self.show_list(self._preview)

    def reset(self) -> None:
        self.columns = {}
        self.show_list(ListPreview())

    def show_list(self, preview: ListPreview) -> None:
        self._preview = preview
        shape = preview.headings, preview.unit_names, preview.defaults
        if self._built_for != shape:
            self._built_for = shape
            self._build(preview)
        for field, menu in self.menus.items():
            menu.set(preview.columns.get(field, -1) + 1)
        if self.unit:
            self.unit.set(preview.unit)
        self._show_fields()

    def _build(self, preview: ListPreview) -> None:
        self._form = QFormLayout(horizontalSpacing=10, verticalSpacing=5)
        self._form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        headings = {
            number: (heading, f"Column {number}")
            for number, heading in enumerate(preview.headings, 1)
            if heading
        }
        for field, title in _TITLES.items():
            default = preview.defaults.get(field)
            none = f"Default: {default}" if default else "No column"
            menu = self.menus[field] = ValueComboBox(title, {_NO_COLUMN: (none, ""), **headings})
            menu.setMaxVisibleItems(16)
            menu.activated.connect(lambda _, field=field: self._choose_column(field))
            self._form.addRow(Label(title, "muted"), menu)
            if field == _PRICE:
                self._add_unit(preview)
        self.more = Button("More fields", role="quiet")
        self.more.setCheckable(True)
        self.more.toggled.connect(self._show_fields)
        top = row(Label("COLUMNS", "caption"), STRETCH, self.more)
        self._panel = frame("panel", column(top, self._form, STRETCH, margins=(12, 6, 10, 8)))
        self.setWidget(self._panel)

    def _add_unit(self, preview: ListPreview) -> None:
        self.unit = None
        titles = {unit: name[0].upper() + name[1:] for unit, name in preview.unit_names.items()}
        if len(titles) > 1:
            self.unit = Choice(titles)
            self.unit.chosen.connect(self._choose_unit)
        if titles:
            only = Label(titles[preview.unit])
            only.setContentsMargins(8, 5, 0, 5)
            self._form.addRow(Label("Prices in", "muted"), self.unit or only)

    def _show_fields(self) -> None:
        wanted = {*_ALWAYS_SHOWN, *self._preview.columns, *self.columns}
        for field, menu in self.menus.items():
            self._form.setRowVisible(menu, field in wanted or self.more.isChecked())
        self._panel.setEnabled(bool(self._preview.headings))

    def _choose_column(self, field: str) -> None:
        self.columns = self.columns | {field: self.menus[field].value or ""}
        if field == _PRICE:
            # The chosen unit belonged to the previous price column.
            self.prices_in = None
        self.changed.emit()

    def _choose_unit(self) -> None:
        self.prices_in = self.unit.value if self.unit else None
        self.changed.emit()
