"""The TCP ports and multicast groups of one run. They stay the same when the market changes."""

import errno
import logging
import socket
from collections.abc import Mapping
from contextlib import suppress

from msgspec.structs import asdict

from app.setup.config import FeedConfig, address_of
from app.setup.options import LOOPBACK, Options
from app.system import listening_socket
from gateways.api.errors import UserError
from gateways.fast.feed import Targets
from gateways.fast.outlet import Address

CHANNELS = "replay", "recovery"

log = logging.getLogger(__name__)


class Addresses:
    """Knows each TCP port by a name: "control", a gateway's, or one such as "JSE replay"."""

    def __init__(self, options: Options, former_ports: Mapping[str, int] | None = None) -> None:
        """Where the system may choose a port, the one in `former_ports` is tried first."""
        self._options = options
        self._former_ports = former_ports or {}
        self._ports: dict[str, int] = {
            name: 0 if options.free_ports else port
            for name, port in asdict(options.config.ports).items()
        }
        self._feeds: dict[str, Targets] = {}
        self.host = LOOPBACK if options.bind == "0.0.0.0" else options.bind
        """The address at which a client on this computer finds the venue."""

    def port(self, name: str) -> int:
        return self._ports[name]

    def chosen_ports(self) -> dict[str, int]:
        """Return the ports in use by name, with each feed's, for a later run's `former_ports`."""
        feeds = {
            f"{market} {feed}": addresses[0][1]
            for market, targets in self._feeds.items()
            for feed, addresses in enumerate(targets, 1)
        }
        return {name: port for name, port in self._ports.items() if port} | feeds

    def listen(self, name: str, former_port: int = 0) -> socket.socket:
        """Open the named port. If the system may choose the number, try `former_port` first."""
        bind, port = self._options.bind, self._ports[name]
        former_port = former_port or self._former_ports.get(name, 0)
        if former_port and not port:
            with suppress(OSError):
                listener = listening_socket(bind, former_port)
                self._ports[name] = former_port
                return listener
        try:
            listener = listening_socket(bind, port)
        except OSError as error:
            raise UserError(_cannot_listen(name, bind, port, error)) from error
        self._ports[name] = listener.getsockname()[1]
        return listener

    def feeds(self, markets: list[str]) -> dict[str, Targets]:
        """Return the A and B feeds' addresses for each market group.

        A group that is new to this run is also given its replay and recovery ports.
        """
        if not self._feeds:
            for name in sorted(self._options.config.feeds.keys() - markets):
                log.warning("feeds.%s has no effect. The markets are %s.", name, ", ".join(markets))
        return {market: self._feed(market) for market in markets}

    def _feed(self, market: str) -> Targets:
        if market not in self._feeds:
            # Each market group has ten default ports from 9900 on: A, B, replay and recovery
            # end in 1 to 4. JSE and NSX always have the first two tens.
            others = [known for known in self._feeds if known not in ("JSE", "NSX")]
            index = {"JSE": 0, "NSX": 1}.get(market, 2 + len(others))
            config = self._options.config.feeds.get(market, FeedConfig())
            a = self._address(config.a, market, index, 1)
            b = self._address(config.b, market, index, 2)
            for offset, channel in enumerate(CHANNELS, 3):
                chosen = getattr(config, channel)
                port = 9900 + 10 * index + offset if chosen is None else chosen
                self._ports[f"{market} {channel}"] = 0 if self._options.free_ports else port
            self._feeds[market] = Targets([a, *map(address_of, config.unicast)], [b])
        return self._feeds[market]

    def _address(self, chosen: str | None, market: str, index: int, feed: int) -> Address:
        """Return the `chosen` address, or else the default for the market's and feed's numbers."""
        if chosen is not None:
            return address_of(chosen)
        port = 9900 + 10 * index + feed
        if self._options.free_ports:
            port = self._former_ports.get(f"{market} {feed}") or _free_udp_port()
        return f"239.192.{10 + index}.{feed}", port


def _free_udp_port() -> int:
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as probe:
        probe.bind((LOOPBACK, 0))
        return int(probe.getsockname()[1])


def _cannot_listen(name: str, bind: str, port: int, error: OSError) -> str:
    """Return the message for a port that could not be opened."""
    label = name.upper() if name in ("fix", "qri") else name.replace("_", " ")
    if error.errno == errno.EADDRNOTAVAIL:
        return f"{bind} is not an address of this computer. Give --bind one that is."
    setting = f"feeds.{name.replace(' ', '.')}" if " " in name else f"ports.{name}"
    cause = (
        "is in use" if error.errno == errno.EADDRINUSE else f"cannot be opened ({error.strerror})"
    )
    return (
        f"The {label} port {bind}:{port} {cause}. Stop what holds it, add --free-ports, "
        f"or set {setting} in a --config file."
    )
