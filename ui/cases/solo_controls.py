"""The buttons with which a learner who runs a case alone starts, stops, ends and repeats it."""

from functools import partial

from PySide6.QtWidgets import QWidget

from gateways.api.case_service import SoloRound
from gateways.api.cases import RoundStage
from ui.cases.feed import TaskFeed
from ui.kit.dialogs import QuestionDialog
from ui.kit.tasks import start_task
from ui.kit.widgets import STRETCH, Button, row, show_problem


class SoloControls(QWidget):
    def __init__(self, solo: SoloRound, feed: TaskFeed) -> None:
        super().__init__()
        self._solo, self._feed = solo, feed
        self.start = Button("Start", self._start, "main", "Start the clock")
        self.start.setAutoDefault(True)
        self.stop = Button("", solo.stop_or_run, "quiet", "Stop or run the clock (Ctrl+P)")
        self.end = Button("End now…", self._ask_to_end, "quiet", "End the round, and be marked")
        same_tip = f"Run it again with the same task and news, on seed {solo.seed}"
        self.same_seed = Button("Same seed again", partial(self._again, True), "quiet", same_tip)
        self.new_seed = Button(
            "New seed", partial(self._again, False), "quiet", "Run it again with another task"
        )
        self._stages = {
            self.start: RoundStage.BRIEFING,
            self.stop: RoundStage.RUNNING,
            self.end: RoundStage.RUNNING,
            self.same_seed: RoundStage.FINISHED,
            self.new_seed: RoundStage.FINISHED,
        }
        self.setLayout(row(STRETCH, *self._stages, spacing=4))
        feed.changed.connect(self._refresh)
        feed.view.changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        self.stop.setText("Stop the clock" if self._feed.view.clock.speed else "Run the clock")
        for button, stage in self._stages.items():
            is_shown = stage is self._feed.task.stage
            # Qt would pass the focus to the next button, which a second Enter would then press.
            if not is_shown and self.window().focusWidget() is button:
                self.window().setFocus()
            button.setVisible(is_shown)

    def _start(self) -> None:
        self._solo.start()
        self._feed.refresh()

    def _ask_to_end(self) -> None:
        async def end() -> None:
            self._solo.end()
            self._feed.refresh()

        note = "You will see your marks so far. Only a round that runs to its end is kept."
        QuestionDialog(self, "End the round now?", note, "End it", end).open()

    def _again(self, same_seed: bool) -> None:
        start_task(self, self._solo.again(same_seed=same_seed), partial(show_problem, self, "Case"))
