"""Opens and ends the host's class, listens on its address and saves its roster."""

import asyncio
import logging
from collections.abc import Callable
from itertools import count

import msgspec
from aiohttp import web

from app.classroom.classroom import ClassHost, Classroom
from app.classroom.instructor_service import LocalInstructorService
from app.classroom.roster import Roster, read_roster
from app.classroom.rounds import ClassRounds
from app.runtime.addresses import Addresses
from app.setup.options import Options
from app.store.folder import DataFolder
from app.system import listening_socket
from app.training.library import Library
from gateways.api.errors import UserError
from gateways.classroom.listener import SeatListener
from gateways.classroom.wire import PATH
from gateways.net.http import HttpServer

_ALL_ADDRESSES = "0.0.0.0"

log = logging.getLogger(__name__)


class Hosting:
    def __init__(
        self,
        host: ClassHost,
        options: Options,
        folder: DataFolder,
        addresses: Addresses,
        changed: Callable[[], None],
    ) -> None:
        """`changed` is called when the class's address or join code changes."""
        self._bind = options.bind
        self._folder = folder
        self._addresses = addresses
        self._path = None if options.temporary else folder.path / "class.json"
        self._changed = changed
        self._published: dict[str, object] = {}
        self.address = ""
        """The class's HOST:PORT, or empty while no class is hosted."""
        self.rounds = ClassRounds(folder, keep=not options.temporary)
        self.classroom = Classroom(host, self.rounds, self._save)
        self.listener = SeatListener(self.classroom)
        self.instructor_service = LocalInstructorService(
            self.classroom, self, Library(folder.path / "lessons")
        )
        self._server: HttpServer | None = None

    def saved_roster(self) -> Roster:
        """Returns the class that `begin` would carry on with.

        Raises UserError if it is unreadable.
        """
        return read_roster(self._path) if self._path else self.classroom.roster

    def endpoint(self) -> dict[str, object]:
        """Returns the class's entry in `endpoints.json`."""
        host, _, port = self.address.rpartition(":")
        return {"host": host, "port": int(port), "code": self.classroom.roster.code} if port else {}

    async def begin(self, address: str, *, fresh: bool) -> None:
        """Host the saved class on an address, or a new class if `fresh`. Raises UserError."""
        async with self.classroom.changing:
            if self.address:
                raise UserError(f"A class is being hosted already, at {self.address}.")
            roster = Roster() if fresh else self.saved_roster()
            port = self._addresses.port("control")
            await self._listen(address, port)
            try:
                if fresh:
                    self._archive_roster()
                roster.port = port
                self._save(roster)
            except UserError:
                await self._stop_listening()
                raise
            shown = self._addresses.host if address == _ALL_ADDRESSES else address
            self.classroom.roster = roster
            self.rounds.address = address
            await self._resume_round(roster)
            self.classroom.is_open = True
            self.address = f"{shown}:{port}"
            self._publish()
        await self.classroom.follow_runtime()
        if self.rounds.session:
            await self.classroom.follow_round()

    async def end(self) -> None:
        self.classroom.close("The instructor has ended the class.", final=True)
        self.address = ""
        await self._stop_listening()
        self._publish()

    async def shut_down(self) -> None:
        """Disconnect the seats but keep the class, so that they return if it is hosted again."""
        self.classroom.close("The host has stopped.", final=False)
        try:
            await self._stop_listening()
        finally:
            self.rounds.close()

    async def _resume_round(self, roster: Roster) -> None:
        """Go back to the round that a saved class was in. The class goes on if that is damaged."""
        self.rounds.freeze(roster.frozen)
        try:
            await self.rounds.resume(roster.round, reopen=roster.in_round)
        except UserError as error:
            log.warning("The class goes on without round %s. %s", roster.round, error)
        roster.in_round = self.rounds.session is not None

    async def _listen(self, address: str, port: int) -> None:
        """Start a server for seats only, unless the control server already has the address."""
        if self._bind in (address, _ALL_ADDRESSES):
            return
        if address == _ALL_ADDRESSES:
            raise UserError("Name one of this computer's addresses for the class.")
        try:
            listener = listening_socket(address, port)
        except OSError as error:
            cause = (error.strerror or "").partition(" (while")[0].rstrip(".").lower()
            raise UserError(f"Cannot host a class at {address}:{port}: {cause}.") from error
        app = web.Application()
        app.add_routes([web.get(PATH, self.listener.answer)])
        self._server = HttpServer(app)
        await self._server.start(listener)

    async def _stop_listening(self) -> None:
        # Let each seat's `Dismissed` go out first.
        await asyncio.sleep(0)
        if server := self._server:
            self._server = None
            await server.close()

    def _archive_roster(self) -> None:
        """Rename the saved roster to the first free name of `class.1.json`, `class.2.json`, ..."""
        if self._path and self._path.exists():
            names = (self._path.with_suffix(f".{number}.json") for number in count(1))
            try:
                self._path.rename(next(name for name in names if not name.exists()))
            except OSError as error:
                raise UserError(f"Cannot rename {self._path}: {error.strerror}.") from error

    def _save(self, roster: Roster) -> None:
        if self._path:
            self._folder.write(self._path, msgspec.json.encode(roster).decode())
        self.classroom.grades.follow(roster)
        self._publish()

    def _publish(self) -> None:
        if self._published != self.endpoint():
            self._published = self.endpoint()
            self._changed()
