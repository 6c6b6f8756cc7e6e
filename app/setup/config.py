"""The `--config` file. `docs/settings.md` explains each key."""

import ipaddress
from typing import Annotated

from msgspec import Meta, field

from engine.operations.members import NAME
from engine.reference.profile import Settings
from gateways.fast.settings import FeedSettings
from gateways.logins import PASSWORD, Gateway
from gateways.passwords import PasswordPolicy

Port = Annotated[int, Meta(ge=0, le=65_535)]
Name = Annotated[str, Meta(pattern=rf"\A{NAME}\Z")]


Account = Annotated[str, Meta(pattern=r"\A[0-9]{8}\Z")]


class Ports(Settings):
    """Zero lets the system choose."""

    control: Port = 9800
    fix: Port = 9880
    drop_copy: Port = 9881
    post_trade: Port = 9882
    qri: Port = 9890


class Group(Settings):
    """A feed is ADDRESS:PORT. The unicast targets get a copy of the A feed."""

    a: str | None = None
    b: str | None = None
    unicast: tuple[str, ...] = ()
    replay: Port | None = None
    recovery: Port | None = None

    def __post_init__(self) -> None:
        for text in self.a, self.b, *self.unicast:
            if text is not None:
                address_of(text)


class Participant(Settings):
    comp_id: Name
    password: Annotated[str, Meta(pattern=rf"\A{PASSWORD}\Z")]
    firm: Name
    trader_group: Name
    trader: Name
    account: Account
    gateway: Gateway = Gateway.FIX
    cancel_on_disconnect: bool = False
    cross_orders: bool = False


class ConfigLimits(Settings):
    throttle: Annotated[int, Meta(ge=0, le=1_000_000)] = 1_000
    downloads: Annotated[int, Meta(ge=0, le=1_000_000)] = 100
    crowd_history_days: Annotated[int, Meta(gt=0, le=10_000)] = 3


class Config(Settings):
    token: Annotated[str, Meta(pattern=r"\A[!-~]{8,200}\Z")] | None = None
    keep_sequence_numbers: bool = False
    passwords: PasswordPolicy = PasswordPolicy()
    ports: Ports = Ports()
    limits: ConfigLimits = ConfigLimits()
    fast: FeedSettings = FeedSettings()
    feeds: dict[str, Group] = field(default_factory=dict)
    participants: tuple[Participant, ...] = ()

    def __post_init__(self) -> None:
        names = [participant.comp_id for participant in self.participants]
        for name in names:
            if names.count(name) > 1:
                raise ValueError(f"two participants have the comp_id {name}")


def address_of(text: str) -> tuple[str, int]:
    host, _, port = text.rpartition(":")
    try:
        if int(port) in range(1, 65_536):
            return str(ipaddress.IPv4Address(host)), int(port)
    except ValueError:
        pass
    raise ValueError(f"{text!r} is not an IPv4 address and a port, such as 127.0.0.1:9901")
