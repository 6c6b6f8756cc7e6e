"""The Bookmarks panel, and the dialogs that add a bookmark and rewind to a minute of today."""

from collections.abc import Awaitable, Callable
from functools import partial

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QFormLayout, QLineEdit, QWidget
from shiboken6 import isValid

from engine.model.times import DAY, MINUTE, Instant, local
from gateways.api.clock import Bookmark
from gateways.api.desk import Rewinder
from ui.kit.dialogs import FormDialog, QuestionDialog
from ui.kit.docks import Panel
from ui.kit.fields import TimeField
from ui.kit.tasks import start_task
from ui.kit.widgets import STRETCH, Button, column, named, set_tone, show_problem
from ui.tables.columns import Column, muted
from ui.tables.table import Table

_COLUMNS: list[Column[Bookmark]] = [
    Column("Name", "The original", lambda x: x.name, stretches=True),
    Column(
        "At",
        "00 Mar 00:00:00",
        lambda x: f"{local(x.at):%d %b %H:%M:%S}",
        tone=muted,
        sort_by=lambda x: x.at,
    ),
]


class BookmarksPanel(Panel):
    def __init__(self, rewinder: Rewinder) -> None:
        super().__init__()
        self._rewinder = rewinder
        empty = "Moments that you name will appear here, and so will each that you rewind from."
        self.table = Table(_COLUMNS, lambda x: x.id, empty, newest_first=True)
        self.table.setSelectionMode(Table.SelectionMode.SingleSelection)
        self.table.rows.is_own = lambda _: True
        self.add = Button("Add…", self.ask_for_name, "quiet", "Name this moment (Ctrl+D)")
        self.go = Button("Go", self._go, "quiet", "Return to it, on a new branch (Enter)")
        self.delete = Button("Delete…", self._delete, "quiet")
        self.tools = [STRETCH, self.add, self.go, self.delete]
        self.setLayout(column(self.table))
        self.table.selection_changed.connect(self._update_buttons)
        self.table.activated.connect(self._go)
        self.table.delete_pressed.connect(self._delete)

    def showEvent(self, event: QShowEvent) -> None:
        self.read()

    def read(self) -> None:
        start_task(self, self._rewinder.bookmarks(), self._show_bookmarks)

    def ask_for_name(self) -> None:
        dialog = BookmarkDialog(self.window(), self._rewinder)
        dialog.accepted.connect(self.read)
        dialog.open()

    def _show_bookmarks(self, bookmarks: list[Bookmark]) -> None:
        self.table.rows.replace(bookmarks)
        self._update_buttons()

    def _update_buttons(self) -> None:
        for button in self.go, self.delete:
            button.setEnabled(len(self.table.selected()) == 1)

    def _go(self) -> None:
        for bookmark in self.table.selected():
            window = self.window()
            go = self._if_unchanged(bookmark, self._rewinder.rewind)
            start_task(window, go, partial(show_problem, window, "Rewind"))

    def _delete(self) -> None:
        for bookmark in self.table.selected():
            note = "If it is on another branch, there will be no way back to it."
            forget = partial(self._if_unchanged, bookmark, self._rewinder.forget)
            dialog = QuestionDialog(self, f"Delete “{bookmark.name}”?", note, "Delete", forget)
            set_tone(dialog.ok, "halt")
            dialog.accepted.connect(self.read)
            dialog.open()

    async def _if_unchanged(
        self, shown: Bookmark, act: Callable[[str], Awaitable[str | None]]
    ) -> str | None:
        """Calls `act` with a bookmark's name, if the bookmark is still the one that was shown.

        A script or another instructor may have given the name to another moment.
        """
        bookmarks = await self._rewinder.bookmarks()
        if shown in bookmarks:
            return await act(shown.name)
        if isValid(self):
            self._show_bookmarks(bookmarks)
        return f"“{shown.name}” has been deleted or replaced. The list is now up to date."


def rewind(window: QWidget, rewinder: Rewinder, to: Instant | str) -> None:
    start_task(window, rewinder.rewind(to), partial(show_problem, window, "Rewind"))


class BookmarkDialog(FormDialog):
    def __init__(self, parent: QWidget, rewinder: Rewinder) -> None:
        self.name = named("Name", QLineEdit(maxLength=60))
        form = QFormLayout()
        form.addRow("Name", self.name)
        super().__init__(parent, "Bookmark this moment", form, "Add")
        self._rewinder = rewinder
        self.note.setText(
            "It keeps the market as it is when you press Add. The Class desk lists it, "
            "and you can return to it on any later day."
        )

    def submit(self) -> None:
        start_task(self, self._rewinder.bookmark(self.name.text()), self.finish)


class RewindDialog(FormDialog):
    def __init__(self, parent: QWidget, rewinder: Rewinder, now: Instant) -> None:
        self.time = TimeField("Time")
        self.time.setDisplayFormat("HH:mm")
        self.time.set(max(now - 5 * MINUTE, now // DAY * DAY))
        form = QFormLayout()
        form.addRow("Back to", self.time)
        super().__init__(parent, "Rewind the day", form, "Rewind")
        self._rewinder = rewinder
        self._midnight = now // DAY * DAY
        self.note.setText(
            "The present is kept, under a bookmark. Connected clients are logged out."
        )

    def submit(self) -> None:
        start_task(self, self._rewinder.rewind(self._midnight + self.time.value), self.finish)
