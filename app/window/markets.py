"""The `MarketManager` behind the File menu, which acts on this process's `Host`."""

import asyncio
import re
from collections.abc import Awaitable, Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

from app.host.host import Host
from app.setup.lists.instruments import preview_list, template_rows
from app.setup.market_config import (
    DEFAULT_START,
    NewMarketOptions,
    list_file,
    market_breaker_by_default,
    profile_and_start,
)
from app.setup.paths.followed import instrument_called
from app.setup.paths.reading import FirstDay, read_path
from app.setup.profiles import BUILT_IN, companion_file, read_profile
from app.window.previewer import Previewer
from gateways.api.errors import UserError, problem_of
from gateways.api.lists import ListChoices, ListMessage, ListPreview
from gateways.api.paths import PathPreview
from gateways.api.saving import StoredMarket
from gateways.api.spreadsheet import save_csv
from ui.shell.markets import NewMarket


class LocalMarketManager:
    def __init__(self, host: Host) -> None:
        self._host = self._saved_host = host
        self.folder = host.folder.markets
        self._lists, self._paths = Previewer(ListPreview()), Previewer(PathPreview())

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
        read = partial(_list_preview, instruments, market, choices)
        return await self._lists.preview(read.args, _files(market, instruments), read)

    async def preview_real_day(self, wanted: NewMarket) -> PathPreview:
        files = _files(wanted.market, wanted.instruments, wanted.real_day)
        # The seed and the start change nothing in the preview, so they do not renew it.
        request = wanted._replace(seed=None, start=DEFAULT_START, market_breaker=None)
        return await self._paths.preview(request, files, partial(_path_preview, request))

    def market_breaker_default(self, market: str, *, crowd: bool) -> bool | None:
        with suppress(UserError):
            if (profile := read_profile(market)).market_breaker.levels:
                return market_breaker_by_default(market, profile, crowd_in_window=crowd)
        return None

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
        return await problem_of(self._host.start_new(_options(wanted)))

    async def open_stored(self, path: Path) -> str | None:
        return await problem_of(self._host.open_stored(path))

    async def save_as(self, path: Path) -> str | None:
        return await problem_of(self._saved_host.save_as(path))

    async def back_up(self, path: Path) -> str | None:
        return await problem_of(self._saved_host.back_up(path))


class TourMarketManager(LocalMarketManager):
    """Saves the market that was taken over from a tour. Opening another market leaves that one."""

    def __init__(self, own: Host, taken: Host, leave: Callable[[], Awaitable[str | None]]) -> None:
        super().__init__(own)
        self._saved_host, self._leave = taken, leave

    async def start_new(self, wanted: NewMarket) -> str | None:
        return await super().start_new(wanted) or await self._leave()

    async def open_stored(self, path: Path) -> str | None:
        return await super().open_stored(path) or await self._leave()


def _options(wanted: NewMarket) -> NewMarketOptions:
    return NewMarketOptions(
        wanted.market,
        wanted.instruments,
        wanted.day,
        wanted.start,
        wanted.seed,
        wanted.crowd,
        wanted.choices,
        wanted.market_breaker,
        in_window=True,
        follow={wanted.followed_by: wanted.real_day} if wanted.real_day else {},
    )


def _files(market: str, *others: Path | None) -> list[Path]:
    """The user's own files that a preview is made from."""
    return [file for file in (None if market in BUILT_IN else Path(market), *others) if file]


def _list_preview(path: Path, market: str, choices: ListChoices) -> ListPreview:
    try:
        preview = preview_list(path, read_profile(market), choices)
    except UserError as error:
        preview = ListPreview(fault=ListMessage(str(error)))
    if preview.fault is None:
        return preview
    return replace(preview, fault=ListMessage(preview.fault.text.replace(str(path), path.name)))


def _path_preview(wanted: NewMarket) -> PathPreview:
    """Read the file for the chosen symbol, or else the one in its name, or else the first."""
    file, options = wanted.real_day, _options(wanted)
    assert file is not None
    preview = PathPreview()
    try:
        profile, _ = profile_and_start(options)
        listed = preview_list(list_file(options, profile), profile, wanted.choices).instruments
        if not listed:
            raise UserError("The list has no instrument that could follow the file.")
        names = wanted.followed_by, file.stem, re.split(r"[ _.]", file.stem)[0]
        chosen = next(filter(None, (instrument_called(name, listed) for name in names)), listed[0])
        preview = PathPreview(tuple(each.symbol for each in listed), chosen.symbol)
        reading = read_path(file, profile, chosen, FirstDay(wanted.day, chosen=True))
        return replace(reading.preview, symbols=preview.symbols)
    except UserError as error:
        return replace(preview, fault=str(error).replace(str(file), file.name))
