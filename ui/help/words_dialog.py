"""The list of the glossary's words that are on screen, which is the keyboard's form of hover."""

from collections.abc import Sequence
from html import escape

from PySide6.QtCore import QUrl, Signal
from PySide6.QtWidgets import QTextBrowser, QWidget

from ui.help.glossary import Term
from ui.help.page_style import page_style
from ui.help.pages import GLOSSARY, Address
from ui.kit.dialogs import ReadingDialog
from ui.kit.theme import theme
from ui.kit.widgets import named

_TITLE = "Words on this screen"


class WordsDialog(ReadingDialog):
    entry_wanted = Signal(object)

    def __init__(self, parent: QWidget, terms: Sequence[Term], *, with_links: bool) -> None:
        """`with_links` makes each word a link to the glossary, which a modal dialog would cover."""
        self.text = named(_TITLE, QTextBrowser(openLinks=False))
        super().__init__(parent, _TITLE, self.text)
        self.text.document().setDefaultStyleSheet(page_style())
        self.text.document().setDocumentMargin(theme.scaled(12))
        entries = "".join(_entry(term, with_links) for term in terms)
        self.text.setHtml(entries or "<p>None of the glossary's words is in view.</p>")
        self.text.anchorClicked.connect(self._open_entry)
        self.resize(theme.scaled(560), min(theme.scaled(560), parent.screen().size().height() - 80))
        self.text.setFocus()

    def _open_entry(self, url: QUrl) -> None:
        self.accept()
        self.entry_wanted.emit(Address(GLOSSARY, url.fragment()))


def _entry(term: Term, with_link: bool) -> str:
    heading = escape(term.heading)
    if with_link:
        heading = f"<a href='#{term.address.anchor}'>{heading}</a>"
    return f"<p><b>{heading}</b><br>{escape(term.meaning)}</p>"
