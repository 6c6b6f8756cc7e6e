"""One market, open for business: its venue and its gateways."""

import asyncio
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from typing import Any

from app.runtime.addresses import Addresses
from app.runtime.connections import LocalConnections
from app.runtime.health import Health
from app.setup.options import Options
from app.setup.protocols import DICTIONARIES, QRI_DICTIONARY, TEMPLATES
from app.system import feed_sender
from app.venue.market import Market
from app.venue.venue import Venue
from gateways.api.logins import Gateway, LoginView
from gateways.auth.authenticator import Authenticator
from gateways.auth.directory import SPACE, Directory
from gateways.auth.logins import Credentials
from gateways.desk.local import LocalControlDesk, LocalTradingDesk
from gateways.fast.codec import Codec
from gateways.fast.feed import Feed
from gateways.fast.tcp.channels import TcpChannels
from gateways.fast.templates import read_templates
from gateways.fix.acceptor import Acceptor
from gateways.fix.drop_copy.gateway import DropCopyGateway
from gateways.fix.post_trade.gateway import PostTradeGateway
from gateways.fix.session.setup import AcceptorSetup
from gateways.fix.trading.gateway import TradingGateway
from gateways.fix.wire.dictionary import Dictionary
from gateways.net.wiretap import Wiretap
from gateways.operator import Operator
from gateways.qri.gateway import QriGateway


class VenueRuntime:
    feed: Feed
    channels: TcpChannels

    def __init__(
        self, market: Market, held: ExitStack, options: Options, grants: list[Credentials]
    ) -> None:
        """`held` is what the market has open, and is closed with the floor unless it is taken.

        FIX follows the market from here on, so its clients hear what happens before `start`.
        """
        config, self.held, self._held = options.config, held, ExitStack()
        self.venue = venue = Venue(market, config.limits.crowd_history_days)
        self.directory, self.wiretap = Directory(grants, venue.read_records(SPACE)), Wiretap()
        self.markets = venue.state.profile.markets
        self.authenticator = Authenticator(venue, self.directory, config.passwords)
        setup = AcceptorSetup(
            venue,
            Dictionary(*DICTIONARIES),
            self.directory,
            self.wiretap,
            self.authenticator,
            config.limits.throttle,
            config.limits.downloads,
            config.keep_sequence_numbers,
        )
        drop_copy = DropCopyGateway(setup)
        qri = QriGateway(replace(setup, dictionary=Dictionary(QRI_DICTIONARY)))
        acceptors = TradingGateway(setup, drop_copy.copy), drop_copy, PostTradeGateway(setup), qri
        self.acceptors: dict[Gateway, Acceptor] = {each.gateway: each for each in acceptors}
        self.operator = Operator(venue, self.directory, self.logins)
        self.doors: dict[str, Callable[[], asyncio.Protocol]] = {
            x.gateway: x.listener.protocol for x in acceptors
        }
        """By the name of its port, what answers a connection."""
        for subscriber in self.directory, self.authenticator, *acceptors:
            venue.attach(subscriber)

    def logins(self) -> list[LoginView]:
        accounts = (x for each in self.acceptors.values() for x in each.session_states.values())
        return [*(account.view() for account in accounts), *self.channels.views()]

    def start(
        self,
        options: Options,
        addresses: Addresses,
        endpoints: Callable[[], dict[str, Any]],
        speed: float,
    ) -> None:
        venue, settings = self.venue, options.config.fast
        codec = Codec(read_templates(TEMPLATES), settings.length_prefix)
        sender = self._held.enter_context(feed_sender(options.bind))
        self.feed = Feed(
            venue, codec, settings, addresses.feeds(self.markets), sender, self.wiretap
        )
        self.channels = TcpChannels(
            venue, self.feed, self.directory, self.authenticator, self.wiretap
        )
        self.doors |= {x.name: partial(self.channels.protocol, x) for x in self.channels.services}
        venue.attach(self.feed)
        venue.attach(self.channels)
        self._held.callback(self.channels.disconnect_all)
        self._links = Health(venue, list(self.acceptors.values()), self.channels, addresses)
        self._switchboard = LocalConnections(self._links, self.wiretap, endpoints)
        self.venue.start(speed)

    def desks(self) -> tuple[LocalTradingDesk, LocalControlDesk]:
        """The first firm's trader's, and Market Operations'."""
        first = self.venue.state.first_member
        trader = LocalTradingDesk(self.venue, first, self._links)
        return trader, LocalControlDesk(self.operator, self._links, self._switchboard)

    def close(self, farewell: str | None = None) -> None:
        """At a shutdown Vol 02 §5.3 sends no Logout. A change of market needs one."""
        with self.held, self._held:
            for acceptor in self.acceptors.values():
                self._held.callback(acceptor.listener.disconnect_all)
                if farewell:
                    acceptor.log_out_all(farewell)
            self.venue.stop()
