"""A workstation's stay in a class on another computer: its desks, and the class's lessons."""

import asyncio
import logging
from collections.abc import Callable, Coroutine
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from app.classroom.bundles import unpack
from app.training.lesson_service import LocalLessonService
from app.training.lesson_session import LessonSession
from app.training.reading import locating_errors, read_lesson
from gateways.api.classroom import Assignment, Notice
from gateways.api.desk import UnansweredError
from gateways.api.errors import problem_of
from gateways.api.training import Attempt, LessonMode
from gateways.classroom.host_connection import HostConnection
from gateways.classroom.remote import RemoteTraineeService

log = logging.getLogger(__name__)


class SeatClient:
    """The window's `ClassSeat`."""

    def __init__(
        self,
        connection: HostConnection,
        lesson_service: LocalLessonService,
        changed: Callable[[], object],
    ) -> None:
        self.connection, self._lesson_service, self._changed = connection, lesson_service, changed
        self.trainee_service = RemoteTraineeService(connection)
        self._latest: tuple[int, LessonSession | None] = -1, None
        """The last of the class's lessons to be started here."""
        self._scores: dict[int, int] = {}
        """Those that the host has yet to acknowledge."""
        self._attempted: set[int] = set()
        """The lessons whose briefing has been left, until the host acknowledges that."""
        self._tasks: set[asyncio.Task[Any]] = set()
        self._starting = False

    @property
    def name(self) -> str:
        return self.connection.welcome.name if self.connection.welcome else ""

    @property
    def problem(self) -> str | None:
        return self.connection.problem

    @property
    def notice(self) -> Notice:
        return self.connection.notice

    @property
    def unfinished_lesson(self) -> Assignment | None:
        lesson, (number, session) = self.notice.lesson, self._latest
        if not lesson or lesson.result.percent is not None or lesson.number in self._scores:
            return None
        in_it = (
            number == lesson.number
            and session is not None
            and session is self._lesson_service.session
        )
        return None if in_it or self._starting else lesson

    def refresh(self) -> None:
        """The line has a new notice, or has been lost or found."""
        lesson, (number, session) = self.notice.lesson, self._latest
        if (
            session
            and session is self._lesson_service.session
            and (not lesson or lesson.number != number)
        ):
            session.finish()
        if lesson and lesson.result.percent is not None:
            self._scores.pop(lesson.number, None)
        self._report_progress()
        due = None if self.problem else self.unfinished_lesson
        if due and not due.result.starts and due.number != number:
            self._latest = due.number, None
            self.spawn(self._start_automatically())
        self._changed()

    async def start_lesson(self) -> str | None:
        if (lesson := self.unfinished_lesson) is None:
            return None
        self._starting = True
        try:
            return await problem_of(self._start_session(lesson.number))
        finally:
            self._starting = False
            self.refresh()

    def spawn(self, work: Coroutine[Any, Any, object]) -> None:
        self._tasks.add(task := asyncio.create_task(work))
        task.add_done_callback(self._tasks.discard)

    async def wait_for_tasks(self) -> None:
        while self._tasks:
            await asyncio.wait(self._tasks)

    async def end(self) -> None:
        await self.connection.close()
        await self.wait_for_tasks()

    async def _start_automatically(self) -> None:
        if problem := await self.start_lesson():
            log.error("The class's lesson could not start. %s", problem)

    async def _start_session(self, number: int) -> None:
        def scored(attempt: Attempt) -> None:
            self._scores[number] = attempt.percent
            self._report_progress()

        def begun() -> None:
            self._attempted.add(number)
            self._report_progress()

        if paper := await self.trainee_service.paper(number):
            with (
                TemporaryDirectory() as folder,
                locating_errors(path := unpack(paper, Path(folder))),
            ):
                session = await self._lesson_service.start_session(
                    read_lesson(path), path, LessonMode.ATTEMPT, paper.seed, scored, begun
                )
            self._latest = number, session

    def _report_progress(self) -> None:
        async def send(number: int, percent: int) -> None:
            with suppress(UnansweredError):
                await self.trainee_service.hand_in(number, percent)
                self._scores.pop(number, None)

        async def send_beginning(number: int) -> None:
            with suppress(UnansweredError):
                await self.trainee_service.begin(number)
                self._attempted.discard(number)

        if not self.problem:
            for number in self._attempted:
                self.spawn(send_beginning(number))
            for score in self._scores.items():
                self.spawn(send(*score))
