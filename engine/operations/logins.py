"""What Market Operations can do to a login."""

from enum import StrEnum, auto


class LoginStep(StrEnum):
    ISSUE = auto()
    LOCK = auto()
    UNLOCK = auto()
    RESET_PASSWORD = auto()
    RESET_SEQUENCE = auto()
    RESET_REQUESTS = auto()
    LOG_OUT = auto()
