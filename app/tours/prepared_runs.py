"""Markets that are run up to a tour's chapters in idle moments, so that going there is quick."""

import asyncio
from contextlib import suppress
from itertools import count
from pathlib import Path

from app.tours.chapters import chapters_of
from app.tours.run import TourRun
from app.training.lesson import Lesson, LessonError
from app.venue.pace import time_limit

MAX_PREPARED = 8
"""How many markets are kept. They are for the chapters nearest to the one that is playing."""
# In wall seconds: the wait after a change of chapter, and each slice of work and of rest.
_DELAY, _WORK, _REST = 1.5, 0.006, 0.004
_SLICES_PER_COMMIT = 4


class PreparedRuns:
    """The runs of one tour. A market cannot be copied, so each is run from its own start."""

    def __init__(self, tour: Lesson, path: Path) -> None:
        self.tour, self.path = tour, path
        self.chapters = chapters_of(tour)
        self._runs: dict[int, TourRun] = {}
        """The runs that stand just before a chapter or are on their way, by that chapter."""
        self._task: asyncio.Task[None] | None = None

    def take(self, chapter: int, rival: TourRun | None) -> TourRun:
        """Returns the run that is nearest to a chapter: `rival`, a prepared one or a new one."""
        self.stop()
        if rival and rival.can_reach(chapter) and rival.is_just_before(chapter):
            return rival
        prepared = [key for key, run in self._runs.items() if run.can_reach(chapter)]
        best = max(prepared, key=lambda key: self._runs[key].market.now, default=None)
        reached = -1 if best is None else self._runs[best].market.now
        if rival and rival.can_reach(chapter) and rival.market.now >= reached:
            return rival
        return self._new_run(chapter) if best is None else self._runs.pop(best)

    def prepare_soon(self, playing: int) -> None:
        async def prepare() -> None:
            await asyncio.sleep(_DELAY)
            await self.prepare(playing, _REST)

        self.stop()
        self._task = asyncio.create_task(prepare())

    async def prepare(self, playing: int, rest: float = 0) -> None:
        """Prepares the chapters nearest to the one that is playing, beginning with the next."""
        latest_first = reversed(range(len(self.chapters)))
        wanted = sorted(latest_first, key=lambda x: max(abs(x - playing), 1))[:MAX_PREPARED]
        for chapter in self._runs.keys() - wanted:
            self._runs.pop(chapter).close()
        for chapter in wanted:
            # A fault is reported when the tour itself comes to it.
            with suppress(LessonError):
                run = self._runs[chapter] = self._runs.get(chapter) or self._new_run(chapter)
                for slices in count(1):
                    ready = run.hurry_towards(chapter, time_limit(_WORK))
                    if ready or slices % _SLICES_PER_COMMIT == 0:
                        run.market.commit(with_clock=False)
                    await asyncio.sleep(rest)
                    if ready:
                        break

    def stop(self) -> None:
        if self._task:
            self._task.cancel()

    def close(self) -> None:
        self.stop()
        while self._runs:
            self._runs.popitem()[1].close()

    def _new_run(self, chapter: int) -> TourRun:
        return TourRun(self.tour, self.path.parent, chapter)
