"""The seat's side of a class: it starts the class's lessons here, and reports their scores."""

import asyncio
import logging
from collections.abc import Callable, Coroutine
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from app.classroom.bundles import unpack
from app.classroom.lesson_reports import clipped, fitted
from app.training.lesson_service import LocalLessonService
from app.training.lesson_session import LessonSession
from app.training.reading import locating_errors, read_lesson
from gateways.api.classroom import Assignment, Notice
from gateways.api.desk import UnansweredError
from gateways.api.errors import problem_of
from gateways.api.training import Attempt, LessonMode, LessonReport
from gateways.classroom.host_connection import HostConnection
from gateways.classroom.remote import RemoteCaseSeat, RemoteTraineeService

log = logging.getLogger(__name__)


class SeatClient:
    """Implements the window's `ClassSeat`."""

    def __init__(
        self,
        connection: HostConnection,
        lesson_service: LocalLessonService,
        changed: Callable[[], object],
    ) -> None:
        self.connection = connection
        self._lesson_service = lesson_service
        self._changed = changed
        self.trainee_service = RemoteTraineeService(connection)
        self.case_seat = RemoteCaseSeat(connection)
        self._latest: tuple[int, LessonSession | None] = -1, None
        """The number and session of the class's latest lesson to be started on this computer."""
        self._scores: dict[int, Attempt] = {}
        """The debriefs that the host has yet to acknowledge, by the lesson's number."""
        self._attempted: set[int] = set()
        """The lessons whose briefing the seat has gone past, until the host acknowledges that."""
        self._reported: LessonReport | None = None
        """The progress in the latest lesson that was last sent on this connection."""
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
        """The class's lesson, if this seat has no score for it and does not have it open."""
        lesson = self.notice.lesson
        number, session = self._latest
        if not lesson or lesson.result.percent is not None or lesson.number in self._scores:
            return None
        in_it = (
            number == lesson.number
            and session is not None
            and session is self._lesson_service.session
        )
        return None if in_it or self._starting else lesson

    def refresh(self) -> None:
        """Finish, start or report a lesson, after a new notice or a change in the connection."""
        lesson = self.notice.lesson
        number, session = self._latest
        if (
            session
            and session is self._lesson_service.session
            and (not lesson or lesson.number != number)
        ):
            session.finish()
        if lesson and lesson.result.percent is not None:
            self._scores.pop(lesson.number, None)
        self._hold_lesson(self.notice.frozen and not self.connection.ended)
        self._report_progress()
        due = None if self.problem else self.unfinished_lesson
        if due and not due.result.starts and due.number != number:
            self._latest = due.number, None
            self.spawn(self._start_automatically())
        self._changed()

    async def start_lesson(self) -> str | None:
        """Start the class's unfinished lesson, if any. Returns why it could not start."""
        if (lesson := self.unfinished_lesson) is None:
            return None
        self._starting = True
        try:
            return await problem_of(self._start_session(lesson.number))
        finally:
            self._starting = False
            self.refresh()

    def spawn(self, work: Coroutine[Any, Any, object]) -> None:
        task = asyncio.create_task(work)
        self._tasks.add(task)
        task.add_done_callback(self._tasks.discard)

    async def wait_for_tasks(self) -> None:
        while self._tasks:
            await asyncio.wait(self._tasks)

    async def end(self) -> None:
        await self.connection.close()
        await self.wait_for_tasks()
        self._hold_lesson(False)

    def _hold_lesson(self, on: bool) -> None:
        if session := self._lesson_service.session:
            session.hold(on)

    async def _start_automatically(self) -> None:
        if problem := await self.start_lesson():
            log.error("The class's lesson could not start. %s", problem)

    async def _start_session(self, number: int) -> None:
        def scored(attempt: Attempt) -> None:
            self._scores[number] = attempt
            self._report_progress()

        def begun() -> None:
            self._attempted.add(number)
            self._report_progress()

        if bundle := await self.trainee_service.paper(number):
            with (
                TemporaryDirectory() as folder,
                locating_errors(path := unpack(bundle, Path(folder))),
            ):
                session = await self._lesson_service.start_session(
                    read_lesson(path), path, LessonMode.ATTEMPT, bundle.seed, scored, begun
                )
            self._latest, self._reported = (number, session), None
            session.on_report = lambda _: self._report_progress()

    def _report_progress(self) -> None:
        """Send the host each beginning, step and score that it has not acknowledged."""

        async def send(number: int, attempt: Attempt) -> None:
            with suppress(UnansweredError):
                await self.trainee_service.hand_in(number, attempt.percent, fitted(attempt))
                self._scores.pop(number, None)

        async def send_beginning(number: int) -> None:
            with suppress(UnansweredError):
                await self.trainee_service.begin(number)
                self._attempted.discard(number)

        async def send_report(number: int, report: LessonReport) -> None:
            with suppress(UnansweredError):
                await self.trainee_service.report(number, clipped(report))

        if self.problem:
            self._reported = None
            return
        for number in self._attempted:
            self.spawn(send_beginning(number))
        number, session = self._latest
        if session and session is self._lesson_service.session:
            report = session.report()
            if report != self._reported:
                self._reported = report
                self.spawn(send_report(number, report))
        for score in self._scores.items():
            self.spawn(send(*score))
