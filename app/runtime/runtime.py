"""One running market: its venue, its logins and its gateways."""

from collections import defaultdict
from collections.abc import Callable
from contextlib import ExitStack
from typing import Any

from app.runtime.adapter import GatewayAdapter, GatewayContext, ProtocolFactory
from app.runtime.addresses import Addresses
from app.runtime.connections import LocalConnections
from app.runtime.registry import GATEWAYS
from app.setup.options import Options
from app.venue.market import Market
from app.venue.venue import Venue
from gateways.api.desk import Endpoint, EndpointHealth
from gateways.api.logins import Gateway, LoginView
from gateways.auth.authenticator import Authenticator
from gateways.auth.directory import SPACE, Directory
from gateways.auth.logins import Credentials
from gateways.desk.local import LocalControlDesk, LocalTradingDesk
from gateways.net.wiretap import Wiretap
from gateways.operator import Operator


class VenueRuntime:
    """Builds every gateway in `GATEWAYS` for one market. The host makes a new one for each market.

    `resources` holds the market's lock and journal. `close` releases whatever is still in it.
    """

    def __init__(
        self,
        market: Market,
        resources: ExitStack,
        options: Options,
        addresses: Addresses,
        credentials: list[Credentials],
    ) -> None:
        self.resources = resources
        self._addresses = addresses
        self.venue = venue = Venue(market, options.config.limits.crowd_history_days)
        self.directory = Directory(credentials, venue.read_records(SPACE))
        self.authenticator = Authenticator(venue, self.directory, options.config.passwords)
        self.wiretap = Wiretap()
        self.operator = Operator(venue, self.directory, self.logins, self.endpoints)
        venue.attach(self.directory)
        venue.attach(self.authenticator)
        context = GatewayContext(
            venue, options, addresses, self.directory, self.authenticator, self.wiretap
        )
        self.gateways = {gateway: entry.build(context) for gateway, entry in GATEWAYS.items()}
        self.protocols: dict[str, ProtocolFactory] = {}
        """What serves a new connection, by the name of its port."""

    def assign_ports(self) -> list[str]:
        """Return the names of the TCP ports that this market's gateways need."""
        return [name for adapter in self.gateways.values() for name in adapter.assign_ports()]

    def start(self, published: Callable[[], dict[str, Any]], speed: float) -> None:
        """Start the gateways and the clock. `published` returns what `endpoints.json` holds."""
        for adapter in self.gateways.values():
            self.protocols |= adapter.start()
        self._connections = LocalConnections(self.gateways.values(), self.wiretap, published)
        self.venue.start(speed)

    def endpoints(self) -> list[Endpoint]:
        return [endpoint for adapter in self.gateways.values() for endpoint in adapter.endpoints()]

    def logins(self) -> list[LoginView]:
        return [login for adapter in self.gateways.values() for login in adapter.logins()]

    def health(self) -> tuple[EndpointHealth, ...]:
        """Return the status bar's indicators: the gateways, the control API and the journal."""
        by_label: defaultdict[str, list[GatewayAdapter]] = defaultdict(list)
        for gateway in Gateway:
            adapter = self.gateways[gateway]
            by_label[adapter.status_label].append(adapter)
        host, port = self._addresses.host, self._addresses.port("control")
        path = self.venue.market.journal.path
        fault = self.venue.clock.fault
        journal_detail = fault or str(path or "Not kept")
        return (
            *(sharing[0].status(sharing) for sharing in by_label.values()),
            EndpointHealth("Control", f":{port}", True, f"http://{host}:{port}/v1/"),
            EndpointHealth("Journal", "" if path else "temporary", not fault, journal_detail),
        )

    def desks(self) -> tuple[LocalTradingDesk, LocalControlDesk]:
        """Return a desk for the first firm's trader, and a desk for Market Operations."""
        trader = LocalTradingDesk(self.venue, self.venue.state.first_member, self.health)
        return trader, LocalControlDesk(self.operator, self.health, self._connections)

    def close(self, logout_reason: str | None = None) -> None:
        """Make the last commit, disconnect every client, and close the market's file.

        A change of market gives a `logout_reason`. A shutdown sends no Logout (Volume 02 §5.3).
        """
        with self.resources, ExitStack() as after_commit:
            for adapter in self.gateways.values():
                after_commit.callback(adapter.close)
            if logout_reason:
                for adapter in self.gateways.values():
                    adapter.log_out_all(logout_reason)
            self.venue.stop()
