"""FAST 1.1 transfer encoding: single values to bytes and back.

A value is sent seven bits to a byte, and the top bit marks its last byte. A nullable integer that
is not negative is sent as one more than its value, so that zero can stand for NULL. A decimal is an
exponent and then a mantissa.
"""

from decimal import Decimal
from functools import cache, lru_cache
from typing import Any

NULL = b"\x80"
RANGES = {
    "uInt32": range(2**32),
    "uInt64": range(2**64),
    "int32": range(-(2**31), 2**31),
    "int64": range(-(2**63), 2**63),
}
_EXPONENTS = range(-63, 64)
_MAX_INTEGER_BYTES = 10
_CACHE_SIZE = 16_384
_BITS = [[bool(group >> n & 1) for n in range(7)] for group in range(128)]
"""The seven bits of each possible group, lowest first."""


class FastError(ValueError):
    """A value that cannot be encoded, or bytes that cannot be decoded."""


class TruncatedError(FastError):
    """The bytes end too soon. On a stream, the rest may still come."""


@lru_cache(_CACHE_SIZE)
def unsigned(value: int) -> bytes:
    groups = [value & 0x7F | 0x80]
    while value := value >> 7:
        groups.append(value & 0x7F)
    return bytes(groups[::-1])


def signed(value: int) -> bytes:
    if 0 <= value < 1 << 27:
        # Up to four groups of seven bits are spread over their bytes at once.
        spread = value << 3 & 0x7F000000 | value << 2 & 0x7F0000 | value << 1 & 0x7F00
        return (spread | value & 0x7F | 0x80).to_bytes(value.bit_length() // 7 + 1)
    groups = [value & 0x7F | 0x80]
    while value >> 6 not in (0, -1):
        value >>= 7
        groups.append(value & 0x7F)
    return bytes(groups[::-1])


@lru_cache(_CACHE_SIZE)
def presence_map(bits: int, count: int) -> bytes:
    """Encode the `count` bits in `bits`, highest first. Empty bytes at the end are dropped."""
    spare = -count % 7
    bits, length = bits << spare, (count + spare) // 7
    while length > 1 and not bits & 0x7F:
        bits, length = bits >> 7, length - 1
    return unsigned(bits).rjust(length, b"\0")


def encode(kind: str, value: Any, nullable: bool) -> bytes:
    """Returns the bytes of a value of the FAST type `kind`. None is NULL."""
    if value is None:
        if not nullable:
            raise FastError("a value is required")
        return NULL
    if kind == "string":
        return _string(value, nullable)
    if kind == "decimal" and type(value) is int:
        return _scaled(value, 0, nullable)
    if kind == "decimal" and type(value) is Decimal:
        return _decimal(str(value), nullable)
    if type(value) is not int or value not in RANGES[kind]:
        raise FastError(f"{value!r} is no {kind}")
    value += nullable and value >= 0
    return unsigned(value) if kind[0] == "u" else signed(value)


def _string(value: object, nullable: bool) -> bytes:
    if not isinstance(value, str) or not value.isascii() or "\0" in value:
        raise FastError(f"{value!r} is not ASCII text")
    if not value:
        return b"\0\x80" if nullable else NULL
    data = value.encode()
    return data[:-1] + bytes((data[-1] | 0x80,))


def _decimal(text: str, nullable: bool) -> bytes:
    digits, _, power = text.partition("E")
    whole, _, fraction = digits.partition(".")
    if not whole.removeprefix("-").isdecimal():
        raise FastError(f"{text} is no decimal")
    return _scaled(int(whole + fraction), int(power or 0) - len(fraction), nullable)


def _scaled(mantissa: int, exponent: int, nullable: bool) -> bytes:
    if exponent not in _EXPONENTS or mantissa not in RANGES["int64"]:
        raise FastError(f"{mantissa}E{exponent} does not fit a decimal")
    return _exponent(exponent, nullable) + signed(mantissa)


@cache
def _exponent(exponent: int, nullable: bool) -> bytes:
    return signed(exponent + (nullable and exponent >= 0))


class Reader:
    """Reads values from bytes, in order. `at` is the offset of the next value."""

    def __init__(self, data: bytes) -> None:
        self.data = data
        self.at = 0

    @property
    def left(self) -> int:
        return len(self.data) - self.at

    def presence_map(self) -> list[bool]:
        """Read a presence map. The bits are returned in reverse, so that `pop` gives the next."""
        return [bit for group in reversed(self._groups()) for bit in _BITS[group]]

    def value(self, kind: str, nullable: bool = False) -> Any:
        if kind == "string":
            text = self._groups().decode("ascii")
            if "\0" in text and text not in ("\0", "\0\0"):
                raise FastError("a string holds a zero byte")
            return None if nullable and text == "\0" else text.lstrip("\0")
        if kind != "decimal":
            return self._integer(kind, nullable)
        if (exponent := self._integer("int32", nullable)) is None:
            return None
        if exponent not in _EXPONENTS:
            raise FastError(f"the exponent {exponent} is out of range")
        return Decimal(f"{self._integer('int64', False)}e{exponent}")

    def _integer(self, kind: str, nullable: bool) -> int | None:
        groups = self._groups()
        value = -1 if kind[0] == "i" and groups[0] & 0x40 else 0
        for group in groups[:_MAX_INTEGER_BYTES]:
            value = value << 7 | group
        if nullable and value == 0:
            return None
        value -= nullable and value > 0
        if len(groups) > _MAX_INTEGER_BYTES or value not in RANGES[kind]:
            raise FastError(f"an integer is too large for {kind}")
        return value

    def _groups(self) -> bytes:
        """Read up to the next stop bit, and return the seven-bit groups."""
        data, start = self.data, self.at
        for end in range(start, len(data)):
            if data[end] & 0x80:
                self.at = end + 1
                return data[start:end] + bytes((data[end] & 0x7F,))
        raise TruncatedError("the data ends inside a field")
