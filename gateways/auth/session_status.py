"""The status that a gateway gives a client in a Logon or a Logout."""

from enum import IntEnum


class SessionStatus(IntEnum):
    """The values of SessionStatus (1409)."""

    ACTIVE = 0
    PASSWORD_DUE = 2
    LOGOUT_COMPLETE = 4
    LOCKED = 6
    NOT_ALLOWED = 7
    EXPIRED = 8
    OTHER = 100
    SESSION_FAILURE = 101
    BY_OPERATIONS = 102
