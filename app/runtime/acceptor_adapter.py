"""The adapter for any gateway that is a FIX `Acceptor`."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from app.runtime.adapter import GatewayAdapter, GatewayContext, ProtocolFactory
from app.setup.protocols import DICTIONARIES
from engine.model.wording import count
from gateways.api.desk import Endpoint, EndpointHealth
from gateways.api.logins import GATEWAY_TITLES, LoginView
from gateways.api.wiretap import Direction
from gateways.fix.acceptor import Acceptor

_FIX_DICTIONARIES = {"transport_dictionary": DICTIONARIES[0], "dictionary": DICTIONARIES[1]}


class AcceptorAdapter(GatewayAdapter):
    """Attaches the acceptor at once, so that it holds the reports of the market's catch-up.

    `dictionaries` are the files that a client needs, by their keys in `endpoints.json`.
    """

    def __init__(
        self,
        context: GatewayContext,
        acceptor: Acceptor,
        status_label: str = "FIX",
        dictionaries: Mapping[str, Path] = _FIX_DICTIONARIES,
    ) -> None:
        self.acceptor = acceptor
        self.status_label = status_label
        self._context = context
        self._dictionaries = dictionaries
        context.venue.attach(acceptor)

    def assign_ports(self) -> list[str]:
        return [self.acceptor.gateway]

    def start(self) -> dict[str, ProtocolFactory]:
        return {self.acceptor.gateway: self.acceptor.listener.protocol}

    def log_out_all(self, reason: str) -> None:
        self.acceptor.log_out_all(reason)

    def close(self) -> None:
        self.acceptor.listener.disconnect_all()

    def client_count(self) -> int:
        return sum(not session.closed for session in self.acceptor.listener.sessions.values())

    def logins(self) -> list[LoginView]:
        return [state.view() for state in self.acceptor.session_states.values()]

    def endpoints(self) -> list[Endpoint]:
        acceptor = self.acceptor
        taps = [acceptor.listener.tap, *(state.tap for state in acceptor.session_states.values())]
        endpoint = Endpoint(
            name=GATEWAY_TITLES[acceptor.gateway],
            comp_id=acceptor.comp_id,
            address=self._address,
            state=count(self.client_count(), "client"),
            rate_in=sum(tap.meters[Direction.IN].rate for tap in taps),
            rate_out=sum(tap.meters[Direction.OUT].rate for tap in taps),
            last_refusal=acceptor.listener.tap.last_refusal,
            taps=tuple(tap.name for tap in taps),
        )
        return [endpoint]

    def status(self, sharing: Sequence[GatewayAdapter]) -> EndpointHealth:
        clients = count(sum(adapter.client_count() for adapter in sharing), "client")
        endpoints = (endpoint for adapter in sharing for endpoint in adapter.endpoints())
        detail = "\n".join(f"{endpoint.comp_id} at {endpoint.address}" for endpoint in endpoints)
        return EndpointHealth(self.status_label, f":{self._port}  {clients}", True, detail)

    def published(self) -> dict[str, Any]:
        files = {key: str(path) for key, path in self._dictionaries.items()}
        return {"port": self._port, "comp_id": self.acceptor.comp_id, **files}

    def summary(self) -> list[tuple[str, str]]:
        gateway = self.acceptor.gateway
        logins = ", ".join(login.comp_id for login in self._context.directory.logins_of(gateway))
        text = f"{self._address}, TargetCompID {self.acceptor.comp_id}, logins {logins}"
        return [(GATEWAY_TITLES[gateway], text)]

    @property
    def _port(self) -> int:
        return self._context.addresses.port(self.acceptor.gateway)

    @property
    def _address(self) -> str:
        return f"{self._context.addresses.host}:{self._port}"
