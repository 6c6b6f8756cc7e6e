"""The `--config` file. `docs/settings.md` explains each key."""

from collections import Counter
from pathlib import Path

from msgspec import defstruct, field

from app.setup.files import read_toml
from app.setup.ranges import CONFIG
from engine.model.reference.profile import Settings
from gateways.api.logins import GATEWAY_PORTS, Gateway
from gateways.auth.passwords import PasswordPolicy
from gateways.fast.settings import FeedSettings

Ports = defstruct(
    "Ports",
    [(name, int, port) for name, port in {"control": 9800, **GATEWAY_PORTS}.items()],
    bases=(Settings,),
)
"""The TCP ports of the control API and of each gateway. Zero lets the system choose."""


class FeedConfig(Settings):
    """One market's FAST addresses and ports.

    The A and B feeds and the unicast targets are each ADDRESS:PORT. The targets get a copy of the A
    feed.
    """

    a: str | None = None
    b: str | None = None
    unicast: tuple[str, ...] = ()
    replay: int | None = None
    recovery: int | None = None


class Participant(Settings):
    """A gateway login that the file adds, and the member for whom it trades."""

    comp_id: str
    password: str
    firm: str
    trader_group: str
    trader: str
    account: str
    gateway: Gateway = Gateway.FIX
    cancel_on_disconnect: bool = False
    cross_orders: bool = False


class ConfigLimits(Settings):
    throttle: int = 1_000
    downloads: int = 100
    crowd_history_days: int = 3


class Config(Settings):
    token: str | None = None
    keep_sequence_numbers: bool = False
    full_durability: bool = False
    passwords: PasswordPolicy = PasswordPolicy()
    ports: Ports = Ports()  # type: ignore[valid-type]
    limits: ConfigLimits = ConfigLimits()
    fast: FeedSettings = FeedSettings()
    feeds: dict[str, FeedConfig] = field(default_factory=dict)
    participants: tuple[Participant, ...] = ()

    def __post_init__(self) -> None:
        for name, uses in Counter(participant.comp_id for participant in self.participants).items():
            if uses > 1:
                raise ValueError(f"two participants have the comp_id {name}")


def read_config(path: Path) -> Config:
    return read_toml(path, Config, ranges=CONFIG)


def address_of(text: str) -> tuple[str, int]:
    """Split ADDRESS:PORT into the address and the port."""
    host, _, port = text.rpartition(":")
    return host, int(port)
