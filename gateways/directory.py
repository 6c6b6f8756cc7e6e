"""A market's logins, on every gateway. What changes in them commits with the market."""

from collections.abc import Callable, Iterable

import msgspec

from engine.events import Event, LoginManaged
from engine.operations.logins import LoginStep
from gateways.logins import Gateway, Grant, Login, Secret
from gateways.port import Follower, Record

SPACE = "logins"


class Directory(Follower):
    def __init__(self, grants: Iterable[Grant], stored: dict[str, bytes]) -> None:
        """A login of this run's settings outranks an issued one with its CompID."""
        kept_logins = {key: msgspec.json.decode(data, type=Login) for key, data in stored.items()}
        self.logins = {grant.comp_id: Login(grant) for grant in grants}
        for comp_id, kept in kept_logins.items():
            if comp_id in self.logins and not kept.issued:
                self.logins[comp_id].standing = kept.standing
            elif comp_id not in self.logins and kept.issued:
                self.logins[comp_id] = kept
        self.on_change: Callable[[], None] = lambda: None
        self.prepared: dict[str, Grant | Secret] = {}
        """By CompID, what a step that is on its way to the engine will need."""
        self._unsaved: set[str] = set()
        self._changed = False

    def of(self, gateway: Gateway) -> list[Login]:
        return [login for login in self.logins.values() if login.grant.gateway is gateway]

    def keep(self, login: Login) -> None:
        """Its standing has been changed."""
        self._unsaved.add(login.comp_id)

    def stage(self, events: list[Event]) -> None:
        for event in events:
            if isinstance(event, LoginManaged):
                self._apply(event.comp_id, event.step)

    def unsaved(self) -> list[Record]:
        keys, self._unsaved = self._unsaved, set()
        return [Record(SPACE, key, msgspec.json.encode(self.logins[key])) for key in keys]

    def publish(self, events: list[Event]) -> None:
        if self._changed:
            self._changed = False
            self.on_change()

    def _apply(self, comp_id: str, step: LoginStep) -> None:
        prepared = self.prepared.pop(comp_id, None)
        if isinstance(prepared, Grant):
            self.logins[comp_id] = Login(prepared, issued=True)
        standing = self.logins[comp_id].standing
        if isinstance(prepared, Secret):
            standing.secret = prepared
        if step in (LoginStep.LOCK, LoginStep.UNLOCK):
            standing.locked = step is LoginStep.LOCK
        elif step is LoginStep.RESET_REQUESTS:
            standing.counts.clear()
        self._changed |= prepared is not None
        self.keep(self.logins[comp_id])
