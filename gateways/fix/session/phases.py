"""The states of a FIX session, as two tables: what each allows, and what leads out of it.

A session begins when its Logon has been accepted, in `SYNCHRONISING`. The usual course is:

    SYNCHRONISING -> ACTIVE -> LOGGING_OUT -> LOGGED_OUT

A gap in the client's numbers and a resend of the venue's are not phases, since either can be under
way in any open one. `Gap` and `SendQueue` keep track of them.
"""

from enum import Enum, auto
from typing import NamedTuple


class Phase(Enum):
    SYNCHRONISING = auto()
    """The client has yet to fill a gap or, at the JSE, to answer the first Test Request."""
    ACTIVE = auto()
    LOGGING_OUT = auto()
    """The client has sent a Logout, and the reply is waiting behind the reports that it is owed."""
    LOGGING_OUT_UNSYNCHRONISED = auto()
    """The client sent a Logout before it was in sync, so its reports stay held."""
    LOGGED_OUT = auto()
    """The venue has confirmed the client's Logout."""
    SENT_AWAY = auto()
    """The venue has logged the client out through no fault of its own, as at the day roll."""
    DISCONNECTED = auto()
    """The connection was lost or dropped, or the session failed."""


class Trigger(Enum):
    SYNCHRONISED = auto()
    LOGOUT_RECEIVED = auto()
    LOGOUT_CONFIRMED = auto()
    SENT_AWAY = auto()
    CLOSED = auto()


class Allowed(NamedTuple):
    open: bool
    """Whether the venue may still write to the client."""
    reads: bool
    """Whether the client's messages are read."""
    takes_requests: bool
    """Whether an application message is acted on. Otherwise it gets a business reject."""
    sends_reports: bool
    """Whether reports are sent. Otherwise they are held."""


_CLOSED = Allowed(open=False, reads=False, takes_requests=False, sends_reports=False)

ALLOWED = {
    Phase.SYNCHRONISING: Allowed(open=True, reads=True, takes_requests=False, sends_reports=False),
    Phase.ACTIVE: Allowed(open=True, reads=True, takes_requests=True, sends_reports=True),
    Phase.LOGGING_OUT: Allowed(open=True, reads=False, takes_requests=False, sends_reports=True),
    Phase.LOGGING_OUT_UNSYNCHRONISED: Allowed(
        open=True, reads=False, takes_requests=False, sends_reports=False
    ),
    Phase.LOGGED_OUT: _CLOSED,
    Phase.SENT_AWAY: _CLOSED,
    Phase.DISCONNECTED: _CLOSED,
}

TRANSITIONS = {
    Phase.SYNCHRONISING: {
        Trigger.SYNCHRONISED: Phase.ACTIVE,
        Trigger.LOGOUT_RECEIVED: Phase.LOGGING_OUT_UNSYNCHRONISED,
        Trigger.SENT_AWAY: Phase.SENT_AWAY,
        Trigger.CLOSED: Phase.DISCONNECTED,
    },
    Phase.ACTIVE: {
        Trigger.SYNCHRONISED: Phase.ACTIVE,
        Trigger.LOGOUT_RECEIVED: Phase.LOGGING_OUT,
        Trigger.SENT_AWAY: Phase.SENT_AWAY,
        Trigger.CLOSED: Phase.DISCONNECTED,
    },
    Phase.LOGGING_OUT: {
        # A Logout can itself fill a gap, beyond which the client had sent another.
        Trigger.LOGOUT_RECEIVED: Phase.LOGGING_OUT,
        Trigger.LOGOUT_CONFIRMED: Phase.LOGGED_OUT,
        Trigger.SENT_AWAY: Phase.SENT_AWAY,
        Trigger.CLOSED: Phase.DISCONNECTED,
    },
    Phase.LOGGING_OUT_UNSYNCHRONISED: {
        Trigger.SYNCHRONISED: Phase.LOGGING_OUT,
        Trigger.LOGOUT_RECEIVED: Phase.LOGGING_OUT_UNSYNCHRONISED,
        Trigger.LOGOUT_CONFIRMED: Phase.LOGGED_OUT,
        Trigger.SENT_AWAY: Phase.SENT_AWAY,
        Trigger.CLOSED: Phase.DISCONNECTED,
    },
    Phase.LOGGED_OUT: {
        # Sending a client all that it is owed can include the reply to its own Logout.
        Trigger.SENT_AWAY: Phase.SENT_AWAY,
        Trigger.CLOSED: Phase.LOGGED_OUT,
    },
    Phase.SENT_AWAY: {Trigger.CLOSED: Phase.SENT_AWAY},
    Phase.DISCONNECTED: {Trigger.CLOSED: Phase.DISCONNECTED},
}
"""For each phase, the phase that each trigger leads to. Any other trigger is a fault in Sandown."""
