"""The table of instruments, and the columns that desks choose from."""

from collections.abc import Sequence

from engine.listing import Listing
from engine.prices import Price
from ui.kit.docks import Panel
from ui.kit.widgets import STRETCH, column
from ui.market import words
from ui.market.units import Units
from ui.market.view import Changes, MarketView
from ui.tables.columns import Column, muted, numbers, prices
from ui.tables.table import Table


def _last(listing: Listing) -> Price:
    """In a call the indicative price, and before the first trade the previous close."""
    return listing.indicative.price if listing.indicative else listing.statistics.mark


def _last_tone(listing: Listing) -> str:
    return listing.session if listing.indicative else "text" if listing.statistics.last else "faint"


def _change(listing: Listing) -> int | None:
    today = listing.statistics
    known = listing.indicative or today.last or today.close
    return words.change(_last(listing), today.previous_close) if known else None


SYMBOL = Column[Listing]("Symbol", "KRUC", lambda x: x.symbol, bold=True, whole=True)
NAME = Column[Listing](
    "Name",
    "Drakenstein Platinum",
    lambda x: x.instrument.name,
    tone=muted,
    stretches=True,
)
SEGMENT = Column[Listing]("Segment", "ZA01", lambda x: x.instrument.segment, tone=muted, whole=True)
SESSION = Column[Listing](
    "Session",
    "Suspended",
    lambda x: words.state(x)[1],
    tone=lambda x: words.state(x)[2],
    chip=True,
)
BID: Column[Listing] = prices(
    "Bid", lambda x: x.quote.bid.price if x.quote.bid else None, lambda _: "buy"
)
OFFER: Column[Listing] = prices(
    "Offer", lambda x: x.quote.offer.price if x.quote.offer else None, lambda _: "sell"
)
LAST: Column[Listing] = prices("Last", _last, _last_tone, flashes=True)
CHANGE: Column[Listing] = numbers(
    "Change", "+0.00%", _change, words.percent, lambda x: words.direction(_change(x))
)


def volume(units: Units) -> Column[Listing]:
    return units.column(
        "Lots traded" if units.lots else "Volume",
        "0,000,000",
        lambda x: (x.symbol, x.statistics.volume or None),
        tone=muted,
    )


class ListingsPanel(Panel):
    """Picking a row brings its instrument to the front."""

    def __init__(
        self,
        view: MarketView,
        columns: Sequence[Column[Listing]],
        optional: Sequence[str],
    ) -> None:
        super().__init__()
        self._view = view
        self.table = Table(columns, lambda x: x.symbol, "No instrument matches the filter.")
        self.table.optional = optional
        self.table.rows.tip = _tip
        self.filter = self.table.filter_box(lambda x: f"{x.instrument.name} {x.instrument.segment}")
        self.filter.returnPressed.connect(self._take_first)
        self.tools = [STRETCH, self.filter]
        self.setLayout(column(self.table))
        self.table.picked.connect(self._pick)
        view.changed.connect(self._refresh)
        view.chosen.connect(self._show_chosen)

    def find_instrument(self) -> None:
        self.filter.setFocus()
        self.filter.selectAll()

    def _take_first(self) -> None:
        """A symbol typed in full outranks the names that contain it."""
        typed, first = self.filter.text().strip().upper(), self.table.rows.row(0)
        if first:
            self.filter.clear()
            self._view.choose(typed if typed in self._view.listings else first.symbol)
            self.table.setFocus()

    def _refresh(self, changes: Changes) -> None:
        self.table.rows.put(self._view.frozen(changes.symbols))
        if changes.afresh:
            self._show_chosen()

    def _show_chosen(self) -> None:
        if self._view.symbol not in [listing.symbol for listing in self.table.selected()]:
            self.table.select(self._view.symbol)

    def _pick(self) -> None:
        if len(picked := self.table.selected()) == 1:
            self._view.choose(picked[0].symbol)


def _tip(listing: Listing) -> str:
    lines = [
        listing.instrument.name,
        f"{listing.instrument.segment}, {listing.segment.name}",
        ": ".join(filter(None, (words.state(listing)[0], words.halts(listing)))),
    ]
    return "\n".join(lines + ["Last shows the indicative price."] * bool(listing.indicative))
