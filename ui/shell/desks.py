"""One market's desks, each under its day ribbon."""

from collections.abc import Iterator
from contextlib import contextmanager

from PySide6.QtWidgets import QStackedWidget

from gateways.training import Academy, Role
from ui.connections.desk import ConnectionsDesk
from ui.kit.docks import Page, Panel
from ui.kit.theme import theme
from ui.kit.widgets import column, frame
from ui.market.ribbon import Ribbon
from ui.operations.desk import OperationsDesk
from ui.operations.view import OperationsView
from ui.shell.markets import Markets
from ui.shell.preferences import Preferences
from ui.trader.desk import TraderDesk
from ui.trader.view import TraderView
from ui.training.desk import TrainingDesk

DESKS = {
    "trader": "Trader",
    "operations": "Operations",
    "connections": "Connections",
    "training": "Training",
}


class Desks(QStackedWidget):
    def __init__(
        self, trader: TraderView, operations: OperationsView, academy: Academy, markets: Markets
    ) -> None:
        super().__init__()
        self.trader, self.operations = TraderDesk(trader, trader.member), OperationsDesk(operations)
        self.connections = ConnectionsDesk(operations)
        self.training = TrainingDesk(operations, academy, markets)
        pages = self.trader, self.operations, self.connections, self.training
        self.pages: dict[str, Page] = dict(zip(DESKS, pages, strict=True))
        self.views = trader, operations
        self.ribbons = [Ribbon(view) for view in (trader, operations, operations, operations)]
        self._arranged: set[str] = set()
        for view in self.views:
            view.setParent(self)
        for ribbon, page in zip(self.ribbons, pages, strict=True):
            self.addWidget(frame("header", column(ribbon, page, spacing=0)))
        # One instrument is in front on every desk, so the clock's "next session" has one meaning.
        trader.chosen.connect(lambda: operations.choose(trader.symbol))
        operations.chosen.connect(lambda: trader.choose(operations.symbol))

    def show_desk(self, name: str, preferences: Preferences) -> None:
        self.setCurrentIndex(list(self.pages).index(name))
        for other, page in self.pages.items():
            page.set_aside(other != name)
        if name not in self._arranged and self.isVisible():
            self._arranged.add(name)
            self.pages[name].arrange(preferences.layout(name), self.width(), self._page_height())

    def seat_coach(self, role: Role, coach: Panel) -> None:
        desk = self.trader if role is Role.TRADER else self.operations
        desk.seat_coach(coach, self.width(), self._page_height())
        desk.settle()

    def reset_layout(self, name: str) -> None:
        self.pages[name].arrange(None, self.width(), self._page_height())

    @contextmanager
    def restyled(self) -> Iterator[None]:
        """A new style shrinks the panels, and a new text size needs them shared out again."""
        size, states = theme.size, {name: self.pages[name].saveState() for name in self._arranged}
        yield
        for name, state in states.items():
            self.pages[name].restoreState(state)
            if theme.size != size:
                self.pages[name].share_out(self.width(), self._page_height())

    def remember(self, preferences: Preferences) -> None:
        for name in self._arranged:
            self.pages[name].set_aside(False)
            preferences.keep(name, self.pages[name].saveState())

    def let_go(self) -> None:
        for view in self.views:
            view.close()

    def _page_height(self) -> int:
        return self.height() - self.ribbons[0].height()
