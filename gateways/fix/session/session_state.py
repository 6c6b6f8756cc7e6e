"""One CompID's standing at a gateway."""

import logging
from dataclasses import dataclass

from msgspec.structs import replace

from gateways.api.logins import LoginView
from gateways.auth.logins import Login
from gateways.fix.session.message_store import MAX_HELD, MessageStore
from gateways.fix.session.throttle import Throttle
from gateways.net.wiretap import Tap

_OVERFLOW = f"Over {MAX_HELD:,} reports are waiting for it, so the oldest are being dropped."

log = logging.getLogger(__name__)


@dataclass
class SessionState:
    login: Login
    store: MessageStore
    throttle: Throttle
    tap: Tap
    logged_on: bool = False

    def next_id(self) -> str:
        """For a report that has no ID of the engine's."""
        return f"{self.login.comp_id}-{self.store.next_serial()}"

    def note_overflow(self) -> None:
        """Tell the operator, once, that owed reports are being lost."""
        if self.tap.last_refusal != _OVERFLOW:
            log.warning("%s: %s", self.login.comp_id, _OVERFLOW)
            self.tap.refused(_OVERFLOW)

    def view(self) -> LoginView:
        store, view = self.store, self.login.view(self.logged_on, self.tap)
        return replace(view, next_in=store.next_in, next_out=store.next_out, held=len(store.held))
