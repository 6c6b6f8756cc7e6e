"""Expires a login's orders when its connection ends, if it has that switch on (Vol 02 §4.5).

A login is *armed* from its logon until its orders have been expired. The flag is stored with the
market, so the orders also go if the venue is killed while the login is connected.

This module decides when the orders go. `engine.rules.orders.cancels.disconnect` decides which.
"""

from collections.abc import Collection
from typing import Generic

from engine.model.commands import Disconnect
from engine.model.operations.logins import Switch
from gateways.auth.logins import Login
from gateways.order_entry.report_store import StoreT
from gateways.order_entry.session_state import SessionState
from gateways.order_entry.setup import GatewaySetup
from gateways.port import UnavailableError


class CancelOnDisconnect(Generic[StoreT]):
    def __init__(
        self, setup: GatewaySetup, session_states: Collection[SessionState[StoreT]]
    ) -> None:
        """`session_states` is a live view of the gateway's logins."""
        self._venue = setup.venue
        self._directory = setup.directory
        self._session_states = session_states
        # No connection outlives the process, so each login that is still armed has lost one.
        self._due = [state for state in session_states if state.login.state.armed]
        self.after_outage = bool(self._due)
        """Whether the orders that are due to go are those left by a restart or a rewind."""

    def logged_on(self, session_state: SessionState[StoreT]) -> None:
        login = session_state.login
        self._set_armed(login, login.has(Switch.CANCEL_ON_DISCONNECT))

    def disconnected(self, session_state: SessionState[StoreT]) -> None:
        if session_state.login.state.armed:
            self._due.append(session_state)
            self._venue.wake()

    def rewound(self) -> None:
        """A rewind may bring back orders that went with a connection, so they must go again."""
        for session_state in self._session_states:
            login = session_state.login
            if login.has(Switch.CANCEL_ON_DISCONNECT) and not login.state.armed:
                self._set_armed(login, True)
                self._due.append(session_state)
                self.after_outage = True

    def expire_next(self) -> bool:
        """Expire the orders of one login. False if none is due, or the venue is unavailable."""
        if not self._due:
            self.after_outage = False
            return False
        login = self._due[-1].login
        try:
            self._venue.execute(Disconnect(firm=login.member.firm, login=login.comp_id))
        except UnavailableError:
            return False
        # A login that is back already stays armed, for its new connection.
        self._set_armed(login, self._due.pop().logged_on)
        return True

    def _set_armed(self, login: Login, armed: bool) -> None:
        login.state.armed = armed
        self._directory.mark_changed(login)
