"""The checks of a login's password and state, which every gateway makes at a logon."""

import asyncio
from collections import defaultdict, deque
from typing import NamedTuple

from engine.model.events import Event, LoginManaged, event_types
from engine.model.operations.logins import LoginStep, Switch
from gateways.auth.directory import Directory
from gateways.auth.logins import Login, Secret
from gateways.auth.passwords import PasswordPolicy, new_password_fault
from gateways.auth.session_status import SessionStatus
from gateways.net.sockets import DisconnectError
from gateways.port import Subscriber, VenuePort

MAX_WRONG_PASSWORDS, LOCKOUT_SECONDS = 5, 60
_MAX_ATTEMPTS_KEPT = 100


class LogonRefusedError(DisconnectError):
    """A logon is refused and its connection closed. The text is the cause, for the operator."""


class Verification(NamedTuple):
    """Whether a password was right and, if the logon also gave a new one, the new one's hash."""

    matches: bool
    new_secret: Secret | None


class Authenticator(Subscriber):
    """Checks logons.

    A gateway calls `check_attempt`, `verify`, `require_match`, `refusal` and `admit`, in that
    order.
    """

    staged_kinds = event_types(LoginManaged)

    def __init__(self, venue: VenuePort, directory: Directory, policy: PasswordPolicy) -> None:
        self._venue, self._directory, self.policy = venue, directory, policy
        self._wrong_attempts: defaultdict[str, deque[tuple[str, float]]]
        """The address and time of each recent wrong password, by CompID."""
        self._wrong_attempts = defaultdict(lambda: deque(maxlen=_MAX_ATTEMPTS_KEPT))

    def check_attempt(
        self, login: Login, password: str | None, address: str, now: float, tag: int = 554
    ) -> None:
        """Raise LogonRefusedError if this logon's password may not even be tried.

        Wrong passwords are counted by address, so that a stranger cannot lock the owner out. `tag`
        is the password's tag, for the error's text.
        """
        if login.demo and not address.startswith("127."):
            raise LogonRefusedError("A demo login works from this computer only.")
        if not password:
            raise LogonRefusedError(f"The Logon had no Password ({tag}).")
        times = (at for source, at in self._wrong_attempts[login.comp_id] if source == address)
        if sum(abs(now - at) < LOCKOUT_SECONDS for at in times) >= MAX_WRONG_PASSWORDS:
            raise LogonRefusedError(
                f"{address} sent {MAX_WRONG_PASSWORDS} wrong passwords within "
                f"{LOCKOUT_SECONDS} seconds, and must wait."
            )

    def verify(self, login: Login, password: str, new: str | None) -> asyncio.Future[Verification]:
        """Start checking a password off the loop, since hashing is slow.

        The venue is woken after.
        """

        def work(secret: Secret) -> Verification:
            right = secret.matches(password)
            return Verification(right, Secret.of(new) if right and new else None)

        verification = asyncio.get_running_loop().run_in_executor(None, work, login.secret)
        verification.add_done_callback(lambda _: self._venue.wake())
        return verification

    def require_match(
        self, login: Login, verification: Verification, address: str, now: float
    ) -> None:
        """If the password was wrong, count the attempt and raise LogonRefusedError."""
        if not verification.matches:
            self._wrong_attempts[login.comp_id].append((address, now))
            changed = " It has been changed since it was set up." if login.state.secret else ""
            raise LogonRefusedError(f"The password was wrong.{changed}")

    def refusal(
        self, login: Login, password: str, new: str | None
    ) -> tuple[SessionStatus, str] | None:
        """Returns the Logout's status and text, if a login with the right password is refused."""
        if barred := refusal_if_barred(login):
            return barred
        if self.policy.expired(login, self._venue.state.day):
            return (
                SessionStatus.EXPIRED,
                "The password has expired: ask Market Operations for another",
            )
        if new is None and self.policy.must_change(login):
            return SessionStatus.EXPIRED, "The password must be changed: send NewPassword (925)"
        fault = None if new is None else new_password_fault(new, password)
        return (SessionStatus.OTHER, fault) if fault else None

    def admit(self, login: Login, new: Secret | None) -> SessionStatus:
        """Record a successful logon and any new password. Returns the status for the reply."""
        today = self._venue.state.day
        if new:
            self._directory.set_password(login, new, chosen=True)
        login.state.password_since = login.state.password_since or today
        self._directory.mark_changed(login)
        return SessionStatus.PASSWORD_DUE if self.policy.due(login, today) else SessionStatus.ACTIVE

    def stage(self, events: list[Event]) -> None:
        for event in events:
            if isinstance(event, LoginManaged) and event.step in _STEPS_THAT_END_A_LOCKOUT:
                self._wrong_attempts.pop(event.comp_id, None)


def refusal_if_barred(login: Login) -> tuple[SessionStatus, str] | None:
    """Returns the Logout's status and text, if Market Operations has barred the login."""
    if login.state.locked:
        return SessionStatus.LOCKED, "The login is locked"
    if login.has(Switch.REFUSE_LOGONS):
        return SessionStatus.NOT_ALLOWED, "Logons are not allowed at this time"
    return None


_STEPS_THAT_END_A_LOCKOUT = LoginStep.RESET_PASSWORD, LoginStep.UNLOCK
