"""A market's logins, on every gateway. What changes in them commits with the market."""

from collections.abc import Callable, Iterable
from datetime import date

import msgspec

from engine.model.events import Event, LoginManaged, event_types
from engine.model.operations.logins import LoginStep
from gateways.api.logins import Gateway
from gateways.auth.logins import Credentials, Login, Secret
from gateways.port import Record, Step, Subscriber

SPACE = "logins"


class Directory(Subscriber):
    staged_kinds = event_types(LoginManaged)

    def __init__(self, grants: Iterable[Credentials], stored: dict[str, bytes]) -> None:
        """A login of this run's settings outranks an issued one with its CompID."""
        kept_logins = {key: msgspec.json.decode(data, type=Login) for key, data in stored.items()}
        self.logins = {grant.comp_id: Login(grant) for grant in grants}
        for comp_id, kept in kept_logins.items():
            if comp_id in self.logins and not kept.issued:
                self.logins[comp_id].standing = kept.standing
            elif comp_id not in self.logins and kept.issued:
                self.logins[comp_id] = kept
        self.on_change: Callable[[], None] = lambda: None
        self.prepared: dict[str, Credentials | Secret] = {}
        """By CompID, what a step that is on its way to the engine will need."""
        self._unsaved: set[str] = set()
        self._changed = False

    def of(self, gateway: Gateway) -> list[Login]:
        return [login for login in self.logins.values() if login.grant.gateway is gateway]

    def keep(self, login: Login) -> None:
        """Its standing has been changed."""
        self._unsaved.add(login.comp_id)

    def set_password(self, login: Login, secret: Secret, *, chosen: bool) -> None:
        standing = login.standing
        standing.secret, standing.password_chosen = secret, chosen
        standing.password_since, standing.password_expired = None, False
        self._changed = True
        self.keep(login)

    def admits(self, login: Login, request: str, most: int, today: date) -> bool:
        """Count a request that has a daily limit."""
        standing = login.standing
        if standing.counted_on != today:
            standing.counted_on, standing.counts = today, {}
        standing.counts[request] = standing.counts.get(request, 0) + 1
        self.keep(login)
        return standing.counts[request] <= most

    def stage(self, events: list[Event]) -> None:
        for event in events:
            if type(event) is LoginManaged:
                self._apply(event)

    def take_unsaved(self) -> list[Record]:
        keys, self._unsaved = self._unsaved, set()
        return [Record(SPACE, key, msgspec.json.encode(self.logins[key])) for key in keys]

    def publish(self, steps: list[Step]) -> None:
        if self._changed:
            self._changed = False
            self.on_change()

    def _apply(self, event: LoginManaged) -> None:
        step, prepared = event.step, self.prepared.pop(event.comp_id, None)
        if step is LoginStep.ISSUE and isinstance(prepared, Credentials):
            self.logins[event.comp_id], self._changed = Login(prepared, issued=True), True
        login = self.logins[event.comp_id]
        if step is LoginStep.RESET_PASSWORD and isinstance(prepared, Secret):
            self.set_password(login, prepared, chosen=False)
        elif step in (LoginStep.LOCK, LoginStep.UNLOCK):
            login.standing.locked = step is LoginStep.LOCK
        elif step is LoginStep.RESET_REQUESTS:
            login.standing.counts.clear()
        elif step is LoginStep.EXPIRE_PASSWORD:
            login.standing.password_expired = True
        elif event.switch:
            login.standing.switches[event.switch] = step is LoginStep.SWITCH_ON
        self.keep(login)
