"""The menu that cancels many orders at once. Each choice says how many it would take."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QMenu, QWidget

from engine.book.cancels import covers
from engine.commands import MassCancel
from engine.reference.firms import Member
from engine.wording import count
from gateways.desk.protocol import Reply
from ui.kit.tasks import start
from ui.trader.view import TraderView


class MassCancelMenu(QMenu):
    def __init__(
        self, parent: QWidget, view: TraderView, member: Member, answered: Callable[[Reply], None]
    ) -> None:
        super().__init__(parent)
        self._view, self._member, self._answered = view, member, answered
        self.aboutToShow.connect(self._list)

    def _list(self) -> None:
        view, member = self._view, self._member
        everything, segment = (
            partial(MassCancel, owner=member.owner(), symbol=""),
            view.listing.instrument.segment,
        )
        choices = {
            f"in {view.symbol}": everything(symbol=view.symbol),
            f"in {segment}": everything(segment=segment),
            f"of trader {member.trader}": everything(trader=(member.group, member.trader)),
            f"of all {member.firm}": everything(),
        }
        own = [order for orders in view.open_orders.values() for order in orders.values()]
        self.clear()
        for scope, request in choices.items():
            found = sum(covers(request, order, view.listings[order.symbol]) for order in own)
            action = self.addAction(f"Cancel {count(found, 'order')} {scope}")
            action.setEnabled(found > 0)
            action.triggered.connect(lambda _=False, request=request: self._send(request))

    def _send(self, request: MassCancel) -> None:
        start(self, self._view.desk.send(request), self._answered)
