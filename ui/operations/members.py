"""The panel of every firm's traders, with the firm's activity and whether each is suspended."""

from functools import partial

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QMenu

from engine.model import actions
from engine.model.times import clock_text
from engine.model.wording import count
from gateways.api.desk import UnansweredError
from gateways.api.member_activity import FirmActivity, MemberActivity
from ui.kit.docks import Panel
from ui.kit.menus import add_item
from ui.kit.tasks import start_task
from ui.kit.widgets import Button, Choice, Label, column, named, plain_tooltip, row
from ui.market.view import Changes
from ui.operations.member_columns import OPTIONAL_COLUMNS, MemberRow, dominance_text, member_columns
from ui.operations.member_forms import MemberScopeDialog, OrderDialog, ParticipantDialog
from ui.operations.view import OperationsView
from ui.replay.target import Target
from ui.replay.window import open_replay
from ui.tables.table import Table

_REFRESH_MS = 1_000
_PERIODS: dict[int | None, str] = {1: "1 min", 5: "5 min", 30: "30 min", None: "Day"}


class MembersPanel(Panel):
    def __init__(self, view: OperationsView) -> None:
        super().__init__()
        self._view = view
        self._activity: MemberActivity | None = None
        self._asking: tuple[str, int | None] | None = None
        self.table = Table(
            member_columns(view.units), lambda x: x.member.who, "No member matches the filter."
        )
        self.table.optional_columns = OPTIONAL_COLUMNS
        # An outlier goes to the top, and the other rows keep still.
        standing = [each.title for each in self.table.rows.columns].index("Standing")
        self.table.horizontalHeader().setSortIndicator(standing, Qt.SortOrder.AscendingOrder)
        self.table.rows.is_own = lambda _: True
        self.table.rows.tooltip = MemberRow.tooltip
        self.table.fill_menu = lambda menu, _: self._fill_menu(menu)
        self.scope = named("Scope", Choice({False: "Market", True: view.symbol}, "quiet"))
        self.period = named("Period", Choice(_PERIODS, "quiet"))
        self.period.set(5)
        self.summary = Label(role="note").shrinkable()
        self.add = Button("Add…", lambda: ParticipantDialog(self, view).open(), "quiet")
        self.enter = Button("Enter order…", self._enter, "quiet")
        self.cancel = Button("Cancel orders…", self._cancel, "quiet")
        self.suspend = Button("Suspend…", self._suspend, "quiet")
        self.replay = Button("Replay", self._replay, "quiet", "Replay, with this firm highlighted")
        self.filter = self.table.filter_box()
        self.tools = [self.add, self.enter, self.cancel, self.filter]
        parts = self.scope, self.period, self.summary, self.replay, self.suspend
        strip = row(*parts, margins=(4, 2, 4, 2))
        strip.setStretchFactor(self.summary, 1)
        self.setLayout(column(strip, self.table, spacing=0))
        self.timer = QTimer(self, interval=_REFRESH_MS)
        self.timer.timeout.connect(self.ask)
        for changed in self.scope.chosen, self.period.chosen, view.symbol_changed:
            changed.connect(self.ask)
        self.table.selection_changed.connect(self._enable_buttons)
        view.changed.connect(self._on_changes)
        self._show_rows()

    def go_to(self, firm: str) -> None:
        self.filter.clear()
        self._show_rows()
        self.table.select(next((m.who for m in self._view.members if m.firm == firm), None))

    def ask(self) -> None:
        """Asks the venue for the figures, unless the panel is hidden or is waiting for them."""
        if self.isVisible() and self._asking != (question := self._question):
            self.scope.buttons[True].setText(self._view.symbol)
            self._asking = question
            start_task(self, self._read(*question), partial(self._on_answer, question))

    def showEvent(self, event: QShowEvent) -> None:
        self._show_rows()
        self.ask()
        self.timer.start()

    def hideEvent(self, event: QHideEvent) -> None:
        self.timer.stop()

    @property
    def _question(self) -> tuple[str, int | None]:
        return self._view.symbol if self.scope.value else "", self.period.value

    async def _read(self, symbol: str, minutes: int | None) -> MemberActivity | str:
        try:
            return await self._view.desk.member_activity(symbol, minutes)
        except UnansweredError as error:
            return str(error)

    def _on_answer(self, question: tuple[str, int | None], answer: MemberActivity | str) -> None:
        if question != self._asking:
            return
        self._asking = None
        if isinstance(answer, str):
            self.summary.show_text(answer, "down")
            return
        self._activity = answer
        self.table.set_column_hidden("Position", not answer.symbol)
        self.table.set_column_hidden("Net value", bool(answer.symbol))
        self._show_summary(answer)
        self._show_rows()

    def _on_changes(self, changes: Changes) -> None:
        has_joined = not self.table.rows.contains(self._view.members[-1].who)
        if self.isVisible() and (changes.reset or changes.suspensions or has_joined):
            self._show_rows()

    def _show_rows(self) -> None:
        view, activity = self._view, self._activity
        firms = {firm.firm: firm for firm in activity.firms} if activity else {}
        self.table.rows.replace(
            [
                MemberRow.of(m, view.suspension_of(m), activity, firms.get(m.firm))
                for m in view.members
            ]
        )
        self._enable_buttons()

    def _show_summary(self, activity: MemberActivity) -> None:
        since = clock_text(activity.orders_since)
        outlier = self._outlier
        if outlier and (most := outlier.dominance):
            text = f"{outlier.firm} sent {dominance_text(most)}"
        else:
            text = count(activity.orders, "order")
        text += f" since the restart at {since}" if activity.reopened else f" since {since}"
        self.summary.show_text(text, "down" if outlier else "")
        self.summary.setToolTip(plain_tooltip(text))

    @property
    def _outlier(self) -> FirmActivity | None:
        """The busiest firm that dominates an instrument, if any does."""
        firms = self._activity.firms if self._activity else []
        return next((firm for firm in firms if firm.dominance), None)

    @property
    def _subject(self) -> MemberRow | None:
        """The row that Replay and Suspend act on: the selected one or, with none, the outlier's."""
        if self.table.selected() or (outlier := self._outlier) is None:
            return self.table.only_selected()
        return next((x for x in self.table.rows.shown() if x.member.firm == outlier.firm), None)

    def _enable_buttons(self) -> None:
        subject, selected = self._subject, self.table.only_selected()
        firm = f" {subject.member.firm}" if subject and not selected else ""
        suspended = bool(subject and subject.suspension)
        # Reinstating asks no question, so it needs a selected row.
        self.suspend.setText("Reinstate" if suspended else f"Suspend{firm}…")
        self.suspend.setEnabled(bool(selected if suspended else subject))
        self.replay.setText(f"Replay{firm}")
        self.replay.setEnabled(subject is not None)
        for button in self.enter, self.cancel:
            button.setEnabled(selected is not None)

    def _fill_menu(self, menu: QMenu) -> None:
        for button in self.replay, self.suspend, self.cancel, self.enter:
            add_item(menu, button.text(), button.click).setEnabled(button.isEnabled())

    def _replay(self) -> None:
        if subject := self._subject:
            most = subject.figures and subject.figures.dominance
            symbol = most.symbol if most else self._view.symbol
            open_replay(self, self._view, Target(symbol=symbol, firm=subject.member.firm))

    def _enter(self) -> None:
        OrderDialog(self, self._view, self.table.selected()[0].member).open()

    def _cancel(self) -> None:
        member = self.table.selected()[0].member
        MemberScopeDialog(
            self, self._view, "Cancel orders", member, lambda who: actions.RemoveAll(who=who)
        ).open()

    def _suspend(self) -> None:
        if (subject := self._subject) is None:
            return
        if subject.suspension:
            if self.table.reveal_selection():
                self._view.act(actions.ReinstateMember(who=subject.suspension))
            return
        dialog = MemberScopeDialog(
            self, self._view, "Suspend", subject.member, lambda who: actions.SuspendMember(who=who)
        )
        dialog.warning = "New orders and reports are refused until it is reinstated."
        dialog.open()
