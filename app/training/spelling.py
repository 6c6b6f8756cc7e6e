"""The message for a name in a lesson that is not among the known ones."""

import difflib
from collections.abc import Iterable

KNOWN_VALUES = " The known values are "
_MAX_LISTED = 100


def unknown_name_message(
    what: str, name: object, known: Iterable[object], *, listed: bool = False
) -> str:
    """Say that a name is unknown, and suggest the nearest. With `listed`, give every known one."""
    values = {str(value).casefold(): value for value in known}
    near = difflib.get_close_matches(str(name)[:40].casefold(), values, 1)
    text = f"there is no {what} {name[:40] if isinstance(name, str) else name!r}"
    text += f"; the nearest is {values[near[0]]!r}" if near else ""
    if listed and values:
        text += f".{KNOWN_VALUES}{', '.join(map(repr, list(values.values())[:_MAX_LISTED]))}"
    return text
