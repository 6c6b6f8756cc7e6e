"""The changes that Market Operations can make to a gateway login."""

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
    # These simulate the exchange's internal faults, which QRI has messages to report.
    BROADCAST_FULL = auto()
    BROADCAST_UNREADABLE = auto()
    BROADCAST_UNSENT = auto()
    HEARTBEAT_FAILED = auto()


QRI_FAULTS = {
    LoginStep.BROADCAST_FULL: "Broadcast table full",
    LoginStep.BROADCAST_UNREADABLE: "JATS interpretation error",
    LoginStep.BROADCAST_UNSENT: "Broadcast not sent",
    LoginStep.HEARTBEAT_FAILED: "Heartbeat to JATS failed",
}

LOGIN_STEP_TITLES = {
    LoginStep.ISSUE: "Issue login",
    LoginStep.LOCK: "Lock login",
    LoginStep.UNLOCK: "Unlock login",
    LoginStep.RESET_PASSWORD: "Reset password",
    LoginStep.RESET_SEQUENCE: "Reset sequence numbers",
    LoginStep.RESET_REQUESTS: "Reset request counts",
    LoginStep.LOG_OUT: "Log out",
    LoginStep.EXPIRE_PASSWORD: "Expire password",
    LoginStep.DROP_LINE: "Drop line",
    LoginStep.SKIP_NUMBER: "Skip sequence number",
    LoginStep.SWITCH_ON: "Switch on",
    LoginStep.SWITCH_OFF: "Switch off",
    **QRI_FAULTS,
}


class Switch(StrEnum):
    """An option of a login, which Market Operations turns on or off."""

    CANCEL_ON_DISCONNECT = auto()
    CROSS_ORDERS = auto()
    REFUSE_LOGONS = auto()
    FAIL_SUBSCRIPTIONS = auto()
    SILENT = auto()
    """The venue sends nothing to the login until its connection ends."""
