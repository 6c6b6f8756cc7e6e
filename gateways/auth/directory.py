"""A market's logins, for every gateway. Changes to them commit with the market."""

from collections.abc import Callable, Iterable
from datetime import date

import msgspec

from engine.model.events import Event, LoginManaged, event_types
from engine.model.operations.logins import LoginStep
from gateways.api.logins import Gateway
from gateways.auth.logins import Credentials, Login, Secret
from gateways.port import Record, Step, Subscriber

SPACE = "logins"
"""The space of the journal's records in which logins are stored."""


class Directory(Subscriber):
    staged_kinds = event_types(LoginManaged)

    def __init__(self, configured: Iterable[Credentials], stored: dict[str, bytes]) -> None:
        """Merge the logins of this run's settings with those that are `stored` with the market.

        A configured login replaces an issued one that has the same CompID.
        """
        saved_logins = {key: msgspec.json.decode(data, type=Login) for key, data in stored.items()}
        self.logins = {credentials.comp_id: Login(credentials) for credentials in configured}
        for comp_id, saved in saved_logins.items():
            if comp_id in self.logins and not saved.issued:
                self.logins[comp_id].state = saved.state
            elif comp_id not in self.logins and saved.issued:
                self.logins[comp_id] = saved
        self.on_change: Callable[[], None] = lambda: None
        """Called after a new login or a new password has committed."""
        self.prepared: dict[str, Credentials | Secret] = {}
        """The credentials or password for a `ManageLogin` on its way to the engine, by CompID.

        They wait here because the command is journalled, and so must not hold them.
        """
        self._unsaved: set[str] = set()
        self._changed = False

    def logins_of(self, gateway: Gateway) -> list[Login]:
        return [login for login in self.logins.values() if login.credentials.gateway is gateway]

    def mark_changed(self, login: Login) -> None:
        """Have the login saved with the next commit."""
        self._unsaved.add(login.comp_id)

    def set_password(self, login: Login, secret: Secret, *, chosen: bool) -> None:
        """Replace a login's password. `chosen` is true if the client chose the new one."""
        state = login.state
        state.secret, state.password_chosen = secret, chosen
        state.password_since, state.password_expired = None, False
        self._changed = True
        self.mark_changed(login)

    def count_request(self, login: Login, request: str, limit: int, today: date) -> bool:
        """Count a request that has a daily limit. Returns False if it is over the limit."""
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
        step = event.step
        prepared = self.prepared.pop(event.comp_id, None)
        if step is LoginStep.ISSUE and isinstance(prepared, Credentials):
            self.logins[event.comp_id] = Login(prepared, issued=True)
            self._changed = True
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
