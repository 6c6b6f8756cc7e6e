"""Shows one page of the manual at a time, and keeps the history of those that were shown."""

import re
from collections.abc import Collection
from typing import NamedTuple

from PySide6.QtCore import QPoint, Qt, QTimer, QUrl, Signal
from PySide6.QtGui import QImage, QResizeEvent, QTextCursor
from PySide6.QtWidgets import QTextBrowser, QTextEdit

from resources import manual_folder
from ui.help.page_style import page_style
from ui.help.pages import Address, is_in_manual, read_page
from ui.kit.theme import theme

_MAX_WIDTH = 900
"""The width of the text at the default text size. Longer lines are hard to read."""
_MARGIN = 18
_MAX_HISTORY = 100
_REFIT_MS = 100


class _Visit(NamedTuple):
    address: Address
    top: int
    """The position in the text of the first line in view, which holds at any width or size."""


class PageView(QTextBrowser):
    """Loads only the manual's own files, and so never reaches a network."""

    moved = Signal()
    """Another page or section is shown."""

    def __init__(self) -> None:
        super().__init__(openLinks=False)
        self.setAccessibleName("The manual's page")
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.address = Address("")
        self.earlier: list[_Visit] = []
        self.later: list[_Visit] = []
        self._marked_words: Collection[str] = ()
        self._matches: list[QTextCursor] = []
        self._match = -1
        self._drawn_for: object = None
        """The theme and the width that the page was last laid out for."""
        self._top = 0
        """The position in the text of the first line in view."""
        self._refit_timer = QTimer(self, interval=_REFIT_MS, singleShot=True)
        self._refit_timer.timeout.connect(self.refit)
        self.anchorClicked.connect(lambda url: self.go_to(Address(url.path(), url.fragment())))
        self.verticalScrollBar().valueChanged.connect(self._note_top)
        theme.changed.connect(self._refit_timer.start)

    def go_to(self, address: Address, words: Collection[str] = (), *, keep: bool = True) -> None:
        """Shows a section with `words` highlighted. `keep` lets Back return to the present one.

        The section's first match comes into view. If one of `words` is a phrase, that comes first.
        """
        is_there = address == self.address and self._top == self._position_of(address.anchor)
        if keep and self.address.page and not is_there:
            self.earlier = [*self.earlier[1 - _MAX_HISTORY :], self._visit()]
        self.later = []
        self._show(address, words)
        start = self._position_of(address.anchor)
        self._scroll_to(start)
        if after := [at for at, match in enumerate(self._matches) if match.position() > start]:
            phrases = (at for at in after if " " in self._matches[at].selectedText())
            self._show_match(next(phrases, after[0]))
        self.moved.emit()

    def go_back(self) -> None:
        self._travel(self.earlier, self.later)

    def go_forward(self) -> None:
        self._travel(self.later, self.earlier)

    def show_next_match(self, step: int = 1) -> None:
        if self._matches:
            self._show_match((self._match + step) % len(self._matches))

    def mark(self, words: Collection[str]) -> None:
        """Highlights each of these words wherever the page has it."""
        self._marked_words, self._matches, self._match = words, [], -1
        if words:
            choices = "|".join(map(re.escape, sorted(words, key=len, reverse=True)))
            pattern = rf"(?<![^\W_])(?:{choices})(?![^\W_])"
            for found in re.finditer(pattern, self.toPlainText(), re.IGNORECASE):
                cursor = QTextCursor(self.document())
                cursor.setPosition(found.start())
                cursor.setPosition(found.end(), QTextCursor.MoveMode.KeepAnchor)
                self._matches.append(cursor)
        self._paint_matches()

    def refit(self) -> None:
        """Lays the page out again if the theme or the width has changed, and keeps the place."""
        if self.isVisible() and self.address.page and self._drawn_for != self._look():
            top, match = self._top, self._match
            self._show(self.address, self._marked_words)
            self._scroll_to(top)
            self._match = match
            self._paint_matches()

    def loadResource(self, kind: int, url: QUrl | str) -> QImage:
        """Returns one of the manual's pictures, scaled down smoothly to the width of the text."""
        name = QUrl(url).path()
        picture = QImage(str(manual_folder() / name)) if is_in_manual(name) else QImage()
        if picture.isNull():
            return picture
        width = min(picture.width(), self.viewport().width() - 2 * _MARGIN - 2)
        ratio = self.devicePixelRatio()
        smooth = Qt.TransformationMode.SmoothTransformation
        picture = picture.scaledToWidth(round(width * ratio), smooth)
        picture.setDevicePixelRatio(ratio)
        return picture

    def focusNextPrevChild(self, forwards: bool) -> bool:
        """Makes Tab start from the first link in view, where Qt would start from the page's top."""
        in_view = self.viewport().rect().intersects(self.cursorRect())
        if forwards and not (self.textCursor().hasSelection() and in_view):
            cursor = QTextCursor(self.document())
            cursor.setPosition(self._top)
            cursor.movePosition(cursor.MoveOperation.NextCharacter, cursor.MoveMode.KeepAnchor)
            self.setTextCursor(cursor)
        return super().focusNextPrevChild(forwards)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._refit_timer.start()

    def _travel(self, source: list[_Visit], other: list[_Visit]) -> None:
        if source:
            other.append(self._visit())
            address, top = source.pop()
            self._show(address, ())
            self._scroll_to(top)
            self.moved.emit()

    def _visit(self) -> _Visit:
        return _Visit(self.address, self._top)

    def _note_top(self) -> None:
        self._top = self.cursorForPosition(QPoint(0, 8)).position()

    def _look(self) -> object:
        return theme.name, theme.size, self.width()

    def _show(self, address: Address, words: Collection[str]) -> None:
        if address.page != self.address.page or self._drawn_for != self._look():
            self._drawn_for = self._look()
            side = max(self.width() - theme.scaled(_MAX_WIDTH), 0) // 2
            self.setViewportMargins(side, 0, side, 0)
            self.setExtraSelections([])
            document = self.document()
            document.clear()
            document.setDefaultFont(theme.font())
            document.setDefaultStyleSheet(page_style())
            document.setDocumentMargin(_MARGIN)
            document.setIndentWidth(theme.scaled(22))
            self.setHtml(read_page(address.page).html.replace("<p><img", "<p class=picture><img"))
        self.address = address
        self.mark(words)

    def _position_of(self, anchor: str) -> int:
        block = self.document().begin()
        while anchor and block.isValid():
            fragments = block.begin()
            if not fragments.atEnd() and anchor in fragments.fragment().charFormat().anchorNames():
                return block.position()
            block = block.next()
        return 0

    def _scroll_to(self, position: int) -> None:
        """Puts a position of the text at the top of the view."""
        self.document().size()  # This finishes the layout, which Qt would do bit by bit.
        cursor = QTextCursor(self.document())
        cursor.setPosition(position)
        self.setTextCursor(cursor)
        bar = self.verticalScrollBar()
        bar.setValue(bar.value() + self.cursorRect(cursor).top() - 6 if position else 0)
        self._top = position

    def _show_match(self, number: int) -> None:
        self._match = number
        self._paint_matches()
        area, bar = self.cursorRect(self._matches[number]), self.verticalScrollBar()
        if area.top() < 0 or area.bottom() > self.viewport().height() - area.height():
            bar.setValue(bar.value() + area.top() - self.viewport().height() // 3)

    def _paint_matches(self) -> None:
        selections = []
        for number, cursor in enumerate(self._matches):
            selection = QTextEdit.ExtraSelection()
            selection.cursor = cursor
            is_current = number == self._match
            selection.format.setBackground(theme.colour("warning", 255 if is_current else 70))
            if is_current:
                selection.format.setForeground(theme.colour("on_colour"))
            selections.append(selection)
        self.setExtraSelections(selections)
