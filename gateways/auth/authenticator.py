"""The checks of a login's password and standing, which every gateway's logon shares."""

import asyncio
from collections import defaultdict, deque
from typing import NamedTuple

from engine.model.events import Event, LoginManaged, event_types
from engine.model.operations.logins import LoginStep, Switch
from gateways.auth.directory import Directory
from gateways.auth.logins import Login, Secret
from gateways.auth.passwords import PasswordPolicy, fault_in_new
from gateways.auth.session_status import SessionStatus
from gateways.net.sockets import BrokenLineError
from gateways.port import Subscriber, VenuePort

MAX_WRONG, WRONG_SECONDS = 5, 60
_MAX_REMEMBERED = 100


class LogonRefusedError(BrokenLineError):
    pass


class Proof(NamedTuple):
    right: bool
    new: Secret | None


class Authenticator(Subscriber):
    """A gateway calls these methods in their order."""

    staged_kinds = event_types(LoginManaged)

    def __init__(self, venue: VenuePort, directory: Directory, policy: PasswordPolicy) -> None:
        self._venue, self._directory, self.policy = venue, directory, policy
        self._wrong: defaultdict[str, deque[tuple[str, float]]]
        self._wrong = defaultdict(lambda: deque(maxlen=_MAX_REMEMBERED))

    def screen(
        self, login: Login, password: str | None, address: str, now: float, tag: int = 554
    ) -> None:
        """Wrong passwords count by address, so that a stranger's cannot keep the owner out."""
        if login.demo and not address.startswith("127."):
            raise LogonRefusedError("A demo login works from this computer only.")
        if not password:
            raise LogonRefusedError(f"The Logon had no Password ({tag}).")
        times = (at for source, at in self._wrong[login.comp_id] if source == address)
        if sum(abs(now - at) < WRONG_SECONDS for at in times) >= MAX_WRONG:
            raise LogonRefusedError(
                f"{address} sent {MAX_WRONG} wrong passwords within {WRONG_SECONDS} seconds, "
                "and must wait."
            )

    def prove(self, login: Login, password: str, new: str | None) -> asyncio.Future[Proof]:
        """Hashing is slow, so it is done off the loop. The venue is woken when it ends."""

        def work(secret: Secret) -> Proof:
            right = secret.matches(password)
            return Proof(right, Secret.of(new) if right and new else None)

        proof = asyncio.get_running_loop().run_in_executor(None, work, login.secret)
        proof.add_done_callback(lambda _: self._venue.wake())
        return proof

    def check(self, login: Login, proof: Proof, address: str, now: float) -> None:
        if not proof.right:
            self._wrong[login.comp_id].append((address, now))
            changed = " It has been changed since it was set up." * bool(login.standing.secret)
            raise LogonRefusedError(f"The password was wrong.{changed}")

    def refusal(
        self, login: Login, password: str, new: str | None
    ) -> tuple[SessionStatus, str] | None:
        """What the Logout must say, for a login that has proved itself but may not come in."""
        if barred := why_barred(login):
            return barred
        if self.policy.expired(login, self._venue.state.day):
            return (
                SessionStatus.EXPIRED,
                "The password has expired: ask Market Operations for another",
            )
        if new is None and self.policy.must_change(login):
            return SessionStatus.EXPIRED, "The password must be changed: send NewPassword (925)"
        fault = None if new is None else fault_in_new(new, password)
        return (SessionStatus.OTHER, fault) if fault else None

    def let_in(self, login: Login, new: Secret | None) -> SessionStatus:
        today = self._venue.state.day
        if new:
            self._directory.set_password(login, new, chosen=True)
        login.standing.password_since = login.standing.password_since or today
        self._directory.keep(login)
        return SessionStatus.PASSWORD_DUE if self.policy.due(login, today) else SessionStatus.ACTIVE

    def stage(self, events: list[Event]) -> None:
        for event in events:
            if type(event) is LoginManaged and event.step in _FORGIVING:
                self._wrong.pop(event.comp_id, None)


def why_barred(login: Login) -> tuple[SessionStatus, str] | None:
    if login.standing.locked:
        return SessionStatus.LOCKED, "The login is locked"
    if login.has(Switch.REFUSE_LOGONS):
        return SessionStatus.NOT_ALLOWED, "Logons are not allowed at this time"
    return None


_FORGIVING = LoginStep.RESET_PASSWORD, LoginStep.UNLOCK
