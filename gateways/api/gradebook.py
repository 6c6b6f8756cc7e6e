"""The gradebook's values, and the protocol through which the window reads and tidies it."""

from collections.abc import Sequence
from datetime import datetime
from enum import StrEnum, auto
from typing import NamedTuple, Protocol

from msgspec import Struct

from gateways.api.classroom import LessonOutcome
from gateways.api.scores import RoundResult, SeatScore
from gateways.api.training import Attempt

NO_CLASS = 0
"""The class number of work that was done on this computer, outside any hosted class."""


class ExerciseKind(StrEnum):
    LESSON = auto()
    CASE = auto()


class ObjectiveGrade(Struct, frozen=True, array_like=True, gc=False):
    """What was earned under one objective of a lesson, or one criterion of a case."""

    title: str
    points: float
    earned: float


class Grade(Struct, frozen=True, omit_defaults=True, gc=False):
    """One trainee's result in one run of a lesson or a case.

    A grade is stored by its fields' names, so a new field needs a default.
    """

    kind: ExerciseKind
    exercise: str
    """The ID of the lesson or case. It is empty if a class's file has only the title."""
    title: str
    name: str
    """The name of the seat or learner at the time."""
    outcome: LessonOutcome = LessonOutcome.SCORED
    score: float | None = None
    """The score out of 100, after penalties."""
    passed: bool = False
    finished: datetime | None = None
    """When the score was given, by this computer's wall clock, if that is known."""
    seed: int | None = None
    starts: int = 1
    self_reported: bool = False
    """Whether the seat's own Sandown worked out the score."""
    objectives: tuple[ObjectiveGrade, ...] = ()
    penalties: float = 0.0
    """The points of the penalties that stand."""
    id: int = 0
    trainee: int = 0
    class_number: int = NO_CLASS


class Trainee(NamedTuple):
    id: int
    name: str
    classes: frozenset[int]
    """The numbers of the classes in which the trainee has had a seat."""


class GradebookContents(NamedTuple):
    trainees: Sequence[Trainee] = ()
    classes: Sequence[tuple[int, str]] = ()
    """The number and title of each class, oldest first."""
    grades: Sequence[Grade] = ()
    """Every grade, in the order in which they were first recorded."""
    problems: Sequence[str] = ()
    """A line for each file that could not be brought in."""


class SeatRound(NamedTuple):
    result: RoundResult
    seat: SeatScore


Debrief = Attempt | SeatRound


class GradebookService(Protocol):
    """The gradebook. Any thread may call it. A method raises UserError if the file is unusable."""

    def revision(self) -> object:
        """Returns a value that changes whenever the contents may have. It never raises."""

    def contents(self) -> GradebookContents:
        """Returns everything but the debriefs. Call it on a worker thread."""

    def grades_of(self, name: str) -> list[Grade]:
        """Returns the grades of the trainee who has or had that name, oldest first."""

    def attempts_by_grade(self) -> dict[int, Attempt]:
        """Returns every lesson attempt that has a debrief, oldest first, by its grade's ID."""

    def debrief(self, grade: int) -> Debrief | None:
        """Returns the debrief of the grade with that ID, if it has one."""

    def rename(self, trainee: int, name: str, *, keep_old_name: bool = True) -> None:
        """Renames a trainee, whose present seats stay theirs.

        With `keep_old_name`, so does any later seat or learner that has the old name.
        """

    def merge(self, merged: Sequence[int], into: int) -> None:
        """Gives one trainee the grades, seats and names of the others."""

    def delete(self, removed: Sequence[int]) -> None:
        """Deletes trainees with their grades, which are never brought in again."""
