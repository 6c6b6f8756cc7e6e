"""FIX's tag=value framing, in both directions.

A message is a run of `tag=value` fields, each ended by the byte SOH. It begins with BeginString (8)
and BodyLength (9), and ends with CheckSum (10), which is the sum of the earlier bytes modulo 256.
`render` and `frame` write a message, and `Framer` finds whole messages in a stream.
"""

import re
from collections import deque
from collections.abc import Callable, Iterable
from datetime import UTC, tzinfo
from functools import lru_cache

from engine.model.times import MINUTE, utc
from engine.model.value import Value
from gateways.fix.wire.message import Field, Fields, Message
from gateways.net.sockets import DisconnectError

SOH = "\x01"
MAX_BYTES = 8_192
MAX_GARBLED = 1_000
"""A connection is closed after this many garbled messages in a row.

A few bytes with a large BodyLength cost as much to pass over as a whole message does.
"""

Body = Iterable[tuple[int, object]]

_START = b"8=FIX"
_HEAD = re.compile(rb"8=FIX[^\x01]{0,12}\x019=([0-9]{1,12})\x01")
_MAX_HEAD_BYTES = 34
_TRAILER = re.compile(rb"\x0110=([0-9]{3})\x01")
_TAG = re.compile(r"[0-9]{1,9}")


class TooLargeError(DisconnectError):
    pass


class _GarbledError(Exception):
    pass


class Frame(Value):
    """One whole message."""

    text: str
    values: dict[int, str]
    """The last value of each tag. This is a `Message` if `Shapes` has already checked it."""

    @property
    def fields(self) -> Fields:
        return fields_of(self.text)


def render(body: Body) -> str:
    """Write fields as tag=value, leaving out each whose value is None."""
    return "".join([f"{tag}={value}\x01" for tag, value in body if value is not None])


def frame(begin_string: str, rendered: str) -> bytes:
    """Put BeginString, BodyLength and CheckSum round a rendered message."""
    data = f"8={begin_string}\x019={len(rendered)}\x01{rendered}".encode("ascii")
    return b"%b10=%03d\x01" % (data, _checksum(data))


def _checksum(data: bytes | bytearray) -> int:
    return sum(data) % 256


@lru_cache(16)
def timestamp(milliseconds: int, zone: tzinfo = UTC) -> str:
    """Return a FIX timestamp in UTC, given the milliseconds since 1970 on a zone's own clock."""
    digits = str(100_000 + milliseconds % MINUTE)
    return f"{_minute(milliseconds // MINUTE, zone)}{digits[1:3]}.{digits[3:]}"


@lru_cache(64)
def _minute(minutes: int, zone: tzinfo) -> str:
    return f"{utc(minutes * MINUTE, zone):%Y%m%d-%H:%M:}"


class Framer:
    """Cuts a stream into messages, and passes over garbled ones in silence (Vol 02 §5.2.1)."""

    def __init__(
        self, buffer: bytearray, by_shape: Callable[[str], Message | None] = lambda _: None
    ) -> None:
        """`by_shape` is `Shapes.read`. The framer removes from `buffer` what it has read."""
        self._buffer = buffer
        self._by_shape = by_shape
        self._ahead: deque[Frame] = deque()
        self._garbled_in_a_row = 0
        self.garbled: str | None = None
        """Why a message was last passed over. Whoever reads this clears it."""

    def next_message(self) -> Frame | None:
        if not self._ahead:
            if not self._buffer:
                return None
            self._read_ahead()
        message = self._ahead.popleft() if self._ahead else self._search()
        if message:
            self._garbled_in_a_row = 0
        return message

    def _read_ahead(self) -> None:
        """Take the sound messages of known shapes from the front. `_search` deals with the rest."""
        data = self._buffer[:MAX_BYTES]
        start = 0
        while head := _HEAD.match(data, start):
            end = head.end() + int(head[1])
            text = data[start : end + 7].decode("latin-1")
            if end + 7 > len(data) or not (message := self._by_shape(text)):
                break
            if int(text[-4:-1]) != _checksum(data[start:end]):
                break
            self._ahead.append(Frame(text, message))
            start = end + 7
        del self._buffer[:start]

    def _search(self) -> Frame | None:
        """Take the next whole message, passing over any noise and garbled messages before it."""
        buffer = self._buffer
        while (start := buffer.find(_START)) >= 0:
            del buffer[:start]
            try:
                return self._cut()
            except _GarbledError as error:
                self.garbled = f"A garbled message was passed over: {error}."
                del buffer[: len(_START)]
            self._garbled_in_a_row += 1
            if self._garbled_in_a_row > MAX_GARBLED:
                raise DisconnectError(f"Over {MAX_GARBLED:,} messages in a row were garbled.")
        del buffer[: -len(_START)]
        return None

    def _cut(self) -> Frame | None:
        """Take the message at the front of the buffer, or return None until it has all come."""
        buffer = self._buffer
        if (head := _HEAD.match(buffer)) is None:
            if len(buffer) < _MAX_HEAD_BYTES:
                return None
            raise _GarbledError("BodyLength (9) must follow BeginString (8)")
        if (length := int(head[1])) > MAX_BYTES:
            raise TooLargeError(f"A message may have {MAX_BYTES:,} bytes at most.")
        # No field here holds raw data, so the first checksum is the message's end.
        end = head.end() + length
        trailer = _TRAILER.search(buffer, head.end() - 1, end + 7)
        if trailer is None and len(buffer) < end + 7:
            return None
        if trailer is None or trailer.start() + 1 != end:
            raise _GarbledError(
                f"BodyLength (9) is {length}, but CheckSum (10) does not come there"
            )
        if (right := _checksum(buffer[:end])) != (given := int(trailer[1])):
            raise _GarbledError(f"CheckSum (10) should be {right:03}, not {given:03}")
        text = buffer[: end + 7].decode("latin-1")
        cut = Frame(text, _values_of(text))
        del buffer[: end + 7]
        return cut


def fields_of(text: str) -> Fields:
    """Split a message into its fields, leaving out whatever is not a tag, = and a value."""
    return list(filter(None, map(_field, text.split(SOH)[:-1])))


@lru_cache(1_024)
def _field(text: str) -> Field | None:
    """Read one field. It is cached, since most of a client's fields are alike in every message."""
    tag, equals, value = text.partition("=")
    return (int(tag), value) if equals and _TAG.fullmatch(tag) else None


def _values_of(text: str) -> dict[int, str]:
    fields = fields_of(text)
    if len(fields) != text.count(SOH):
        raise _GarbledError("a field is not a tag, = and a value")
    if fields[2][0] != 35:
        raise _GarbledError("MsgType (35) must be the third field")
    return dict(fields)
