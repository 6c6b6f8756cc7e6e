"""The debrief of one of the learner's grades, as the Training desk shows it."""

from functools import partial
from pathlib import Path

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QTextBrowser, QWidget

from gateways.api.errors import UserError
from gateways.api.gradebook import Grade, GradebookService, SeatRound
from gateways.api.training import Attempt
from ui.debrief.scorecard import Scorecard
from ui.debrief.window import open_debrief
from ui.kit.dialogs import ask_where_to_save
from ui.kit.status_messages import status_messages
from ui.kit.tasks import start_task, write_file
from ui.kit.theme import theme
from ui.kit.widgets import STRETCH, Button, Label, column, named, row
from ui.training import debrief
from ui.training.course import score_text
from ui.training.timeline import Timeline


class DebriefView(QWidget):
    def __init__(self, gradebook: GradebookService) -> None:
        super().__init__()
        self._gradebook = gradebook
        self._grade: Grade | None = None
        self.verdict, self.when = Label(role="strong"), Label(role="note")
        self.save = Button("Save as PDF…", self._ask_to_save, "quiet")
        self.replay = Button("Chart and replay…", self._open_round, "quiet")
        self._round: SeatRound | None = None
        self.timeline, self.scorecard = Timeline(), Scorecard(None)
        self.text = named("The debrief", QTextBrowser(openLinks=False))
        self.text.document().setDocumentMargin(0)
        self.text.document().setDefaultStyleSheet(debrief.STYLE_SHEET)
        heading = row(self.verdict, self.when, STRETCH, self.save, self.replay)
        self.setLayout(column(heading, self.timeline, self.text, self.scorecard))
        theme.changed.connect(self._refresh)

    def show_grade(self, grade: Grade | None) -> None:
        self._grade = grade
        self._refresh()

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def _refresh(self) -> None:
        if (grade := self._grade) is None or not self.isVisible():
            return
        verdict = f"{'Passed' if grade.passed else 'Not passed'}, {score_text(grade)}"
        self.verdict.show_text(verdict, "up" if grade.passed else "warning")
        self.when.setText(debrief.when(grade))
        try:
            found = self._gradebook.debrief(grade.id)
            self.text.setPlainText("Only the score was kept.")
        except UserError as error:
            found = None
            self.text.setPlainText(str(error))
        self.timeline.attempt = found if isinstance(found, Attempt) else None
        self._round = None if isinstance(found, Attempt) else found
        if isinstance(found, Attempt):
            self.text.setHtml(debrief.html_of(found))
        elif found:
            self.scorecard.show_seat(found.seat)
        for part in self.timeline, self.save:
            part.setVisible(self.timeline.attempt is not None)
        for widget in self.scorecard, self.replay:
            widget.setVisible(self._round is not None)
        self.text.setVisible(self._round is None)
        self.timeline.update()

    def _open_round(self) -> None:
        if self._round:
            open_debrief(self, self._round.result, self._round.seat.seat)

    def _ask_to_save(self) -> None:
        if self._grade and (attempt := self.timeline.attempt):
            save = partial(self._save, attempt, self._grade.self_reported)
            ask_where_to_save(self, f"{attempt.lesson}.pdf", save)

    def _save(self, attempt: Attempt, self_reported: bool, path: Path) -> None:
        write = partial(path.write_bytes, debrief.pdf_of(attempt, self_reported=self_reported))
        start_task(self, write_file(path, write), lambda said: status_messages.posted.emit(*said))
