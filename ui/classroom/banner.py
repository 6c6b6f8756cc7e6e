"""The banner that tells a trainee of a lost connection, a frozen seat or an unfinished lesson."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFrame

from gateways.api.classroom import FROZEN
from ui.classroom.manager import ClassManager
from ui.kit.tasks import start_task
from ui.kit.widgets import Button, Label, row, set_tone, show_problem


class SeatBanner(QFrame):
    left = Signal()

    def __init__(self, classes: ClassManager) -> None:
        super().__init__()
        self._classes = classes
        self.badge = Label(role="caption")
        self.text = Label(role="strong").shrinkable()
        self.text.setProperty("user_text", True)
        self.begin = Button("Start it again", self._begin, "main")
        self.leave = Button("Leave the class", self.left.emit, "quiet")
        parts = self.badge, self.text, self.begin, self.leave
        layout = row(*parts, spacing=12, margins=(12, 2, 6, 2))
        layout.setStretchFactor(self.text, 1)
        self.setLayout(layout)
        self.setObjectName("banner")
        self.setMinimumHeight(self.leave.sizeHint().height() + 4)

    def refresh(self) -> None:
        seat = self._classes.seat
        problem = seat.problem if seat else None
        lesson = seat.unfinished_lesson if seat else None
        is_frozen = bool(seat and seat.notice.frozen)
        if problem:
            self.badge.show_text("NOT CONNECTED", "down")
            self.text.setText(problem)
        elif is_frozen:
            self.badge.show_text("FROZEN", "warning")
            self.text.setText(f"{FROZEN} Nothing can be sent or answered for now.")
        elif lesson:
            self.badge.show_text("CLASS LESSON", "accent")
            self.text.setText(f"You have not finished “{lesson.title}”.")
        set_tone(self, "down" if problem else "warning" if is_frozen else "")
        self.begin.setHidden(bool(problem or is_frozen))
        self.leave.setVisible(bool(problem))
        self.setVisible(bool(problem or is_frozen or lesson))

    def _begin(self) -> None:
        if seat := self._classes.seat:
            start_task(self, seat.start_lesson(), partial(show_problem, self, "Lesson"))
