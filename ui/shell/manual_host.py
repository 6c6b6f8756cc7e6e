"""Puts the manual in the place of the desks, and connects the glossary's hover to the market."""

from collections.abc import Iterator

from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QApplication, QWidget
from shiboken6 import isValid

from ui.help.explainer import Explainer
from ui.help.manual import Manual
from ui.help.pages import GLOSSARY, Address
from ui.kit.widgets import column
from ui.shell.desks import Desks

DESK_PAGES = {
    "trader": Address("docs/trading.md"),
    "operations": Address("docs/workstation.md", "operations"),
    "connections": Address("docs/workstation.md", "connections"),
    "training": Address("docs/instructor.md"),
    "class": Address("docs/classroom.md"),
    "market": Address("docs/market-desk.md"),
}
"""Where the manual opens from each desk."""


class ManualHost(QWidget):
    """Is hidden until the manual is opened, and builds the manual only then.

    The desks are hidden while the manual is shown, so that no key meant for it can trade.
    """

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self.hide()
        self.manual: Manual | None = None
        self._desks: Desks | None = None
        self._focus_on_desk: QWidget | None = None
        self.explainer = Explainer(window, self._market_names)
        self.explainer.entry_wanted.connect(self.open_at)

    def set_desks(self, desks: Desks) -> None:
        """Follows a new workspace, whose desks are shown in place of the manual."""
        self.hide()
        self._desks = desks

    def toggle(self) -> None:
        """Opens the manual at the present desk's page, or closes it."""
        if self.isVisible():
            self.close_manual()
        elif self._desks:
            self.open_at(DESK_PAGES[self._desks.current_name])

    def open_glossary(self) -> None:
        self.open_at(Address(GLOSSARY))

    def open_at(self, address: Address) -> None:
        if self._desks is None:
            return
        if self.manual is None:
            self.manual = Manual()
            self.manual.close_wanted.connect(self.close_manual)
            self.setLayout(column(self.manual))
        if self.isHidden():
            self._focus_on_desk = self.window().focusWidget()
            self._desks.pages[self._desks.current_name].set_floating_hidden(True)
            self._desks.hide()
            self.show()
            # The page must have its final width before it is scrolled to a heading.
            QApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)
        self.window().activateWindow()
        self.manual.open_at(address)

    def close_manual(self) -> None:
        """Brings the desks back, with the focus where it was."""
        if self.isHidden() or self._desks is None:
            return
        self.hide()
        self._desks.show()
        self._desks.pages[self._desks.current_name].set_floating_hidden(False)
        if self._focus_on_desk is not None and isValid(self._focus_on_desk):
            self._focus_on_desk.setFocus()

    def _market_names(self) -> Iterator[str]:
        """Yields the symbols and the names of the market's instruments and firms."""
        for view in self._desks.views[-1:] if self._desks else ():
            for listing in view.listings.values():
                yield from (listing.symbol, listing.instrument.name)
            for firm, name in view.firms.items():
                yield from (firm, name)
