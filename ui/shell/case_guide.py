"""What a seat in a round adds to its desk: the Task panel, its keys and the debrief."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QKeySequence, QShortcut

from gateways.api.case_service import CaseService
from gateways.api.cases import RoundStage
from ui.cases.feed import OwnSeat, TaskFeed
from ui.cases.task_panel import TaskPanel
from ui.cases.tenders import ACCEPT_KEYS, DECLINE_KEYS
from ui.debrief.window import open_debrief
from ui.kit.dialogs import QuestionDialog
from ui.kit.tasks import start_task
from ui.kit.widgets import show_problem
from ui.shell.desks import Desks

TASK_KEYS = "Ctrl+Shift+T"


class CaseGuide(QObject):
    desk_wanted = Signal(str)

    def __init__(self, seat: OwnSeat, desks: Desks, cases: CaseService) -> None:
        super().__init__(desks)
        self._desks, self._cases = desks, cases
        self.feed = TaskFeed(seat, desks.views[0])
        self.desk = seat.first_task.desk
        self.panel = TaskPanel(self.feed)
        self.panel.debrief_wanted.connect(self.show_debrief)
        if desks.trader:
            self.panel.duties.client_order_wanted.connect(desks.trader.show_client_order)

    @property
    def desks_allowed(self) -> Sequence[str]:
        """The desks that may be shown. No lesson or other case may be begun during a round."""
        return self.desk, "class", "market"

    def dock_panel(self) -> None:
        """Docks the Task panel and binds its keys, once the desks are shown in their window."""
        self._desks.add_coach(self.desk, "Task", self.panel)
        self.feed.view.flush()
        self.panel.take_focus()
        self._bind(ACCEPT_KEYS, self.panel.tender.answer)
        self._bind(DECLINE_KEYS, self.panel.tender.decline)
        self._bind(TASK_KEYS, self.panel.take_focus)

    def show_debrief(self) -> None:
        if result := self.feed.result:
            open_debrief(self._desks, result, self.feed.seat.name)

    def ask_to_leave(self, left: Callable[[str], object]) -> None:
        """Leaves a round that is run alone, and calls `left` with its case. A running one asks."""
        solo, window = self.feed.seat.solo, self._desks.window()
        assert solo is not None

        async def leave() -> str | None:
            if (problem := await self._cases.leave()) is None:
                left(solo.card.id)
            return problem

        if self.feed.task.stage is RoundStage.RUNNING:
            note = "It will not be marked or kept. To be marked, choose End now instead."
            QuestionDialog(window, "Leave this round?", note, "Leave it", leave).open()
        else:
            start_task(window, leave(), partial(show_problem, window, "Leave"))

    def _bind(self, keys: str, act: Callable[[], object]) -> None:
        """Binds keys for the whole window, since a tender may come while the manual is open."""
        shortcut = QShortcut(QKeySequence(keys), self._desks.window(), partial(self._on_desk, act))
        shortcut.setAutoRepeat(False)
        self.feed.view.closed.connect(partial(shortcut.setEnabled, False))
        self.feed.view.closed.connect(shortcut.deleteLater)

    def _on_desk(self, act: Callable[[], object]) -> None:
        self.desk_wanted.emit(self.desk)
        act()
