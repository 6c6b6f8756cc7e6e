"""What one seat may ask of the class."""

from typing import Protocol

from msgspec.structs import replace

from app.classroom.roster import Roster, Seat
from app.classroom.standings import standings_of
from gateways.api.classroom import LeaderboardRow, LessonBundle, LessonResult, Ranking, SeatView


class TraineesClassroom(Protocol):
    """The part of `Classroom` that a trainee's service uses."""

    roster: Roster

    def views(self) -> list[SeatView]: ...

    def save(self) -> None: ...

    def notify(self, seat: Seat) -> None: ...


class LocalTraineeService:
    def __init__(self, classroom: TraineesClassroom, seat: Seat) -> None:
        self._classroom, self._seat = classroom, seat

    async def standings(self) -> list[LeaderboardRow]:
        """Ranked by a lesson, it tells nothing of the trading."""
        ranking = self._classroom.roster.ranking
        if ranking is Ranking.HIDDEN:
            return []
        found = standings_of(self._classroom.views(), ranking)
        if ranking is Ranking.LESSON:
            return [replace(each, profit=0, breakers=0) for each in found]
        return [replace(each, percent=None) for each in found]

    async def paper(self, number: int) -> LessonBundle | None:
        roster, result = self._classroom.roster, self._seat.results.get(number, LessonResult())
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

    async def hand_in(self, number: int, percent: int) -> None:
        result = self._seat.results.get(number)
        if result and result.percent is None and 0 <= percent <= 100:
            self._record(number, LessonResult(result.starts, percent))

    def _record(self, number: int, result: LessonResult) -> None:
        self._seat.results[number] = result
        self._classroom.save()
        self._classroom.notify(self._seat)
