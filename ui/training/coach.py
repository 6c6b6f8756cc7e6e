"""The lesson's present step: what to do, a hint, a question, and at the end the score."""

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
    Awaiting.NOTHING: "See the debrief",
}


class Option(QPushButton):
    """A choice whose text may take several lines."""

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
        self.coach, self._shown = coach, replace(coach.progress(), step=-1)
        self.place, self.countdown = Label(role="note"), Label(role="strong")
        self.feedback, self.text = Label(wrap=True), Label(role="prose", wrap=True)
        self.goals, self.hint = Label(role="muted", wrap=True), Label(role="muted", wrap=True)
        self.options: list[Option] = []
        self.entry = named("Your answer", QLineEdit(placeholderText="Your answer", maxLength=60))
        self.main = Button("", self._go_on, "main")
        self.ask_hint = Button("Hint", self._show_hint)
        self.skip = Button("Skip", self._skip, "quiet", "Leave this step undone")
        self.finish = Button("Finish now", coach.finish, "quiet", "End the lesson, and be scored")
        self.again = Button(
            "Try it" if coach.mode is LessonMode.MODEL else "Try again", self.again_wanted.emit
        )
        self.bar = QProgressBar(textVisible=False, maximum=self._shown.steps)
        self.tools = [self.place, STRETCH, self.countdown]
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
        self.entry.returnPressed.connect(self._go_on)

    def show_progress(self, now: LessonProgress) -> None:
        old, self._shown = self._shown, now
        left = now.seconds_left
        self.countdown.show_text("" if left is None else words.duration(left * SECOND), "warning")
        if (now.feedback, now.tone, now.step) != (old.feedback, old.tone, old.step):
            self.feedback.show_text(now.feedback, now.tone)
            self.feedback.setVisible(bool(now.feedback))
        if (now.step, now.awaiting, now.attempt) != (old.step, old.awaiting, old.attempt):
            self._show_step(now)

    def _show_step(self, now: LessonProgress) -> None:
        over, doing = now.awaiting is Awaiting.NOTHING, self.coach.mode is LessonMode.ATTEMPT
        asks = now.awaiting is Awaiting.ANSWER
        self.place.setText(
            "" if over else f"Step {now.step} of {now.steps}" if now.step else "Briefing"
        )
        self.bar.setValue(now.steps if over and now.step else max(now.step - 1, 0))
        # Or else hiding a field would hand the keys to the next button, which ends the lesson.
        if self.isAncestorOf(self.window().focusWidget() or self):
            self.setFocus()
        self._write(now)
        self._offer(now.choices if asks else (), doing)
        self.main.setText(_BUTTONS.get(now.awaiting, "") if now.step else "Start")
        if over:
            self.main.setText(_BUTTONS[now.awaiting] if doing and now.attempt else "Leave")
        self.entry.clear()
        shown = {
            self.hint: not doing and bool(now.hint),
            self.ask_hint: doing and bool(now.hint),
            self.skip: doing and now.awaiting is Awaiting.ACTION,
            self.finish: doing and not over and not asks and now.step > 0,
            self.again: over,
            self.entry: doing and asks and not now.choices,
            self.main: over or (doing and now.awaiting in _BUTTONS and not now.choices),
        }
        for widget, visible in shown.items():
            widget.setVisible(visible)
        self._scroll.verticalScrollBar().setValue(0)
        if shown[self.entry] or not now.step:
            (self.entry if shown[self.entry] else self.main).setFocus()

    def _write(self, now: LessonProgress) -> None:
        over = now.awaiting is Awaiting.NOTHING
        briefing = not (over or now.step)
        self.hint.setText(f"Hint: {now.hint}")
        goals = "\n".join(["To pass, do all of these:", *(f"•  {each}" for each in now.objectives)])
        self.text.show_text(now.text)
        if attempt := now.attempt:
            verdict = "Passed" if attempt.passed else "Not passed"
            self.text.show_text(
                f"{verdict}, with {attempt.percent}%.", "up" if attempt.passed else "warning"
            )
            goals = "\n".join(f"{'✓' if x.met else '✗'}  {x.title}" for x in attempt.scores)
        elif over and not now.text and not now.step:
            self.text.show_text(
                "Not attempted. The lesson was ended before you started it.", "muted"
            )
        self.goals.setText(goals)
        self.goals.setVisible(bool(attempt) or (briefing and bool(now.objectives)))

    def _offer(self, choices: Sequence[str], enabled: bool) -> None:
        while self.options:
            self.options[-1].hide()
            self.options.pop().deleteLater()
        for text in choices:
            self.options.append(option := Option(text))
            option.setEnabled(enabled)
            option.clicked.connect(lambda _=False, text=text: self._answer(text))
            self._choices.addWidget(option)

    def _show_hint(self) -> None:
        self.hint.show()
        self.ask_hint.hide()

    def _go_on(self) -> None:
        if self._shown.awaiting is Awaiting.NOTHING:
            self.debrief_wanted.emit()
        elif self._shown.awaiting is Awaiting.ANSWER:
            self._answer(self.entry.text())
        else:
            self._skip()

    def _skip(self) -> None:
        """The lesson may be a frame ahead of the panel, so the step that is shown is named."""
        self.coach.advance(self._shown.step)

    def _answer(self, text: str) -> None:
        if problem := self.coach.answer(text, self._shown.step):
            self.feedback.show_text(problem, "warning")
            self.feedback.show()
