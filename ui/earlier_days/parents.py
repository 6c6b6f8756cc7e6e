"""The table of an earlier day's client orders, from which their reviews open."""

from engine.model.ids import parent_id
from engine.model.parents import Parent
from engine.model.times import clock_text
from ui.earlier_days.tabs import DayTab, cut_short
from ui.kit.widgets import STRETCH, Button, row
from ui.market import words
from ui.market.account_columns import account_columns
from ui.market.units import Units
from ui.market.view import MarketView
from ui.review.formats import tactic_text
from ui.review.window import open_review
from ui.tables.columns import Column, muted, number_column, price_column

_Column = Column[Parent]


class ParentsTab(DayTab[Parent]):
    def __init__(self, view: MarketView) -> None:
        super().__init__(
            _columns(view.units),
            lambda found: found.parents,
            lambda parent: parent.entered_at,
            lambda parent: parent.instruction,
            optional=("Firm", "Parent"),
        )
        self._view = view
        self.caveat = lambda found: cut_short(found.parents, "client orders")
        self.review = Button("Review…", self._review, "quiet", "What it cost, and why (Enter)")
        self.review.setEnabled(False)
        self.body.addLayout(row(STRETCH, self.review, margins=(4, 2, 4, 2)))
        self.table.activated.connect(self._review)
        self.table.selection_changed.connect(
            lambda: self.review.setEnabled(self.table.only_selected() is not None)
        )

    def _review(self) -> None:
        if parent := self.table.only_selected():
            open_review(self.window(), self._view, parent.id)


def _columns(units: Units) -> list[Column[Parent]]:
    account: list[Column[Parent]] = account_columns(lambda x: x)
    return [
        _Column("Time", "00:00:00", lambda x: clock_text(x.entered_at), tone=muted),
        _Column("Symbol", "KRUC", lambda x: x.symbol, bold=True, no_elide=True),
        _Column("Firm", "HADEDA", lambda x: x.owner.firm, no_elide=True),
        _Column("Side", "Sell", lambda x: words.SIDES[x.side], tone=lambda x: x.side),
        units.size_column(units.size_title, "000,000", lambda x: (x.symbol, x.size)),
        price_column("Limit", lambda x: x.limit),
        units.size_column("Filled", "000,000", lambda x: (x.symbol, x.filled)),
        number_column("Average", "00,000.0", lambda x: x.average, words.AVERAGE),
        _Column("Worked", "By hand", lambda x: tactic_text(x.tactic), tone=muted, no_elide=True),
        _Column("Status", "Cancelled", lambda x: x.status.title()),
        _Column("Parent", "P00000000000", lambda x: parent_id(x.id), tone=muted, no_elide=True),
        *account,
    ]
