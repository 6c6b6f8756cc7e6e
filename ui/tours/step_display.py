"""Makes one workspace's desks show a tour's step: its desk, instrument, highlight and tool."""

import asyncio
from collections.abc import Callable, Sequence
from typing import Protocol

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QWidget

from gateways.api.alerts import Alert
from gateways.api.errors import UserError
from gateways.api.tours import TourStep
from ui.kit.status_messages import status_messages
from ui.market_desk.desk import MarketDesk
from ui.operations.desk import OperationsDesk
from ui.tours.overlay import Overlay
from ui.tours.tools import tool_of
from ui.trader.desk import TraderDesk
from ui.training.pointer import ABOUT_AN_ALERT, Pointer

TOUR_DESKS = "trader", "operations", "market"
"""The desks that may be shown while a tour plays."""


class TourDesks(Protocol):
    trader: TraderDesk | None
    operations: OperationsDesk | None

    @property
    def ribbons(self) -> Sequence[QWidget]: ...

    @property
    def market(self) -> MarketDesk: ...


class StepDisplay(QObject):
    def __init__(self, desks: TourDesks, show_desk: Callable[[str], object]) -> None:
        assert isinstance(desks, QWidget)
        assert desks.trader is not None
        assert desks.operations is not None
        super().__init__(desks)
        self._desks: TourDesks = desks
        self._area: QWidget = desks
        self._show_desk = show_desk
        self._trader, self._operations = desks.trader, desks.operations
        self.pointer = Pointer(desks, desks.trader, desks.operations, desks.ribbons)
        self.overlay = Overlay(desks)
        self._step = TourStep()
        self._opening: asyncio.Task[None] | None = None
        self._trader.view.changed.connect(self._ring)
        self._trader.view.closed.connect(self._close_tool)

    def clear_notices(self) -> None:
        self._trader.view.flush()
        self._trader.notice_cards.clear()

    def show_step(self, step: TourStep) -> None:
        if step == self._step:
            return
        former, self._step = self._step, step
        for view in self._trader.view, self._operations.view:
            view.flush()
        self._trader.view.select_symbol(step.symbol)
        self._show_desk(step.desk)
        if step.desk == "market":
            market = self._desks.market
            market.overview.stage.set_following(step.point == "spotlight")
            self.pointer.targets |= {name: [part] for name, part in market.targets.items()}
        self.pointer.show_bands(step.point)
        alert = self.pointer.open_alert() if step.window in ABOUT_AN_ALERT else None
        self.pointer.reveal(step.point)
        if (step.window, step.why, step.symbol) != (former.window, former.why, former.symbol):
            self._close_tool()
            if step.window or step.why:
                self._opening = asyncio.ensure_future(self._open_tool(step, alert))
        self._ring()

    async def _open_tool(self, step: TourStep, alert: Alert | None) -> None:
        views = self._trader.view, self._operations.view
        try:
            if dialog := await tool_of(step, self._area, *views, alert):
                self.overlay.show_dialog(dialog)
        except UserError as error:
            status_messages.posted.emit(str(error), "down")

    def _close_tool(self) -> None:
        if self._opening:
            self._opening.cancel()
        self.overlay.clear()

    def _ring(self) -> None:
        self.pointer.ring("" if self.overlay.dialog else self._step.point)
