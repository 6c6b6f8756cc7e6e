"""Sent messages that have left the resend cache, in compressed pages.

Reports repeat one another, so a page takes a few percent of the space that its messages did.
"""

import zlib
from collections import deque
from collections.abc import Iterator

import msgspec

from gateways.fix.wire.message import Outgoing
from gateways.order_entry.spool import encode_batch
from gateways.port import Record

Numbered = tuple[int, Outgoing]
"""A message with its sequence number."""

decode_batch = msgspec.json.Decoder(list[Numbered]).decode


class Archive:
    """Each page is stored as one record, under the sequence number of its last message."""

    def __init__(self, space: str, stored: dict[str, bytes], max_pages: int) -> None:
        self._space = space
        self._max_pages = max_pages
        self._pages = deque(sorted((int(last), page) for last, page in stored.items()))
        self._changes: list[Record] = []

    def add(self, messages: list[Numbered]) -> None:
        """Add a page, and drop the oldest if there are then too many."""
        last, _ = messages[-1]
        page = zlib.compress(encode_batch(messages), 1)
        self._pages.append((last, page))
        self._changes.append(Record(self._space, str(last), page))
        self._shorten_to(self._max_pages)

    def since(self, first: int) -> Iterator[Numbered]:
        """Yield the messages of the page that would hold number `first`, and of later pages."""
        for last, page in list(self._pages):
            if last >= first:
                yield from decode_batch(zlib.decompress(page))

    def clear(self) -> None:
        self._shorten_to(0)

    def add_unsaved(self, records: list[Record]) -> None:
        if self._changes:
            records += self._changes
            self._changes = []

    def _shorten_to(self, pages: int) -> None:
        while len(self._pages) > pages:
            self._changes.append(Record(self._space, str(self._pages.popleft()[0]), None))
