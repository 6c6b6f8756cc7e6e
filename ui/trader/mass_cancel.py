"""The menu that cancels many orders at once. Each choice says how many orders it would cancel."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QFormLayout, QMenu, QWidget

from engine.model.firms import Member
from engine.model.requests import MassCancel
from engine.model.scopes import covers_order
from engine.model.wording import count
from gateways.api.desk import Reply
from ui.kit.confirmation import FormPreview, PendingReply, PreviewDialog
from ui.kit.tasks import start_task
from ui.kit.widgets import set_tone
from ui.market.trader_view import TraderView


def _covered(view: TraderView, request: MassCancel) -> frozenset[int]:
    """Return the IDs of the firm's open orders that a mass cancel would cancel."""
    own = (order for orders in view.open_orders.values() for order in orders.values())
    return frozenset(x.id for x in own if covers_order(request, x, view.listings[x.symbol]))


class MassCancelMenu(QMenu):
    def __init__(
        self, parent: QWidget, view: TraderView, member: Member, show_reply: Callable[[Reply], None]
    ) -> None:
        super().__init__(parent)
        self._view = view
        self._member = member
        self._show_reply = show_reply
        self._parent = parent

    def offer(self, at: QPoint) -> None:
        view = self._view
        member = self._member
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
            shown = _covered(view, request)
            action = self.addAction(f"Cancel {count(len(shown), 'order')} {scope}")
            action.setEnabled(bool(shown))
            action.triggered.connect(partial(self._choose, scope, request, shown))
        self.popup(at)

    def _choose(self, scope: str, request: MassCancel, shown: frozenset[int]) -> None:
        if _covered(self._view, request) <= shown:
            start_task(self, self._view.desk.send(request), self._show_reply)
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
        orders = _covered(self._view, request)
        text = f"It cancels {count(len(orders), 'order')} {self._scope}."
        return FormPreview(text, allowed=bool(orders), orders=orders)

    def send_request(self, request: MassCancel, shown: FormPreview) -> PendingReply:
        return self._view.desk.send(request)
