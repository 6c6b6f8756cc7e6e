"""The `Rewinder` of a market in this process."""

from typing import Protocol

from engine.model.times import Instant
from gateways.api.clock import Bookmark
from gateways.api.errors import problem_of


class RewindableHost(Protocol):
    """The part of `Host` that rewinds. A change that cannot be made raises UserError."""

    async def rewind(self, to: Instant | str) -> None: ...

    async def bookmark(self, name: str) -> None: ...

    async def forget(self, bookmark: str) -> None: ...

    def bookmarks(self) -> list[Bookmark]: ...


class LocalRewinder:
    """Passes each change to the host, and returns the text of its error, or None on success."""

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
