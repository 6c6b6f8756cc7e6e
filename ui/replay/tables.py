"""The book with its owners, the tape and the order events, each as it was at the moment."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from PySide6.QtCore import Qt, Signal

from engine.model.ids import order_id
from engine.model.orders import Place, Side
from engine.model.times import clock_text
from gateways.api.replay import BookChange, ReplayTrade
from gateways.api.why import Question, Subject
from ui.kit.docks import Panel
from ui.kit.widgets import column, named, row
from ui.market import words
from ui.market.units import Units
from ui.replay import wording
from ui.replay.heat import FIRM_TONE
from ui.replay.player import Player
from ui.replay.recording import moment_of
from ui.tables.columns import Column, R, muted, number_column, price_column
from ui.tables.table import Table

MAX_ROWS = 200
"""How many orders of each side, and how many of the latest trades and events, are listed."""

Ranked = tuple[int, BookChange]
"""A change, with its place in its list."""

_AGGRESSORS = {Side.BUY: "▲", Side.SELL: "▼", None: ""}
_PLACES = {Place.UNELECTED: "Stop", Place.EOD_CONTAINER: "In EOD"}


class MomentPanel(Panel):
    """A panel of tables that follow the player. Selecting a row picks it, and Enter goes to it."""

    picked = Signal(Question)
    why_requested = Signal(Question)

    def __init__(self, player: Player, units: Units) -> None:
        super().__init__()
        self._player, self._units = player, units
        self.tables: list[Table[Any]] = []
        self._shown: object = None

    def follow(self) -> None:
        """Show the player's moment, if the panel is in view and anything has happened since."""
        recording, moment, _, highlight = self._player.episode
        counts = recording.change_count(moment), recording.trade_count(moment)
        if (
            self.isVisible()
            and (state := (recording, recording.until, counts, highlight)) != self._shown
        ):
            self._shown = state
            for table in self.tables:
                if not self._player.playing:
                    table.hold(False)
                table.viewport().update()
            self._fill()

    def showEvent(self, event: object) -> None:
        self.follow()

    def _fill(self) -> None:
        raise NotImplementedError

    def _add(self, table: Table[R], item_of: Callable[[R], BookChange | ReplayTrade]) -> None:
        def question(listed: R) -> Question:
            item = item_of(listed)
            if isinstance(item, BookChange):
                return Question(Subject.ORDER, item.order)
            return Question(Subject.TRADE, item.trade.id)

        def pick() -> None:
            if (listed := table.only_selected()) is not None:
                self.picked.emit(question(listed))

        def go_to() -> None:
            if (listed := table.only_selected()) is not None:
                self._player.go_to(moment_of(item_of(listed)))

        table.setSelectionMode(Table.SelectionMode.SingleSelection)
        table.selection_changed.connect(pick)
        table.activated.connect(go_to)
        table.why_requested.connect(lambda listed: self.why_requested.emit(question(listed)))
        table.release_when_pointer_rests()
        self.tables.append(table)

    def _firm(self, title: str, owner_of: Callable[[R], tuple[str, int]]) -> Column[R]:
        """Make a column of firms, with ◆ for a marked order and ● for the highlighted firm."""

        def text(listed: R) -> str:
            (firm, order), highlight = owner_of(listed), self._player.episode.highlight
            sign = "◆ " if order in highlight.orders else "● " if firm == highlight.firm else ""
            return sign + firm

        def tone(listed: R) -> str:
            return (
                FIRM_TONE if owner_of(listed)[0] == self._player.episode.highlight.firm else "text"
            )

        return Column(
            title, "HADEDA", text, tone=tone, copied=lambda x: owner_of(x)[0], stretches=True
        )

    def _owner(self) -> Column[Ranked]:
        return self._firm("Firm", lambda x: (x[1].firm, x[1].order))

    def _leaves(self) -> Column[Ranked]:
        def size_of(ranked: Ranked) -> tuple[str, int | None]:
            return self._player.episode.recording.symbol, ranked[1].leaves or None

        def tone(ranked: Ranked) -> str:
            return FIRM_TONE if ranked[1].firm == self._player.episode.highlight.firm else "text"

        return self._units.size_column(self._units.size_title, "00,000", size_of, tone)


def _price(title: str) -> Column[Ranked]:
    priced: Column[Ranked] = price_column(title, lambda x: x[1].price, lambda x: x[1].side)
    return replace(priced, sample="00,000", text=lambda x: wording.price_text(x[1]))


def _rank() -> Column[Ranked]:
    """Make the hidden column that keeps a table in priority."""
    return replace(number_column("Priority", "000", lambda x: x[0] + 1), export_only=True)


def _side() -> Column[Ranked]:
    return Column("Side", "Sell", lambda x: words.SIDES[x[1].side], tone=lambda x: x[1].side)


class PastBookPanel(MomentPanel):
    def __init__(self, player: Player, units: Units) -> None:
        super().__init__(player, units)
        bids = [_rank(), self._owner(), self._leaves(), _price("Bid")]
        offers = [_rank(), _price("Offer"), self._leaves(), self._owner()]
        self.bids, self.offers = (
            named(name, Table(columns, lambda x: x[1].order, f"There were no {name.lower()}."))
            for name, columns in (("Bids", bids), ("Offers", offers))
        )
        for table in self.bids, self.offers:
            table.rows.sort(0)
            table.rows.tooltip = lambda x: order_id(x[1].order)
            self._add(table, lambda x: x[1])
        self.setLayout(row(*self.tables, spacing=0))

    def _fill(self) -> None:
        book = self._player.episode.recording.book(self._player.episode.moment)
        for table, orders in (self.bids, book.bids), (self.offers, book.offers):
            table.rows.replace(list(enumerate(orders[:MAX_ROWS])))


class UnseenPanel(MomentPanel):
    """The stop, hidden and parked orders, which the market could not see."""

    def __init__(self, player: Player, units: Units) -> None:
        super().__init__(player, units)
        columns: list[Column[Ranked]] = [
            Column("Held as", "Hidden", lambda x: _PLACES.get(x[1].place, x[1].place.title())),
            self._owner(),
            _side(),
            self._leaves(),
            _price("Price"),
            price_column("Stop", lambda x: x[1].stop_price),
        ]
        self.table = Table(columns, lambda x: x[1].order, "No order was out of sight.")
        self._add(named("Unseen orders", self.table), lambda x: x[1])
        self.setLayout(column(self.table))

    def _fill(self) -> None:
        book = self._player.episode.recording.book(self._player.episode.moment)
        self.table.rows.replace(list(enumerate(book.unseen[:MAX_ROWS])))


class EventsPanel(MomentPanel):
    def __init__(self, player: Player, units: Units) -> None:
        super().__init__(player, units)
        columns: list[Column[Ranked]] = [
            Column(
                "Time",
                "00:00:00",
                lambda x: clock_text(x[1].at),
                tone=muted,
                sort_by=lambda x: x[0],
            ),
            self._owner(),
            Column("Event", "Cancelled", lambda x: wording.kind_text(x[1])),
            _side(),
            self._leaves(),
            price_column("Price", lambda x: x[1].price),
        ]
        self.table = Table(
            columns, lambda x: x, "No order had been entered yet.", newest_first=True
        )
        self.table.rows.sort(0, Qt.SortOrder.DescendingOrder)
        self.table.optional_columns = ("Time",)
        self._add(named("Order events", self.table), lambda x: x[1])
        self.setLayout(column(self.table))

    def _fill(self) -> None:
        recording, moment = self._player.episode[:2]
        count = recording.change_count(moment)
        first = max(count - MAX_ROWS, 0)
        self.table.rows.replace(list(enumerate(recording.changes[first:count], first)))


class TapePanel(MomentPanel):
    def __init__(self, player: Player, units: Units) -> None:
        super().__init__(player, units)

        def tone(made: ReplayTrade) -> str:
            return (made.aggressor or "text") if made.trade.live else "down"

        def sign(made: ReplayTrade) -> str:
            return (_AGGRESSORS[made.aggressor] or made.trade.type) if made.trade.live else "×"

        columns: list[Column[ReplayTrade]] = [
            Column(
                "Time",
                "00:00:00",
                lambda x: clock_text(x.trade.at),
                tone=muted,
                sort_by=lambda x: x.step << 40 | x.trade.id,
            ),
            Column(" ", "UT", sign, tone=tone),
            Column(
                "Price",
                "00,000",
                lambda x: words.price(x.trade.price),
                lambda x: x.trade.price,
                tone,
            ),
            units.size_column(units.size_title, "00,000", lambda x: (x.trade.symbol, x.trade.size)),
            self._firm("Buyer", lambda x: (x.trade.buyer.owner.firm, x.trade.buyer.order)),
            self._firm("Seller", lambda x: (x.trade.seller.owner.firm, x.trade.seller.order)),
        ]
        self.table = Table(
            columns, lambda x: x.trade.id, "Nothing had traded yet.", newest_first=True
        )
        self.table.rows.sort(0, Qt.SortOrder.DescendingOrder)
        self.table.rows.tooltip = lambda made: wording.trade_text(made, units)
        self._add(named("Tape", self.table), lambda made: made)
        self.setLayout(column(self.table))

    def _fill(self) -> None:
        recording, moment = self._player.episode[:2]
        count = recording.trade_count(moment)
        self.table.rows.replace(recording.trades[max(count - MAX_ROWS, 0) : count])
