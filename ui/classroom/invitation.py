"""The class's address and join code, shown large enough to read from the back of the room."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QStackedWidget

from gateways.api.classroom import Change, ClassView, EndClass, InstructorService, NewCode
from ui.classroom.dialogs import HostDialog, JoinDialog
from ui.classroom.manager import ClassManager
from ui.kit.dialogs import QuestionDialog
from ui.kit.widgets import STRETCH, Button, Label, column, frame, row

_ABOUT = "Host this market, and each trainee trades in it from a computer of their own."
_ENDING = (
    "Every seat is disconnected, and its orders stay in the market. "
    "Host again to carry on with the same seats."
)


class Invitation(QStackedWidget):
    """Shows the address and code during a class, and buttons to host or join one otherwise."""

    def __init__(
        self,
        instructor_service: InstructorService,
        classes: ClassManager,
        apply_change: Callable[[Change], None],
    ) -> None:
        super().__init__()
        self.host = Button(
            "Host a class…", lambda: HostDialog(self.window(), classes).open(), "main"
        )
        self.join = Button("Join a class…", lambda: JoinDialog(self.window(), classes).open())
        self.address, self.code = Label(role="giant"), Label(role="giant")
        self.command = Label(role="note", wrap=True).shrinkable()
        for label in self.address, self.code, self.command:
            label.setProperty("user_text", True)
            label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        tip = "The old code stops working. Those who have joined stay."
        self.renew = Button("New code", lambda: apply_change(NewCode()), "quiet", tip)
        end = partial(instructor_service.change, EndClass())
        self.end = Button(
            "End class…",
            lambda: QuestionDialog(self, "End the class?", _ENDING, "End", end).open(),
            "quiet",
        )
        about = column(
            STRETCH,
            Label("No class is being hosted", "strong"),
            Label(_ABOUT, "note", wrap=True),
            STRETCH,
            spacing=2,
        )
        idle = row(about, self.join, self.host, margins=(12, 6, 12, 6))
        idle.setStretch(0, 1)
        shown = (
            column(Label(title, "caption"), label, spacing=0)
            for title, label in (("ADDRESS", self.address), ("JOIN CODE", self.code))
        )
        top = row(*shown, STRETCH, column(self.renew, self.end, spacing=0), spacing=16)
        self.addWidget(frame("panel", idle))
        self.addWidget(frame("panel", column(top, self.command, spacing=0, margins=(12, 6, 4, 6))))

    def show_class(self, class_view: ClassView) -> None:
        self.setCurrentIndex(bool(class_view.address))
        self.address.setText(class_view.address)
        self.code.show_text(class_view.code, "accent")
        self.command.setText(
            "Choose File ▸ Join a class, or run:  "
            f"sandown join {class_view.address} --code {class_view.code} --seat NAME"
        )
