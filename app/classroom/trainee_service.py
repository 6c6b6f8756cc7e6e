"""One trainee's requests of the class: the leaderboard, and starting and scoring a lesson."""

from typing import Protocol

from msgspec.structs import replace

from app.classroom.grades import ClassGrades
from app.classroom.lesson_reports import clipped, is_sound
from app.classroom.roster import Roster, Seat
from gateways.api.classroom import LeaderboardRow, LessonBundle, LessonResult, Ranking
from gateways.api.training import Attempt, LessonReport


class TraineesClassroom(Protocol):
    """The part of `Classroom` that a trainee's service uses."""

    roster: Roster
    grades: ClassGrades
    reports: dict[str, LessonReport]

    @property
    def ranking(self) -> Ranking: ...

    def standings(self) -> list[LeaderboardRow]: ...

    def save(self) -> None: ...

    def notify(self, seat: Seat) -> None: ...


class LocalTraineeService:
    def __init__(self, classroom: TraineesClassroom, seat: Seat) -> None:
        self._classroom, self._seat = classroom, seat

    async def standings(self) -> list[LeaderboardRow]:
        """Returns the leaderboard, with only the figures of the ranking that is shown."""
        ranking = self._classroom.ranking
        if ranking is Ranking.HIDDEN:
            return []
        rows = self._classroom.standings()
        if ranking is Ranking.CASE:
            return rows
        if ranking is Ranking.LESSON:
            return [replace(row, profit=0, breakers=0, score=None) for row in rows]
        return [replace(row, percent=None, score=None) for row in rows]

    async def paper(self, number: int) -> LessonBundle | None:
        roster = self._classroom.roster
        result = self._seat.results.get(number, LessonResult())
        if roster.bundle is None or number != len(roster.lessons) - 1 or result.percent is not None:
            return None
        if not result.starts:
            self._seat.only_briefed.add(number)
        self._record(number, LessonResult(result.starts + 1))
        return roster.bundle

    async def begin(self, number: int) -> None:
        if number in self._seat.only_briefed:
            self._seat.only_briefed.remove(number)
            self._classroom.save()

    async def report(self, number: int, report: LessonReport) -> None:
        if number == len(self._classroom.roster.lessons) - 1 and number in self._seat.results:
            self._classroom.reports[self._seat.name] = clipped(report)

    async def hand_in(self, number: int, percent: int, attempt: Attempt | None = None) -> None:
        result = self._seat.results.get(number)
        if result and result.percent is None and 0 <= percent <= 100:
            self._record(number, LessonResult(result.starts, percent))
            if attempt and is_sound(attempt, percent):
                self._classroom.grades.hand_in(self._classroom.roster, self._seat, number, attempt)

    async def dismiss_messages(self, up_to: int) -> None:
        seat = self._seat
        if seat.unread and seat.unread[0].number <= up_to:
            seat.unread = [message for message in seat.unread if message.number > up_to]
            self._classroom.save()
            self._classroom.notify(seat)

    def _record(self, number: int, result: LessonResult) -> None:
        self._seat.results[number] = result
        self._classroom.save()
        self._classroom.notify(self._seat)
