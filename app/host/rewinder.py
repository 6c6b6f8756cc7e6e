"""The `Rewinder` of a market in this process."""

from typing import TYPE_CHECKING

from engine.times import Instant
from gateways.clock import Bookmark
from gateways.errors import problem_of

if TYPE_CHECKING:
    from app.host.host import Host


class LocalRewinder:
    def __init__(self, host: "Host") -> None:
        self._host = host

    async def rewind(self, to: Instant | str) -> str | None:
        return await problem_of(self._host.rewind(to))

    async def bookmark(self, name: str) -> str | None:
        return await problem_of(self._host.bookmark(name))

    async def forget(self, bookmark: str) -> str | None:
        return await problem_of(self._host.forget(bookmark))

    async def bookmarks(self) -> list[Bookmark]:
        return self._host.bookmarks()
