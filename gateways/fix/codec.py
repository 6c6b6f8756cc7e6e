"""FIX tag=value framing."""

import re
from collections.abc import Iterable
from datetime import datetime

SOH = "\x01"
MOST_BYTES = 8_192

Fields = list[tuple[int, str]]
Body = Iterable[tuple[int, object]]

_START = b"8=FIX"
_HEAD = re.compile(rb"8=FIX[^\x01]{0,12}\x019=([0-9]{1,12})\x01")
_LONGEST_HEAD = 34
_TRAILER = re.compile(rb"\x0110=([0-9]{3})\x01")
_FIELD = re.compile(r"(?<![^\x01])([0-9]{1,9})=([^\x01]*)\x01")


class TooLargeError(Exception):
    pass


def render(body: Body) -> str:
    """Fields whose value is None are left out."""
    return "".join([f"{tag}={value}\x01" for tag, value in body if value is not None])


def frame(begin_string: str, rendered: str) -> bytes:
    data = f"8={begin_string}\x019={len(rendered)}\x01{rendered}".encode("ascii")
    return b"%b10=%03d\x01" % (data, sum(data) % 256)


def timestamp(moment: datetime) -> str:
    return f"{moment:%Y%m%d-%H:%M:%S}.{moment.microsecond // 1000:03}"


class Framer:
    """Cuts a stream into messages, and passes over garbled ones in silence (Vol 02 §5.2.1)."""

    def __init__(self) -> None:
        self._buffer = bytearray()

    def __len__(self) -> int:
        return len(self._buffer)

    def feed(self, data: bytes) -> None:
        self._buffer += data

    def next_message(self) -> Fields | None:
        buffer = self._buffer
        while (start := buffer.find(_START)) >= 0:
            del buffer[:start]
            head = _HEAD.match(buffer)
            if head is None and len(buffer) < _LONGEST_HEAD:
                return None
            if head is not None:
                if (length := int(head[1])) > MOST_BYTES:
                    raise TooLargeError(f"A message may have {MOST_BYTES:,} bytes at most.")
                # No field here holds raw data, so the first checksum is the message's end.
                trailer = _TRAILER.search(buffer, head.end() - 1, head.end() + length + 7)
                if trailer is None and len(buffer) < head.end() + length + 7:
                    return None
                whole = trailer is not None and trailer.start() + 1 == head.end() + length
                if trailer and whole and (fields := _fields(buffer, trailer)):
                    del buffer[: trailer.end()]
                    return fields
            del buffer[: len(_START)]
        del buffer[: -len(_START)]
        return None


def _fields(buffer: bytearray, trailer: re.Match[bytes]) -> Fields | None:
    data = buffer[: trailer.start() + 1]
    text = data.decode("latin-1")
    found = [(int(tag), value) for tag, value in _FIELD.findall(text)]
    well_formed = len(found) == text.count(SOH) and len(found) > 2 and found[2][0] == 35
    return found if well_formed and sum(data) % 256 == int(trailer[1]) else None
