"""The File menu's `Markets`."""

import asyncio
from pathlib import Path

from app.host.host import Host
from app.setup.charter import Wishes
from app.setup.instruments import read_instruments
from app.setup.profiles import BUILT_IN, read_profile
from gateways.errors import UserError, problem_of
from gateways.saving import StoredMarket
from ui.shell.markets import Listed, NewMarket


class HostedMarkets:
    def __init__(self, host: Host) -> None:
        self._host = host
        self.folder = host.folder.markets

    @property
    def profiles(self) -> dict[str, str]:
        given, in_use = self._host.options.wishes.market, self._host.venue.state.profile.name
        own = {given: Path(given).name} if given and given not in BUILT_IN else {}
        offered = own | {name: f"{name.upper()}, {place}" for name, place in BUILT_IN.items()}
        first = next(iter(own), in_use.lower())
        return dict(sorted(offered.items(), key=lambda each: each[0] != first))

    @property
    def open_now(self) -> Path | None:
        return self._host.venue.market.journal.path

    def stored(self) -> list[StoredMarket]:
        return self._host.folder.stored_markets()

    async def delete(self, name: str) -> str | None:
        return await problem_of(asyncio.to_thread(self._host.folder.delete_market, name))

    async def preview(self, instruments: Path, market: str) -> Listed:
        try:
            profile = read_profile(market)
            found = await asyncio.to_thread(read_instruments, instruments, profile)
        except UserError as error:
            return Listed((), str(error).replace(str(instruments), instruments.name))
        return Listed(found, "")

    async def start_new(self, wanted: NewMarket) -> str | None:
        wishes = Wishes(
            wanted.market, wanted.instruments, wanted.day, wanted.start, wanted.seed, wanted.crowd
        )
        return await problem_of(self._host.start_new(wishes))

    async def open_stored(self, path: Path) -> str | None:
        return await problem_of(self._host.open_stored(path))

    async def save_as(self, path: Path) -> str | None:
        return await problem_of(self._host.save_as(path))

    async def back_up(self, path: Path) -> str | None:
        return await problem_of(self._host.back_up(path))
