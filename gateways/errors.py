"""Mistakes that a user can mend."""


class UserError(Exception):
    """Shown as one line, with no traceback. It names the cause and, if it can, the way out."""
