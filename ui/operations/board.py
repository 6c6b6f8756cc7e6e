"""The board of all instruments, as tiles or as a table, under those that need attention."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QStackedWidget

from engine.model.listing import Listing
from ui.kit.combo_box import ValueComboBox
from ui.kit.docks import Panel
from ui.kit.theme import set_scaled_size
from ui.kit.widgets import STRETCH, Choice, Label, column, frame, named, row
from ui.market import listings, words
from ui.market.indices import IndexLine
from ui.market.listings import ListingsPanel
from ui.operations.attention import AttentionStrip
from ui.operations.headroom import HEADROOM, headroom
from ui.operations.tile_layout import Grouping
from ui.operations.tiles import Tiles
from ui.operations.view import OperationsView
from ui.tables.columns import Column, muted, number_column, price_column

_GROUPINGS = {
    Grouping.SEGMENT: ("By segment", "Group the tiles by segment"),
    Grouping.SECTOR: ("By sector", "Group the tiles by sector"),
    Grouping.NONE: ("Ungrouped", "Keep the tiles in the table's order"),
}


def _note(listing: Listing) -> str:
    phase = listing.phase
    if phase.extension:
        return f"{phase.extension.replace('_', ' ').capitalize()} extension"
    notes = [
        f"Tripped {words.breaker(phase.breach)}" if phase.breach else words.halts(listing),
        "Reporting halted" if listing.reporting.halts else "",
        *(marker.code for marker in listing.markers),
    ]
    return "; ".join(filter(None, notes))


def _headroom_column(title: str, index: int) -> Column[Listing]:
    def left(listing: Listing) -> int | None:
        rooms = headroom(listing)
        return rooms[index].left if rooms else None

    return number_column(title, "00.0%", left, HEADROOM, lambda x: headroom(x)[index].tone)


_LIMITS: list[Column[Listing]] = [
    price_column("Lowest", lambda x: x.price_limits.low if x.price_limits else None, muted),
    price_column("Highest", lambda x: x.price_limits.high if x.price_limits else None, muted),
]


class Board(Panel):
    picked = Signal()
    """The user has pointed at an instrument, or begun to search for one."""

    def __init__(self, view: OperationsView) -> None:
        super().__init__()
        self._view = view
        has_breakers = view.profile.has_breakers
        volume = listings.volume_column(view.units)
        columns = [
            listings.SYMBOL,
            listings.NAME,
            listings.SEGMENT,
            listings.SESSION,
            Column[Listing](
                "Next in",
                "0:00:00",
                lambda x: words.time_left(x, view.clock.now),
                lambda x: x.phase.ends_at,
                muted,
            ),
            *(
                [_headroom_column("Dynamic", 0), _headroom_column("Static", 1)]
                if has_breakers
                else _LIMITS
            ),
            Column[Listing](
                "Note",
                "Tripped the 3% dynamic",
                _note,
                tone=lambda x: words.state(x).tone,
                stretches=True,
            ),
            listings.BID,
            listings.OFFER,
            listings.LAST,
            listings.CHANGE,
            volume,
        ]
        static = ["Static"] if has_breakers else []
        optional = [volume.title, "Name", "Bid", "Offer", "Segment", *static, "Next in"]
        self.listings = ListingsPanel(view, columns, optional)
        self.table = named("Instruments", self.listings.table)
        self.tiles = Tiles(view, self.listings.table)
        self.mode = Choice({0: "Tiles", 1: "Table"}, "quiet")
        stack = QStackedWidget()
        stack.addWidget(self.tiles)
        stack.addWidget(self.listings)
        self.grouping = ValueComboBox("Grouping", _GROUPINGS)
        self.grouping.setProperty("role", "filter")
        set_scaled_size(self.grouping, width=104)
        self.attention = AttentionStrip(view)
        self.index = IndexLine(view)
        bar = row(
            Label("INSTRUMENTS", "caption"),
            self.mode,
            self.grouping,
            STRETCH,
            self.listings.filter,
            spacing=6,
            margins=(10, 3, 6, 3),
        )
        summary = row(self.attention, self.index, spacing=0, margins=(8, 2, 0, 0))
        summary.setStretch(0, 1)
        body = column(frame("dockTitle", bar), summary, stack, spacing=0)
        body.setStretch(2, 1)
        self.setLayout(body)
        self._stack = stack
        self.listings.rows_view = self.tiles
        self.mode.chosen.connect(self._show_mode)
        self.grouping.currentIndexChanged.connect(lambda: self.tiles.group_by(self.grouping.value))
        self.attention.picked.connect(self.go_to)
        for signal in self.tiles.pressed, self.table.pressed, self.listings.filter.textEdited:
            signal.connect(self.picked)
        view.changed.connect(self.table.repainter.refresh)

    def go_to(self, symbol: str) -> None:
        """End any search, select an instrument and scroll to it."""
        self.listings.filter.clear()
        self._view.select_symbol(symbol)
        self.tiles.reveal_selected()
        self.table.reveal_selection()
        self.picked.emit()

    def _show_mode(self) -> None:
        self._stack.setCurrentIndex(self.mode.value)
        self.grouping.setVisible(not self.mode.value)
        self.listings.rows_view = self.table if self.mode.value else self.tiles
