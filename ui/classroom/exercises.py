"""The tabs from which the instructor runs a lesson or a case, and returns to a kept round."""

from collections.abc import Callable
from functools import partial

from PySide6.QtGui import QShowEvent
from shiboken6 import isValid

from engine.model.times import Instant
from gateways.api.cases import RoundStage
from gateways.api.classroom import Change, ClassView, InstructorService
from gateways.api.scores import Penalty, RoundResult
from ui.classroom.case import CasePicker
from ui.classroom.kept_rounds import KeptRoundsPanel
from ui.classroom.lesson import ClassLessonPanel
from ui.classroom.round import RoundPanel
from ui.classroom.seat_dialogs import WaiveDialog
from ui.debrief.window import open_debrief
from ui.kit.tabs import Tabs
from ui.kit.tasks import start_task
from ui.kit.widgets import Button, show_problem


class ExercisesPanel(Tabs[str]):
    """The Round tab is offered while the class is in a round, and is then brought to the front."""

    def __init__(self, service: InstructorService, apply_change: Callable[[Change], None]) -> None:
        lesson, case = ClassLessonPanel(apply_change), CasePicker(service, apply_change)
        live, kept = RoundPanel(service, apply_change), KeptRoundsPanel(service, apply_change)
        super().__init__({"Lesson": lesson, "Case": case, "Round": live, "Past rounds": kept})
        self.lesson, self.case, self.round, self.kept = lesson, case, live, kept
        self._service = service
        self._stage: tuple[int, RoundStage] | None = None
        self.gradebook = Button("Gradebook…", role="quiet")
        self.tools.append(self.gradebook)
        self.buttons["Round"].hide()
        for panel in live, kept:
            panel.debrief_wanted.connect(self._read_result)

    def showEvent(self, event: QShowEvent) -> None:
        start_task(self, self._service.lessons(), self.lesson.set_lessons)

    def show_class(self, class_view: ClassView, now: Instant) -> None:
        live = class_view.round
        busy = live is not None and live.stage is not RoundStage.FINISHED
        self.lesson.show_class(class_view)
        self.case.show_class(class_view)
        self.kept.set_can_run(bool(class_view.address) and not (busy or class_view.in_lesson))
        if live:
            self.round.show_round(live, now)
        stage = (live.number, live.stage) if live else None
        if stage != self._stage:
            self._stage = stage
            self.buttons["Round"].setVisible(live is not None)
            for name in "Lesson", "Case":
                self.buttons[name].setVisible(not busy)
            self.select_panel(self.round if live else self.case)

    def _read_result(self, number: int) -> None:
        start_task(self, self._service.round_result(number), partial(self._open_debrief, number))

    def _open_debrief(self, number: int, result: RoundResult | None) -> None:
        """Opens a debrief that can waive penalties. Nothing of it refers back to this panel."""
        service = self._service
        if result is None:
            show_problem(self, "Debrief", f"Round {number} is not among the kept rounds.")
            return

        def show_again(newer: RoundResult | None) -> None:
            if newer and isValid(window):
                window.debrief.show_result(newer)

        def ask_to_waive(seat: str, penalty: Penalty) -> None:
            dialog = WaiveDialog(window, service, number, seat, penalty)
            dialog.accepted.connect(
                lambda: start_task(window, service.round_result(number), show_again)
            )
            dialog.open()

        window = open_debrief(self, result, ask_to_waive=ask_to_waive)
