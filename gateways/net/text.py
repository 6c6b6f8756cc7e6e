"""Free text on wires that carry printable ASCII only."""

import re

from anyascii import anyascii

MAX_HEADLINE_LENGTH, MAX_TEXT_LENGTH = 120, 1_000
"""The most characters of each, so that News fits one datagram."""


def ascii_text(text: str, limit: int = MAX_TEXT_LENGTH) -> str:
    """Transliterated, and on one line."""
    return re.sub(r"[^ -~]+", " ", anyascii(text))[:limit].strip() or "?"
