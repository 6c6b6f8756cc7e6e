"""Fetches a chart's bars from the desk: today's, then only what changes, and earlier days'."""

from bisect import bisect_left
from collections.abc import Coroutine
from operator import attrgetter
from typing import Any

from PySide6.QtCore import QObject, Signal

from engine.model.times import Instant
from gateways.api.bars import MAX_BARS, Bar, Interval
from gateways.api.desk import Desk, UnansweredError
from ui.kit.tasks import start_task

PAGE = 400
"""How many earlier bars are fetched at a time."""


class BarLoader(QObject):
    """The bars of one name and interval, back to about `MAX_BARS`. One query runs at a time."""

    loaded = Signal()
    """The bars or `earlier_problem` have changed."""

    def __init__(self, desk: Desk, name: str, interval: Interval, midnight: Instant) -> None:
        """`midnight` is the start of today, before which no bar can change."""
        super().__init__()
        self._desk = desk
        self.name, self.interval, self.midnight = name, interval, midnight
        self.bars: list[Bar] = []
        self.has_today = False
        self.has_oldest = False
        self.earlier_problem = ""
        """Why the earlier bars could not be read. They are not asked for again while it is set."""
        self._busy = False
        self._stale_from: Instant | None = midnight

    @property
    def is_stale(self) -> bool:
        return self._stale_from is not None

    def mark_traded(self) -> None:
        """Note that the newest bar may have changed, and that others may follow it."""
        if self._stale_from is None:
            self._stale_from = max(self.bars[-1].start if self.bars else 0, self.midnight)

    def mark_revised(self) -> None:
        """Note that any of today's bars may have changed."""
        self._stale_from = self.midnight

    def fetch_changes(self) -> bool:
        """Start to fetch any bars that are stale, and return whether a query has started."""
        if self._busy or self._stale_from is None:
            return False
        since, self._stale_from = self._stale_from, None
        self._start(self._replace_from(since))
        return True

    def fetch_earlier(self) -> None:
        if self.has_today and not (self._busy or self.has_oldest or self.earlier_problem):
            self._start(self._add_page())

    def _start(self, query: Coroutine[Any, Any, None]) -> None:
        async def run() -> None:
            try:
                await query
            finally:
                self._busy = False

        self._busy = True
        start_task(self, run(), lambda _: self.loaded.emit())

    async def _replace_from(self, since: Instant) -> None:
        try:
            newest = await self._desk.bars(self.name, self.interval, since=since)
        except UnansweredError:
            self.mark_revised()
            raise
        self.bars = self.bars[: bisect_left(self.bars, since, key=attrgetter("start"))] + newest
        self.has_today = True

    async def _add_page(self) -> None:
        until = min(self.bars[0].start if self.bars else self.midnight, self.midnight) - 1
        try:
            page = await self._desk.bars(self.name, self.interval, until=until, limit=PAGE)
        except UnansweredError as error:
            self.earlier_problem = str(error)
            return
        self.bars = page + self.bars
        self.has_oldest = len(page) < PAGE or len(self.bars) + PAGE > MAX_BARS
