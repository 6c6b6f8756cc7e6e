"""The menu that cancels many orders at once. Each choice says how many orders it would cancel."""

from functools import partial

from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QFormLayout, QMenu, QWidget

from engine.model.requests import MassCancel
from ui.kit.confirmation import FormPreview, PendingReply, PreviewDialog
from ui.kit.widgets import set_tone
from ui.market.trader_view import TraderView
from ui.orders.actions import OrderActions
from ui.orders.cancel_all import Covered, pause_and_cancel


class MassCancelMenu(QMenu):
    def __init__(self, parent: QWidget, view: TraderView, actions: OrderActions) -> None:
        super().__init__(parent)
        self._view = view
        self._actions = actions
        self._parent = parent

    def offer(self, at: QPoint) -> None:
        view = self._view
        member = view.member
        everything = partial(MassCancel, owner=member.owner(), symbol="")
        segment = view.listing.instrument.segment
        choices = {
            f"in {view.symbol}": everything(symbol=view.symbol),
            f"in {segment}": everything(segment=segment),
            f"of trader {member.trader}": everything(trader=(member.group, member.trader)),
            f"of all {member.firm}": everything(),
        }
        self.clear()
        for scope, request in choices.items():
            shown = Covered.by(request, view)
            action = self.addAction(shown.in_words("Cancel", scope, "hold"))
            action.setEnabled(not shown.empty)
            action.triggered.connect(partial(self._choose, scope, request, shown.ids))
        self.popup(at)

    def _choose(self, scope: str, request: MassCancel, shown: frozenset[int]) -> None:
        if Covered.by(request, self._view).ids <= shown:
            self._actions.mass_cancel(request, scope)
        else:
            MassCancelDialog(self._parent, self._view, scope, request).open()


class MassCancelDialog(PreviewDialog[MassCancel]):
    """Asks before a mass cancel, when orders have arrived since the menu counted them."""

    def __init__(self, parent: QWidget, view: TraderView, scope: str, request: MassCancel) -> None:
        super().__init__(
            parent, "More orders have arrived. Cancel them too?", QFormLayout(), "Cancel orders"
        )
        self._view = view
        self._scope = scope
        self._request = request
        set_tone(self.ok, "halt")
        view.changed.connect(self.refresh)

    def request(self) -> MassCancel:
        return self._request

    def make_preview(self, request: MassCancel) -> FormPreview:
        covered = Covered.by(request, self._view)
        text = f"{covered.in_words('It cancels', self._scope, 'holds')}."
        return FormPreview(text, allowed=not covered.empty, orders=covered.ids)

    def send_request(self, request: MassCancel, shown: FormPreview) -> PendingReply:
        return pause_and_cancel(self._view, request)
