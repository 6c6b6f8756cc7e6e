"""The error for a mistake that the user can correct."""

from collections.abc import Awaitable


class UserError(Exception):
    """An error that is shown as one line with no traceback, giving the cause and any remedy."""


async def problem_of(change: Awaitable[None]) -> str | None:
    """Awaits a change, and returns the text of its UserError, or None if it succeeded."""
    try:
        await change
    except UserError as error:
        return str(error)
    return None
