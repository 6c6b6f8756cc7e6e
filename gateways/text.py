"""Free text on wires that carry printable ASCII only."""

import re

from anyascii import anyascii


def ascii_text(text: str) -> str:
    """Transliterated, on one line, and never longer than the original is in UTF-8."""
    return re.sub(r"[^ -~]+", " ", anyascii(text))[: len(text.encode())].strip() or "?"
