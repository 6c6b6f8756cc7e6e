"""Free text on wires that carry printable ASCII only."""

import re

from anyascii import anyascii

MAX_HEADLINE_LENGTH, MAX_TEXT_LENGTH = 120, 1_000
"""The most characters in a headline and in a text, so that News fits one datagram."""


def ascii_text(text: str, limit: int = MAX_TEXT_LENGTH) -> str:
    """Returns the text as one line of printable ASCII, of 1 to `limit` characters."""
    return re.sub(r"[^ -~]+", " ", anyascii(text))[:limit].strip() or "?"
