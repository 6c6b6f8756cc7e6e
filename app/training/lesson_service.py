"""The workstation's `LessonService`: it starts lessons, and keeps their results."""

import asyncio
import secrets
from collections.abc import Awaitable, Callable
from contextlib import ExitStack
from pathlib import Path

from msgspec.structs import replace

from app.gradebook.store import Gradebook
from app.training.lesson import Lesson
from app.training.lesson_session import LessonSession
from app.training.library import Library, card_of
from app.training.reading import locating_errors, read_lesson
from app.training.run import LessonRun
from gateways.api.desk import ControlDesk, TradingDesk
from gateways.api.errors import UserError, problem_of
from gateways.api.training import Attempt, Course, LessonCard, LessonMode

ShowLesson = Callable[[TradingDesk, ControlDesk, LessonSession], Awaitable[None]]


class LocalLessonService:
    """Runs one lesson at a time, and switches the window between it and the user's own market."""

    def __init__(
        self,
        data: Path,
        *,
        gradebook: Gradebook,
        show_lesson: ShowLesson,
        show_own_market: Callable[[], Awaitable[None]],
    ) -> None:
        """The user's own lessons are in the folder `data`.

        `show_lesson` shows a lesson's desks, and `show_own_market` shows the user's own market
        again.
        """
        self.learner = ""
        self.session: LessonSession | None = None
        self.gradebook = gradebook
        self._library = Library(data / "lessons")
        self._show_lesson = show_lesson
        self._show_own_market = show_own_market
        self._changing = asyncio.Lock()

    def cards(self) -> list[LessonCard]:
        return self._library.cards()

    def courses(self) -> list[Course]:
        return self._library.courses()

    async def begin(self, lesson: str, mode: LessonMode, seed: int | None = None) -> str | None:
        path = self._library.paths().get(lesson)
        if path is None:
            return f"There is no lesson {lesson}."
        if seed is None:
            seed = secrets.randbelow(1_000_000)
        try:
            with locating_errors(path):
                await self.start_session(read_lesson(path), path, mode, seed)
        except UserError as error:
            return str(error)
        return None

    async def start_session(
        self,
        lesson: Lesson,
        path: Path,
        mode: LessonMode,
        seed: int,
        scored: Callable[[Attempt], object] = lambda _: None,
        begun: Callable[[], object] = lambda: None,
    ) -> LessonSession:
        """Show a new session in place of the current one, which stays if the new one fails to open.

        `scored` is called with a learner's attempt, and `begun` when the learner leaves the
        briefing.
        """

        def keep(attempt: Attempt) -> None:
            if mode is LessonMode.ATTEMPT:
                scored(attempt)
                if problem := self.gradebook.add_attempt(replace(attempt, learner=self.learner)):
                    raise UserError(problem)

        async with self._changing:
            card = card_of(lesson, path)
            session = LessonSession(LessonRun(lesson, seed, path.parent), card, mode, keep, begun)
            with ExitStack() as on_failure:
                on_failure.callback(session.close)
                trading_desk, control_desk = await session.open()
                await self._show_lesson(trading_desk, control_desk, session)
                on_failure.pop_all()
            self.close()
            self.session = session
            return session

    async def leave(self) -> str | None:
        async with self._changing:
            if self.session and (problem := await problem_of(self._show_own_market())):
                return problem
            self.close()
            return None

    async def unless_in_lesson(self, move: Callable[[], Awaitable[None]]) -> None:
        """Run `move` only if no lesson is open. No lesson can start while it runs."""
        async with self._changing:
            if self.session is None:
                await move()

    def close(self) -> None:
        if session := self.session:
            self.session = None
            session.close()
