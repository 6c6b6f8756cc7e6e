"""Free text on wires that carry printable ASCII only."""

import re

from anyascii import anyascii

HEADLINE, TEXT = 120, 1_000
"""The most characters of each, so that News fits one datagram."""


def ascii_text(text: str, most: int = TEXT) -> str:
    """Transliterated, and on one line."""
    return re.sub(r"[^ -~]+", " ", anyascii(text))[:most].strip() or "?"
