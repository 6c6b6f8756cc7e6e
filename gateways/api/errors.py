"""Mistakes that a user can mend."""

from collections.abc import Awaitable


class UserError(Exception):
    """Shown as one line, with no traceback. It names the cause and, if it can, the way out."""


async def problem_of(change: Awaitable[None]) -> str | None:
    try:
        await change
    except UserError as error:
        return str(error)
    return None
