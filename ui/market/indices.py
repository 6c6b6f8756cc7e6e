"""The line that shows the main index, and the window of all the indices that it opens."""

from typing import NamedTuple

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QDialog, QPushButton, QWidget

from engine.model.indices import Index, Points, breaker_threshold, points_text
from engine.model.prices import as_decimal, change_bp
from engine.model.reference.profile import BreakerLevel
from engine.model.wording import count
from ui.kit.dialogs import button_row, dialog_layout
from ui.kit.fitted_label import FittedLabel
from ui.kit.theme import theme
from ui.kit.widgets import Label, plain_tooltip, row
from ui.market import words
from ui.market.units import Units
from ui.market.view import Changes, MarketView
from ui.tables.columns import Column, muted, number_column
from ui.tables.formats import NumberFormat
from ui.tables.table import Table

_POINTS = NumberFormat(points_text, as_decimal)
_MAX_ROWS_IN_VIEW = 14


class IndexRow(NamedTuple):
    """An index's figures at one moment, so that a table can see them change."""

    name: str
    value: Points
    previous_close: Points
    turnover: int
    advancers: int
    decliners: int
    unchanged: int

    @classmethod
    def of(cls, index: Index) -> "IndexRow":
        return cls(*(getattr(index, name) for name in cls._fields))

    @property
    def change(self) -> int:
        return change_bp(self.value, self.previous_close)


class IndexLine(QPushButton):
    """The main index's value and change. It is hidden in a market with no ordinary shares."""

    def __init__(self, view: MarketView) -> None:
        super().__init__()
        self._view = view
        self.dialog: IndicesDialog | None = None
        self.name = Label(view.indices.main.name[:30], "muted")
        self.value = Label(role="strong")
        self.change = Label()
        more = FittedLabel("note")
        more.show_fullest("Indices…", "")
        more.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self._box = row(self.name, self.value, self.change, more, margins=(7, 2, 7, 2))
        self._box.setStretch(3, 1)
        self.setLayout(self._box)
        self.setObjectName("indexLine")
        self.setAccessibleName("The main index. Press for all the indices")
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        if not view.indices.main.members:
            self.hide()
        self.clicked.connect(self._show_dialog)
        view.changed.connect(self._refresh)

    def sizeHint(self) -> QSize:
        return self._box.sizeHint()

    def _refresh(self, changes: Changes) -> None:
        if not changes.symbols:
            return
        main = IndexRow.of(self._view.indices.main)
        self.value.setText(points_text(main.value))
        self.change.show_text(words.percent(main.change), words.direction(main.change))
        activity = activity_text(self._view.indices.main, self._view.units)
        self.setToolTip(plain_tooltip(f"{activity}\nClick for all the indices."))

    def _show_dialog(self) -> None:
        self.dialog = self.dialog or IndicesDialog(self, self._view)
        self.dialog.show()
        self.dialog.raise_()


class IndicesDialog(QDialog):
    """Every index, and the levels of any market-wide breaker. It is live, and not modal."""

    def __init__(self, parent: QWidget, view: MarketView) -> None:
        super().__init__(parent)
        self._view = view
        self.setWindowTitle("Indices")
        self.table = Table(_columns(view), lambda x: x.name, "")
        self.table.setObjectName("indices")
        self.breaker = Label(role="muted", wrap=True)
        if not view.profile.breaker_levels:
            self.breaker.hide()
        title = Label("Indices", "large")
        self.setLayout(dialog_layout(title, self.table, self.breaker, button_row(self)))
        lines = min(len(view.indices), _MAX_ROWS_IN_VIEW) + len(view.profile.breaker_levels)
        self.resize(theme.scaled(720), theme.scaled(150 + 22 * lines))
        view.changed.connect(self._on_changes)

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def _on_changes(self, changes: Changes) -> None:
        if changes.symbols and self.isVisible():
            self._refresh()

    def _refresh(self) -> None:
        indices = self._view.indices
        self.table.rows.replace([IndexRow.of(index) for index in indices.values()])
        levels = (level_text(level, indices.main) for level in self._view.profile.breaker_levels)
        self.breaker.setText("\n".join(levels))


def _columns(view: MarketView) -> list[Column[IndexRow]]:
    return [
        Column("Index", "Consumer Non-Cyclicals", lambda x: x.name, bold=True, stretches=True),
        number_column("Value", "00,000.00", lambda x: x.value, _POINTS, flashes=True),
        number_column(
            "Change",
            "+00.00%",
            lambda x: x.change,
            words.CHANGE,
            lambda x: words.direction(x.change),
        ),
        number_column("Prev. close", "00,000.00", lambda x: x.previous_close, _POINTS, muted),
        number_column(
            f"Turnover, {view.profile.currency}",
            "000,000,000.00",
            lambda x: x.turnover,
            view.units.amount,
            muted,
        ),
        number_column("Up", "000", lambda x: x.advancers),
        number_column("Down", "000", lambda x: x.decliners),
        number_column("Flat", "000", lambda x: x.unchanged, tone=muted),
    ]


def activity_text(index: Index, units: Units) -> str:
    breadth = f"{index.advancers:,} up, {index.decliners:,} down, {index.unchanged:,} unchanged"
    return f"{breadth}\nTurnover {units.money(index.turnover)}"


def level_text(level: BreakerLevel, main: Index) -> str:
    value = points_text(breaker_threshold(level, main.previous_close))
    seconds = level.halt_seconds
    if seconds is None:
        length = "the rest of the day"
    else:
        length = count(seconds, "second") if seconds % 60 else count(seconds // 60, "minute")
    fall = f"a fall of over {level.fall_percent}%"
    return f"At {value}, {fall}, the market-wide breaker halts trading for {length}."
