"""Follows one seat's task through a round, for the Task panel and the case's banner."""

from collections.abc import Callable, Coroutine
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal

from engine.model.times import Instant
from gateways.api.case_service import SoloRound
from gateways.api.cases import CaseSeat, RoundStage, SeatTask, Tender, TenderStatus
from gateways.api.classroom import LeaderboardRow
from gateways.api.scores import RoundResult, SeatScore
from ui.kit.tasks import start_task
from ui.market import words
from ui.market.view import MarketView

REFRESH_MS = 500


@dataclass(frozen=True)
class OwnSeat:
    """The user's seat in a round, in a class or alone."""

    service: CaseSeat
    name: str
    first_task: SeatTask
    standings: Callable[[], Coroutine[Any, Any, list[LeaderboardRow]]]
    """Returns the live leaderboard, which is empty while it is hidden."""
    solo: SoloRound | None = None


class TaskFeed(QObject):
    """Asks for the task even while its panel is hidden, so that the banner can show a tender."""

    changed = Signal()

    def __init__(self, seat: OwnSeat, view: MarketView) -> None:
        super().__init__(view)
        self.seat, self.view = seat, view
        self.task = seat.first_task
        self.result: RoundResult | None = None
        self._is_asking = self._is_wanted = False
        self._timer = QTimer(self, interval=REFRESH_MS)
        self._timer.timeout.connect(self.refresh)
        self._timer.start()
        view.closed.connect(self._timer.stop)

    @property
    def open_tenders(self) -> list[Tender]:
        """The tenders that await an answer, oldest first."""
        if self.task.stage is not RoundStage.RUNNING:
            return []
        return [tender for tender in self.task.tenders if tender.status is TenderStatus.OPEN]

    @property
    def own_score(self) -> SeatScore | None:
        scores = self.result.seats if self.result else ()
        return next((score for score in scores if score.seat == self.seat.name), None)

    def wall_time_until(self, at: Instant) -> int:
        """Returns the milliseconds on the wall clock until a market time, at the case's speed."""
        return round((at - max(self.view.clock.now, self.task.start)) / self.task.speed)

    def time_until(self, at: Instant) -> str:
        return words.duration(self.wall_time_until(at))

    def refresh(self) -> None:
        """Asks for the task, with one query in flight at most."""
        self._is_wanted = True
        if not self._is_asking and self._timer.isActive():
            self._is_asking = True
            start_task(self, self._read(), self._show)

    async def _read(self) -> tuple[SeatTask | None, RoundResult | None]:
        self._is_wanted = False
        try:
            task, result = await self.seat.service.task(), self.result
            # A penalty may be waived after the round, which changes the task and the score.
            if task and task.stage is RoundStage.FINISHED and (not result or task != self.task):
                result = await self.seat.service.debrief()
            return task, result
        finally:
            self._is_asking = False

    def _show(self, answer: tuple[SeatTask | None, RoundResult | None]) -> None:
        task, result = answer
        if task and (task, result) != (self.task, self.result):
            self.task, self.result = task, result
            self.changed.emit()
        if self._is_wanted:
            self.refresh()
