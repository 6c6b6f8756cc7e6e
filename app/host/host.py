"""The host: holds the data folder and the ports, and runs one market at a time behind them."""

import asyncio
import logging
import secrets
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import AsyncExitStack, ExitStack, asynccontextmanager, closing
from functools import partial
from pathlib import Path
from typing import Any

from app.classroom.grades import gradebook_in
from app.classroom.hosting import Hosting
from app.host.catch_up import catch_up
from app.host.endpoints import endpoints_of
from app.host.loading import (
    LoadedMarket,
    add_missing_bars,
    damage_explained,
    new_market,
    rewound_market,
    stored_market,
)
from app.host.local_rewinder import LocalRewinder
from app.host.log_handlers import log_to_file
from app.host.logins import admit_traders, configured_logins
from app.host.rewinding import departure_bookmark_name, destination
from app.runtime.addresses import Addresses
from app.runtime.listeners import CloseAtOnce, Listeners
from app.runtime.runtime import VenueRuntime
from app.setup.market_config import MarketConfig, NewMarketOptions, build_market_config
from app.setup.options import Options
from app.store import rewind_points
from app.store.copies import back_up, save_without_logins
from app.store.folder import DataFolder
from app.venue.market import market_spaces
from app.venue.venue import Venue
from engine.model.actions import Branch
from engine.model.times import Instant
from gateways.api.catch_up import CatchUp
from gateways.api.classroom import InstructorService
from gateways.api.clock import Bookmark
from gateways.api.errors import UserError
from gateways.api.history import MAX_NEWS
from gateways.api.logins import GATEWAY_PORTS
from gateways.auth.logins import Credentials
from gateways.classroom.wire import Service
from gateways.control.api import application
from gateways.net.http import HttpServer
from gateways.operator import Operator

MarketLoader = Callable[[ExitStack], LoadedMarket]
"""Opens a market, and puts its lock and its journal on the stack."""

log = logging.getLogger(__name__)


class Host:
    """Opens, replaces, rewinds and saves markets. The ports stay open when the market changes."""

    runtime: VenueRuntime
    _listeners: Listeners

    def __init__(self, options: Options, first_market: MarketLoader | None = None) -> None:
        """With no `first_market`, the options say which market to open."""
        self.options = options
        self._first_market = first_market
        self.folder = DataFolder(options.data)
        self.stopping = asyncio.Event()
        self.on_new_runtime: Callable[[], Awaitable[None]] | None = None
        self.on_catch_up: Callable[[CatchUp], None] = lambda _: None
        """Is told the progress of a market that takes a noticeable time to reach its start."""
        self._addresses = Addresses(options)
        self.token = options.config.token or secrets.token_urlsafe(24)
        self.gradebook = gradebook_in(None if options.temporary else self.folder.path)
        self.hosting = Hosting(self, options, self.folder, self._addresses, self._write_endpoints)
        self._credentials: list[Credentials] = []
        self._changing = asyncio.Lock()
        """Held during a change of market, a rewind or a save, so that they never overlap."""
        self._launch_task: asyncio.Task[Any] | None = None
        """The task that is in `running`, until the venue is up."""

    @asynccontextmanager
    async def running(self) -> AsyncIterator["Host"]:
        """Run the venue. Within the block, every port listens and `endpoints.json` says where."""
        self._launch_task = asyncio.current_task()
        async with AsyncExitStack() as stack:
            stack.enter_context(self.folder.claim())
            if not self.options.temporary:
                stack.enter_context(log_to_file(self.folder.log))
                await asyncio.to_thread(self.gradebook.catch_up)
            class_address, fresh = self.options.class_address, self.options.new
            # A class that carries on gets its former port, so that its seats can reconnect.
            former_port = self.hosting.saved_roster().port if class_address and not fresh else 0
            control = stack.enter_context(self._addresses.listen("control", former_port))
            self._listeners = stack.enter_context(
                closing(Listeners(self._addresses, self._protocol_for))
            )
            self._listeners.bind(GATEWAY_PORTS)
            self._credentials = await asyncio.to_thread(configured_logins, self.options.config)
            self.runtime = await self._prepare(self._first_market or self._first_market_loader())
            first_speed = self.options.first_speed
            speed = self.options.speed if first_speed is None else first_speed
            self.runtime.start(self.endpoints, speed)
            server = HttpServer(application(self, self.token, self.hosting.listener.answer))
            stack.push_async_callback(server.close)
            # The lambda closes whichever runtime is current at the end.
            stack.callback(lambda: self.runtime.close())
            stack.push_async_callback(self.hosting.shut_down)
            await server.start(control)
            await self._listeners.serve()
            if class_address:
                await self.hosting.begin(class_address, fresh=fresh)
            self._write_endpoints()
            self._launch_task = None
            yield self

    @property
    def venue(self) -> Venue:
        return self.runtime.venue

    @property
    def operator(self) -> Operator:
        return self.runtime.operator

    @property
    def instructor_service(self) -> InstructorService:
        return self.hosting.instructor_service

    def instructor_services(self) -> dict[Service, object]:
        """Return the services that an instructor who joins from another computer may call."""
        session = self.hosting.rounds.session
        trader, operations = session.instructor_desks() if session else self.runtime.desks()
        return {
            Service.TRADER: trader,
            Service.OPERATIONS: operations,
            Service.CONNECTIONS: operations.connections,
            Service.REWINDER: LocalRewinder(self),
            Service.INSTRUCTOR: self.instructor_service,
        }

    async def host_class(self, address: str | None, *, fresh: bool) -> None:
        await self.hosting.begin(address or self.options.bind, fresh=fresh)

    async def show_market(self) -> None:
        """Move the window, if there is one, to the class's round or else to the host's market."""
        if self.on_new_runtime:
            await self.on_new_runtime()

    def shut_down(self) -> None:
        """Ask the host to stop. A market that is still catching up at launch stops where it is."""
        self.stopping.set()
        if self._launch_task is not None:
            self._launch_task.cancel()

    async def reset(self) -> None:
        """Replace a temporary market by a fresh one with the same configuration."""
        if not self.options.temporary:
            raise ValueError("Only a --temporary market can be reset.")
        await self._change_to(self._new_market_loader(self.venue.market.journal.market_config))

    async def start_new(self, market_options: NewMarketOptions) -> None:
        await self._change_to(self._new_market_loader(build_market_config(market_options)))

    async def open_stored(self, path: Path) -> None:
        if self.options.temporary:
            raise UserError("A --temporary run keeps nothing, so it opens no stored market.")
        if path != self.venue.market.journal.path:
            await self._change_to(partial(stored_market, path, NewMarketOptions()))

    def bookmarks(self) -> list[Bookmark]:
        return rewind_points.bookmarks(self.venue.market.journal)

    async def bookmark(self, name: str) -> None:
        market = self.venue.market
        name = name.strip()
        rewind_points.check_bookmark_name(market.journal, name)
        market.add_rewind_point(market.now, name)
        market.commit()

    async def forget(self, bookmark: str) -> None:
        """Delete a bookmark."""
        rewind_points.delete_bookmark(self.venue.market.journal, bookmark)

    async def save_as(self, path: Path) -> None:
        """Save a copy of the market without its logins, for someone else to open."""
        async with self._changing:
            self.venue.market.commit(with_snapshot=True)
            await save_without_logins(self.venue.market.journal, path, market_spaces())

    async def back_up(self, path: Path) -> None:
        """Save the whole market. One that is frozen by a full disk is saved as last committed."""
        async with self._changing:
            if not self.venue.clock.fault:
                self.venue.market.commit()
            await back_up(self.venue.market.journal, path)

    async def rewind(self, to: Instant | str) -> None:
        """Go back to the start of a minute of today, or to the bookmark of that name.

        The market continues on a new branch, paused. The branch that is left gets a bookmark.
        """
        async with self._changing:
            market = self.venue.market
            market.commit()
            at, rewind_point = destination(market, to)
            # If the disk is full, these commits fail while the market is still running.
            market.commit(with_snapshot=True)
            market.add_rewind_point(market.now, departure_bookmark_name(market))
            market.commit()
            # The journal stays open and locked while the runtime is replaced.
            resources = self.runtime.resources.pop_all()
            # The new branch continues from the old one's IDs, so that no ID is used twice.
            first = Branch(
                last_order=market.state.last_order,
                last_execution=market.state.last_execution,
                last_trade=market.state.last_trade,
                author="Instructor",
            )
            kept_history = None
            try:
                self.runtime.close(
                    "The market has been rewound, and its sequence numbers start again"
                )
                rewind_points.fork(market.journal, rewind_point, at, first, market_spaces())
                # A history that may have dropped old news cannot be cut back, and is read again.
                if at and len(market.history.news) < MAX_NEWS:
                    kept_history = market.history
            finally:
                reopen = partial(rewound_market, market.journal, kept_history, resources)
                await self._switch_to(await self._prepare(reopen), 0)

    def endpoints(self) -> dict[str, Any]:
        """Return the contents of `endpoints.json`."""
        hosted = {"class": self.hosting.endpoint()} if self.hosting.address else {}
        return endpoints_of(self.runtime, self._addresses, self.token) | hosted

    def _write_endpoints(self) -> None:
        """Write `endpoints.json`.

        After launch a failure is only logged, so that a change of market is not left half done.
        """
        try:
            self.folder.write_endpoints(self.endpoints())
        except UserError as error:
            if self._launch_task:
                raise
            log.warning("%s", error)

    def _protocol_for(self, name: str) -> asyncio.Protocol:
        return self.runtime.protocols.get(name, CloseAtOnce)()

    def _first_market_loader(self) -> MarketLoader:
        options = self.options
        stored = None if options.temporary or options.new else self.folder.current_market()
        if stored is None:
            return self._new_market_loader(build_market_config(options.market_options))
        return partial(stored_market, stored, options.market_options)

    def _new_market_loader(self, config: MarketConfig) -> MarketLoader:
        return partial(new_market, config, None if self.options.temporary else self.folder)

    async def _prepare(self, load: MarketLoader) -> VenueRuntime:
        """Load a market, build its gateways and catch it up. On failure, release all it opened."""
        with ExitStack() as until_ready:
            resources = until_ready.enter_context(ExitStack())
            with damage_explained():
                market, start = load(resources)
                runtime = VenueRuntime(
                    market, resources, self.options, self._addresses, self._credentials
                )
            # A file is written, or upgraded, only after its market and gateways have loaded.
            market.journal.open_for_writing(full_durability=self.options.config.full_durability)
            runtime.directory.on_change = self._write_endpoints
            self._listeners.bind(runtime.assign_ports())
            market.begin_branch()
            admit_traders(
                (login.credentials for login in runtime.directory.logins.values()), market
            )
            # Let cancel on disconnect act before the clock moves, or anyone sees the book.
            market.subscribers.serve(lambda: False)
            await add_missing_bars(market)
            await catch_up(market, start, self.on_catch_up)
            if market.journal.path is not None:
                self.folder.make_current(market.journal.path)
            until_ready.pop_all()
        return runtime

    async def _change_to(self, load: MarketLoader) -> None:
        """Change market. The old one runs until the new one is ready, and stays if that fails."""
        async with self._changing:
            prepared = await self._prepare(load)
            try:
                self.runtime.close(
                    "The venue has changed market, which has its own sequence numbers"
                )
            finally:
                await self._switch_to(prepared, self.options.speed)

    async def _switch_to(self, runtime: VenueRuntime, speed: float) -> None:
        """Start a prepared runtime, and move the ports, the class and the window over to it."""
        self.runtime = runtime
        runtime.start(self.endpoints, speed)
        await self._listeners.serve()
        self._write_endpoints()
        await self.hosting.classroom.follow_runtime()
        if not self.hosting.rounds.session:
            await self.show_market()
