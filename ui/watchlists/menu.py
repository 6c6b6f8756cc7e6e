"""The commands that choose, name, fill and delete watchlists, and the menus that offer them."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QFormLayout, QLineEdit, QMenu, QWidget

from engine.model.wording import count
from ui.kit.dialogs import FormDialog, QuestionDialog
from ui.kit.menus import add_item
from ui.kit.status_messages import status_messages
from ui.kit.widgets import named
from ui.watchlists.lists import ALL, MAX_LISTS, MAX_NAME, MAX_SYMBOLS, Watchlists


class NameDialog(FormDialog):
    def __init__(
        self, parent: QWidget, title: str, verb: str, name: str, take: Callable[[str], str | None]
    ) -> None:
        """`take` is given the typed name, and returns why it cannot be used, or None."""
        self.name = named("Name", QLineEdit(name, maxLength=MAX_NAME))
        self.name.selectAll()
        self._take = take
        form = QFormLayout()
        form.addRow("Name", self.name)
        super().__init__(parent, title, form, verb)
        self.note.setText(
            f"You can keep {MAX_LISTS} watchlists of up to {MAX_SYMBOLS} instruments. "
            "They are the same in every market."
        )

    def submit(self) -> None:
        self.finish(self._take(" ".join(self.name.text().split())))


class WatchlistCommands:
    def __init__(self, parent: QWidget, watchlists: Watchlists) -> None:
        self._parent, self._watchlists = parent, watchlists

    def fill_lists_menu(self, menu: QMenu) -> None:
        """Adds an item that shows each list, and the items that make, rename and delete one."""
        watchlists = self._watchlists
        shown = watchlists.shown
        for name in "", *watchlists.lists:
            add_item(menu, name or ALL, partial(watchlists.show, name), checked=name == shown)
        menu.addSeparator()
        add_item(menu, "New watchlist…", self._ask_to_create)
        add_item(menu, "Rename…", partial(self._ask_to_rename, shown)).setEnabled(bool(shown))
        add_item(menu, "Delete…", partial(self._ask_to_delete, shown)).setEnabled(bool(shown))

    def fill_symbol_menu(self, menu: QMenu, symbol: str) -> None:
        """Adds an item for each list, which adds an instrument to it or removes the instrument."""
        for name, symbols in self._watchlists.lists.items():
            if symbol in symbols:
                add_item(menu, f"Remove {symbol} from {name}", partial(self.remove, name, symbol))
            else:
                add_item(menu, f"Add {symbol} to {name}", partial(self.add, name, symbol))
        add_item(menu, f"Add {symbol} to a new watchlist…", partial(self._ask_to_create, symbol))

    def add(self, name: str, symbol: str) -> None:
        if problem := self._watchlists.add(name, symbol):
            status_messages.posted.emit(problem, "down")
        else:
            status_messages.posted.emit(f"Added {symbol} to “{name}”.", "text")

    def remove(self, name: str, symbol: str) -> None:
        self._watchlists.remove(name, symbol)
        status_messages.posted.emit(f"Removed {symbol} from “{name}”.", "text")

    def _ask_to_create(self, first_symbol: str = "") -> None:
        def create(name: str) -> str | None:
            if problem := self._watchlists.create(name):
                return problem
            if first_symbol:
                self.add(name, first_symbol)
            self._watchlists.show(name)
            return None

        NameDialog(self._parent, "New watchlist", "Create", "", create).open()

    def _ask_to_rename(self, name: str) -> None:
        rename = partial(self._watchlists.rename, name)
        NameDialog(self._parent, "Rename the watchlist", "Rename", name, rename).open()

    def _ask_to_delete(self, name: str) -> None:
        async def delete() -> None:
            self._watchlists.delete(name)

        size = count(len(self._watchlists.lists[name]), "instrument")
        note = f"It has {size}, and will be gone from every market."
        QuestionDialog(self._parent, f"Delete “{name}”?", note, "Delete", delete).open()
