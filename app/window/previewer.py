"""Makes a dialog's previews of the user's files on a worker thread."""

import asyncio
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Generic, TypeVar

from app.setup.files import read_bytes
from gateways.api.errors import UserError

Preview = TypeVar("Preview")


class Previewer(Generic[Preview]):
    """Makes one preview at a time, and keeps the last until its request or a file changes.

    A dialog asks at every keystroke and every second, so a request that a newer one has overtaken
    gets the `empty` preview.
    """

    def __init__(self, empty: Preview) -> None:
        self._empty = empty
        self._reading = asyncio.Lock()
        self._newest_request: object = None
        self._cached: tuple[object, Preview] | None = None

    async def preview(
        self, request: object, files: Sequence[Path], make: Callable[[], Preview]
    ) -> Preview:
        self._newest_request = request
        async with self._reading:
            if request != self._newest_request:
                return self._empty
            return await asyncio.to_thread(self._cached_or_new, request, files, make)

    def _cached_or_new(
        self, request: object, files: Sequence[Path], make: Callable[[], Preview]
    ) -> Preview:
        try:
            cache_key = request, list(map(read_bytes, files))
        except UserError:
            # The preview says which file cannot be read.
            return make()
        if self._cached is None or self._cached[0] != cache_key:
            self._cached = cache_key, make()
        return self._cached[1]
