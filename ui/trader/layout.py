"""Where the Trader desk's panels go, and how much room each gets."""

from collections.abc import Collection

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDockWidget

from ui.kit.docks import Area, Page, Panel
from ui.kit.theme import theme

_ACROSS, _DOWN = Qt.Orientation.Horizontal, Qt.Orientation.Vertical
# Widths and then heights, in pixels at the default text size.
_TICKET, _COACH = 286, 340
_CENTRE_WITH_LADDER = 690
_NARROWEST_SIDE = 290
_CLIENTS, _CLIENTS_UNDER_LADDER = 200, 168
_SEPARATOR = 5
_PINNED = 330
_SALES, _BLOTTER, _NEWS, _NEWS_UNDER_COACH = 146, 168, 200, 138
_TICKET_HEIGHTS, _TICKET_WITH_LIMIT = (392, 412), (420, 448)
_ROW, _ABOVE_ROWS = 22, 80
"""The heights of a row of the market watch, and of its title, its index and its headings."""


class TraderLayout:
    """The market watch and news are on the left, and the ticket and sales on the right.

    A pinned panel shares the place of the news until the user moves it.
    """

    def __init__(self, page: Page, panels: dict[str, Panel], symbols: Collection[str]) -> None:
        self._page, self._symbols = page, symbols

        def dock(title: str, area: Area) -> QDockWidget:
            return page.dock(title, panels[title], area)

        self.watch = dock("Market watch", Area.LeftDockWidgetArea)
        self.news = dock("News", Area.LeftDockWidgetArea)
        self.ticket = dock("Ticket", Area.RightDockWidgetArea)
        self.sales = dock("Time and sales", Area.RightDockWidgetArea)
        self.blotter = dock("Blotter", Area.BottomDockWidgetArea)
        self.pinned: list[QDockWidget] = []
        self.coach: QDockWidget | None = None

    def add_pinned(self, title: str, panel: Panel) -> QDockWidget:
        dock = self._page.dock(title, panel, Area.LeftDockWidgetArea)
        dock.hide()
        self.pinned.append(dock)
        self.put_with_news(dock)
        return dock

    def put_with_news(self, dock: QDockWidget) -> None:
        if dock.isHidden() and not self.news.isFloating():
            self._page.tabifyDockWidget(self.news, dock)

    def add_coach(self, title: str, coach: Panel) -> None:
        """Docks a lesson's coach or a case's task above the market watch and the news."""
        page = self._page
        self.coach = page.dock(title, coach, Area.LeftDockWidgetArea, closable=False)
        page.splitDockWidget(self.coach, self.watch, _DOWN)
        page.splitDockWidget(self.watch, self.news, _DOWN)
        for dock in self.pinned:
            self.put_with_news(dock)
        self.watch.setVisible(len(self._symbols) > 1)
        # Qt shows a new child on the loop's next turn, and gives no size to a hidden dock.
        self.coach.show()

    def apply_default_sizes(self, width: int, height: int, *, with_limit: bool) -> None:
        """`with_limit` says whether the ticket has a trading limit under it."""
        if self.coach:
            left = max(theme.scaled(_COACH), width * 22 // 100)
            news = min(max(theme.scaled(_NEWS_UNDER_COACH), height // 5), height // 4)
            watch = self._watch_height(height * 29 // 100)
        else:
            table = theme.scaled(386) + theme.width(max(self._symbols, key=len), bold=True)
            left = max(table, width * 28 // 100)
            news = min(max(theme.scaled(_NEWS), height * 26 // 100), height * 36 // 100)
            news = height * 58 // 100 if self._pinned_on_left() else news
            watch = height - news
        right = max(theme.scaled(_TICKET), width * 16 // 100)
        self._page.resize_docks(
            dict.fromkeys(self._on_left(), left) | {self.ticket: right}, _ACROSS
        )
        least, most = map(theme.scaled, _TICKET_WITH_LIMIT if with_limit else _TICKET_HEIGHTS)
        ticket_height = min(max(height - theme.scaled(_SALES), least), most)
        heights = {
            self.watch: watch,
            self.ticket: ticket_height,
            self.sales: max(height - ticket_height, 80),
            self.blotter: min(max(theme.scaled(_BLOTTER), height // 4), height * 31 // 100),
        } | dict.fromkeys([self.news, *self._pinned_on_left()], news)
        if self.coach:
            below = [news] if self.watch.isHidden() else [news, watch]
            heights[self.coach] = height - sum(below) - _SEPARATOR * len(below)
        self._page.resize_docks(heights, _DOWN)

    def make_room(self, *, ladder: bool, clients: bool) -> None:
        """Narrows the left side for the ladder, and heightens client orders and pinned panels."""
        if ladder:
            self._widen_centre()
        page = self._page
        for dock in self._pinned_on_left():
            if (lacking := theme.scaled(_PINNED) - dock.height()) > 0:
                sizes = {dock: dock.height() + lacking, self.watch: self.watch.height() - lacking}
                page.resize_docks(sizes, _DOWN)
        least = theme.scaled(_CLIENTS_UNDER_LADDER if ladder else _CLIENTS)
        height = max(least, page.height() * 30 // 100)
        if clients and self.blotter.height() < height:
            page.resize_docks({self.blotter: height}, _DOWN)

    def _watch_height(self, room: int) -> int:
        """Returns the height of as many of the market's rows as there is room for."""
        above, row = theme.scaled(_ABOVE_ROWS), theme.scaled(_ROW)
        return above + row * min(max((room - above) // row, 2), len(self._symbols))

    def _widen_centre(self) -> None:
        """Takes the ladder's room from the left side. Qt would take it from the ticket too."""
        left, centre = self._on_left(), self._page.centralWidget()
        if not left or not centre or centre.width() >= theme.scaled(_CENTRE_WITH_LADDER):
            return
        ticket = max(self.ticket.width(), theme.scaled(_TICKET))
        lacking = theme.scaled(_CENTRE_WITH_LADDER) - centre.width() + ticket - self.ticket.width()
        narrowest = theme.scaled(_COACH if self.coach else _NARROWEST_SIDE)
        width = min(max(left[0].width() - lacking, narrowest), left[0].width())
        self._page.resize_docks({self.ticket: ticket} | dict.fromkeys(left, width), _ACROSS)

    def _on_left(self) -> list[QDockWidget]:
        page = self._page
        return [x for x in page.docked() if page.dockWidgetArea(x) == Area.LeftDockWidgetArea]

    def _pinned_on_left(self) -> list[QDockWidget]:
        return [dock for dock in self._on_left() if dock in self.pinned]
