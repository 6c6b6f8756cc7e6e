"""The courses as one learner stands in them: what is passed, and what to do next."""

from collections.abc import Sequence
from dataclasses import dataclass

from gateways.api.cases import CaseCard
from gateways.api.gradebook import ExerciseKind, Grade
from gateways.api.training import Course, CourseEntry, LessonCard, Role


def entry_of(grade: Grade) -> CourseEntry:
    return CourseEntry(grade.exercise, grade.kind is ExerciseKind.CASE)


def score_text(grade: Grade) -> str:
    """Returns a lesson's percentage, or a case's points out of 100."""
    return f"{grade.score:g}" if grade.kind is ExerciseKind.CASE else f"{grade.score:g}%"


@dataclass(frozen=True, eq=False)
class CourseItem:
    """A lesson or a case, with its number in its course and the learner's grades, oldest first."""

    card: LessonCard | CaseCard
    course: str
    number: int
    grades: Sequence[Grade]

    @property
    def entry(self) -> CourseEntry:
        return CourseEntry(self.card.id, isinstance(self.card, CaseCard))

    @property
    def title(self) -> str:
        return self.card.title

    @property
    def kind(self) -> str:
        return "Case" if self.entry.is_case else "Lesson"

    @property
    def desks(self) -> Sequence[Role]:
        return self.card.desks if isinstance(self.card, CaseCard) else [self.card.role]

    @property
    def best(self) -> Grade | None:
        return max(self.grades, key=lambda grade: (grade.passed, grade.score), default=None)

    @property
    def passed(self) -> bool:
        return any(grade.passed for grade in self.grades)


@dataclass(frozen=True, eq=False)
class CourseProgress:
    title: str
    summary: str
    items: Sequence[CourseItem]

    @property
    def passed(self) -> int:
        return sum(item.passed for item in self.items)


def progress_through(
    courses: Sequence[Course],
    cards: Sequence[LessonCard | CaseCard],
    grades: Sequence[Grade],
) -> list[CourseProgress]:
    """Joins the courses to their cards and the learner's grades. An empty course is left out."""
    by_entry = {CourseEntry(card.id, isinstance(card, CaseCard)): card for card in cards}
    # An earlier release's class kept only a lesson's title.
    by_title = {card.title: entry for entry, card in by_entry.items() if not entry.is_case}
    own: dict[CourseEntry | None, list[Grade]] = {}
    for grade in grades:
        entry = entry_of(grade) if grade.exercise else by_title.get(grade.title)
        own.setdefault(entry, []).append(grade)
    progress = []
    for course in courses:
        entries = [entry for entry in course.entries if entry in by_entry]
        items = [
            CourseItem(by_entry[entry], course.title, number, own.get(entry, ()))
            for number, entry in enumerate(entries, 1)
        ]
        if items:
            progress.append(CourseProgress(course.title, course.summary, items))
    return progress


def next_item(courses: Sequence[CourseProgress], latest: Grade | None) -> CourseItem | None:
    """Returns the first item still to pass, looking first in the course that was last worked on."""
    present = [x for x in courses if latest and any(latest in item.grades for item in x.items)]
    items = (item for course in (*present, *courses) for item in course.items)
    return next((item for item in items if not (item.passed or item.card.problem)), None)
