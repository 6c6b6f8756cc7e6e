"""The panel of every firm's traders, which shows whether each is suspended."""

from typing import NamedTuple

from engine.model import actions
from engine.model.firms import Member, Participant
from ui.kit.docks import Panel
from ui.kit.widgets import Button, column
from ui.operations.member_forms import MemberScopeDialog, OrderDialog, ParticipantDialog
from ui.operations.view import OperationsView
from ui.tables.columns import Column, muted
from ui.tables.table import Table


class MemberRow(NamedTuple):
    member: Member
    suspension: Participant | None


def _status(row: MemberRow) -> str:
    if (who := row.suspension) is None:
        return "Active"
    return f"{'Trader' if who.trader else 'Group' if who.group else 'Firm'} suspended"


_Column = Column[MemberRow]
_COLUMNS = [
    _Column("Firm", "HADEDA", lambda x: x.member.firm, bold=True, no_elide=True),
    _Column("Name", "Alpha Ridge Securities", lambda x: x.member.name, stretches=True),
    _Column("Trader group", "HADEDAEQ", lambda x: x.member.group, no_elide=True),
    _Column("Trader", "00000", lambda x: x.member.trader, no_elide=True),
    _Column("Account", "00000000", lambda x: x.member.account, tone=muted),
    _Column("Kind", "Member", lambda x: "Crowd" if x.member.simulated else "Member", tone=muted),
    _Column(
        "Standing",
        "Trader suspended",
        _status,
        tone=lambda x: "suspended" if x.suspension else "up",
        chip=True,
    ),
]


class MembersPanel(Panel):
    def __init__(self, view: OperationsView) -> None:
        super().__init__()
        self._view = view
        self.table = Table(_COLUMNS, lambda x: x.member.who, "No member matches the filter.")
        self.table.rows.is_own = lambda _: True
        self.add = Button("Add…", lambda: ParticipantDialog(self, view).open(), "quiet")
        self.enter = Button("Enter order…", self._enter, "quiet")
        self.cancel = Button("Cancel orders…", self._cancel, "quiet")
        self.suspend = Button("", self._suspend, "quiet")
        self.filter = self.table.filter_box()
        self.tools = [self.add, self.enter, self.cancel, self.suspend, self.filter]
        self.setLayout(column(self.table))
        self.table.selection_changed.connect(self._enable_buttons)
        view.changed.connect(self._refresh)

    def go_to(self, firm: str) -> None:
        self.filter.clear()
        self.table.select(next(m.who for m in self._view.members if m.firm == firm))

    def _refresh(self) -> None:
        view = self._view
        self.table.rows.replace(
            [MemberRow(member, view.suspension_of(member)) for member in view.members]
        )
        self._enable_buttons()

    def _enable_buttons(self) -> None:
        chosen = self.table.selected()
        self.suspend.setText("Reinstate" if chosen and chosen[0].suspension else "Suspend…")
        for button in self.enter, self.cancel, self.suspend:
            button.setEnabled(len(chosen) == 1)

    def _enter(self) -> None:
        OrderDialog(self, self._view, self.table.selected()[0].member).open()

    def _cancel(self) -> None:
        member = self.table.selected()[0].member
        MemberScopeDialog(
            self, self._view, "Cancel orders", member, lambda who: actions.RemoveAll(who=who)
        ).open()

    def _suspend(self) -> None:
        member, suspension = self.table.selected()[0]
        if suspension:
            if self.table.reveal_selection():
                self._view.act(actions.ReinstateMember(who=suspension))
            return
        dialog = MemberScopeDialog(
            self, self._view, "Suspend", member, lambda who: actions.SuspendMember(who=who)
        )
        dialog.warning = "New orders and reports are refused until it is reinstated."
        dialog.open()
