"""The manual's panel: the contents or a search's results on the left, and the page on the right."""

from collections.abc import Callable

from PySide6.QtCore import QCoreApplication, QEvent, QObject, Qt, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence, QMouseEvent, QResizeEvent, QShortcut
from PySide6.QtWidgets import QFrame, QLineEdit, QWidget

from ui.help.lists import Contents, Results
from ui.help.page_view import PageView
from ui.help.pages import Address, read_page
from ui.help.search import MAX_HITS, search
from ui.kit.theme import theme
from ui.kit.widgets import Button, Label, column, frame, is_enter, named, native_keys, row

_MAX_QUERY = 200
_LIST_KEYS = (Qt.Key.Key_Up, Qt.Key.Key_Down)
_PAGE_KEYS = (Qt.Key.Key_PageUp, Qt.Key.Key_PageDown)


class Manual(QFrame):
    close_wanted = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("header")
        self.page, self.contents, self.results = PageView(), Contents(), Results()
        self.query = named("Search the manual", QLineEdit(maxLength=_MAX_QUERY))
        self.query.setPlaceholderText(f"Search the manual ({native_keys('Ctrl+F')})")
        self.found = Label(role="note", wrap=True)
        self.found.setContentsMargins(10, 0, 10, 4)
        self.title = Label(role="strong").shrinkable()
        self.back = Button("‹ Back", self.page.go_back, "quiet", "Go back (Alt+Left)")
        self.forward = Button("Forward ›", self.page.go_forward, "quiet", "Go forward (Alt+Right)")
        self.leave = Button("Dismiss", self.close_wanted.emit, "quiet", "Back to the desk (Esc)")
        self._list_address: Address | None = None
        """What a list last showed. Moving on through the list adds nothing more to the history."""
        self._lay_out()
        self._add_shortcuts()
        self.page.moved.connect(self._follow_page)
        self.query.textChanged.connect(self._search)
        self.contents.currentItemChanged.connect(self._show_heading)
        self.contents.itemClicked.connect(self._show_heading)
        self.results.currentRowChanged.connect(self._show_hit)
        self.results.itemClicked.connect(self._show_hit)
        for widget in self.query, self.contents, self.results, self.page.viewport():
            widget.installEventFilter(self)
        theme.changed.connect(self._fit_side)
        self._search("")

    def open_at(self, address: Address) -> None:
        """Shows a section, with the focus in the search field so that typing searches."""
        self.query.clear()
        self._list_address = None
        self.page.go_to(address)
        self.query.setFocus()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit_side()

    def event(self, event: QEvent) -> bool:
        """Makes Esc end the search, or else close the manual, even if it is also a shortcut."""
        if not isinstance(event, QKeyEvent) or event.key() != Qt.Key.Key_Escape:
            return super().event(event)
        event.accept()
        if event.type() == QEvent.Type.KeyPress:
            if self.query.text():
                self.query.clear()
            else:
                self.close_wanted.emit()
        return True

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Lets the search field's keys move through the list and the page. Enter goes to the page.

        A mouse's side buttons go back and forward.
        """
        if event.type() == QEvent.Type.MouseButtonPress and isinstance(event, QMouseEvent):
            buttons = {
                Qt.MouseButton.BackButton: self.back,
                Qt.MouseButton.ForwardButton: self.forward,
            }
            if button := buttons.get(event.button()):
                button.click()
            return button is not None
        if event.type() != QEvent.Type.KeyPress or not isinstance(event, QKeyEvent):
            return False
        if is_enter(event):
            self.page.setFocus()
            return True
        if watched is self.query and event.key() in (*_LIST_KEYS, *_PAGE_KEYS):
            target = self._list() if event.key() in _LIST_KEYS else self.page
            QCoreApplication.sendEvent(target, event)
            return True
        return False

    def _lay_out(self) -> None:
        field = column(self.query, margins=(8, 8, 8, 6))
        lists = column(field, self.found, self.contents, self.results, spacing=0)
        self._side = frame("panel", lists)
        keys = Label("F6 list or page  ·  Tab links  ·  F3 next match", "note")
        bar = row(self.back, self.forward, self.title, keys, self.leave, margins=(6, 4, 6, 4))
        bar.setStretchFactor(self.title, 1)
        reader = frame("panel", column(frame("dockTitle", bar), self.page, spacing=0))
        self.setLayout(row(self._side, reader, spacing=5, margins=(5, 0, 5, 0)))

    def _fit_side(self) -> None:
        """Widens the contents in a wide window, where the page has room to spare."""
        self._side.setFixedWidth(max(theme.scaled(270), self.width() // 5))

    def _add_shortcuts(self) -> None:
        shortcuts: dict[str, Callable[[], object]] = {
            "Ctrl+F": self._find,
            "F3": self.page.show_next_match,
            "Shift+F3": lambda: self.page.show_next_match(-1),
            "F6": lambda: (self._list() if self.page.hasFocus() else self.page).setFocus(),
            "Alt+Left": self.page.go_back,
            "Alt+Right": self.page.go_forward,
        }
        for keys, slot in shortcuts.items():
            QShortcut(QKeySequence(keys), self, slot)

    def _list(self) -> QWidget:
        return self.contents if self.results.isHidden() else self.results

    def _find(self) -> None:
        self.query.setFocus()
        self.query.selectAll()

    def _search(self, text: str) -> None:
        searching = bool(text.strip())
        hits = search(text)
        self.contents.setVisible(not searching)
        self.results.setVisible(searching)
        self.found.setVisible(searching)
        self.found.setText(_count_text(len(hits)))
        self.page.mark(())
        self.results.show_hits(hits)

    def _show_heading(self) -> None:
        if address := self.contents.address:
            self._show_from_list(address, frozenset())

    def _show_hit(self) -> None:
        if (number := self.results.currentRow()) >= 0:
            hit = self.results.hits[number]
            self._show_from_list(hit.section.address, hit.words)

    def _show_from_list(self, address: Address, words: frozenset[str]) -> None:
        browsing = self.page.address == self._list_address and not self.page.later
        self.page.go_to(address, words, keep=not (browsing and self.query.hasFocus()))
        self._list_address = address

    def _follow_page(self) -> None:
        self.title.setText(read_page(self.page.address.page).title)
        self.back.setEnabled(bool(self.page.earlier))
        self.forward.setEnabled(bool(self.page.later))
        self.contents.follow(self.page.address)


def _count_text(hits: int) -> str:
    if hits == MAX_HITS:
        return f"The best {hits} sections"
    return {0: "Nothing in the manual matches.", 1: "1 section"}.get(hits, f"{hits} sections")
