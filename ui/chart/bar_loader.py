"""Fetches a chart's bars from the desk: a page at first, and then only those that have changed."""

from bisect import bisect_left
from operator import attrgetter

from PySide6.QtCore import QObject, Signal

from engine.model.times import Instant
from gateways.api.bars import MAX_BARS, Bar, Interval
from gateways.api.desk import Desk, UnansweredError
from ui.kit.tasks import start_task

PAGE = 400
"""How many bars are fetched at first, and each time that the user pans back to the oldest."""


class BarLoader(QObject):
    """The bars of one name and interval, up to `MAX_BARS` of them. One query runs at a time."""

    loaded = Signal()

    def __init__(self, desk: Desk, name: str, interval: Interval, midnight: Instant) -> None:
        """`midnight` is the start of today, before which no bar can change."""
        super().__init__()
        self._desk = desk
        self.name, self.interval, self.midnight = name, interval, midnight
        self.bars: list[Bar] = []
        self.has_loaded = False
        self.problem = ""
        """Why the latest query failed, if it did."""
        self._has_oldest = self._busy = False
        self._stale_from: Instant | None = None

    @property
    def is_stale(self) -> bool:
        """Whether bars have changed since a query that succeeded was sent."""
        return self._stale_from is not None and not self.problem

    def mark_traded(self) -> None:
        """Note that the newest bar may have changed, and that others may follow it."""
        if self._stale_from is None:
            self._stale_from = max(self.bars[-1].start if self.bars else 0, self.midnight)

    def mark_revised(self) -> None:
        """Note that any of today's bars may have changed."""
        self._stale_from = self.midnight

    def fetch_changes(self) -> bool:
        """Start to fetch the first page or the stale bars. Return whether a query has started."""
        if self._busy or (self.has_loaded and self._stale_from is None):
            return False
        since, self._stale_from = self._stale_from, None
        self._start(since if self.has_loaded else None)
        return True

    def fetch_earlier(self) -> None:
        if self.has_loaded and not (self._busy or self._has_oldest or self.problem):
            self._start(None)

    def _start(self, since: Instant | None) -> None:
        self._busy = True
        start_task(self, self._fetch(since), lambda _: self.loaded.emit())

    async def _fetch(self, since: Instant | None) -> None:
        """Fetch the bars from a time onwards or, given None, the page before the oldest."""
        try:
            await (self._add_page() if since is None else self._replace_from(since))
            self.problem = ""
        except UnansweredError as error:
            self.problem = str(error)
            if since is not None:
                self.mark_revised()
        finally:
            self._busy = False

    async def _add_page(self) -> None:
        until = self.bars[0].start - 1 if self.bars else None
        page = await self._desk.bars(self.name, self.interval, until=until, limit=PAGE)
        self.bars = page + self.bars
        self.has_loaded = True
        self._has_oldest = len(page) < PAGE or len(self.bars) + PAGE > MAX_BARS

    async def _replace_from(self, since: Instant) -> None:
        newest = await self._desk.bars(self.name, self.interval, since=since)
        self.bars = self.bars[: bisect_left(self.bars, since, key=attrgetter("start"))] + newest
