"""Passes a class's seats and scores to the gradebook, from the running class and from its files."""

import re
from collections.abc import Iterator
from datetime import date, datetime
from pathlib import Path

from msgspec.structs import replace

from app.classroom.roster import Roster, Seat, read_roster
from app.classroom.standings import outcome_of
from app.gradebook.files import SourceFile
from app.gradebook.schema import key_of
from app.gradebook.store import Gradebook
from app.gradebook.submissions import ClassList, LessonEntry, Submission, objectives_of
from gateways.api.classroom import MAX_SEED, LessonOutcome, LessonResult
from gateways.api.errors import UserError
from gateways.api.gradebook import ExerciseKind, Grade
from gateways.api.scores import RoundResult
from gateways.api.training import Attempt

_ARCHIVED = re.compile(r"class\.(\d+)\.json")


def gradebook_in(folder: Path | None) -> Gradebook:
    """Returns a data folder's gradebook, which brings in the folder's class files."""
    return Gradebook(folder, _class_files)


class ClassGrades:
    """Keeps the gradebook up to date with the hosted class. No method raises."""

    def __init__(self, gradebook: Gradebook) -> None:
        self._gradebook = gradebook
        self._roster: Roster | None = None
        self._keys: tuple[object, ...] = ()
        """The join code and the seats' firms, as they were last recorded."""
        self._states: dict[tuple[str, int], object] = {}
        """The result and outcome that were last recorded, by seat's name and lesson's number."""

    def follow(self, roster: Roster) -> None:
        """Records the seats and lessons that have changed. Call it whenever the roster is saved."""
        now: datetime | None = datetime.now().astimezone()
        if roster is not self._roster:
            # The class before may just have been archived. Any scores here are from earlier.
            self._gradebook.catch_up()
            self._roster, self._keys, self._states, now = roster, (), {}, None
        entries = []
        for seat in roster.seats:
            for number in range(len(roster.lessons)):
                state = seat.results.get(number), outcome_of(seat, roster, number)
                if self._states.get((seat.name, number)) != state:
                    self._states[seat.name, number] = state
                    entries.append(_entry(roster, seat, number, now))
        keys = roster.code, *(seat.member for seat in roster.seats)
        if roster.seats and (entries or keys != self._keys):
            self._keys = keys
            self._gradebook.add(Submission(_class_list(roster, date.today()), tuple(entries)))

    def hand_in(self, roster: Roster, seat: Seat, number: int, attempt: Attempt) -> None:
        """Records the debrief of a score that the roster holds, unless it cannot be true."""
        entry = _entry(roster, seat, number, datetime.now().astimezone())
        numbers = attempt.seed, *(score.points for score in attempt.scores)
        if all(0 <= x <= MAX_SEED for x in numbers) and attempt.percent == entry.grade.score:
            grade = replace(
                entry.grade,
                exercise=entry.grade.exercise or attempt.lesson,
                seed=attempt.seed,
                passed=attempt.passed,
                objectives=objectives_of(attempt),
            )
            entries = (LessonEntry(entry.source, grade, replace(attempt, learner=seat.name)),)
            self._gradebook.add(Submission(_class_list(roster, date.today()), entries))

    def add_round(self, roster: Roster, result: RoundResult) -> None:
        """Records a round of the class when it finishes, and any kept round after a waiver."""
        self._gradebook.add(Submission(_class_list(roster, date.today()), round=result))


def _class_list(roster: Roster, day: date) -> ClassList:
    """A class is known by its join code and its seats' accounts, which are all random.

    Each of them can change, but never all at once.
    """
    accounts = (key_of(seat.name, seat.member.account) for seat in roster.seats)
    names = tuple(seat.name for seat in roster.seats)
    return ClassList((key_of(roster.code), *accounts), names, day)


def _entry(roster: Roster, seat: Seat, number: int, now: datetime | None) -> LessonEntry:
    result = seat.results.get(number, LessonResult())
    bundle = roster.bundle if number == len(roster.lessons) - 1 else None
    outcome = outcome_of(seat, roster, number)
    scored = outcome is LessonOutcome.SCORED
    grade = Grade(
        ExerciseKind.LESSON,
        bundle.lesson if bundle else "",
        roster.lessons[number],
        seat.name,
        outcome,
        score=result.percent,
        passed=result.percent == 100,
        finished=now.replace(microsecond=0) if now and scored else None,
        seed=bundle.seed if bundle else None,
        starts=result.starts,
        self_reported=scored,
    )
    return LessonEntry(key_of(seat.name.casefold(), number), grade)


def _class_files(folder: Path) -> list[SourceFile]:
    """Lists `class.1.json`, `class.2.json` and so on, and then `class.json`: the oldest first."""
    matches = (_ARCHIVED.fullmatch(path.name) for path in folder.glob("class.*.json"))
    archived = sorted((int(match[1]), match[0]) for match in matches if match)
    names = *(name for _, name in archived), "class.json"
    return [SourceFile(folder / name, _read_class) for name in names]


def _read_class(path: Path) -> Iterator[Submission]:
    try:
        roster = read_roster(path)
    except UserError as error:
        # The advice on hosting that ends the message does not apply to the gradebook.
        cause = str(error).removesuffix(" Start a new class.")
        raise UserError(cause.replace(", or start a new class", " to open it")) from error
    if not roster.seats:
        return
    entries = [
        _entry(roster, seat, number, None)
        for number in range(len(roster.lessons))
        for seat in roster.seats
    ]
    if _ARCHIVED.fullmatch(path.name):
        entries = [_left_unfinished(entry) for entry in entries]
    day = date.fromtimestamp(path.stat().st_mtime)
    yield Submission(_class_list(roster, day), tuple(entries))


def _left_unfinished(entry: LessonEntry) -> LessonEntry:
    if entry.grade.outcome is not LessonOutcome.STARTED:
        return entry
    return replace(entry, grade=replace(entry.grade, outcome=LessonOutcome.NOT_FINISHED))
