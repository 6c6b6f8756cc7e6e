"""The checks that a lesson must pass before it can be played."""

import ast
from collections.abc import Iterator

from app.training.file_validator import FileValidator, raise_first
from app.training.lesson import Lesson, LessonAction, LessonError, LessonStep
from app.training.spelling import unknown_name_message


class LessonValidator(FileValidator):
    """Checks names, formulas and combinations of keys. `check` raises the first LessonError."""

    def __init__(self, lesson: Lesson) -> None:
        super().__init__("lesson", ("right",))
        self._lesson = lesson
        self._step_ids = [step.id for step in lesson.steps if step.id]
        self.actions = dict(self._all_actions())

    def check(self) -> None:
        lesson = self._lesson
        self._check_numbers("numbers", lesson.numbers)
        self._check_closes(lesson.market)
        for place, action in self.actions.items():
            for name in action.set or ():
                self._define(f"{place}.set", name)
        self._names.update(self._built_in_names)
        self._check_text("briefing", lesson.briefing)
        for place, action in self.actions.items():
            self._check_action(place, action)
        for number, step in enumerate(lesson.steps, 1):
            self._check_step(f"steps[{number}]", step)
        self._check_events_objectives_and_mistakes()

    def _check_events_objectives_and_mistakes(self) -> None:
        lesson = self._lesson
        for number, event in enumerate(lesson.events, 1):
            self._check_keys(f"events[{number}]", event, ("when", "until"), ())
            if event.at is not None and event.when is not None:
                raise LessonError(f"events[{number}]", "give at or when, not both")
        for number, objective in enumerate(lesson.objectives, 1):
            self._check_keys(
                f"objectives[{number}]", objective, ("met", "why", "reaction"), ("title", "advice")
            )
            if objective.due and objective.due not in self._step_ids:
                cause = unknown_name_message("step", objective.due, self._step_ids)
                raise LessonError(f"objectives[{number}].due", cause)
        for number, mistake in enumerate(lesson.mistakes, 1):
            if mistake.step not in self._step_ids:
                raise LessonError(
                    f"mistakes[{number}].step",
                    unknown_name_message("step", mistake.step, self._step_ids),
                )

    def _all_actions(self) -> Iterator[tuple[str, LessonAction]]:
        for name, keys in ("events", ["do"]), ("steps", ["do", "solve"]), ("mistakes", ["do"]):
            for number, part in enumerate(getattr(self._lesson, name), 1):
                for key in keys:
                    for index, action in enumerate(getattr(part, key), 1):
                        yield f"{name}[{number}].{key}[{index}]", action

    def _check_step(self, place: str, step: LessonStep) -> None:
        self._check_keys(
            place,
            step,
            ("when", "until", "answer", "within", "why"),
            ("text", "hint", "explain", "otherwise", "show", "notes"),
        )
        for choice in step.choices:
            self._check_text(f"{place}.choices", choice)
        faults = {
            "another step has this id": self._step_ids.count(step.id or "") > 1,
            "choices need an answer: the number of the right one": step.choices
            and step.answer is None,
            "a question has no until, to or seconds": step.answer is not None
            and (step.until is not None or step.timed),
            "within needs an answer that is typed": step.within is not None
            and (step.answer is None or step.choices),
            "give to or seconds, not both": step.to is not None and step.seconds is not None,
            "start needs a chapter, whose market begins then": step.start is not None
            and not step.chapter,
            "crowd_slowdown needs to or seconds": step.crowd_slowdown > 1 and not step.timed,
            "give open or why, not both": step.open and step.why is not None,
        }
        raise_first(place, faults)

    def _fault_in(self, node: ast.AST) -> str | None:
        match node:
            case ast.Call(func=ast.Name(id="right"), args=[ast.Constant(value=step)]):
                if step not in self._step_ids:
                    return unknown_name_message("step", str(step), self._step_ids)
        return super()._fault_in(node)
