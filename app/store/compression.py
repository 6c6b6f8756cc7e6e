"""Compresses blocks of steps and snapshots with Zstandard, whose checksum reveals any damage."""

from zstandard import ZstdCompressor, ZstdDecompressor, ZstdError, frame_content_size

# On a journal's data, the next levels are slower and no smaller.
_LEVEL = 1
_MAX_RESERVED_BYTES = 16_000_000


def compress(data: bytes) -> bytes:
    return ZstdCompressor(_LEVEL, write_checksum=True).compress(data)


def decompress(data: bytes) -> bytes:
    """Return the original bytes, or raise ZstdError."""
    # One call is a third quicker than a stream. But it reserves the size that the header states,
    # which may itself be damaged.
    if 0 <= frame_content_size(data) <= _MAX_RESERVED_BYTES:
        return ZstdDecompressor().decompress(data)
    stream = ZstdDecompressor().decompressobj()
    original = stream.decompress(data)
    if not stream.eof:
        raise ZstdError("the data is cut short")
    return original
