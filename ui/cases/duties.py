"""The Task panel's list of duties, whose client orders lead to the desk's client-order tools."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Signal

from gateways.api.cases import Duty, SeatTask
from ui.cases import task_words
from ui.cases.sections import ItemRow, Section
from ui.kit.widgets import STRETCH, Button, row
from ui.market.trader_view import TraderView
from ui.market.view import MarketView


class DutySection(Section):
    client_order_wanted = Signal(int)

    def __init__(self, view: MarketView) -> None:
        super().__init__("YOUR DUTIES")
        self._view = view
        self._duties: Sequence[Duty] = ()
        self.buttons: list[tuple[Button, Button]] = []
        """Each row's buttons: the one that works its client order, and the one that shows it."""
        if isinstance(view, TraderView):
            view.parents_changed.connect(self._show_buttons)

    def show_duties(self, task: SeatTask) -> None:
        self._duties = task.duties
        self.show_items(task_words.duties(task))
        self._show_buttons()

    def make_row(self, index: int) -> ItemRow:
        work_tip = "Send the ticket's and the ladder's orders for this client"
        show_tip = "Show it among the client orders, to start an algorithm or to review it"
        work = Button("Work it by hand", partial(self._work, index), "offer", work_tip)
        show = Button("Client orders", partial(self._show, index), "quiet", show_tip)
        self.buttons.append((work, show))
        item_row = ItemRow()
        item_row.body.addLayout(row(work, show, STRETCH, spacing=4))
        return item_row

    def _show_buttons(self) -> None:
        view = self._view if isinstance(self._view, TraderView) else None
        for duty, (work, show) in zip(self._duties, self.buttons, strict=False):
            parent = view.parents.get(duty.parent_id or 0) if view else None
            is_worked = view is not None and parent is view.worked_parent
            work.setVisible(
                bool(parent and parent.live and not parent.is_running and not is_worked)
            )
            show.setVisible(parent is not None)

    def _work(self, index: int) -> None:
        if isinstance(self._view, TraderView):
            self._view.work(self._duties[index].parent_id)

    def _show(self, index: int) -> None:
        self.client_order_wanted.emit(self._duties[index].parent_id)
