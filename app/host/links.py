"""The health of the endpoints: in brief for the status bar, and one by one."""

from app.host.addresses import Addresses
from app.venue.venue import Venue
from engine.wording import count
from gateways.desk.protocol import Endpoint, Link
from gateways.fast.feed import Feed
from gateways.fix.acceptor import Acceptor
from gateways.logins import TITLES, Gateway
from gateways.wiretap import Meter, Way


class Links:
    def __init__(
        self, venue: Venue, acceptors: list[Acceptor], feed: Feed, addresses: Addresses
    ) -> None:
        self._venue, self._acceptors, self._feed = venue, acceptors, feed
        self._addresses, self._meter = addresses, Meter()

    def __call__(self) -> tuple[Link, ...]:
        host, fault = self._addresses.host, self._venue.clock.fault
        control, path = self._addresses.port("control"), self._venue.market.journal.path
        journal = fault or str(path or "Not kept")
        return (
            self._fix_link(),
            self._feed_link(),
            Link("Control", f":{control}", True, f"http://{host}:{control}/v1/"),
            Link("Journal", "" if path else "temporary", not fault, journal),
        )

    def endpoints(self) -> list[Endpoint]:
        return [self._endpoint(acceptor) for acceptor in self._acceptors]

    def _endpoint(self, acceptor: Acceptor) -> Endpoint:
        taps = [acceptor.door.tap, *(account.tap for account in acceptor.accounts.values())]
        return Endpoint(
            name=TITLES[acceptor.gateway],
            comp_id=acceptor.comp_id,
            address=self._address(acceptor),
            state=count(_clients(acceptor), "client"),
            rate_in=sum(tap.meters[Way.IN].rate for tap in taps),
            rate_out=sum(tap.meters[Way.OUT].rate for tap in taps),
            last_refusal=acceptor.door.tap.last_refusal,
            taps=tuple(tap.name for tap in taps),
        )

    def _address(self, acceptor: Acceptor) -> str:
        return f"{self._addresses.host}:{self._addresses.port(acceptor.gateway)}"

    def _fix_link(self) -> Link:
        clients = count(sum(map(_clients, self._acceptors)), "client")
        lines = (f"{each.comp_id} at {self._address(each)}" for each in self._acceptors)
        return Link(
            "FIX", f":{self._addresses.port(Gateway.FIX)}  {clients}", True, "\n".join(lines)
        )

    def _feed_link(self) -> Link:
        feed, self._meter.total = self._feed, self._feed.messages_sent
        lines = [
            f"{market} {name}: {host}:{port}"
            for market, targets in feed.targets.items()
            for name, addresses in zip("AB", targets, strict=True)
            for host, port in addresses
        ]
        detail = feed.problem or "\n".join(lines)
        return Link("FAST", f"{self._meter.rate:,} msg/s", not feed.problem, detail)


def _clients(acceptor: Acceptor) -> int:
    return sum(not session.closed for session in acceptor.door.sessions.values())
