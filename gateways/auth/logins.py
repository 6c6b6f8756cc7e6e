"""A login: the credentials with which a member's program connects to a gateway, and their state."""

import hashlib
import hmac
import secrets
from datetime import date

from msgspec import Struct, field

from engine.model.firms import Member
from engine.model.operations.logins import Switch
from engine.model.value import Value
from gateways.api.logins import GATEWAY_IDENTITIES, Gateway, LoginView
from gateways.api.wiretap import Direction
from gateways.net.wiretap import Tap

PASSWORD_PATTERN = r"[ -~]{1,64}"
TRADING_SWITCHES = Switch.CANCEL_ON_DISCONNECT, Switch.CROSS_ORDERS


VENUE_COMP_IDS = {
    gateway: own.comp_id for gateway, own in GATEWAY_IDENTITIES.items() if own.comp_id
}


class Secret(Value):
    """A salted hash of a password. Making or checking one is slow, so do it off the loop."""

    salt: bytes
    digest: bytes
    cost: int

    @classmethod
    def of(cls, password: str, *, public: bool = False) -> "Secret":
        """Hash a password. A `public` password, which everyone knows, gets a cheap hash."""
        salt = secrets.token_bytes(16)
        cost = 2 if public else 2**14
        return cls(salt, _hash(password, salt, cost), cost)

    def matches(self, password: str) -> bool:
        return hmac.compare_digest(_hash(password, self.salt, self.cost), self.digest)


class Credentials(Value):
    """A login as it was set up: built in, in the settings, or by Market Operations."""

    gateway: Gateway
    comp_id: str
    member: Member
    secret: Secret
    public: bool = False
    """Whether the password is the demo password, which everyone knows."""
    switches: tuple[Switch, ...] = ()
    """The switches that are on until Market Operations changes them."""


class LoginState(Struct):
    """What has happened to a login since it was set up. It is stored with the market."""

    locked: bool = False
    secret: Secret | None = None
    """The present password, if it has been changed."""
    counted_on: date = date.min
    counts: dict[str, int] = field(default_factory=dict)
    """How many requests of each kind with a daily limit were made on the day `counted_on`."""
    switches: dict[Switch, bool] = field(default_factory=dict)
    password_since: date | None = None
    """The market day on which the password was first used."""
    password_chosen: bool = False
    """Whether the client chose the password itself."""
    password_expired: bool = False
    armed: bool = False
    """Whether cancel on disconnect was on at the logon, and has yet to expire its orders."""


class Login(Struct):
    credentials: Credentials = field(name="grant")
    state: LoginState = field(name="standing", default_factory=LoginState)
    issued: bool = False
    """Whether Market Operations created the login, so that no settings define it."""

    @property
    def comp_id(self) -> str:
        return self.credentials.comp_id

    @property
    def member(self) -> Member:
        return self.credentials.member

    @property
    def secret(self) -> Secret:
        return self.state.secret or self.credentials.secret

    @property
    def demo(self) -> bool:
        """Whether the login still has the public password, and so works from this computer only."""
        return self.credentials.public and self.state.secret is None

    def has(self, switch: Switch) -> bool:
        return self.state.switches.get(switch, switch in self.credentials.switches)

    def view(self, logged_on: bool, tap: Tap) -> "LoginView":
        return LoginView(
            gateway=self.credentials.gateway,
            comp_id=self.comp_id,
            who=self.member.who,
            locked=self.state.locked,
            logged_on=logged_on,
            last_refusal=tap.last_refusal,
            switches=tuple(filter(self.has, Switch)),
            rate_in=tap.meters[Direction.IN].rate,
            rate_out=tap.meters[Direction.OUT].rate,
        )


def _hash(password: str, salt: bytes, cost: int) -> bytes:
    return hashlib.scrypt(password.encode(), salt=salt, n=cost, r=8, p=1)
