"""FIX tag=value framing."""

import re
from collections.abc import Iterable
from datetime import UTC, tzinfo
from functools import lru_cache

from engine.times import utc
from gateways.sockets import BrokenLineError

SOH = "\x01"
MOST_BYTES = 8_192

Field = tuple[int, str]
Fields = list[Field]
Body = Iterable[tuple[int, object]]

_START = b"8=FIX"
_HEAD = re.compile(rb"8=FIX[^\x01]{0,12}\x019=([0-9]{1,12})\x01")
_LONGEST_HEAD = 34
_TRAILER = re.compile(rb"\x0110=([0-9]{3})\x01")
_TAG = re.compile(r"[0-9]{1,9}")


class TooLargeError(BrokenLineError):
    pass


class _GarbledError(Exception):
    pass


def render(body: Body) -> str:
    """Fields whose value is None are left out."""
    return "".join([f"{tag}={value}\x01" for tag, value in body if value is not None])


def frame(begin_string: str, rendered: str) -> bytes:
    data = f"8={begin_string}\x019={len(rendered)}\x01{rendered}".encode("ascii")
    return b"%b10=%03d\x01" % (data, sum(data) % 256)


def timestamp(milliseconds: int, zone: tzinfo = UTC) -> str:
    """In UTC, from a time since 1970 on a zone's own clock."""
    return f"{_second(milliseconds // 1000, zone)}.{milliseconds % 1000:03}"


@lru_cache(64)
def _second(seconds: int, zone: tzinfo) -> str:
    return f"{utc(seconds * 1000, zone):%Y%m%d-%H:%M:%S}"


class Framer:
    """Cuts a stream into messages, and passes over garbled ones in silence (Vol 02 §5.2.1)."""

    def __init__(self, buffer: bytearray) -> None:
        self._buffer = buffer
        self.garbled: str | None = None
        """Why a message was last passed over. Whoever reads this clears it."""

    def next_message(self) -> Fields | None:
        buffer = self._buffer
        while (start := buffer.find(_START)) >= 0:
            del buffer[:start]
            try:
                return self._cut()
            except _GarbledError as error:
                self.garbled = f"A garbled message was passed over: {error}."
                del buffer[: len(_START)]
        del buffer[: -len(_START)]
        return None

    def _cut(self) -> Fields | None:
        """The message at the front, once it has all come."""
        buffer = self._buffer
        if (head := _HEAD.match(buffer)) is None:
            if len(buffer) < _LONGEST_HEAD:
                return None
            raise _GarbledError("BodyLength (9) must follow BeginString (8)")
        if (length := int(head[1])) > MOST_BYTES:
            raise TooLargeError(f"A message may have {MOST_BYTES:,} bytes at most.")
        # No field here holds raw data, so the first checksum is the message's end.
        end = head.end() + length
        trailer = _TRAILER.search(buffer, head.end() - 1, end + 7)
        if trailer is None and len(buffer) < end + 7:
            return None
        if trailer is None or trailer.start() + 1 != end:
            raise _GarbledError(
                f"BodyLength (9) is {length}, but CheckSum (10) does not come there"
            )
        fields = _checked(buffer[:end], int(trailer[1]))
        del buffer[: end + 7]
        return fields


def fields_of(text: str) -> Fields:
    """What is not a field is left out."""
    return list(filter(None, map(_field, text.split(SOH)[:-1])))


@lru_cache(1_024)
def _field(text: str) -> Field | None:
    """Most of a client's fields are the same in every message."""
    tag, equals, value = text.partition("=")
    return (int(tag), value) if equals and _TAG.fullmatch(tag) else None


def _checked(data: bytearray, checksum: int) -> Fields:
    if (right := sum(data) % 256) != checksum:
        raise _GarbledError(f"CheckSum (10) should be {right:03}, not {checksum:03}")
    found = fields_of(text := data.decode("latin-1"))
    if len(found) != text.count(SOH):
        raise _GarbledError("a field is not a tag, = and a value")
    if len(found) < 3 or found[2][0] != 35:
        raise _GarbledError("MsgType (35) must be the third field")
    found.append((10, f"{checksum:03}"))
    return found
