"""Compresses blocks of steps and snapshots with Zstandard, whose checksum reveals any damage."""

from zstandard import ZstdCompressor, ZstdDecompressor, ZstdError

# On a journal's data, the next levels are slower and no smaller.
_LEVEL = 1


def compress(data: bytes) -> bytes:
    return ZstdCompressor(_LEVEL, write_checksum=True).compress(data)


def decompress(data: bytes) -> bytes:
    """Return the original bytes, or raise ZstdError."""
    # A stream does not reserve the size that the header states, which may itself be damaged.
    stream = ZstdDecompressor().decompressobj()
    original = stream.decompress(data)
    if not stream.eof:
        raise ZstdError("the data is cut short")
    return original
