"""The Connections desk, which shows the messages of the selected login or endpoint."""

import asyncio
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent

from engine.model.wording import listed
from gateways.api.desk import Endpoint
from gateways.api.logins import GATEWAY_TITLES, Gateway, LoginView
from gateways.api.saving import save_files
from ui.connections.endpoints import EndpointsPanel
from ui.connections.wire import MessagePanel, WirePanel
from ui.kit.dialogs import ask_for_folder
from ui.kit.docks import Area, Page
from ui.kit.remembered import Remembered, remembered
from ui.kit.tabs import Tabs
from ui.kit.tasks import start_task
from ui.kit.theme import theme
from ui.kit.widgets import Button, Label, column, frame, row
from ui.operations.logins import LoginsPanel
from ui.operations.view import OperationsView

_HINT = "Pick a login or an endpoint to see its messages alone, or to put a fault in its way."


class ConnectionsDesk(Page):
    def __init__(self, view: OperationsView) -> None:
        super().__init__()
        self.view = view
        self.endpoints, self.logins = EndpointsPanel(view), LoginsPanel(view)
        self.wire, self.message = WirePanel(view), MessagePanel()
        tip = "Save the dictionaries, the FAST templates and this login's QuickFIX settings"
        self.kit = Button("Client kit…", self._ask_for_folder, "quiet", tip)
        self.kit.setEnabled(False)
        self._guide_login: LoginView | None = None
        """The login that the guide describes: the last one picked, or else the first to trade."""
        self.result = Label(_HINT, "note", wrap=True).shrinkable()
        self.result.setContentsMargins(10, 3, 10, 4)
        self.logins.tools.append(self.kit)
        self.tabs = Tabs({"Logins": self.logins, "Endpoints": self.endpoints})
        bar = frame("dockTitle", row(*self.tabs.tools, spacing=2, margins=(6, 3, 6, 3)))
        body = column(bar, self.tabs, self.result, spacing=0)
        body.setStretch(1, 1)
        self.setCentralWidget(frame("panel", body))
        self.dock("Wire", self.wire, Area.BottomDockWidgetArea)
        self.dock("Message", self.message, Area.RightDockWidgetArea)
        self.logins.table.selection_changed.connect(self._login_picked)
        self.endpoints.table.selection_changed.connect(self._endpoint_picked)
        self.wire.everyone.clicked.connect(self._show_everyone)
        self.wire.table.selection_changed.connect(
            lambda: self.message.show_message(self.wire.table.selected())
        )
        self.message.guide.kit.clicked.connect(self._ask_for_folder)
        self.wire.first_messages.feed.clicked.connect(self._watch_feed)
        view.acted.connect(self.result.show_text)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        start_task(self, self._fill_guide())

    def apply_default_sizes(self, width: int, height: int) -> None:
        wire, message = self.docks
        self.resizeDocks([message], [width * 32 // 100], Qt.Orientation.Horizontal)
        above = min(height * 55 // 100, theme.scaled(430))
        self.resizeDocks([wire], [height - above], Qt.Orientation.Vertical)

    def remembered(self) -> dict[str, Remembered]:
        tab = remembered(self.tabs.choice, personal=True)
        return {"connections/tab": tab} | self.wire.table.remembered("wire")

    def _login_picked(self) -> None:
        login = self.logins.chosen()
        self.kit.setEnabled(login is not None)
        if login:
            self.endpoints.table.clearSelection()
            is_trading = login.gateway is Gateway.FIX
            self.wire.watch(login.comp_id, (login.comp_id,), is_trading=is_trading)
            self._guide_login = login
            start_task(self, self._fill_guide())

    async def _fill_guide(self) -> None:
        desk = self.view.desk
        endpoints, logins = await desk.connections.endpoints(), await desk.logins()
        trading = (login for login in logins if login.gateway is Gateway.FIX)
        self._guide_login = self._guide_login or next(trading, None)
        self.message.guide.kit.setEnabled(self._guide_login is not None)
        self.wire.first_messages.feed.setEnabled(any(x.feed for x in endpoints))
        if self._guide_login:
            self.message.guide.show_login(self._guide_login, endpoints)

    def _watch_feed(self) -> None:
        def select(endpoints: list[Endpoint]) -> None:
            self.endpoints.table.rows.replace(endpoints)
            self.endpoints.table.select(next(x.name for x in endpoints if x.feed))
            self.wire.table.setFocus()

        self.tabs.select_panel(self.endpoints)
        start_task(self, self.view.desk.connections.endpoints(), select)

    def _endpoint_picked(self) -> None:
        for endpoint in self.endpoints.table.selected()[:1]:
            self.logins.table.clearSelection()
            feed = endpoint.feed and f"{endpoint.feed[0]} feed, as on A before any fault"
            is_trading = endpoint.name == GATEWAY_TITLES[Gateway.FIX]
            self.wire.watch(feed or endpoint.name, endpoint.taps, is_trading=is_trading)

    def _show_everyone(self) -> None:
        for table in self.logins.table, self.endpoints.table:
            table.clearSelection()
        self.wire.watch("", ())

    def _ask_for_folder(self) -> None:
        if login := self._guide_login:
            ask_for_folder(
                self,
                f"Save {login.comp_id}'s client kit in",
                lambda folder: start_task(self, self._save(login.comp_id, str(folder))),
            )

    async def _save(self, comp_id: str, folder: str) -> None:
        files = await self.view.desk.connections.kit(comp_id, folder)
        try:
            await asyncio.to_thread(save_files, Path(folder), files)
        except OSError as error:
            self.result.show_text(f"Cannot write to {folder}: {error.strerror}.", "down")
        else:
            self.result.show_text(f"Saved {listed(list(files))} in {folder}.", "text")
