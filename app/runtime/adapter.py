"""What the runtime gives to every gateway, and what it needs from each."""

import asyncio
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from app.runtime.addresses import Addresses
from app.setup.options import Options
from app.setup.protocols import DICTIONARIES
from app.venue.venue import Venue
from gateways.api.desk import Endpoint, EndpointHealth
from gateways.api.logins import LoginView
from gateways.auth.authenticator import Authenticator
from gateways.auth.directory import Directory
from gateways.fix.drop_copy.gateway import DropCopyGateway
from gateways.fix.session.setup import AcceptorSetup
from gateways.fix.wire.dictionary import Dictionary
from gateways.net.wiretap import Wiretap

ProtocolFactory = Callable[[], asyncio.Protocol]


@dataclass
class GatewayContext:
    """The parts that one market's gateways share, and are built from."""

    venue: Venue
    options: Options
    addresses: Addresses
    directory: Directory
    authenticator: Authenticator
    wiretap: Wiretap

    @cached_property
    def fix_setup(self) -> AcceptorSetup:
        """The set-up of the JSE's FIX gateways, which share one dictionary."""
        return self.acceptor_setup(*DICTIONARIES)

    @cached_property
    def drop_copy(self) -> DropCopyGateway:
        """The drop copy gateway, to which order-entry gateways copy their reports."""
        return DropCopyGateway(self.fix_setup)

    def acceptor_setup(self, *dictionaries: Path) -> AcceptorSetup:
        config = self.options.config
        return AcceptorSetup(
            self.venue,
            self.directory,
            self.wiretap,
            self.authenticator,
            config.limits.throttle,
            config.limits.downloads,
            config.keep_sequence_numbers,
            Dictionary(*dictionaries),
        )


class GatewayAdapter(ABC):
    """Starts, stops and describes one gateway of one market, whatever its protocol.

    An adapter is built before its market has caught up with the clock, and also by `sandown
    verify`, so its constructor must open no socket. A gateway that attaches itself to the venue
    in the constructor sees the events of the catch-up. One that waits for `start` does not.
    """

    status_label: str
    """The gateway's indicator in the status bar. Gateways with the same label share one."""

    @abstractmethod
    def assign_ports(self) -> list[str]:
        """Return the names, in `Addresses`, of the TCP ports that the host must listen on."""

    @abstractmethod
    def start(self) -> dict[str, ProtocolFactory]:
        """Start the gateway, and return what serves a connection to each of its ports."""

    @abstractmethod
    def log_out_all(self, reason: str) -> None:
        """Tell the clients that the market is changing. The venue's last commit follows."""

    @abstractmethod
    def close(self) -> None:
        """Close every connection and socket. The venue has made its last commit."""

    @abstractmethod
    def client_count(self) -> int:
        """Return how many clients are logged on."""

    @abstractmethod
    def logins(self) -> list[LoginView]:
        """Return the gateway's rows in Market Operations' table of logins."""

    @abstractmethod
    def endpoints(self) -> list[Endpoint]:
        """Return the gateway's rows on the Connections desk."""

    @abstractmethod
    def status(self, sharing: Sequence["GatewayAdapter"]) -> EndpointHealth:
        """Return one status bar indicator for all the gateways in `sharing`.

        They are the gateways that have this one's `status_label`, and this one is the first.
        """

    @abstractmethod
    def published(self) -> dict[str, Any]:
        """Return the gateway's section of `endpoints.json`."""

    @abstractmethod
    def summary(self) -> list[tuple[str, str]]:
        """Return the label and text of each line that `sandown serve` prints for the gateway."""
