"""The workstation's `TourService`: it plays one tour at a time, and goes between its chapters."""

import asyncio
import logging
from collections.abc import Awaitable, Callable
from contextlib import suppress
from pathlib import Path
from time import monotonic

from app.setup.options import Options
from app.tours.library import TourLibrary
from app.tours.prepared_runs import PreparedRuns
from app.tours.session import TourSession
from app.tours.taken_market import TakenMarket
from app.training.reading import located_message, locating_errors, read_lesson
from engine.model.times import clock_text
from gateways.api.desk import ControlDesk, TradingDesk
from gateways.api.errors import UserError, problem_of
from gateways.api.tours import TourCard, TourProgress, TourRequest

_SLOW_SEEK = 0.4
"""After this many wall seconds, a seek reports how far it has come."""
_FASTEST_TAKEN = 10
"""A market that is taken over keeps the tour's speed, up to this, so that it can be traded."""

log = logging.getLogger(__name__)


class LocalTourService:
    def __init__(
        self,
        data: Path,
        options: Options,
        *,
        show_tour: Callable[[str, TradingDesk, ControlDesk], Awaitable[None]],
        show_market: Callable[[], Awaitable[None]],
    ) -> None:
        """`show_tour` shows a tour's title and desks.

        `show_market` shows the `taken` market if there is one, and otherwise the user's own.
        """
        self.waits = False
        self.on_change: Callable[[], object] = lambda: None
        self.session: TourSession | None = None
        """The session that the window shows."""
        self.taken: TakenMarket | None = None
        self.title = ""
        self._data, self._options = data, options
        self._library = TourLibrary(data)
        self._show_tour, self._show_market = show_tour, show_market
        self._runs: PreparedRuns
        self._wanted: int | None = None
        """The chapter that is being sought."""
        self._seeker: asyncio.Task[None] | None = None
        self._seek_reached = ""
        self._paused = False
        self._problem = ""
        self._progress: TourProgress | None = None
        self._changing = asyncio.Lock()

    @property
    def is_open(self) -> bool:
        return bool(self.session or self.taken)

    def cards(self) -> list[TourCard]:
        return self._library.cards()

    def progress(self) -> TourProgress | None:
        return self._progress

    async def begin(self, request: TourRequest) -> str | None:
        return await problem_of(self.start(request))

    async def begin_again(self) -> str | None:
        return await self.begin(TourRequest(str(self._runs.path)))

    async def start(self, request: TourRequest) -> None:
        """Shows a tour in place of whatever is shown, which stays if this raises UserError."""
        path = self._library.find(request.tour).absolute()
        runs = PreparedRuns(read_lesson(path), path)
        if not 0 <= request.chapter < (count := len(runs.chapters)):
            raise UserError(f"The chapters of {path.name} go from 1 to {count}.")
        async with self._changing:
            await self._finish_seek()
            if request.waits is not None:
                self.waits = request.waits
            await self._seek(runs, lambda: request.chapter, None)
            taken, self.taken = self.taken, None
        if taken:
            await taken.close()

    def go_to(self, chapter: int) -> None:
        if self.session is None or self._changing.locked():
            return
        if 0 <= chapter < len(self.session.run.chapters):
            self._wanted = chapter
            self.session.hold(True)
            self._paused = False
            self._seeker = self._seeker or asyncio.create_task(self._seek_wanted())
            self._report()

    def pause(self, paused: bool) -> None:
        if self.session:
            self._paused = paused
            self._play_on()

    async def take_over(self) -> str | None:
        async with self._changing:
            await self._finish_seek()
            if (session := self.session) is None:
                return None
            self._runs.stop()
            speed = 0 if self._paused else min(session.run.speed, _FASTEST_TAKEN) or 1
            taken = TakenMarket(session.release_journal(), self._options, self._data, speed)
            if problem := await problem_of(taken.start(lambda: self._on_stopped(taken))):
                chapter = session.run.chapter
                await self._seek(self._runs, lambda: chapter, None)
                self.pause(True)
                return f"The market cannot be taken over. {problem}"
            if self.session is None:
                await taken.close()
                return None
            taken.host.on_new_runtime = self._show_market
            self.session, self.taken = None, taken
            self._runs.close()
            await self._show_market()
            self._report()
            return None

    async def leave(self) -> str | None:
        async with self._changing:
            await self._finish_seek()
            session, taken = self.session, self.taken
            if not self.is_open:
                return None
            self.session = self.taken = None
            if problem := await problem_of(self._show_market()):
                self.session, self.taken = session, taken
                return problem
            self._report()
            self._runs.close()
            if session:
                session.close()
            if taken:
                await taken.close()
            return None

    def stop_playing(self) -> None:
        """Ends the tour that is playing, once the window has moved to something else."""
        if self._seeker:
            self._seeker.cancel()
        self._seeker = self._wanted = None
        if session := self.session:
            self.session = None
            session.close()
            self._runs.close()
            self._report()

    async def close(self) -> None:
        async with self._changing:
            self.stop_playing()
            if taken := self.taken:
                self.taken = None
                await taken.close()

    async def _on_stopped(self, taken: TakenMarket) -> None:
        """Returns to the user's own market if a program has shut the taken market down."""
        if self.taken is taken:
            self.taken = None
            await problem_of(self._show_market())

    async def _finish_seek(self) -> None:
        """Lets a seek that is under way arrive, so that the market is the one asked for."""
        if self._seeker:
            with suppress(asyncio.CancelledError):
                await self._seeker

    async def _seek_wanted(self) -> None:
        try:
            while self._wanted is not None:
                await self._seek(self._runs, lambda: self._wanted or 0, self.session)
        except UserError as error:
            self._problem = str(error)
        except Exception as error:
            log.exception("A tour could not go to a chapter")
            self._problem = f"The tour was stopped by a fault in Sandown: {error!r:.200}"
        self._seeker = self._wanted = None
        self._play_on()

    async def _seek(
        self, runs: PreparedRuns, wanted: Callable[[], int], session: TourSession | None
    ) -> None:
        """Brings a session to the start of the chapter that is `wanted` by then, and shows it.

        If that is not the given session, it is run out of sight while the window keeps its market.
        """
        slow_from = monotonic() + _SLOW_SEEK
        try:
            with locating_errors(runs.path):
                arrived = False
                while not arrived:
                    chapter = wanted()
                    run = runs.take(chapter, session.run if session else None)
                    if session is None or run is not session.run:
                        self._close_unless_shown(session)
                        session = TourSession(run, self._on_turn)
                    arrived = await session.seek_towards(chapter) and chapter == wanted()
                    if not arrived and monotonic() >= slow_from:
                        self._seek_reached = clock_text(run.market.now)[:5]
                        self._report()
            assert session is not None
            if self._wanted is None:
                self._paused = False
            self._wanted, self._problem = None, ""
            if session is not self.session:
                await self._show(runs, session)
        finally:
            self._seek_reached = ""
            self._close_unless_shown(session)
        runs.prepare_soon(chapter)
        self._play_on()

    async def _show(self, runs: PreparedRuns, session: TourSession) -> None:
        await self._show_tour(runs.tour.title, *session.desks())
        former, self.session = self.session, session
        if former and runs is not self._runs:
            self._runs.close()
        self._runs, self.title = runs, runs.tour.title
        self._progress = None
        self._report()
        self._close_unless_shown(former)

    def _close_unless_shown(self, session: TourSession | None) -> None:
        if session and session is not self.session:
            session.close()

    def _play_on(self) -> None:
        if self.session:
            self.session.hold(self._paused or self._wanted is not None or bool(self._problem))
            self._report()

    def _on_turn(self) -> None:
        if (session := self.session) is None or session.held:
            return
        run = session.run
        if fault := run.script.fault:
            self._problem = located_message(fault, self._runs.path)
            session.hold(True)
        elif run.chapter_ended and not self.waits:
            self.go_to((run.chapter + 1) % len(run.chapters))
        self._report()

    def _report(self) -> None:
        if (progress := self._current_progress()) != self._progress or progress is None:
            self._progress = progress
            self.on_change()

    def _current_progress(self) -> TourProgress | None:
        """During a seek the step stays as it was, so that the steps on the way are never shown."""
        if self.session is None:
            return None
        run, wanted = self.session.run, self._wanted
        seeking = wanted is not None
        return TourProgress(
            self.title,
            tuple(chapter.title for chapter in run.chapters),
            run.chapter if wanted is None else wanted,
            self._progress.step if seeking and self._progress else run.shown,
            0 if seeking else round(run.done, 2),
            seeking,
            self._paused,
            run.chapter_ended and self.waits and not seeking,
            self._problem,
            self._seek_reached if seeking else "",
        )
