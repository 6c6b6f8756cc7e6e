"""Logins as Market Operations sees and changes them."""

from enum import StrEnum, auto
from typing import NamedTuple

from engine.model.actions import Action
from engine.model.firms import Participant
from engine.model.operations.logins import LoginStep, Switch
from engine.model.value import Value


class Gateway(StrEnum):
    FIX = auto()
    DROP_COPY = auto()
    POST_TRADE = auto()
    FAST = auto()
    QRI = auto()


class GatewayIdentity(NamedTuple):
    """How users and clients know a gateway. `app/runtime/registry.py` says how it is built."""

    title: str
    comp_id: str | None = None
    """The venue's own CompID on this gateway."""
    port: int | None = None
    """The default of the setting `ports.NAME`, for a gateway that has one TCP port."""


GATEWAY_IDENTITIES = {
    Gateway.FIX: GatewayIdentity("Trading", "JSEFIXGW", 9880),
    Gateway.DROP_COPY: GatewayIdentity("Drop copy", "JSEDCPGW", 9881),
    Gateway.POST_TRADE: GatewayIdentity("Post trade", "JSEPTGW", 9882),
    Gateway.FAST: GatewayIdentity("FAST"),
    Gateway.QRI: GatewayIdentity("QRI", "JONES", 9890),
}
GATEWAY_TITLES = {gateway: own.title for gateway, own in GATEWAY_IDENTITIES.items()}
GATEWAY_PORTS = {gateway.value: own.port for gateway, own in GATEWAY_IDENTITIES.items() if own.port}
ORDER_ENTRY_GATEWAYS = (Gateway.FIX,)
"""The gateways whose logins send orders. The first also reports on the orders of no login."""


class LoginChange(Value, tag=True, tag_field="kind"):
    """A request to change a login.

    The request may hold a password, so the journal records a `ManageLogin` action in its place.
    """

    comp_id: str
    step: LoginStep
    password: str = ""
    """The new password. If the step needs a password and this is empty, one is generated."""
    gateway: Gateway = Gateway.FIX
    who: Participant | None = None
    author: str = ""
    note: str = ""
    switch: Switch | None = None


Operation = Action | LoginChange
"""Anything that Market Operations can do."""


class LoginView(Value):
    """The present state of one login and its session."""

    gateway: Gateway
    comp_id: str
    who: Participant
    locked: bool
    logged_on: bool
    last_refusal: str | None
    switches: tuple[Switch, ...]
    rate_in: int
    """The messages received from the login each second. `rate_out` counts those sent to it."""
    rate_out: int
    next_in: int | None = None
    """The next sequence number expected, or None for a FAST login, which has no FIX session."""
    next_out: int | None = None
    held: int = 0
    """How many messages are being held for the login's next logon."""
