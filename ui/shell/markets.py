"""What the File menu does with markets."""

from datetime import date, time
from pathlib import Path
from typing import NamedTuple, Protocol

from gateways.api.lists import ListChoices, ListPreview
from gateways.api.saving import StoredMarket


class NewMarket(NamedTuple):
    day: date
    start: time
    seed: int | None
    crowd: bool
    instruments: Path | None
    market: str
    choices: ListChoices
    """How to read `instruments`."""


class MarketManager(Protocol):
    """Each change returns what went wrong, if anything. Another market brings new desks."""

    @property
    def folder(self) -> Path: ...

    @property
    def profiles(self) -> dict[str, str]:
        """The title of each that is on offer, by name. The one in use comes first."""

    @property
    def open_now(self) -> Path | None: ...

    def stored(self) -> list[StoredMarket]: ...

    async def preview(
        self, instruments: Path, market: str, choices: ListChoices
    ) -> ListPreview: ...

    async def save_template(self, path: Path, market: str) -> str | None: ...

    async def start_new(self, wanted: NewMarket) -> str | None: ...

    async def open_stored(self, path: Path) -> str | None: ...

    async def save_as(self, path: Path) -> str | None: ...

    async def back_up(self, path: Path) -> str | None: ...

    async def delete(self, name: str) -> str | None: ...
