"""The Operations desk's panels, and how they are joined."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence, QShortcut

from engine.listing import Listing
from engine.sessions.session import Session
from engine.times import clock_text
from ui.kit.docks import Area, Page
from ui.kit.theme import theme
from ui.kit.widgets import Label, column, frame, row
from ui.market import listings, words
from ui.market.listings import ListingsPanel
from ui.market.news import NewsPanel
from ui.market.view import MarketView
from ui.operations.announce import AnnouncePanel
from ui.operations.depth import DepthPanel
from ui.operations.halts import HaltPanel
from ui.tables.columns import Column


def _until(listing: Listing) -> str:
    open_ended = listing.session in (Session.HALT, Session.CLOSED)
    return "" if open_ended else clock_text(listing.phase.ends_at)


def _note(listing: Listing) -> str:
    phase = listing.phase
    if phase.extension:
        return f"{phase.extension.replace('_', ' ').capitalize()} extension"
    return f"Tripped {words.breaker(phase.breach)}" if phase.breach else words.halts(listing)


_BOARD = [
    listings.SYMBOL,
    listings.NAME,
    listings.SEGMENT,
    listings.SESSION,
    Column[Listing]("Until", "00:00:00", _until, tone=lambda _: "muted"),
    Column[Listing](
        "Note", "Tripped the 3% dynamic breaker", _note, tone=lambda x: x.session, stretches=True
    ),
    listings.BID,
    listings.OFFER,
    listings.LAST,
    listings.CHANGE,
    listings.VOLUME,
]


class OperationsDesk(Page):
    def __init__(self, view: MarketView) -> None:
        super().__init__()
        self.view = view
        self.board = ListingsPanel(view, _BOARD, [listings.VOLUME, listings.NAME])
        self.halts, self.book = HaltPanel(view), DepthPanel(view)
        self.announce, self.news = AnnouncePanel(view), NewsPanel(view)
        title = frame(
            "dockTitle",
            row(Label("INSTRUMENTS", "caption"), *self.board.tools, margins=(10, 3, 10, 3)),
        )
        self.setCentralWidget(frame("panel", column(title, self.board, spacing=0)))
        self.dock("Halt and resume", self.halts, Area.RightDockWidgetArea, scrolls=True)
        self.dock("Announce", self.announce, Area.RightDockWidgetArea, scrolls=True)
        self.dock("Order book", self.book, Area.BottomDockWidgetArea)
        self.dock("News", self.news, Area.BottomDockWidgetArea)
        QShortcut(QKeySequence("F9"), self, self.halts.halt.click)
        QShortcut(QKeySequence("F10"), self, self.halts.resume.click)
        QShortcut(QKeySequence.StandardKey.Find, self, self.board.find_instrument)

    def share_out(self, width: int, height: int) -> None:
        halts, announce, depth, news = self.docks
        side = max(theme.scaled(330), width * 22 // 100)
        widths = [side, (width - side) * 60 // 100, (width - side) * 40 // 100]
        self.resizeDocks([halts, depth, news], widths, Qt.Orientation.Horizontal)
        form = theme.scaled(250)
        self.resizeDocks(
            [halts, announce, depth],
            [form, height - form, height * 38 // 100],
            Qt.Orientation.Vertical,
        )
