"""The adapter for the FAST gateway: the real-time feeds, and the replay and recovery channels."""

from collections.abc import Sequence
from contextlib import ExitStack
from functools import partial
from typing import Any

from app.runtime.adapter import GatewayAdapter, GatewayContext, ProtocolFactory
from app.runtime.addresses import CHANNELS
from app.setup.protocols import TEMPLATES
from app.system import feed_sender
from engine.model.operations.feed_faults import FeedFaults, FeedName
from engine.model.wording import count
from gateways.api.desk import Endpoint, EndpointHealth
from gateways.api.logins import LoginView
from gateways.api.wiretap import Direction
from gateways.fast.codec import Codec
from gateways.fast.feed import Feed, MarketGroup
from gateways.fast.tcp.channels import TcpChannels
from gateways.fast.tcp.service import Service
from gateways.fast.templates import read_templates

_SUMMARY = "A {a}, B {b}, replay port {replay}, recovery port {recovery}"


class FeedAdapter(GatewayAdapter):
    """Builds the feed only in `start`, so that the market's catch-up is not broadcast."""

    status_label = "FAST"
    feed: Feed
    channels: TcpChannels

    def __init__(self, context: GatewayContext) -> None:
        self._context = context
        self._addresses = context.addresses
        self._markets = context.venue.state.profile.markets
        self._resources = ExitStack()

    def assign_ports(self) -> list[str]:
        markets = self._addresses.feeds(self._markets)
        return [f"{market} {channel}" for market in markets for channel in CHANNELS]

    def start(self) -> dict[str, ProtocolFactory]:
        context = self._context
        venue, settings = context.venue, context.options.config.fast
        codec = Codec(read_templates(TEMPLATES), settings.length_prefix)
        sender = self._resources.enter_context(feed_sender(context.options.bind))
        targets = self._addresses.feeds(self._markets)
        self.feed = Feed(venue, codec, settings, targets, sender, context.wiretap)
        self.channels = channels = TcpChannels(
            venue, self.feed, context.directory, context.authenticator, context.wiretap
        )
        self._resources.callback(channels.disconnect_all)
        venue.attach(self.feed)
        venue.attach(channels)
        return {service.name: partial(channels.protocol, service) for service in channels.services}

    def log_out_all(self, reason: str) -> None:
        """Do nothing: replay and recovery clients are disconnected without a Logout."""

    def close(self) -> None:
        self._resources.close()

    def client_count(self) -> int:
        return sum(map(self.channels.clients, self.channels.services))

    def logins(self) -> list[LoginView]:
        return self.channels.views()

    def endpoints(self) -> list[Endpoint]:
        endpoints = []
        for group in self.feed.groups.values():
            endpoints += [_feed_endpoint(group, name) for name in FeedName]
            endpoints += [
                self._service_endpoint(service)
                for service in self.channels.services
                if service.channel is group.channel
            ]
        return endpoints

    def status(self, sharing: Sequence[GatewayAdapter]) -> EndpointHealth:
        groups = self.feed.groups.values()
        rate = sum(group.tap.meters[Direction.OUT].rate for group in groups)
        summary = f"{rate:,} msg/s"
        outlets = (outlet for group in groups for outlet in group.outlets.values())
        if any(outlet.faults != FeedFaults() for outlet in outlets):
            summary += ", with faults"
        feeds = (_feed_endpoint(group, name) for group in groups for name in FeedName)
        detail = "\n".join(f"{feed.name}: {feed.address}, {feed.state}" for feed in feeds)
        problem = self.feed.problem
        return EndpointHealth(self.status_label, summary, not problem, problem or detail)

    def published(self) -> dict[str, Any]:
        markets = {market: self._published_market(market) for market in self.feed.groups}
        return {"templates": str(TEMPLATES), **markets}

    def summary(self) -> list[tuple[str, str]]:
        return [
            (f"FAST {market}", _SUMMARY.format(**self._published_market(market)))
            for market in self.feed.groups
        ]

    def _published_market(self, market: str) -> dict[str, Any]:
        outlets = self.feed.groups[market].outlets.items()
        return {
            **{name.value: "{}:{}".format(*outlet.addresses[0]) for name, outlet in outlets},
            **{channel: self._addresses.port(f"{market} {channel}") for channel in CHANNELS},
            "length_prefix": self.feed.codec.length_prefix,
        }

    def _service_endpoint(self, service: Service) -> Endpoint:
        tap = self.channels.anonymous_taps[service]
        return Endpoint(
            name=service.name,
            comp_id=service.channel.appl_id,
            address=f"{self._addresses.host}:{self._addresses.port(service.name)}",
            state=count(self.channels.clients(service), "client"),
            rate_in=service.meters[Direction.IN].rate,
            rate_out=service.meters[Direction.OUT].rate,
            last_refusal=tap.last_refusal,
            taps=(tap.name, *self.channels.taps),
        )


def _feed_endpoint(group: MarketGroup, name: FeedName) -> Endpoint:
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
