"""The workstation's `Academy`: it starts lessons, and keeps their results."""

import asyncio
import secrets
from collections.abc import Awaitable, Callable
from contextlib import ExitStack
from pathlib import Path

from msgspec.structs import replace

from app.training.lesson import Lesson
from app.training.lesson_session import LessonSession
from app.training.library import DEMO, Library, card_of
from app.training.reading import faults_of, read_lesson
from app.training.results import Results
from app.training.run import Run
from gateways.api.desk import ControlDesk, TradingDesk
from gateways.api.errors import UserError, problem_of
from gateways.api.training import Attempt, Card, Mode

Seat = Callable[[TradingDesk, ControlDesk, LessonSession], Awaitable[None]]
_DEMO_SEED = 11
"""The tour's captions are written for one market."""


class School:
    def __init__(
        self, data: Path, *, keep: bool, seat: Seat, unseat: Callable[[], Awaitable[None]]
    ) -> None:
        """`seat` shows a lesson's desks, and `unseat` the user's own market again."""
        self.learner = ""
        self.sitting: LessonSession | None = None
        self.results = Results(data / "results.sqlite" if keep else None)
        self._library, self._seat, self._unseat = Library(data / "lessons"), seat, unseat
        self._changing = asyncio.Lock()

    def cards(self) -> list[Card]:
        return self._library.cards()

    def attempts(self) -> list[Attempt]:
        return self.results.every()

    async def begin(self, lesson: str, mode: Mode, seed: int | None = None) -> str | None:
        path = DEMO if mode is Mode.DEMO else self._library.paths().get(lesson)
        if path is None:
            return f"There is no lesson {lesson}."
        if seed is None:
            seed = _DEMO_SEED if mode is Mode.DEMO else secrets.randbelow(1_000_000)
        try:
            with faults_of(path):
                await self.sit(read_lesson(path), path, mode, seed)
        except UserError as error:
            return str(error)
        return None

    async def sit(
        self,
        lesson: Lesson,
        path: Path,
        mode: Mode,
        seed: int,
        scored: Callable[[Attempt], object] = lambda _: None,
        begun: Callable[[], object] = lambda: None,
    ) -> LessonSession:
        def keep(attempt: Attempt) -> None:
            if mode is Mode.ATTEMPT:
                scored(attempt)
                self.results.add(replace(attempt, learner=self.learner))

        async with self._changing:
            card = card_of(lesson, path)
            new = LessonSession(Run(lesson, seed, path.parent), card, mode, keep, begun)
            with ExitStack() as unless_seated:
                unless_seated.callback(new.close)
                await self._seat(*await new.open(), new)
                unless_seated.pop_all()
            self.close()
            self.sitting = new
            return new

    async def leave(self) -> str | None:
        async with self._changing:
            if self.sitting and (problem := await problem_of(self._unseat())):
                return problem
            self.close()
            return None

    async def unless_in_lesson(self, move: Callable[[], Awaitable[None]]) -> None:
        async with self._changing:
            if self.sitting is None:
                await move()

    def close(self) -> None:
        if sitting := self.sitting:
            self.sitting = None
            sitting.close()
