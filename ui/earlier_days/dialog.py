"""The Earlier days window, and the button that opens it. The window is not modal."""

from collections.abc import Callable, Mapping
from datetime import date
from typing import Any

from PySide6.QtCore import QSignalBlocker, QSize
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QDialog, QPlainTextEdit, QWidget

from gateways.api.earlier_days import EarlierDay
from ui.earlier_days.tabs import DayTab
from ui.kit.combo_box import ComboBox
from ui.kit.dialogs import button_row, dialog_layout
from ui.kit.search_field import SearchField
from ui.kit.tabs import Tabs
from ui.kit.tasks import start_task
from ui.kit.theme import set_scaled_size, theme
from ui.kit.widgets import STRETCH, Button, Label, column, frame, named, row
from ui.market.view import Changes, MarketView
from ui.tables.export import ask_to_export

TabsByTitle = Mapping[str, DayTab[Any]]

_NO_DAYS = "This is the market's first day. Once it has ended, you can look it up here."


class EarlierDaysButton(Button):
    """Opens a desk's Earlier days window. The button is hidden until a day has ended."""

    def __init__(
        self, desk: QWidget, view: MarketView, make_tabs: Callable[[], TabsByTitle]
    ) -> None:
        super().__init__("Earlier days…", self.show_dialog, "quiet", "Look up a past day (Ctrl+L)")
        self._view = view
        self._desk = desk
        self._make_tabs = make_tabs
        self._days: list[date] = []
        self.dialog: EarlierDaysDialog | None = None
        """The window, which is made when it is first wanted and lasts as long as the desk."""
        self.hide()
        view.changed.connect(self._on_changes)

    def show_dialog(self) -> None:
        if self.dialog is None:
            self.dialog = EarlierDaysDialog(self._desk, self._view, self._make_tabs())
        if not self.dialog.isVisible():
            self.dialog.set_days(self._days, keep_choice=False)
        self.dialog.show()
        self.dialog.raise_()
        self.dialog.activateWindow()

    def _on_changes(self, changes: Changes) -> None:
        if changes.reset:
            start_task(self, self._view.desk.earlier_days(), self._set_days)

    def _set_days(self, days: list[date]) -> None:
        self._days = days
        self.setVisible(bool(days))
        if self.dialog and self.dialog.isVisible():
            self.dialog.set_days(days, keep_choice=True)


class EarlierDaysDialog(QDialog):
    """Shows one finished day at a time. It asks the desk one question at a time."""

    def __init__(self, parent: QWidget, view: MarketView, tabs: TabsByTitle) -> None:
        super().__init__(parent)
        self._view = view
        self._days: list[date] = []
        """The days to choose from, newest first."""
        self._found = EarlierDay()
        self._shown_day: date | None = None
        self._asking = False
        self.pages = tabs
        self.tabs = Tabs(tabs)
        self.heading = Label(role="large").shrinkable()
        self.day = named("Day", ComboBox())
        self.day.setMaxVisibleItems(20)
        set_scaled_size(self.day, width=150)
        self.earlier = Button("‹", lambda: self._go_back(1))
        self.later = Button("›", lambda: self._go_back(-1))
        self.earlier.setAccessibleName("The trading day before")
        self.later.setAccessibleName("The trading day after")
        self.search = SearchField("A symbol, firm, account, status, price, ID or word of the News.")
        self.description = named("The selected row in full", QPlainTextEdit(readOnly=True))
        set_scaled_size(self.description, height=68)
        self.note = Label(role="note", wrap=True).shrinkable()
        self.export = Button("Export…", self._export, tip="Save this table as CSV (Ctrl+E)")
        self._lay_out()
        wanted = QSize(theme.scaled(1360), theme.scaled(640))
        self.resize(wanted.boundedTo(parent.window().size() * 0.9))
        self.day.currentIndexChanged.connect(self._look_up)
        self.search.searched.connect(self._look_up)
        self.tabs.choice.chosen.connect(self._show_notes)
        for tab in tabs.values():
            tab.table.selection_changed.connect(self._show_notes)
        QShortcut(QKeySequence.StandardKey.Find, self, self.search.setFocus)
        QShortcut(QKeySequence("Ctrl+E"), self, self.export.click)

    def set_days(self, days: list[date], *, keep_choice: bool) -> None:
        """List the days, which come oldest first, and choose the newest or keep the one shown."""
        kept = self._chosen_day if keep_choice else None
        self._days = days[::-1]
        with QSignalBlocker(self.day):
            self.day.clear()
            self.day.addItems([f"{day:%a} {day.day} {day:%b %Y}" for day in self._days])
            self.day.setCurrentIndex(self._days.index(kept) if kept else 0)
        if kept:
            self._enable_choices()
        else:
            self.search.clear()
            self._look_up()

    @property
    def _chosen_day(self) -> date | None:
        return self._days[self.day.currentIndex()] if self._days else None

    def _go_back(self, days: int) -> None:
        self.day.setCurrentIndex(self.day.currentIndex() + days)

    def _enable_choices(self) -> None:
        self.earlier.setEnabled(self.day.currentIndex() < len(self._days) - 1)
        self.later.setEnabled(self.day.currentIndex() > 0)
        for field in self.day, self.search:
            field.setEnabled(bool(self._days))

    def _look_up(self) -> None:
        """Ask for the chosen day. Another day's rows go at once, with the change of heading."""
        day, text = self._chosen_day, self.search.text()
        self._enable_choices()
        if day is None or day != self._shown_day:
            self._show(day, EarlierDay(), "Reading the journal…" if day else _NO_DAYS)
        if day is None or self._asking:
            return

        def answered(found: EarlierDay) -> None:
            if (day, text) != (self._chosen_day, self.search.text()):
                self._look_up()
            else:
                nothing = (
                    "Nothing here matches the search." if text.strip() else "None on this day."
                )
                self._show(day, found, found.problem or nothing)

        self._asking = True
        start_task(self, self._ask(day, text), answered)

    async def _ask(self, day: date, text: str) -> EarlierDay:
        try:
            return await self._view.desk.look_up(day, text)
        finally:
            self._asking = False

    def _show(self, day: date | None, found: EarlierDay, empty_text: str) -> None:
        self._shown_day, self._found = day, found
        heading = f"{day:%A} {day.day} {day:%B %Y}" if day else "No earlier day"
        self.heading.setText(heading)
        self.setWindowTitle(f"Earlier days: {heading}" if day else "Earlier days")
        for title, tab in self.pages.items():
            tab.show_rows(day, found, empty_text)
            tab.table.setObjectName(f"{title.lower()}-{day}")
            rows = tab.row_count
            self.tabs.buttons[title].setText(f"{title} ({rows:,})" if rows else title)
        self._show_notes()

    def _show_notes(self) -> None:
        tab = self.pages[self.tabs.selected]
        self.description.setPlainText(tab.description)
        self.description.setVisible(bool(tab.description))
        caveat = tab.caveat(self._found)
        self.note.show_text(caveat or "A past day can only be read.", "warning" if caveat else "")
        self.export.setEnabled(bool(tab.row_count))

    def _export(self) -> None:
        table = self.pages[self.tabs.selected].table
        ask_to_export(self, table.rows, table.objectName(), self.note.show_text)

    def _lay_out(self) -> None:
        top = row(self.heading, self.earlier, self.day, self.later, spacing=4)
        top.setStretch(0, 1)
        bar = frame("dockTitle", row(self.tabs.choice, STRETCH, self.search, margins=(6, 4, 6, 4)))
        tables = column(bar, self.tabs, self.description, spacing=0)
        tables.setStretch(1, 1)
        self.setLayout(dialog_layout(top, tables, button_row(self, self.export, self.note)))
