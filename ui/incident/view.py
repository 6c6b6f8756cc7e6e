"""What this package needs of the Operations desk's view, whose package imports this one."""

from typing import Protocol

from PySide6.QtCore import SignalInstance

from engine.model.listing import Listing
from engine.model.reference.profile import Profile
from gateways.api.alerts import Alert
from gateways.api.clock import ClockState
from gateways.api.desk import ControlDesk, Reply
from gateways.api.logins import Operation


class ControllerView(Protocol):
    desk: ControlDesk
    alerts: dict[int, Alert]
    author: str
    clock: ClockState
    profile: Profile
    listings: dict[str, Listing]

    @property
    def symbol(self) -> str: ...

    @property
    def acted(self) -> SignalInstance: ...

    @property
    def changed(self) -> SignalInstance: ...

    @property
    def followed(self) -> SignalInstance: ...

    @property
    def halt_pressed(self) -> SignalInstance: ...

    def select_symbol(self, symbol: str) -> None: ...

    async def send(self, operation: Operation, note: str = "") -> Reply: ...
