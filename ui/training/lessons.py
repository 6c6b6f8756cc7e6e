"""The panel that describes the selected lesson, starts it, and shows an attempt's debrief."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QTextBrowser

from engine.model.wording import count
from gateways.api.training import Attempt, LessonCard, LessonMode, LessonService
from ui.kit.dialogs import ask_where_to_save
from ui.kit.docks import Panel
from ui.kit.tasks import start_task, write_file
from ui.kit.theme import theme
from ui.kit.widgets import STRETCH, Button, Label, column, frame, named, row
from ui.training import debrief
from ui.training.timeline import Timeline


class LessonPanel(Panel):
    def __init__(self, lesson_service: LessonService) -> None:
        super().__init__()
        self._lesson_service = lesson_service
        self._card: LessonCard | None = None
        self.title = Label(role="huge", wrap=True).shrinkable()
        self.about = Label(role="caption")
        self.summary = Label(role="prose", wrap=True).shrinkable()
        self.warning = Label(role="note", wrap=True).shrinkable()
        self.begin = Button("Start the lesson", partial(self.start, LessonMode.ATTEMPT), "main")
        self.watch = Button("Watch the solution", partial(self.start, LessonMode.MODEL))
        self.note = Label(role="note", wrap=True).shrinkable()
        self.verdict = Label(role="strong")
        self.timeline = Timeline()
        self.when = Label(role="note")
        self.save = Button("Save as PDF…", self._ask_to_save, "quiet")
        self.text = named("The debrief", QTextBrowser(openLinks=False))
        self.text.document().setDocumentMargin(0)
        heading = row(Label("DEBRIEF", "caption"), self.verdict, self.when, STRETCH, self.save)
        self._debrief = frame("panel", column(heading, self.timeline, self.text))
        self._empty = Label("Finish this lesson, and its debrief will appear here.", "muted")
        self._empty.setAlignment(Qt.AlignmentFlag.AlignCenter)
        buttons = row(self.begin, self.watch, STRETCH)
        card = self.about, self.title, self.summary, self.warning, buttons, self.note
        body = column(*card, self._debrief, self._empty, margins=(16, 12, 16, 8))
        for widget in self._debrief, self._empty:
            body.setStretchFactor(widget, 1)
        self.setLayout(body)
        theme.changed.connect(self._show_debrief)

    def show_lesson(self, card: LessonCard, attempt: Attempt | None) -> None:
        if self._card and card.id != self._card.id:
            self.show_problem(None)
        self._card, self.timeline.attempt = card, attempt
        self.warning.show_text(card.warning, "warning")
        self.warning.setVisible(bool(card.warning))
        self.title.setText(card.title)
        length = f" · about {count(card.minutes, 'minute')}" if card.minutes else ""
        self.about.setText(f"{card.course}{length}".upper())
        self.summary.show_text(card.problem or card.summary, "down" if card.problem else "")
        for button in self.begin, self.watch:
            button.setEnabled(not card.problem)
        self._debrief.setVisible(attempt is not None)
        self._empty.setVisible(attempt is None)
        self._show_debrief()

    def start(self, mode: LessonMode) -> None:
        if self._card and not self._card.problem:
            start_task(self, self._lesson_service.begin(self._card.id, mode), self.show_problem)

    def show_problem(self, problem: str | None) -> None:
        self.note.show_text(problem or "", "down")

    def _show_debrief(self) -> None:
        if attempt := self.timeline.attempt:
            self.verdict.show_text(debrief.verdict(attempt), "up" if attempt.passed else "warning")
            self.when.setText(debrief.when(attempt))
            self.text.setHtml(debrief.html_of(attempt))
            self.timeline.update()

    def _ask_to_save(self) -> None:
        if attempt := self.timeline.attempt:
            ask_where_to_save(
                self,
                f"{attempt.lesson}.pdf",
                lambda path: self.save_file(
                    path, partial(path.write_bytes, debrief.pdf_of(attempt))
                ),
            )

    def save_file(self, path: Path, write: Callable[[], object]) -> None:
        start_task(self, write_file(path, write), lambda outcome: self.note.show_text(*outcome))
