"""One run through a lesson's steps. It runs on market time, with no event loop or wall clock."""

from collections.abc import Callable
from fractions import Fraction
from functools import partial
from math import ceil
from pathlib import Path

from msgspec.structs import replace

from app.crowd.seeded_random import SeededRandom
from app.training.answers import Verdict, is_near, numbers_in, same_words
from app.training.formulas import value_text
from app.training.lesson import Lesson, LessonError, LessonStep
from app.training.review import auction_table_for, missed_so_far
from app.training.script import Script
from app.venue.market import ClockRequest
from engine.model.listing import Listing
from engine.model.times import DAY, SECOND, Instant
from gateways.api.training import Awaiting, LessonProgress, LessonReport, MarkedAnswer, PastStep

MAX_DAYS_WITH_CROWD = 7


class LessonRun:
    """Takes a learner through the steps, and marks their answers.

    A learner's request is scheduled on the script and carried out when the market next runs, so
    that it is committed with everything else.
    """

    def __init__(self, lesson: Lesson, seed: int, folder: Path) -> None:
        self.lesson = lesson
        self.script = Script(lesson, seed, folder)
        self.market = self.script.market
        self.step_number = 0
        """The number of the current step, from 1. The briefing is 0."""
        self.step = LessonStep(lesson.briefing)
        self.last_step = len(lesson.steps)
        """The number of the last step that the run may go on to."""
        self.finished = False

        self.feedback = "", "text"
        """The coach's remark on the learner's last move, and the tone in which to show it."""
        self._progress = LessonProgress(0, len(lesson.steps), Awaiting.READING, "")
        self._deadline: Instant | None = None
        self.right: Fraction | str | None = None
        """The right answer to the latest question."""
        self._tolerance: Fraction | None = None
        self._actions_before_step = 0
        self._feedback_step = 0
        self._missed: tuple[str, ...] = ()
        self.script.schedule(self.script.start, self._show_briefing)

    @property
    def awaiting(self) -> Awaiting:
        return Awaiting.NOTHING if self.finished or self.script.fault else self._progress.awaiting

    @property
    def right_answer(self) -> str:
        return value_text(self.right)

    def progress(self) -> LessonProgress:
        if fault := self.script.fault:
            return replace(
                self._progress,
                awaiting=Awaiting.NOTHING,
                text=f"This lesson is faulty. {fault}.",
                point="",
                hint="",
            )
        deadline = self._deadline if self.awaiting is Awaiting.ACTION else None
        return replace(
            self._progress,
            awaiting=self.awaiting,
            feedback=self.feedback[0],
            tone=self.feedback[1],
            seconds_left=deadline and ceil((deadline - self.market.now) / SECOND),
        )

    def report(self) -> LessonReport:
        past = self._progress.past
        answers = tuple(step.answer for step in past if step.answer)
        steps = len(self.lesson.steps)
        return LessonReport(self.step_number, steps, answers, self._missed, self.finished)

    @property
    def speed(self) -> int:
        """The speed at which the present step runs the clock."""
        return 0 if self.awaiting is Awaiting.REVIEW else self.step.speed

    @property
    def listing(self) -> Listing:
        """The instrument that the lesson is showing."""
        return self.market.state.listings[self.script.symbol]

    def advance(self) -> None:
        self._schedule_now(self._end_step)

    def finish(self) -> None:
        """End the run, even if the step is about to change."""
        self.script.schedule(self.market.now, lambda: None if self.finished else self._end())

    def answer(self, text: str) -> str | None:
        """Answer the open question. Returns why the text cannot be taken as an answer, or None."""
        if self.awaiting is not Awaiting.ANSWER:
            return "No question is open."
        verdict = self.judge(text)
        if isinstance(verdict, str):
            return verdict
        self._schedule_now(partial(self._record_answer, *verdict))
        return None

    def judge(self, text: str) -> Verdict | str:
        """Mark a text against the open question, or return a prompt if it cannot be an answer."""
        text = text.strip()
        if self.step.choices:
            return Verdict(text, text.casefold() == self.right_answer.casefold())
        right = self.right
        if isinstance(right, Fraction):
            numbers = numbers_in(text, self.market.state.profile, self.listing.instrument.lot)
            if not numbers:
                return "Give a number, such as 10,250."
            near = [number for number in numbers if self._is_near(number, right)]
            return Verdict(value_text((near or numbers)[0]), bool(near))
        if right and not text:
            return "Type your answer first."
        return Verdict(text, same_words(text, self.right_answer))

    def _is_near(self, given: Fraction, right: Fraction) -> bool:
        if self._tolerance is None:
            return is_near(given, right, self.listing)
        return abs(given - right) <= self._tolerance or value_text(given) == value_text(right)

    def _schedule_now(self, job: Callable[[], None]) -> None:
        self._schedule_in_step(self.market.now, job)

    def _schedule_in_step(self, at: Instant, job: Callable[[], None]) -> None:
        """Schedule a job that is dropped if the current step has ended by then."""
        number = self.step_number
        self.script.schedule(
            at, lambda: job() if number == self.step_number and not self.finished else None
        )

    def _show_briefing(self) -> None:
        titles = (
            self.script.text(f"objectives[{number}].title", objective.title)
            for number, objective in enumerate(self.lesson.objectives, 1)
        )
        briefing = self.script.text("briefing", self.lesson.briefing)
        self._progress = replace(self._progress, text=briefing, objectives=tuple(titles))
        self.script.on_change = self._check_step

    def _record_answer(self, given: str, right: bool) -> None:
        if self.awaiting is not Awaiting.ANSWER:
            return
        self.script.answers[self.step.id or ""] = right
        _, _, question = self._progress.text.rpartition(". ")
        answer = self.right_answer.rstrip(".")
        description = f"{question} You said “{given}”"
        if not right:
            description += f", but it is “{answer}”"
        self.script.learner_actions.append((self.market.now, description))
        explanation = self._text("explain")
        step = PastStep(
            self.step_number,
            self._progress.text,
            explanation or self._progress.hint,
            MarkedAnswer(self.step_number, question, given, answer, right),
            auction_table_for(self.script, self.step_number),
            self.listing.instrument.lot if self.market.state.profile.units.lots else 1,
        )
        self._remember(step)
        if right:
            self._end_step(f"Right: “{answer}”. {explanation}".strip(), "up")
        else:
            self._review(step)

    def _review(self, step: PastStep) -> None:
        """Keep a wrongly answered question open, with the clock stopped, until `advance`.

        After the last step there is nothing to wait for, so the lesson is scored at once.
        """
        self.feedback = "", "text"
        self._progress = replace(self._progress, awaiting=Awaiting.REVIEW, review=step, hint="")
        self.market.clock_request = ClockRequest(0)
        self._note_missed(self.step_number)
        if self.step_number == len(self.lesson.steps):
            self._end()

    def _remember(self, step: PastStep) -> None:
        """Add a step to those that the learner can look back at, unless it is there already."""
        past = self._progress.past
        if not past or past[-1].step != step.step:
            self._progress = replace(self._progress, past=(*past, step))

    def _note_missed(self, steps_done: int) -> None:
        places = missed_so_far(self.script, steps_done)
        self._missed = tuple(self._progress.objectives[place] for place in places)

    def _check_step(self) -> None:
        """End the step if its `until` holds, or else show `otherwise` if the learner has acted."""
        until = self.step.until
        if until is not None and self.script.value(f"steps[{self.step_number}].until", until):
            self._end_step(self._text("explain"), "accent")
        elif self.step.otherwise and len(self.script.learner_actions) > self._actions_before_step:
            self.feedback = self._text("otherwise"), "warning"

    def _end_step(self, feedback: str = "", tone: str = "text") -> None:
        self._remember(PastStep(self.step_number, self._progress.text, feedback))
        self._progress = replace(self._progress, review=None)
        self._next_step()
        if feedback:
            self.feedback = feedback, tone
            self._feedback_step = self.step_number

    def _next_step(self) -> None:
        # A step that only runs the clock may end before its feedback has been read, so that
        # feedback stays for one more step.
        keep_feedback = (
            self._progress.awaiting is Awaiting.CLOCK and self._feedback_step == self.step_number
        )
        number = self._next_step_number()
        if not keep_feedback or number is None:
            self.feedback = "", "text"
        self._actions_before_step = len(self.script.learner_actions)
        if number is None:
            # A lesson whose every step was left out has still been begun.
            self.step_number = self.step_number or len(self.lesson.steps)
            self._end()
            return

        self._note_missed(number - 1)
        self.step = self.lesson.steps[number - 1]
        self.step_number = number
        self.script.do(f"steps[{self.step_number}].do", self.step.do)
        self._set_clock()
        self._progress = replace(
            self._progress,
            step=self.step_number,
            awaiting=_awaiting(self.step),
            text=self._text("text"),
            hint=self._text("hint"),
            point=self.step.point,
            choices=self._ask_question(),
            desk=self.step.desk or "",
            symbol=self._text("show"),
        )
        if symbol := self._progress.symbol:
            if symbol not in self.market.state.listings:
                raise LessonError(
                    f"steps[{self.step_number}].show",
                    f"{symbol[:20]} is not one of this lesson's symbols",
                )
            self.script.symbol = symbol
        self._schedule_now(self._check_step)

    def _next_step_number(self) -> int | None:
        """The number of the next step whose `when` holds, or that has none."""
        left = self.lesson.steps[self.step_number : self.last_step]
        for number, step in enumerate(left, self.step_number + 1):
            if step.when is None or self.script.value(f"steps[{number}].when", step.when):
                return number
        return None

    def _set_clock(self) -> None:
        """Set the step's deadline and the clock's speed.

        With no speed, the clock jumps to the deadline.
        """
        step, now = self.step, self.market.now
        self._deadline = self.script.today(step.to) if step.to else None
        if step.seconds is not None:
            self._deadline = now + step.seconds * SECOND
        if self._deadline is not None:
            days = (self._deadline - self.script.start) / DAY
            if self.lesson.market.crowd and days > MAX_DAYS_WITH_CROWD and not step.speed:
                raise LessonError(
                    f"steps[{self.step_number}].seconds",
                    f"a lesson with a crowd may jump {MAX_DAYS_WITH_CROWD} days at most",
                )
            self._schedule_in_step(self._deadline, self._end_step)
            if step.crowd_slowdown > 1 and self.market.crowd:
                self.market.crowd.slow_down(self.market.state, step.crowd_slowdown, self._deadline)
        jumps = self._deadline is not None and self._deadline > now and not step.speed
        self.market.clock_request = ClockRequest(step.speed, self._deadline if jumps else None)

    def _ask_question(self) -> tuple[str, ...]:
        """Work out the step's right answer, and return its choices, shuffled by the seed."""
        step = self.step
        place = f"steps[{self.step_number}].answer"
        if step.answer is None:
            return ()
        right = self.script.value(place, step.answer)
        choices = [self.script.text(place, choice) for choice in step.choices]
        if not isinstance(right, int | Fraction | str) or (
            choices and right not in range(1, len(choices) + 1)
        ):
            raise LessonError(place, f"it is {value_text(right)!r}, which cannot be the answer")
        if isinstance(right, str):
            self.right = right
        else:
            self.right = choices[int(right) - 1] if choices else Fraction(right)
        self._tolerance = self._stated_tolerance()
        rng = SeededRandom(self.script.seed, place, 0)
        return tuple(sorted(choices, key=lambda _: rng.between(0, 1_000_000)))

    def _stated_tolerance(self) -> Fraction | None:
        if self.step.within is None:
            return None
        place = f"steps[{self.step_number}].within"
        within = self.script.value(place, self.step.within)
        if not isinstance(within, int | Fraction) or within < 0:
            raise LessonError(place, f"it is {value_text(within)!r}, and must be 0 or more")
        return Fraction(within)

    def _text(self, key: str) -> str:
        """One of the current step's texts, with its formulas filled in."""
        return self.script.text(f"steps[{self.step_number}].{key}", getattr(self.step, key))

    def _end(self) -> None:
        self.finished = True
        self.market.clock_request = ClockRequest(0)
        self.script.stop()
        self._progress = replace(self._progress, text="", hint="", point="", choices=())


def _awaiting(step: LessonStep) -> Awaiting:
    if step.answer is not None:
        return Awaiting.ANSWER
    if step.until is None and not step.timed:
        return Awaiting.READING
    return Awaiting.CLOCK if (step.speed or step.timed) and not step.solve else Awaiting.ACTION
