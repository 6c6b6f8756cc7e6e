"""The `Rewinder` of a market in this process."""

from typing import Protocol

from engine.model.times import Instant
from gateways.api.clock import Bookmark
from gateways.api.errors import problem_of


class RewindableHost(Protocol):
    """Each change raises UserError if it cannot be made."""

    async def rewind(self, to: Instant | str) -> None: ...

    async def bookmark(self, name: str) -> None: ...

    async def forget(self, bookmark: str) -> None: ...

    def bookmarks(self) -> list[Bookmark]: ...


class LocalRewinder:
    def __init__(self, host: RewindableHost) -> None:
        self._host = host

    async def rewind(self, to: Instant | str) -> str | None:
        return await problem_of(self._host.rewind(to))

    async def bookmark(self, name: str) -> str | None:
        return await problem_of(self._host.bookmark(name))

    async def forget(self, bookmark: str) -> str | None:
        return await problem_of(self._host.forget(bookmark))

    async def bookmarks(self) -> list[Bookmark]:
        return self._host.bookmarks()
