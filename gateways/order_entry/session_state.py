"""What a gateway keeps for each login, and what `SessionManager` asks of a live session."""

import logging
from dataclasses import dataclass
from typing import Any, Generic, Protocol, TypeVar

from msgspec.structs import replace

from gateways.api.logins import LoginView
from gateways.auth.logins import Login
from gateways.auth.session_status import SessionStatus
from gateways.net.wiretap import Tap
from gateways.order_entry.report_store import StoreT
from gateways.order_entry.throttle import Throttle

MessageT_contra = TypeVar("MessageT_contra", contravariant=True)

log = logging.getLogger(__name__)


class LiveSession(Protocol[MessageT_contra]):
    """A connection that has logged on. In each method `now` is wall time."""

    @property
    def closed(self) -> bool: ...

    def send_report(self, report: MessageT_contra, now: float) -> None:
        """Send a report, or hold it in the login's store until the client can take it."""

    def send_away(self, status: SessionStatus, text: str, now: float) -> None:
        """Send the client all that it is owed, and then log it out."""

    def skip_number(self, now: float) -> None:
        """Leave out one outgoing sequence number, so that the client has a gap to recover."""

    def drop(self, why: str) -> None:
        """End the session with no logout. `why` is for Market Operations."""


@dataclass
class SessionState(Generic[StoreT]):
    """One login at one gateway, whether or not it is connected."""

    login: Login
    store: StoreT
    throttle: Throttle
    tap: Tap
    latest_session: LiveSession[Any] | None = None

    @property
    def live_session(self) -> LiveSession[Any] | None:
        session = self.latest_session
        return None if session is None or session.closed else session

    @property
    def logged_on(self) -> bool:
        return self.live_session is not None

    def note_overflow(self) -> None:
        """Tell Market Operations, once, that reports which the login is owed are being lost."""
        limit = self.store.max_held
        text = f"Over {limit:,} reports are waiting for it, so the oldest are being dropped."
        if self.tap.last_refusal != text:
            log.warning("%s: %s", self.login.comp_id, text)
            self.tap.refused(text)

    def view(self) -> LoginView:
        view = self.login.view(self.logged_on, self.tap)
        next_in, next_out = self.store.next_numbers
        return replace(view, next_in=next_in, next_out=next_out, held=len(self.store.held))
