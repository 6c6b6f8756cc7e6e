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


class LoginChange(Value, tag=True, tag_field="kind"):
    """It may hold a password, so the journal gets a `ManageLogin` in its place."""

    comp_id: str
    step: LoginStep
    password: str = ""
    """If none is given where one is needed, one is made up."""
    gateway: Gateway = Gateway.FIX
    who: Participant | None = None
    author: str = ""
    note: str = ""
    switch: Switch | None = None


Operation = Action | LoginChange
"""Anything that Market Operations can do."""


class LoginView(Value):
    gateway: Gateway
    comp_id: str
    who: Participant
    locked: bool
    logged_on: bool
    last_refusal: str | None
    switches: tuple[Switch, ...]
    rate_in: int
    """Messages a second."""
    rate_out: int
    next_in: int | None = None
    """A FAST login has no numbers of its own."""
    next_out: int | None = None
    held: int = 0
    """Messages that await its next logon."""
