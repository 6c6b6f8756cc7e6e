"""The ladder's two switches: the one that arms it, and the one that reveals depth."""

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication
from shiboken6 import isValid

from engine.model.actions import SetInstructorSettings
from gateways.api.classroom import InstructorService
from gateways.api.desk import INSTRUCTOR, ControlDesk
from ui.kit.status_messages import status_messages
from ui.kit.tasks import start_task
from ui.kit.theme import set_scaled_size
from ui.kit.widgets import Button, plain_tooltip
from ui.market.view import MarketView


class ArmSwitch(Button):
    """While it is on, Esc turns it off wherever the focus is, and still does its usual work."""

    def __init__(self) -> None:
        tip = (
            "Once armed, a click under Bid buys and under Offer sells (with Shift, on a stop). "
            "A drag moves an order, and a right click pulls it. Esc disarms."
        )
        super().__init__("Arm", role="arm", tip=tip)
        self.setCheckable(True)
        set_scaled_size(self, width=62)
        self._watched: list[QObject] = []
        self.toggled.connect(self._on_toggled)
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        application.focusChanged.connect(self._watch_keys)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        pressed = event.type() in (QEvent.Type.ShortcutOverride, QEvent.Type.KeyPress)
        if pressed and isinstance(event, QKeyEvent) and event.key() == Qt.Key.Key_Escape:
            self.setChecked(False)
        return False

    def _on_toggled(self, armed: bool) -> None:
        self.setText("ARMED" if armed else "Arm")
        self._watch_keys()

    def _watch_keys(self) -> None:
        """Watches only the widgets that get keys. A filter on the application would slow it."""
        for widget in filter(isValid, self._watched):
            widget.removeEventFilter(self)
        receivers = QApplication.focusWidget(), QApplication.activeWindow(), self.window()
        self._watched = [widget for widget in receivers if widget and self.isChecked()]
        for widget in self._watched:
            widget.installEventFilter(self)


class DepthSwitch(Button):
    """Shows the instructor's `revealed` setting, and changes it for a user who may."""

    def __init__(self, view: MarketView) -> None:
        super().__init__("Depth", self._toggle, "quiet")
        self._view = view
        self._desk: ControlDesk | None = None
        self._classroom: InstructorService | None = None
        self.setCheckable(True)
        self.setToolTip(plain_tooltip(self._not_yours))

    def operate_through(
        self, desk: ControlDesk, classroom: InstructorService | None = None
    ) -> None:
        """Lets the user change the setting. `classroom` has any class that they may host."""
        self._desk, self._classroom = desk, classroom
        tip = (
            "Show the size at every price, and each own order's place in the queue (D). "
            "While you host a class, every seat sees depth too."
        )
        self.setToolTip(plain_tooltip(tip))

    def nextCheckState(self) -> None:
        """Leaves the switch as it is at a click, because only the venue's setting moves it."""

    def refresh(self) -> None:
        self.setChecked(self._view.instructor_settings.revealed)

    @property
    def _not_yours(self) -> str:
        return f"{self._view.clock_owner or INSTRUCTOR} decides whether depth is shown."

    def _toggle(self) -> None:
        if self._desk is None:
            status_messages.posted.emit(self._not_yours, "warning")
        else:
            start_task(self, self._set(self._desk, not self._view.instructor_settings.revealed))

    async def _set(self, desk: ControlDesk, revealed: bool) -> None:
        reply = await desk.act(SetInstructorSettings(revealed=revealed, author="Instructor"))
        if reply.problem:
            status_messages.posted.emit(reply.problem, "down")
        elif self._classroom and (await self._classroom.roll()).address:
            state = "revealed to" if revealed else "hidden from"
            status_messages.posted.emit(f"Depth is {state} the whole class.", "warning")
