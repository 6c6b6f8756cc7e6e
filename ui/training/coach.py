"""The coach panel: a lesson's current step, its hint or question, and at the end the score."""

from collections.abc import Sequence

from msgspec.structs import replace
from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtWidgets import QLineEdit, QProgressBar, QPushButton, QSizePolicy

from engine.model.times import SECOND
from gateways.api.training import Awaiting, Coach, LessonMode, LessonProgress
from ui.kit.docks import Panel, scrolling
from ui.kit.widgets import STRETCH, Button, Label, column, frame, named, row
from ui.market import words

_BUTTONS = {
    Awaiting.READING: "Next",
    Awaiting.ANSWER: "Answer",
    Awaiting.REVIEW: "Next",
    Awaiting.NOTHING: "See the debrief",
}


class AnswerButton(QPushButton):
    """A button for one answer to a multiple-choice question. Its text can wrap."""

    def __init__(self, text: str) -> None:
        super().__init__()
        self.setObjectName("option")
        self.setAccessibleName(text)
        self._box = column(Label(text, wrap=True), margins=(10, 7, 10, 7))
        self.setLayout(self._box)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)

    def sizeHint(self) -> QSize:
        return self._box.totalSizeHint()


class CoachPanel(Panel):
    debrief_wanted = Signal()
    again_wanted = Signal()

    def __init__(self, coach: Coach) -> None:
        super().__init__()
        self.coach = coach
        self._shown = replace(coach.progress(), step=-1)
        """The progress on screen. No step has the number -1, so the first update shows its step."""
        self.step_label, self.countdown = Label(role="note"), Label(role="strong")
        self.feedback, self.text = Label(wrap=True), Label(role="prose", wrap=True)
        self.goals, self.hint = Label(role="muted", wrap=True), Label(role="muted", wrap=True)
        self.options: list[AnswerButton] = []
        self.entry = named("Your answer", QLineEdit(placeholderText="Your answer", maxLength=60))
        self.main = Button("", self._on_main_button, "main")
        self.ask_hint = Button("Hint", self._show_hint)
        self.skip = Button("Skip", self._advance, "quiet", "Leave this step undone")
        self.finish = Button("Finish now", coach.finish, "quiet", "End the lesson, and be scored")
        self.again = Button(
            "Try it" if coach.mode is LessonMode.MODEL else "Try again", self.again_wanted.emit
        )
        self.bar = QProgressBar(textVisible=False, maximum=self._shown.steps)
        self.tools = [self.step_label, STRETCH, self.countdown]
        self._choices = column(spacing=4)
        body = column(
            self.feedback,
            self.text,
            self._choices,
            self.goals,
            row(self.entry, self.main, self.again, self.ask_hint, STRETCH),
            self.hint,
            STRETCH,
            spacing=8,
            margins=(12, 8, 12, 4),
        )
        self._scroll = scrolling(frame("panel", body))
        self._scroll.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        buttons = row(STRETCH, self.skip, self.finish, spacing=4)
        self.setLayout(column(self._scroll, column(buttons, self.bar, margins=(12, 0, 12, 8))))
        self.entry.returnPressed.connect(self._on_main_button)

    def show_progress(self, progress: LessonProgress) -> None:
        old = self._shown
        self._shown = progress
        left = progress.seconds_left
        self.countdown.show_text("" if left is None else words.duration(left * SECOND), "warning")
        if (progress.feedback, progress.tone, progress.step) != (old.feedback, old.tone, old.step):
            self.feedback.show_text(progress.feedback, progress.tone)
            self.feedback.setVisible(bool(progress.feedback))
        if (progress.step, progress.awaiting, progress.attempt) != (
            old.step,
            old.awaiting,
            old.attempt,
        ):
            self._show_step(progress)

    def _show_step(self, progress: LessonProgress) -> None:
        over = progress.awaiting is Awaiting.NOTHING
        interactive = self.coach.mode is LessonMode.ATTEMPT
        asks = progress.awaiting is Awaiting.ANSWER
        step_text = f"Step {progress.step} of {progress.steps}" if progress.step else "Briefing"
        self.step_label.setText("" if over else step_text)
        self.bar.setValue(progress.steps if over and progress.step else max(progress.step - 1, 0))
        # Take the focus first. Hiding a focused field would pass the focus to the next button,
        # which ends the lesson.
        if self.isAncestorOf(self.window().focusWidget() or self):
            self.setFocus()
        self._show_texts(progress)
        self._show_choices(progress.choices if asks else (), interactive)
        self.main.setText(_BUTTONS.get(progress.awaiting, "") if progress.step else "Start")
        if over:
            self.main.setText(
                _BUTTONS[progress.awaiting] if interactive and progress.attempt else "Leave"
            )
        self.entry.clear()
        shown = {
            self.hint: not interactive and bool(progress.hint),
            self.ask_hint: interactive and bool(progress.hint),
            self.skip: interactive and progress.awaiting is Awaiting.ACTION,
            self.finish: interactive and not over and not asks and progress.step > 0,
            self.again: over,
            self.entry: interactive and asks and not progress.choices,
            self.main: over
            or (interactive and progress.awaiting in _BUTTONS and not progress.choices),
        }
        for widget, visible in shown.items():
            widget.setVisible(visible)
        self._scroll.verticalScrollBar().setValue(0)
        if shown[self.entry]:
            self.entry.setFocus()
        elif not progress.step:
            self.main.setFocus()

    def _show_texts(self, progress: LessonProgress) -> None:
        over = progress.awaiting is Awaiting.NOTHING
        briefing = not (over or progress.step)
        self.hint.setText(f"Hint: {progress.hint}")
        goals = "\n".join(
            ["To pass, do all of these:", *(f"•  {objective}" for objective in progress.objectives)]
        )
        self.text.show_text(progress.text)
        if attempt := progress.attempt:
            verdict = "Passed" if attempt.passed else "Not passed"
            self.text.show_text(
                f"{verdict}, with {attempt.percent}%.", "up" if attempt.passed else "warning"
            )
            goals = "\n".join(
                f"{'✓' if score.met else '✗'}  {score.title}" for score in attempt.scores
            )
        elif over and not progress.text and not progress.step:
            self.text.show_text(
                "Not attempted. The lesson was ended before you started it.", "muted"
            )
        self.goals.setText(goals)
        self.goals.setVisible(bool(attempt) or (briefing and bool(progress.objectives)))

    def _show_choices(self, choices: Sequence[str], enabled: bool) -> None:
        while self.options:
            self.options[-1].hide()
            self.options.pop().deleteLater()
        for text in choices:
            option = AnswerButton(text)
            self.options.append(option)
            option.setEnabled(enabled)
            option.clicked.connect(lambda _=False, text=text: self._answer(text))
            self._choices.addWidget(option)
            option.show()

    def _show_hint(self) -> None:
        self.hint.show()
        self.ask_hint.hide()

    def _on_main_button(self) -> None:
        if self._shown.awaiting is Awaiting.NOTHING:
            self.debrief_wanted.emit()
        elif self._shown.awaiting is Awaiting.ANSWER:
            self._answer(self.entry.text())
        else:
            self._advance()

    def _advance(self) -> None:
        """Moves on from the step that is shown, unless the lesson has already moved past it."""
        self.coach.advance(self._shown.step)

    def _answer(self, text: str) -> None:
        if problem := self.coach.answer(text, self._shown.step):
            self.feedback.show_text(problem, "warning")
            self.feedback.show()
