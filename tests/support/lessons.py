"""Helpers to edit the manual's example lesson, and to play a lesson as a learner who strays."""

from contextlib import closing
from pathlib import Path

import msgspec

from app.training.auto_player import AutoPlayer
from app.training.checking import run_within_step
from app.training.lesson import LessonAction
from app.training.library import Library
from app.training.reading import read_lesson
from app.training.run import LessonRun
from app.training.scoring import attempt_of
from engine.model.times import DAY, SECOND
from gateways.api.training import Awaiting
from tests.support.paths import ROOT

EXAMPLE = ROOT / "docs" / "examples" / "join-the-queue.toml"
SHIPPED = Library(Path("no such folder")).paths()


def edit_example(folder, old="", new="", name="mine"):
    """Save the manual's example, with one change, among a data folder's lessons."""
    text = EXAMPLE.read_text("utf-8")
    assert old in text
    (path := folder / "lessons" / f"{name}.toml").parent.mkdir(exist_ok=True)
    path.write_text(text.replace(old, new, 1), "utf-8")
    return path


class Learner:
    """Plays the model solution, except where a test steps in."""

    def __init__(self, path, seed=1):
        self.run = LessonRun(read_lesson(path), seed, path.parent)
        self.heard = []
        """All that the coach has said."""
        self._model = AutoPlayer(self.run)
        self._run_to(self.run.script.start)

    def value(self, formula):
        return self.run.script.value("", formula)

    def go_to(self, step_id):
        """Play on until the step with this ID is open, or with None to the end."""
        run = self.run
        while not run.finished and (step_id is None or run.step.id != step_id):
            number, moved = run.step_number, self._model.move()
            self._run_to(run.market.now if moved else run.market.now + DAY)
            assert moved or run.finished or run.step_number != number, f"step {number} never ends"
        return self

    def do(self, *actions):
        """Perform actions as the learner. Each is a dict, spelt as in a lesson file."""
        for action in actions:
            converted = msgspec.convert(
                {"operation": action} if "action" in action else action, LessonAction
            )
            self.run.script.perform("the test", converted, own=True)
            self._run_to(self.run.market.now)
        return self

    def wait(self, seconds):
        self._run_to(self.run.market.now + seconds * SECOND)
        return self

    def skip(self):
        self.run.advance()
        return self.wait(0)

    def says(self, text):
        """Answer the open question and go on. Returns whether that was right, or the prompt."""
        assert self.run.awaiting is Awaiting.ANSWER
        step = self.run.step.id
        if prompt := self.run.answer(text):
            return prompt
        if self.wait(0).run.awaiting is Awaiting.REVIEW:
            self.skip()
        return self.run.script.answers[step]

    def finish(self):
        self.run.finish()
        self.wait(0)
        with closing(self.run.market.journal):
            self.run.market.commit()
            return attempt_of(self.run.script, "")

    def _run_to(self, target):
        run_within_step(run := self.run, target)
        shown = run.progress()
        self.heard += [text for text in (shown.feedback, shown.text) if text not in self.heard]
