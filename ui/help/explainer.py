"""Explains the glossary's words wherever a window shows them: on hover, or in a list on request.

No widget has to ask for this. The explainer follows the pointer in each top-level window, and
filters the tooltip events of the one widget that is under it. A filter on the whole application
would be simpler, but would send every timer and socket event of the venue through Python.
"""

import re
from collections.abc import Callable, Iterable, Iterator

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QHelpEvent, QHoverEvent, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QApplication, QMenu, QToolTip, QWidget
from shiboken6 import isValid

from ui.help.glossary import Term, glossary
from ui.help.shown_text import ShownText, own_tip, shown_texts
from ui.help.words_dialog import WordsDialog

EXPLAIN_KEYS = "Ctrl+/"
_MAX_TERMS_IN_TIP = 3


class Explainer(QObject):
    """Serves a window, and its dialogs, drop-down lists and floating panels."""

    entry_wanted = Signal(object)
    """The user wants the glossary's page at an `Address`."""

    def __init__(self, window: QWidget, names: Callable[[], Iterable[str]]) -> None:
        """`names` gives the market's symbols and names, which are never taken for terms."""
        super().__init__(window)
        self._window, self._names = window, names
        self._pointed: QWidget | None = None
        app = QApplication.instance()
        assert isinstance(app, QApplication)
        app.focusChanged.connect(self._watch_windows)
        self._watch(window)

    def terms_of(self, texts: Iterable[ShownText]) -> list[Term]:
        """Returns the terms in some texts, each once."""
        names = set(filter(None, self._names()))
        terms: list[Term] = []
        for text, is_code in dict.fromkeys((shown.text, shown.is_code) for shown in texts):
            if is_code and (term := glossary().term_for_code(text)):
                terms.append(term)
            else:
                terms += glossary().terms_in(text if is_code else _without(names, text))
        return list(dict.fromkeys(terms))

    def list_words(self) -> None:
        """Lists the terms on screen, starting at the widget with the focus and moving outwards."""
        popup, modal = QApplication.activePopupWidget(), QApplication.activeModalWidget()
        choices = None if isinstance(popup, QMenu) else popup
        top = choices or QApplication.activeWindow() or self._window
        if isinstance(top, WordsDialog):
            return
        terms = self.terms_of(_texts_outwards(top.focusWidget() or top))
        if popup:
            popup.close()
        dialog = WordsDialog(modal or self._window, terms, with_links=modal is None)
        dialog.entry_wanted.connect(self.entry_wanted)
        dialog.open()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        kind = event.type()
        if kind == QEvent.Type.ToolTip and watched is self._pointed:
            assert isinstance(event, QHelpEvent)
            return self._show_tip(self._pointed, event)
        if kind not in _WINDOW_EVENTS or not (isinstance(watched, QWidget) and watched.isWindow()):
            return False
        if isinstance(event, QHoverEvent):
            self._point_at(watched.childAt(event.position().toPoint()))
        elif isinstance(event, QKeyEvent):
            # The menu's shortcut does not reach a modal dialog or an open list.
            if QKeySequence(event.keyCombination()) == QKeySequence(EXPLAIN_KEYS):
                self.list_words()
                return True
        else:
            self._watch_windows()
        return False

    def _watch_windows(self) -> None:
        """Watches any new top-level window. One has either taken the focus, or the pointer."""
        for window in QApplication.topLevelWidgets():
            if window.isVisible() and window.windowType() != Qt.WindowType.ToolTip:
                self._watch(window)

    def _watch(self, window: QWidget) -> None:
        window.setAttribute(Qt.WidgetAttribute.WA_Hover)
        window.installEventFilter(self)

    def _point_at(self, widget: QWidget | None) -> None:
        if widget is self._pointed:
            return
        if self._pointed is not None and isValid(self._pointed) and not self._pointed.isWindow():
            self._pointed.removeEventFilter(self)
        self._pointed = widget
        if widget is not None:
            widget.installEventFilter(self)

    def _show_tip(self, widget: QWidget, event: QHelpEvent) -> bool:
        """Shows the widget's own tooltip above the meanings. With no terms, leaves it to Qt."""
        shown = next((x for x in shown_texts(widget) if x.area.contains(event.pos())), None)
        if shown is None or not (terms := self.terms_of([shown])):
            return False
        meanings = "".join(term.html for term in terms[:_MAX_TERMS_IN_TIP])
        tip = own_tip(widget, event.pos())
        QToolTip.showText(event.globalPos(), f"<qt>{tip}{meanings}</qt>", widget, shown.area)
        return True


_WINDOW_EVENTS = frozenset(
    {QEvent.Type.HoverEnter, QEvent.Type.HoverMove, QEvent.Type.KeyPress, QEvent.Type.Leave}
)


def _without(names: Iterable[str], text: str) -> str:
    """Returns a text with an ellipsis in place of each of these names, and of what it quotes."""
    text = re.sub("“.*?”", "…", text)
    for name in sorted((name for name in names if name in text), key=len, reverse=True):
        text = re.sub(rf"(?<!\w){re.escape(name)}(?!\w)", "…", text)
    return text


def _texts_outwards(start: QWidget) -> Iterator[ShownText]:
    """Yields the texts of a widget, then those of each wider part of its window in turn."""
    window = start.window()
    seen: set[QWidget] = set()
    part: QWidget | None = start
    while part is not None:
        for widget in part, *part.findChildren(QWidget):
            if widget not in seen and widget.isVisible() and not widget.visibleRegion().isEmpty():
                seen.add(widget)
                yield from shown_texts(widget)
        part = None if part is window else part.parentWidget()
