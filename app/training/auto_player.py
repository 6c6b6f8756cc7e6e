"""Plays a lesson in the learner's place, with the moves that the lesson's own file gives."""

from collections import deque
from functools import partial

from app.training.answers import is_on_screen
from app.training.formulas import value_text
from app.training.lesson import Formula, LessonAction, Mistake
from app.training.run import LessonRun
from gateways.api.training import Awaiting

THINKING_SECONDS = 3
"""The time on the wall clock between the player's moves."""
_LETTERS_READ_PER_SECOND = 22


def reading_seconds(run: LessonRun) -> float:
    """How long a viewer is given to read a step's text, before the player's first move in it.

    While the market's clock runs, the player waits only for the step's `hold`.
    """
    shown = run.progress()
    letters = 0 if run.step.speed else len(shown.text + shown.feedback)
    return run.step.hold or max(letters / _LETTERS_READ_PER_SECOND, THINKING_SECONDS)


class AutoPlayer:
    """Plays the model solution, or the solution with one mistake, or with `idle` does nothing."""

    def __init__(
        self, run: LessonRun, mistake: Mistake | None = None, *, idle: bool = False
    ) -> None:
        self.run, self._mistake, self._idle = run, mistake, idle
        self.incomplete_steps: list[int] = []
        """The numbers of the steps that the player's moves did not complete."""
        self.answers_on_screen: set[int] = set()
        """The numbers of the steps whose answer could have been copied from the screen."""
        self._planned_step = -1
        self._moves: deque[tuple[str, LessonAction]] = deque()

    def move(self) -> bool:
        """Make the next move. Returns False if there is nothing to do but wait for the clock."""
        run = self.run
        if run.step_number != self._planned_step:
            self._planned_step = run.step_number
            self._moves = deque(self._plan())
        if run.awaiting is Awaiting.REVIEW:
            run.advance()
        elif self._moves:
            # A book-over's two EHL orders must be sent together, or the first would expire.
            actions = [self._moves.popleft()]
            _, first = actions[0]
            if first.ehl and self._moves:
                actions.append(self._moves.popleft())
            run.script.schedule(run.market.now, partial(self._perform, actions))
        elif run.awaiting is Awaiting.ANSWER and not self._idle:
            shown = run.progress()
            if is_on_screen(run.right, f"{shown.feedback} {shown.text} {shown.hint}", run.listing):
                self.answers_on_screen.add(run.step_number)
            run.answer(run.right_answer)
        elif run.awaiting is Awaiting.CLOCK or (run.awaiting is Awaiting.ACTION and run.step.timed):
            return False
        else:
            if run.awaiting is Awaiting.ACTION:
                self.incomplete_steps.append(run.step_number)
            run.advance()
        return True

    def _plan(self) -> list[tuple[str, LessonAction]]:
        """The actions to take in the current step, each with its place in the file."""
        run, mistake = self.run, self._mistake
        if mistake and mistake.step == run.step.id:
            place = f"mistakes[{run.lesson.mistakes.index(mistake) + 1}].do"
            actions = mistake.do
        else:
            place = f"steps[{run.step_number}].solve"
            actions = () if self._idle else run.step.solve
        return [(f"{place}[{number}]", action) for number, action in enumerate(actions, 1)]

    def _perform(self, actions: list[tuple[str, LessonAction]]) -> None:
        for place, action in actions:
            if action.answer is None:
                self.run.script.perform(place, action, own=True)
            else:
                self.run.answer(self._answer_text(place, action.answer))

    def _answer_text(self, place: str, answer: Formula) -> str:
        """What to type for an answer. Where the step has choices, a number picks one."""
        script, choices = self.run.script, self.run.step.choices
        given = script.value(place, answer)
        if isinstance(given, int) and 0 < given <= len(choices):
            return script.text(place, choices[given - 1])
        return value_text(given)
