"""What the venue and a protocol each hand to the core."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic

from gateways.api.logins import Gateway
from gateways.api.wiretap import DissectedMessage
from gateways.auth.authenticator import Authenticator
from gateways.auth.directory import Directory
from gateways.net.wiretap import Wiretap
from gateways.order_entry.report_store import StoreT
from gateways.port import VenuePort


@dataclass(frozen=True)
class GatewaySetup:
    """The services and settings that all of a venue's gateways share."""

    venue: VenuePort
    directory: Directory
    wiretap: Wiretap
    authenticator: Authenticator
    throttle: int
    """The most application messages that a login may send in a second. Zero is no limit."""
    downloads: int
    """The most downloads that a login may ask for in a day."""
    keep_numbers: bool
    """Whether sequence numbers run on from one market day to the next."""


@dataclass(frozen=True)
class ProtocolAdapter(Generic[StoreT]):
    """What a `SessionManager` needs to know of one gateway's protocol."""

    gateway: Gateway
    open_store: Callable[[str], StoreT]
    """Returns the store of the login that has a given CompID."""
    dissect: Callable[[bytes | str], DissectedMessage]
    """Names the fields of a message, for the Connections desk."""
