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
    EXPIRE_PASSWORD = auto()
    DROP_LINE = auto()
    SKIP_NUMBER = auto()
    SWITCH_ON = auto()
    SWITCH_OFF = auto()


class Switch(StrEnum):
    CANCEL_ON_DISCONNECT = auto()
    CROSS_ORDERS = auto()
    REFUSE_LOGONS = auto()
    SILENT = auto()
    """Nothing is sent to it until its connection ends."""
