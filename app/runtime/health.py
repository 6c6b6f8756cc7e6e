"""The health of the endpoints: in brief for the status bar, and one by one."""

from app.runtime.addresses import Addresses
from app.venue.venue import Venue
from engine.model.operations.feed_faults import FeedFaults, FeedName
from engine.model.wording import count
from gateways.api.desk import Endpoint, EndpointHealth
from gateways.api.logins import GATEWAY_TITLES, Gateway
from gateways.api.wiretap import Direction
from gateways.fast.feed import MarketGroup
from gateways.fast.tcp.channels import TcpChannels
from gateways.fast.tcp.service import Service
from gateways.fix.acceptor import Acceptor


class Health:
    def __init__(
        self, venue: Venue, acceptors: list[Acceptor], channels: TcpChannels, addresses: Addresses
    ) -> None:
        self._venue, self._acceptors, self._channels = venue, acceptors, channels
        self._addresses, self._feed = addresses, channels.feed

    def __call__(self) -> tuple[EndpointHealth, ...]:
        host, fault = self._addresses.host, self._venue.clock.fault
        control, path = self._addresses.port("control"), self._venue.market.journal.path
        journal = fault or str(path or "Not kept")
        return (
            self._link("FIX", [x for x in self._acceptors if x.gateway is not Gateway.QRI]),
            self._feed_link(),
            self._link("QRI", [x for x in self._acceptors if x.gateway is Gateway.QRI]),
            EndpointHealth("Control", f":{control}", True, f"http://{host}:{control}/v1/"),
            EndpointHealth("Journal", "" if path else "temporary", not fault, journal),
        )

    def endpoints(self) -> list[Endpoint]:
        found = [self._endpoint(acceptor) for acceptor in self._acceptors]
        for group in self._feed.groups.values():
            found += [_outlet(group, name) for name in FeedName]
            found += [
                self._service(x) for x in self._channels.services if x.channel is group.channel
            ]
        return found

    def _service(self, service: Service) -> Endpoint:
        tap, clients = self._channels.anonymous_taps[service], self._channels.clients(service)
        return Endpoint(
            name=service.name,
            comp_id=service.channel.appl_id,
            address=f"{self._addresses.host}:{self._addresses.port(service.name)}",
            state=count(clients, "client"),
            rate_in=service.meters[Direction.IN].rate,
            rate_out=service.meters[Direction.OUT].rate,
            last_refusal=tap.last_refusal,
            taps=(tap.name, *self._channels.taps),
        )

    def _endpoint(self, acceptor: Acceptor) -> Endpoint:
        taps = [
            acceptor.listener.tap,
            *(account.tap for account in acceptor.session_states.values()),
        ]
        return Endpoint(
            name=GATEWAY_TITLES[acceptor.gateway],
            comp_id=acceptor.comp_id,
            address=self._address(acceptor),
            state=count(_clients(acceptor), "client"),
            rate_in=sum(tap.meters[Direction.IN].rate for tap in taps),
            rate_out=sum(tap.meters[Direction.OUT].rate for tap in taps),
            last_refusal=acceptor.listener.tap.last_refusal,
            taps=tuple(tap.name for tap in taps),
        )

    def _address(self, acceptor: Acceptor) -> str:
        return f"{self._addresses.host}:{self._addresses.port(acceptor.gateway)}"

    def _link(self, name: str, acceptors: list[Acceptor]) -> EndpointHealth:
        clients = count(sum(map(_clients, acceptors)), "client")
        lines = (f"{each.comp_id} at {self._address(each)}" for each in acceptors)
        port = self._addresses.port(acceptors[0].gateway)
        return EndpointHealth(name, f":{port}  {clients}", True, "\n".join(lines))

    def _feed_link(self) -> EndpointHealth:
        feed, groups = self._feed, self._feed.groups.values()
        outlets = [_outlet(group, name) for group in groups for name in FeedName]
        rate = sum(group.tap.meters[Direction.OUT].rate for group in groups)
        faulty = any(x.faults != FeedFaults() for group in groups for x in group.outlets.values())
        detail = feed.problem or "\n".join(f"{x.name}: {x.address}, {x.state}" for x in outlets)
        return EndpointHealth(
            "FAST", f"{rate:,} msg/s" + ", with faults" * faulty, not feed.problem, detail
        )


def _outlet(group: MarketGroup, name: FeedName) -> Endpoint:
    outlet, channel = group.outlets[name], group.channel
    return Endpoint(
        name=f"{channel.market} {name.upper()}",
        comp_id=channel.appl_ids[name],
        address=" ".join(f"{host}:{port}" for host, port in outlet.addresses),
        state=outlet.faults.summary,
        rate_in=0,
        rate_out=outlet.meter.rate,
        last_refusal=None,
        taps=(group.tap.name,),
        next_number=channel.next_number,
        feed=(channel.market, name, outlet.faults),
    )


def _clients(acceptor: Acceptor) -> int:
    return sum(not session.closed for session in acceptor.listener.sessions.values())
