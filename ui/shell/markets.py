"""The protocol through which the File menu starts, opens, saves and deletes markets."""

from datetime import date, time
from pathlib import Path
from typing import NamedTuple, Protocol

from gateways.api.lists import ListChoices, ListPreview
from gateways.api.paths import PathPreview
from gateways.api.saving import StoredMarket


class NewMarket(NamedTuple):
    """What the user has asked for in the New market dialog."""

    day: date
    start: time
    seed: int | None
    crowd: bool
    instruments: Path | None
    market: str
    choices: ListChoices
    """The user's choices of how to read the `instruments` file."""
    market_breaker: bool | None = None
    real_day: Path | None = None
    """A file of bars or trades for the crowd to follow."""
    followed_by: str = ""
    """The symbol that follows `real_day`. With none, a preview suggests one."""


class MarketManager(Protocol):
    """Manages the user's own markets.

    A method that returns `str | None` returns a sentence if it failed. Starting or opening a market
    gives the window a new workspace.
    """

    @property
    def folder(self) -> Path: ...

    @property
    def profiles(self) -> dict[str, str]:
        """The title of each market profile on offer, by name. The profile in use comes first."""

    @property
    def open_now(self) -> Path | None:
        """The file of the open market, or None if the market is temporary."""

    def stored(self) -> list[StoredMarket]: ...

    async def preview(
        self, instruments: Path, market: str, choices: ListChoices
    ) -> ListPreview: ...

    async def preview_real_day(self, wanted: NewMarket) -> PathPreview: ...

    def market_breaker_default(self, market: str, *, crowd: bool) -> bool | None:
        """Whether a new market has its market-wide breaker, or None if its profile has none."""

    async def save_template(self, path: Path, market: str) -> str | None: ...

    async def start_new(self, wanted: NewMarket) -> str | None: ...

    async def open_stored(self, path: Path) -> str | None: ...

    async def save_as(self, path: Path) -> str | None: ...

    async def back_up(self, path: Path) -> str | None: ...

    async def delete(self, name: str) -> str | None: ...
