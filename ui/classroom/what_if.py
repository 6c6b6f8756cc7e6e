"""Rewinds to before the last shock, and sends that shock again under other tolerances."""

from typing import NamedTuple

from PySide6.QtCore import QObject

from engine.model.actions import SetInstructorSettings, SetTolerances, ShockMarket, StartScenario
from engine.model.events import Audited
from engine.model.operations.instructor import ScenarioKind
from engine.model.times import DAY, MINUTE, Instant
from gateways.api.desk import Rewinder
from gateways.api.logins import Operation
from ui.kit.status_messages import status_messages
from ui.kit.tasks import start_task
from ui.operations.view import OperationsView

_PRICE_MOVES = ScenarioKind.SHOCK, ScenarioKind.NEWS, ScenarioKind.MISTYPE, ScenarioKind.RUNAWAY


class TimedAction(NamedTuple):
    at: Instant
    action: StartScenario | ShockMarket | SetInstructorSettings | SetTolerances


class ShockRepeater(QObject):
    """Lasts as long as the window, because a rewind replaces the desks and their views.

    A rewind goes to a whole minute. So all that the instructor's controls sent in the shock's
    minute is sent again, each action at its own time.
    """

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._view: OperationsView | None = None
        self._rewinder: Rewinder | None = None
        self._audited_at: Instant = 0
        self._this_minute: list[TimedAction] = []
        self._up_to_shock: list[TimedAction] = []
        self._pending: tuple[list[TimedAction], float] | None = None
        """The actions to send and the clock's speed to set, once the rewound market is shown."""

    def follow(self, view: OperationsView | None, rewinder: Rewinder | None) -> None:
        """Follows a new workspace's market, and finishes any repeat that was waiting for it."""
        self._view, self._rewinder = view, rewinder
        self._this_minute, self._up_to_shock = [], []
        pending, self._pending = self._pending, None
        if view and rewinder:
            view.audited.connect(self._note_time)
            view.sent.connect(self._note_action)
            if pending:
                start_task(view, _send_again(view, *pending), _post_outcome)

    @property
    def last_shock(self) -> TimedAction | None:
        """The last shock that this window sent today, in a market that can be rewound."""
        today = self._view.clock.now // DAY if self._view else None
        return next((shock for shock in self._up_to_shock[-1:] if shock.at // DAY == today), None)

    @property
    def can_rewind(self) -> bool:
        return self._rewinder is not None

    async def repeat(self, tolerances: SetTolerances) -> str | None:
        """Rewinds, and has the last shock follow `tolerances`. Returns why it cannot, or None."""
        if not (self._view and self._rewinder and (shock := self.last_shock)):
            return "There is no shock of today to run again."
        actions = [*self._up_to_shock[:-1], TimedAction(shock.at, tolerances), shock]
        self._pending = actions, self._view.clock.speed or 1
        problem: str | None = "The rewind was not answered."
        try:
            problem = await self._rewinder.rewind(shock.at)
        finally:
            if problem:
                self._pending = None
        return problem

    def _note_time(self, entry: Audited) -> None:
        self._audited_at = entry.at

    def _note_action(self, action: Operation) -> None:
        if isinstance(action, StartScenario | ShockMarket | SetInstructorSettings | SetTolerances):
            at = self._audited_at
            earlier = (each for each in self._this_minute if each.at // MINUTE == at // MINUTE)
            self._this_minute = [*earlier, TimedAction(at, action)]
            if isinstance(action, ShockMarket) or (
                isinstance(action, StartScenario) and action.scenario.kind in _PRICE_MOVES
            ):
                self._up_to_shock = self._this_minute


async def _send_again(view: OperationsView, actions: list[TimedAction], speed: float) -> str | None:
    """Sends each action at its time, and then runs the clock. Returns the first problem."""
    for at, action in actions:
        if at > view.clock.now and (problem := (await view.desk.retime(target=at)).problem):
            return problem
        if problem := (await view.send(action)).problem:
            return problem
    return (await view.desk.retime(speed=speed)).problem


def _post_outcome(problem: str | None) -> None:
    if problem:
        status_messages.posted.emit(f"Rewound, but the shock was not repeated. {problem}", "down")
    else:
        status_messages.posted.emit("The same shock is running under the new tolerances.", "text")
