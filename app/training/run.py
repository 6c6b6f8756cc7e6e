"""One run through a lesson's steps. It has no loop and no wall clock."""

from collections.abc import Callable
from fractions import Fraction
from functools import partial
from pathlib import Path

from msgspec.structs import replace

from app.crowd.dice import Dice
from app.training.formulas import shown
from app.training.lesson import Lesson, LessonError, Step
from app.training.script import Script
from app.venue.market import Retiming
from engine.prices import CENT, read_number
from engine.times import SECOND, Instant
from gateways.training import Awaiting, Progress


class Run:
    """What a learner asks is done when the market next runs, so that it commits with the rest."""

    def __init__(self, lesson: Lesson, seed: int, folder: Path) -> None:
        self.lesson, self.script = lesson, Script(lesson, seed, folder)
        self.market = self.script.market
        self.number = 0
        """Of the step. The briefing is 0."""
        self.step = Step(lesson.briefing)
        self.over = False

        self.feedback = "", "text"
        self._shown = Progress(0, len(lesson.steps), Awaiting.READING, "")
        self._deadline: Instant | None = None
        self._right: Fraction | str | None = None
        self._deeds_before = self._feedback_from = 0
        self.script.later(self.script.start, self._brief)

    @property
    def awaiting(self) -> Awaiting:
        return Awaiting.NOTHING if self.over or self.script.fault else self._shown.awaiting

    @property
    def right_answer(self) -> str:
        return shown(self._right)

    def progress(self) -> Progress:
        if fault := self.script.fault:
            return replace(
                self._shown,
                awaiting=Awaiting.NOTHING,
                text=f"This lesson is faulty. {fault}.",
                point="",
                hint="",
            )
        urgent = self._deadline if self.awaiting is Awaiting.ACTION else None
        return replace(
            self._shown,
            awaiting=self.awaiting,
            feedback=self.feedback[0],
            tone=self.feedback[1],
            seconds_left=urgent and -((self.market.now - urgent) // SECOND),
        )

    def go_on(self) -> None:
        self._soon(self._next)

    def finish(self) -> None:
        self._soon(self._end)

    def answer(self, text: str) -> str | None:
        if self.awaiting is not Awaiting.ANSWER:
            return "No question is open."
        given: Fraction | str = text.strip()
        if not self.step.choices and isinstance(self._right, Fraction):
            if (number := read_number(text.strip().removesuffix("%"))) is None:
                return "Give a number, such as 10,250."
            given = Fraction(number, CENT)
        self._soon(partial(self._mark, given))
        return None

    def _soon(self, job: Callable[[], None]) -> None:
        """It is dropped if the step has ended meanwhile."""
        self._at(self.market.now, job)

    def _at(self, at: Instant, job: Callable[[], None]) -> None:
        number = self.number
        self.script.later(at, lambda: job() if number == self.number and not self.over else None)

    def _brief(self) -> None:
        titles = (
            self.script.text(f"objectives[{n}].title", x.title)
            for n, x in enumerate(self.lesson.objectives, 1)
        )
        briefing = self.script.text("briefing", self.lesson.briefing)
        self._shown = replace(self._shown, text=briefing, objectives=tuple(titles))
        self.script.watch = self._look

    def _mark(self, given: Fraction | str) -> None:
        right = str(given).casefold() == str(self._right).casefold()
        self.script.answers[self.step.id or ""] = right
        question, answer = self._shown.text.rpartition(". ")[2], self.right_answer.rstrip(".")
        deed = f"{question} You said “{shown(given)}”" + f", but it is “{answer}”" * (not right)
        self.script.deeds.append((self.market.now, deed))
        verdict = f"Right: “{answer}”." if right else f"No, it is “{answer}”."
        self._end_step(f"{verdict} {self._text('explain')}".strip(), "up" if right else "down")

    def _look(self) -> None:
        until = self.step.until
        if until is not None and self.script.value(f"steps[{self.number}].until", until):
            self._end_step(self._text("explain"), "accent")
        elif self.step.otherwise and len(self.script.deeds) > self._deeds_before:
            self.feedback = self._text("otherwise"), "warning"

    def _end_step(self, feedback: str, tone: str) -> None:
        self._next()
        if feedback:
            self.feedback, self._feedback_from = (feedback, tone), self.number

    def _next(self) -> None:
        # A step that only runs the clock may be over before its feedback has been read.
        hurried = self._shown.awaiting is Awaiting.CLOCK and self._feedback_from == self.number
        if not hurried or self.number == len(self.lesson.steps):
            self.feedback = "", "text"
        self._deeds_before = len(self.script.deeds)
        if self.number == len(self.lesson.steps):
            self._end()
            return

        self.step, self.number = self.lesson.steps[self.number], self.number + 1
        self.script.do(f"steps[{self.number}].do", self.step.do)
        self._set_clock()
        self._shown = replace(
            self._shown,
            step=self.number,
            awaiting=_awaiting(self.step),
            text=self._text("text"),
            hint=self._text("hint"),
            point=self.step.point,
            choices=self._pose(),
            desk=self.step.desk or "",
            symbol=self._text("show"),
        )
        if symbol := self._shown.symbol:
            if symbol not in self.market.state.listings:
                raise LessonError(
                    f"steps[{self.number}].show",
                    f"{symbol[:20]} is not one of this lesson's symbols",
                )
            self.script.symbol = symbol
        self._soon(self._look)

    def _set_clock(self) -> None:
        """A step that has a time to reach, and no speed, jumps there."""
        step, now = self.step, self.market.now
        self._deadline = self.script.today(step.to) if step.to else None
        if step.seconds is not None:
            self._deadline = now + step.seconds * SECOND
        if self._deadline is not None:
            self._at(self._deadline, self._next)
        jumps = self._deadline is not None and self._deadline > now and not step.speed
        self.market.retiming = Retiming(step.speed, self._deadline if jumps else None)

    def _pose(self) -> tuple[str, ...]:
        """The choices come in another order at each attempt."""
        step, place = self.step, f"steps[{self.number}].answer"
        if step.answer is None:
            return ()
        right = self.script.value(place, step.answer)
        choices = [self.script.text(place, choice) for choice in step.choices]
        if not isinstance(right, int | Fraction | str) or (
            choices and right not in range(1, len(choices) + 1)
        ):
            raise LessonError(place, f"it is {shown(right)!r}, which cannot be the answer")
        if isinstance(right, str):
            self._right = right
        else:
            # As it is shown, to three decimal places.
            self._right = (
                choices[int(right) - 1] if choices else Fraction(round(right * CENT), CENT)
            )
        dice = Dice(self.script.seed, place, 0)
        return tuple(sorted(choices, key=lambda _: dice.between(0, 1_000_000)))

    def _text(self, key: str) -> str:
        return self.script.text(f"steps[{self.number}].{key}", getattr(self.step, key))

    def _end(self) -> None:
        self.over, self.market.retiming = True, Retiming(0)
        self.script.stop()
        self._shown = replace(self._shown, text="", hint="", point="", choices=())


def _awaiting(step: Step) -> Awaiting:
    if step.answer is not None:
        return Awaiting.ANSWER
    if step.until is None and not step.timed:
        return Awaiting.READING
    return Awaiting.CLOCK if (step.speed or step.timed) and not step.solve else Awaiting.ACTION
