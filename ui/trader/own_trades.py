"""The tables and the buttons of the blotter's Fills and Reports tabs."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QMenu, QWidget

from engine.model.trades.trade import Trade
from gateways.api.why import Question, Subject
from ui.kit.widgets import Button
from ui.market import trade_words
from ui.market.trader_view import TraderView
from ui.market.view import Changes
from ui.orders.guard import Guard
from ui.tables.table import Table
from ui.trader.answers import AnswerDialog, RevokeDialog
from ui.trader.report import ReportDialog
from ui.trader.trade_columns import (
    OPTIONAL_FILLS,
    OPTIONAL_REPORTS,
    OwnSide,
    explain,
    fill_columns,
    report_columns,
)
from ui.why.dialog import ask_why


class OwnTrades:
    def __init__(
        self, parent: QWidget, view: TraderView, guard: Guard, show_note: Callable[[str, str], None]
    ) -> None:
        self._parent = parent
        self._view = view
        self._guard = guard
        self._show_note = show_note
        self.fills = Table(
            fill_columns(view.units), _key, "Each fill will appear here.", newest_first=True
        )
        self.reports = Table(
            report_columns(view.units),
            _key,
            "Trades agreed off the book, and requests to cancel a trade, will appear here.",
            newest_first=True,
        )
        self.fills.optional_columns = OPTIONAL_FILLS
        self.reports.optional_columns = OPTIONAL_REPORTS
        self.cancel_fill = Button(
            "Cancel trade…", lambda: self._revoke(self.fills), "quiet", "The other side must agree"
        )
        deals = trade_words.deals_only(view.profile)
        self.title = trade_words.reports_title(view.profile)
        tip = "Enter a trade that was agreed off the book (Ctrl+R)"
        self.report = Button("New…" if deals else "Report…", self.ask_for_report, "quiet", tip)
        self.answer = Button("Answer…", self._answer, "quiet", "Accept or decline (Enter)")
        self.cancel_report = Button(
            "Cancel…", lambda: self._revoke(self.reports), "quiet", "Cancel or withdraw (Delete)"
        )
        for table in self.fills, self.reports:
            table.rows.tooltip = explain
            table.release_when_pointer_rests()
            table.rows.is_own = lambda x: not x.trade.party(x.side).owner.login
            table.why_requested.connect(self._ask_why)
            table.fill_menu = partial(self._fill_menu, table)
            table.selection_changed.connect(lambda table=table: self.explain(table))
            table.delete_pressed.connect(lambda table=table: self._revoke(table))
        self.reports.activated.connect(self._answer)

    def refresh(self, changes: Changes) -> None:
        """Show the changed trades.

        A fill is also listed as a report once a side asks to cancel it.
        """
        if changes.reset:
            self.fills.rows.clear()
            self.reports.rows.clear()
        firm = self._view.member.firm
        fills = []
        for trade in changes.trades.values():
            own = [OwnSide(trade, side) for side in trade.sides_of(firm)]
            if trade.on_book:
                fills += own
            if not trade.on_book or trade.asking_side or self.reports.rows.contains(_key(own[0])):
                self.reports.rows.put(own[:1])
        self.fills.rows.put(fills)

    def explain(self, table: Table[OwnSide]) -> None:
        """Enable the buttons that suit the selection, and explain the selected row of `table`."""
        fill = _selected_trade(self.fills)
        report = _selected_trade(self.reports)
        firm = self._view.member.firm
        self.cancel_fill.setEnabled(_revocable(fill, firm))
        self.cancel_report.setEnabled(_revocable(report, firm))
        self.answer.setEnabled(report is not None and report.awaits(firm))
        picked = table.selected()
        self._show_note(explain(picked[0]) if len(picked) == 1 else "", "text")

    def ask_for_report(self) -> None:
        if self._view.profile.reporting.types:
            ReportDialog(self._parent, self._view, self._guard).open()
        else:
            self._show_note("This market takes no trade reports.", "down")

    def _fill_menu(self, table: Table[OwnSide], menu: QMenu, rows: list[OwnSide]) -> None:
        trade, firm = _selected_trade(table), self._view.member.firm
        if table is self.reports:
            menu.addAction("Answer…", self._answer).setEnabled(bool(trade and trade.awaits(firm)))
        revoke = menu.addAction("Cancel trade…", partial(self._revoke, table))
        revoke.setEnabled(_revocable(trade, firm))
        menu.addAction("Why?", partial(self._ask_why, rows[0])).setEnabled(len(rows) == 1)

    def _ask_why(self, own_side: OwnSide) -> None:
        ask_why(self._parent, self._view, Question(Subject.TRADE, own_side.trade.id))

    def _answer(self) -> None:
        if (trade := _selected_trade(self.reports)) and trade.awaits(self._view.member.firm):
            AnswerDialog(self._parent, self._view, self._guard, trade).open()

    def _revoke(self, table: Table[OwnSide]) -> None:
        if (trade := _selected_trade(table)) and _revocable(trade, self._view.member.firm):
            RevokeDialog(self._parent, self._view, trade).open()


def _key(own_side: OwnSide) -> tuple[int, str]:
    return own_side.trade.id, own_side.side


def _selected_trade(table: Table[OwnSide]) -> Trade | None:
    selected = table.only_selected()
    return selected.trade if selected else None


def _revocable(trade: Trade | None, firm: str) -> bool:
    """Whether the firm may ask to cancel a trade, or withdraw its own unanswered report."""
    if trade is None:
        return False
    if trade.live:
        return trade.asking_side is None
    return bool(trade.asking_side) and not trade.awaits(firm)
