"""The `MarketManager` behind the File menu, which acts on this process's `Host`."""

import asyncio
from dataclasses import replace
from pathlib import Path

from app.host.host import Host
from app.setup.files import read_bytes
from app.setup.lists.instruments import preview_list, template_rows
from app.setup.market_config import NewMarketOptions
from app.setup.profiles import BUILT_IN, companion_file, read_profile
from gateways.api.errors import UserError, problem_of
from gateways.api.lists import ListChoices, ListMessage, ListPreview
from gateways.api.saving import StoredMarket
from gateways.api.spreadsheet import save_csv
from ui.shell.markets import NewMarket


class LocalMarketManager:
    def __init__(self, host: Host) -> None:
        self._host = host
        self.folder = host.folder.markets
        self._reading = asyncio.Lock()
        self._newest_request: object = None
        self._cached: tuple[object, ListPreview] | None = None

    @property
    def profiles(self) -> dict[str, str]:
        given = self._host.options.market_options.market
        in_use = self._host.venue.state.profile.name
        own = {given: Path(given).name} if given and given not in BUILT_IN else {}
        offered = own | {name: f"{name.upper()}, {place}" for name, place in BUILT_IN.items()}
        first = next(iter(own), in_use.lower())
        return dict(sorted(offered.items(), key=lambda item: item[0] != first))

    @property
    def open_now(self) -> Path | None:
        return self._host.venue.market.journal.path

    def stored(self) -> list[StoredMarket]:
        return self._host.folder.stored_markets()

    async def delete(self, name: str) -> str | None:
        return await problem_of(asyncio.to_thread(self._host.folder.delete_market, name))

    async def preview(self, instruments: Path, market: str, choices: ListChoices) -> ListPreview:
        """Previews an instrument list on a worker thread.

        The dialog asks at every keystroke and every second, so lists are read one at a time, and a
        request that a newer one has overtaken gets an empty preview.
        """
        self._newest_request = wanted = instruments, market, choices
        async with self._reading:
            if wanted != self._newest_request:
                return ListPreview()
            return await asyncio.to_thread(self._preview, *wanted)

    def _preview(self, path: Path, market: str, choices: ListChoices) -> ListPreview:
        """Reads the list, or returns the cached preview if no choice and no file has changed."""
        try:
            files = [path] if market in BUILT_IN else [path, Path(market)]
            cache_key = path, market, choices, list(map(read_bytes, files))
            if self._cached is None or self._cached[0] != cache_key:
                self._cached = cache_key, preview_list(path, read_profile(market), choices)
            preview = self._cached[1]
        except UserError as error:
            preview = ListPreview(fault=ListMessage(str(error)))
        if preview.fault is None:
            return preview
        return replace(preview, fault=ListMessage(preview.fault.text.replace(str(path), path.name)))

    async def save_template(self, path: Path, market: str) -> str | None:
        def save() -> None:
            profile = read_profile(market)
            try:
                save_csv(
                    path, template_rows(profile, companion_file(market, profile.files.instruments))
                )
            except OSError as error:
                raise UserError(f"Cannot write {path}: {error.strerror}.") from error

        return await problem_of(asyncio.to_thread(save))

    async def start_new(self, wanted: NewMarket) -> str | None:
        market_options = NewMarketOptions(
            wanted.market,
            wanted.instruments,
            wanted.day,
            wanted.start,
            wanted.seed,
            wanted.crowd,
            wanted.choices,
        )
        return await problem_of(self._host.start_new(market_options))

    async def open_stored(self, path: Path) -> str | None:
        return await problem_of(self._host.open_stored(path))

    async def save_as(self, path: Path) -> str | None:
        return await problem_of(self._host.save_as(path))

    async def back_up(self, path: Path) -> str | None:
        return await problem_of(self._host.back_up(path))
