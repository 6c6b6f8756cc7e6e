"""Why a session starts or ends as it does."""

from enum import IntEnum


class SessionStatus(IntEnum):
    """SessionStatus (1409)."""

    ACTIVE = 0
    PASSWORD_DUE = 2
    LOGOUT_COMPLETE = 4
    LOCKED = 6
    NOT_ALLOWED = 7
    EXPIRED = 8
    OTHER = 100
    SESSION_FAILURE = 101
    BY_OPERATIONS = 102
