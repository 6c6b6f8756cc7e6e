"""The board of all instruments, as tiles or as a table, with the last action's result below."""

from PySide6.QtWidgets import QStackedWidget

from engine.model.listing import Listing
from ui.kit.docks import Panel
from ui.kit.widgets import Button, Choice, Label, column, frame, row
from ui.market import listings, words
from ui.market.indices import IndexLine
from ui.market.listings import ListingsPanel
from ui.operations.headroom import HEADROOM, headroom
from ui.operations.tiles import Tiles
from ui.operations.view import OperationsView
from ui.tables.columns import Column, muted, number_column, price_column

_LEGEND = "D and S: how far the next trade is from the dynamic and static breakers"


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
    def __init__(self, view: OperationsView, earlier_days: Button) -> None:
        super().__init__()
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
                "Tripped the 3% dynamic breaker",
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
        self.listings = ListingsPanel(view, columns, [volume.title, "Name"])
        self.table = self.listings.table
        self.tiles = Tiles(view, self.listings.table)
        self.mode = Choice({0: "Tiles", 1: "Table"}, "quiet")
        stack = QStackedWidget()
        stack.addWidget(self.tiles)
        stack.addWidget(self.listings)
        self.result = Label(
            "What each action did will appear here.", "note", wrap=True
        ).shrinkable()
        self.result.setContentsMargins(10, 3, 10, 4)
        legend = Label(
            _LEGEND if has_breakers else "With today's lowest and highest allowed prices", "note"
        ).shrinkable()
        self.index = IndexLine(view)
        bar = row(
            Label("INSTRUMENTS", "caption"),
            self.mode,
            legend,
            self.index,
            self.listings.filter,
            margins=(10, 3, 10, 3),
        )
        bar.setStretch(2, 1)
        footer = row(self.result, earlier_days, margins=(0, 0, 3, 0))
        footer.setStretch(0, 1)
        body = column(frame("dockTitle", bar), stack, footer, spacing=0)
        body.setStretch(1, 1)
        self.setLayout(body)
        self._stack = stack
        self.listings.rows_view = self.tiles
        self.mode.chosen.connect(self._show_mode)
        view.acted.connect(self.result.show_text)
        view.changed.connect(self.table.repainter.refresh)

    def _show_mode(self) -> None:
        self._stack.setCurrentIndex(self.mode.value)
        self.listings.rows_view = self.table if self.mode.value else self.tiles
