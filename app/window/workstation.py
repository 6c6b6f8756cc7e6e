"""Chooses the window's workspace: a lesson, a case run alone, a tour, a class or the user's own."""

from contextlib import suppress
from pathlib import Path

from app.cases.case_service import LocalCaseService
from app.classroom.grades import gradebook_in
from app.classroom.seat_client import SeatClient
from app.host.host import Host
from app.setup.options import Options
from app.store.folder import DataFolder
from app.tours.service import LocalTourService
from app.training.lesson_service import LocalLessonService
from app.training.lesson_session import LessonSession
from app.window.workspaces import class_workspace, own_workspace, solo_workspace, taken_workspace
from gateways.api.classroom import SeatRole
from gateways.api.clock import MAX_SPEED
from gateways.api.desk import ControlDesk, TradingDesk, UnansweredError
from gateways.api.errors import UserError, problem_of
from gateways.api.tours import TourPhase
from gateways.classroom.host_connection import HostConnection
from ui.classroom.manager import LastJoined
from ui.shell.preferences import PREFERENCES_FILE, Preferences
from ui.shell.window import Window
from ui.shell.workspace import Workspace


def saved_speed(options: Options) -> float | None:
    """Returns the clock's speed at the last quit, if this run reopens the same market."""
    if options.new or options.temporary:
        return None
    folder = DataFolder(options.data)
    preferences = Preferences(folder.path / PREFERENCES_FILE)
    market = folder.current_market()
    if market is None or preferences.text("speed_market") != market.name:
        return None
    try:
        speed = float(preferences.text("speed"))
    except ValueError:
        return None
    return speed if 0 <= speed <= MAX_SPEED else None


class Workstation:
    """Owns the window, and is its `ClassManager`."""

    def __init__(self, data: Path, own_host: Host | None, desk: str | None) -> None:
        """`own_host` is None under `sandown join`, where the user has no market of their own.

        With no `desk`, the window opens on the desk that the user was last on.
        """
        keep = own_host is None or not own_host.options.temporary
        self._own_host = own_host
        self._preferences = Preferences(data / PREFERENCES_FILE if keep else None)
        self.seat: SeatClient | None = None
        self.gradebook = own_host.gradebook if own_host else gradebook_in(data)
        self.lesson_service = LocalLessonService(
            data,
            show_lesson=self._show_lesson,
            show_own_market=self.open_current_workspace,
            gradebook=self.gradebook,
        )
        self.lesson_service.learner = self._preferences.text("learner") or "Learner"
        self.tours = LocalTourService(
            data,
            own_host.options if own_host else Options(),
            show_tour=self._show_tour,
            show_market=self._move,
        )
        self.cases = LocalCaseService(data, self.lesson_service, self._move, keep=keep)
        self._latest_round: int | None = None
        """The number of the latest round of the class that this seat has been moved to."""
        self.window = Window(
            self.lesson_service,
            self.tours,
            self.cases,
            self.gradebook,
            self,
            self._preferences,
            DataFolder(data).log,
        )
        self.window.first_desk = desk
        self.window.closed.connect(self.lesson_service.close)
        self.window.closed.connect(self.cases.close)
        if own_host:
            self.window.closed.connect(lambda: self._remember_speed(own_host))
            self.window.closed.connect(own_host.shut_down)
            own_host.on_new_runtime = self._on_new_runtime
        self.window.closed.connect(self.tours.stop_playing)

    @property
    def last_joined(self) -> LastJoined:
        return LastJoined(
            self._preferences.text("class_address"), self._preferences.text("class_name")
        )

    def saved_seat_count(self) -> int:
        return len(self._own_host.hosting.saved_roster().seats) if self._own_host else 0

    async def host(self, address: str, *, fresh: bool) -> str | None:
        if self._own_host is None or self.seat:
            return "Only your own market can be hosted. Leave this class first."
        if self.tours.is_open:
            return "Only your own market can be hosted. Save this one and open it, or go back."
        return await problem_of(self._own_host.host_class(address, fresh=fresh))

    async def join(self, address: str, name: str, code: str) -> str | None:
        if self.seat and not self.seat.problem:
            return "Leave this class first."
        if self.tours.is_open:
            return "Go back to your own market first."
        return await problem_of(self.take_seat(address, name, code))

    async def take_seat(self, address: str, name: str, code: str) -> None:
        """Connects to a class and shows its workspace.

        Raises UserError on failure, and leaves the window as it was.
        """
        connection = HostConnection(address, name, code)
        previous_seat = self.seat
        welcome = await connection.connect()
        self.seat = seat_client = SeatClient(connection, self.lesson_service, self._on_notice)
        if welcome.role is not SeatRole.INSTRUCTOR:
            self.lesson_service.learner = welcome.name
        connection.on_welcome = lambda: seat_client.spawn(self._on_welcome(seat_client))
        self._latest_round = None
        try:
            await self._follow_class(seat_client)
        except UserError:
            self.seat = previous_seat
            await seat_client.end()
            raise
        connection.on_change = seat_client.refresh
        seat_client.refresh()
        self._preferences.set_value("class_address", address)
        self._preferences.set_value("class_name", name)
        if previous_seat:
            await previous_seat.end()

    async def leave(self) -> None:
        if self._own_host is None:
            self.window.close()
        elif seat_client := self.seat:
            self.seat = None
            await self._move_unless_alone()
            await seat_client.end()
            self._on_notice()

    async def open_current_workspace(self) -> None:
        """Shows a case run alone, a tour's taken market, the class, or else the user's market.

        Raises UnansweredError.
        """
        if self.cases.solo:
            await self.window.open_workspace(await solo_workspace(self.cases.solo))
        elif self.tours.taken:
            await self.window.open_workspace(taken_workspace(self.tours, self._own_host))
        elif self.seat:
            await self.window.open_workspace(await class_workspace(self.seat))
        elif self._own_host:
            await self.window.open_workspace(own_workspace(self._own_host))
        self.tours.stop_playing()

    async def close(self) -> None:
        if self.seat:
            await self.seat.end()
        self.window.close_workspace()
        self.window.close()
        await self.tours.close()

    def _remember_speed(self, own_host: Host) -> None:
        """Saves the clock's speed, except in a tour: `--demo` pauses the user's own market."""
        path = own_host.venue.market.journal.path
        if path and not self.tours.is_open:
            self._preferences.set_value("speed", str(own_host.venue.clock.speed))
            self._preferences.set_value("speed_market", path.name)

    async def _show_lesson(
        self, trader: TradingDesk, operations: ControlDesk, session: LessonSession
    ) -> None:
        await self.window.open_workspace(
            Workspace(session.card.title, trader, operations, coach=session)
        )
        self.cases.close_round()
        self.tours.stop_playing()

    async def _show_tour(self, title: str, trader: TradingDesk, operations: ControlDesk) -> None:
        await self.window.open_workspace(
            Workspace(title, trader, operations, tour=TourPhase.PLAYING)
        )
        self.lesson_service.close()
        self.cases.close_round()

    async def _move(self) -> None:
        await self.lesson_service.unless_in_lesson(self.open_current_workspace)

    async def _move_unless_alone(self) -> None:
        if self.cases.solo is None and not self.tours.is_open:
            await self._move()

    def _on_notice(self) -> None:
        seat = self.seat
        self.cases.hold(bool(seat and seat.notice.frozen and not seat.connection.ended))
        self.window.show_class_state()

    async def _follow_class(self, seat_client: SeatClient) -> None:
        """Shows the class. Only a new round takes a trainee from a lesson or a case run alone."""
        notice, welcome = seat_client.notice.round, seat_client.connection.welcome
        is_trainee = welcome is not None and welcome.role is not SeatRole.INSTRUCTOR
        is_new = is_trainee and notice is not None and notice.number != self._latest_round
        self._latest_round = notice.number if notice else None
        if is_new:
            await self.tours.leave()
        if is_new and self.cases.solo:
            await self.cases.leave()
        elif is_new and self.lesson_service.session:
            await self.lesson_service.leave()
        else:
            await self._move_unless_alone()

    async def _on_new_runtime(self) -> None:
        """Shows the user's market after it has been replaced, unless something else is open.

        A script may replace the market at any time, through the control API.
        """
        if self.seat is None:
            await self._move_unless_alone()

    async def _on_welcome(self, seat_client: SeatClient) -> None:
        """Reopens the class's workspace when the host welcomes this seat again.

        If the connection is lost meanwhile, reconnecting brings another welcome.
        """
        with suppress(UnansweredError):
            if seat_client is self.seat:
                await self._follow_class(seat_client)
        seat_client.refresh()
