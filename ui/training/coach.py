"""The coach panel: a lesson's current step, its hint or question, and at the end the score.

The arrows in its title bar look back through the earlier steps, while the lesson goes on.
"""

from collections.abc import Sequence
from functools import partial

from msgspec.structs import replace
from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QLineEdit, QProgressBar, QPushButton, QSizePolicy

from engine.model.times import SECOND
from gateways.api.training import Awaiting, Coach, LessonMode, LessonProgress, PastStep
from ui.kit.docks import Panel, scrolling
from ui.kit.widgets import STRETCH, Button, Label, column, frame, is_enter, named, row
from ui.market import words
from ui.training.past_step import PastStepView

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
        self._hint_wanted = False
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
        self.past_step = PastStepView()
        self._looking_at: PastStep | None = None
        """The earlier step that is shown in place of the present one, if any."""
        self.earlier = named(
            "Look back", Button("←", partial(self._look, -1), "quiet", "Look back")
        )
        self.later = named("Look on", Button("→", partial(self._look, 1), "quiet", "Look on"))
        self.resume = Button("", partial(self._look_at, None), "main")
        self.tools = [self.earlier, self.step_label, self.later, STRETCH, self.countdown]
        self._choices = column(spacing=4)
        self._actions = row(self.entry, self.main, self.again, self.ask_hint, STRETCH)
        parts = self.feedback, self.text, self._choices, self.goals, self._actions, self.hint
        self._present = frame("panel", column(*parts, spacing=8))
        body = column(self.past_step, self._present, STRETCH, spacing=12, margins=(12, 8, 12, 4))
        self._scroll = scrolling(frame("panel", body))
        self._scroll.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._footer = row(self.resume, STRETCH, self.skip, self.finish, spacing=4)
        self.setLayout(column(self._scroll, column(self._footer, self.bar, margins=(12, 0, 12, 8))))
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
            self.entry.clear()
            self._hint_wanted = False
            # A learner who is looking back is not disturbed, unless the new step is timed.
            if left is not None:
                self._looking_at = None
            self._show_step(progress, scroll=self._looking_at is None)
        elif progress.held != old.held:
            self._show_step(progress, scroll=False)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Makes Enter press the button that has the focus, as Space does."""
        focus = self.focusWidget()
        if is_enter(event) and isinstance(focus, QPushButton) and not event.isAutoRepeat():
            focus.click()
        else:
            super().keyPressEvent(event)

    def _earlier_steps(self) -> list[PastStep]:
        return [step for step in self._shown.past if step != self._shown.review]

    def _look(self, direction: int) -> None:
        """Shows the step before or after the one that is shown. The last is the present one."""
        steps = [*self._earlier_steps(), None]
        place = steps.index(self._looking_at) + direction
        self._look_at(steps[min(max(place, 0), len(steps) - 1)])

    def _look_at(self, step: PastStep | None) -> None:
        self._looking_at = step
        self._show_step(self._shown, scroll=True)

    def _show_past_step(self, progress: LessonProgress) -> None:
        """Shows the step that is looked back at, or else the question that was just missed."""
        looking_at, earlier = self._looking_at, self._earlier_steps()
        if step := looking_at or progress.review:
            self.past_step.show_step(step)
        self.past_step.setVisible(step is not None)
        self._present.setVisible(looking_at is None)
        over = progress.awaiting is Awaiting.NOTHING
        number = looking_at.step if looking_at else progress.step
        title = f"Step {number} of {progress.steps}" if number else "Briefing"
        self.step_label.show_text(
            "Result" if over and not looking_at else title, "accent" if looking_at else ""
        )
        self.earlier.setEnabled(bool(earlier) and looking_at != earlier[0])
        self.later.setEnabled(looking_at is not None)
        self.resume.setText("Back to the result" if over else f"Back to step {progress.step}")
        self.resume.setVisible(looking_at is not None)
        # Below a reason and a table, the main button would be out of sight.
        if progress.review:
            self._footer.insertWidget(0, self.main)
        else:
            self._actions.insertWidget(1, self.main)

    def _show_step(self, progress: LessonProgress, *, scroll: bool) -> None:
        over = progress.awaiting is Awaiting.NOTHING
        interactive = self.coach.mode is LessonMode.ATTEMPT
        asks = progress.awaiting is Awaiting.ANSWER
        present = self._looking_at is None
        self.bar.setValue(progress.steps if over and progress.step else max(progress.step - 1, 0))
        # Take the focus first. Hiding a focused field would pass the focus to the next button,
        # which ends the lesson.
        if self.isAncestorOf(self.window().focusWidget() or self):
            self.setFocus()
        self._show_past_step(progress)
        self._show_texts(progress)
        self._show_choices(progress.choices if asks else (), interactive and not progress.held)
        self.main.setText(_BUTTONS.get(progress.awaiting, "") if progress.step else "Start")
        if over:
            self.main.setText(
                _BUTTONS[progress.awaiting] if interactive and progress.attempt else "Leave"
            )
        hinted = self._hint_wanted or not interactive
        has_button = interactive and progress.awaiting in _BUTTONS and not self.options
        shown = {
            self.text: progress.awaiting is not Awaiting.REVIEW,
            self.hint: hinted and bool(progress.hint),
            self.ask_hint: not hinted and bool(progress.hint),
            self.skip: present and interactive and progress.awaiting is Awaiting.ACTION,
            self.finish: present and interactive and not over and not asks and progress.step > 0,
            self.again: over,
            self.entry: interactive and asks and not progress.choices,
            self.main: present and (over or has_button),
        }
        for widget, visible in shown.items():
            widget.setVisible(visible)
        for button in self.main, self.skip, self.finish:
            button.setEnabled(over or not progress.held)
        if scroll:
            self._scroll.verticalScrollBar().setValue(0)
        if not present:
            if self.hasFocus():
                (self.earlier if self.earlier.isEnabled() else self.later).setFocus()
        elif shown[self.entry]:
            self.entry.setFocus()
        elif not progress.step or progress.awaiting is Awaiting.REVIEW:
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
        self._hint_wanted = True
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
