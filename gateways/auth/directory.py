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

    def __init__(self, configured: Iterable[Credentials], stored: dict[str, bytes]) -> None:
        """A login of this run's settings outranks an issued one with its CompID."""
        kept_logins = {key: msgspec.json.decode(data, type=Login) for key, data in stored.items()}
        self.logins = {credentials.comp_id: Login(credentials) for credentials in configured}
        for comp_id, kept in kept_logins.items():
            if comp_id in self.logins and not kept.issued:
                self.logins[comp_id].state = kept.state
            elif comp_id not in self.logins and kept.issued:
                self.logins[comp_id] = kept
        self.on_change: Callable[[], None] = lambda: None
        self.prepared: dict[str, Credentials | Secret] = {}
        """By CompID, what a step that is on its way to the engine will need."""
        self._unsaved: set[str] = set()
        self._changed = False

    def logins_of(self, gateway: Gateway) -> list[Login]:
        return [login for login in self.logins.values() if login.credentials.gateway is gateway]

    def mark_changed(self, login: Login) -> None:
        """Its standing has been changed."""
        self._unsaved.add(login.comp_id)

    def set_password(self, login: Login, secret: Secret, *, chosen: bool) -> None:
        state = login.state
        state.secret, state.password_chosen = secret, chosen
        state.password_since, state.password_expired = None, False
        self._changed = True
        self.mark_changed(login)

    def count_request(self, login: Login, request: str, limit: int, today: date) -> bool:
        """Count a request that has a daily limit."""
        state = login.state
        if state.counted_on != today:
            state.counted_on, state.counts = today, {}
        state.counts[request] = state.counts.get(request, 0) + 1
        self.mark_changed(login)
        return state.counts[request] <= limit

    def stage(self, events: list[Event]) -> None:
        for event in events:
            if isinstance(event, LoginManaged):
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
            login.state.locked = step is LoginStep.LOCK
        elif step is LoginStep.RESET_REQUESTS:
            login.state.counts.clear()
        elif step is LoginStep.EXPIRE_PASSWORD:
            login.state.password_expired = True
        elif event.switch:
            login.state.switches[event.switch] = step is LoginStep.SWITCH_ON
        self.mark_changed(login)
